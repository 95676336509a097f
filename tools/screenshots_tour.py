"""The steps of the user guide, run inside QGIS by ``screenshots.py``."""

import shutil

import qgis_driver as user
from qgis.core import QgsLayoutExporter, QgsPointXY
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDockWidget, QLineEdit, QToolBar, QWidget

window, canvas, dock = user.iface.mainWindow(), user.iface.mapCanvas(), user.dock()


def shoot(name: str, widget: QWidget = window) -> None:
    user.iface.messageBar().clearWidgets()
    for _twice in range(2):
        user.pause(0.7)
        user.wait(lambda: not canvas.isDrawing())
    widget.grab().save(str(user.HOME / f"{name}.png"))


def tidy_window() -> None:
    window.resize(1280, 760)
    window.findChild(QDockWidget, "Browser").hide()
    for bar in window.findChildren(QToolBar):
        if bar.parent() is window:
            bar.setVisible(bar.objectName() in ("mFileToolBar", "mMapNavToolBar", "mPluginToolBar"))
    window.resizeDocks([window.findChild(QDockWidget, "Layers"), dock], [230, 370], Qt.Orientation.Horizontal)


def sample() -> None:
    system = user.run_sample("Duas Bacias")
    shoot("sample")
    dock.tabs.setCurrentWidget(dock.data)
    shoot("data", dock)

    user.click(dock.after["sheet"])
    [designer] = user.iface.openLayoutDesigners()
    sheet = QgsLayoutExporter(designer.layout()).renderPageToImage(0, dpi=120)
    sheet.scaledToWidth(1280, Qt.TransformationMode.SmoothTransformation).save(str(user.HOME / "sheet.png"))
    designer.close()

    dock.tabs.setCurrentWidget(dock.stations)
    user.click(dock.after["profile"])
    window.resizeDocks([dock.profile], [380], Qt.Orientation.Vertical)
    user.pause(0.5)
    user.click(dock.profile.canvas, dock.profile.canvas.pixel_of(720), 80)
    user.type_in(dock.profile.adoption.boxes["diameter_mm"], "200")
    user.click(dock.profile.adoption.button)
    user.finish()
    canvas.setCenter(QgsPointXY(*dock.profile.canvas.view.point_at(700)))
    canvas.zoomScale(2000)
    dock.profile.canvas.hovered.emit(705.0)
    shoot("profile")
    user.choose(dock.profile.choice, dock.profile.choice.itemText(1))
    dock.profile.surge.setChecked(True)
    user.choose(dock.stations.names, "EEE-Oeste")
    dock.stations.form.sections["pumps"].open()
    canvas.setCenter(QgsPointXY(*system.mains["EEE-Oeste"].xy.mean(axis=0)))
    canvas.zoomScale(4000)
    shoot("station")
    dock.profile.hide()


def run_layout_dialog(dialog: QDialog) -> None:
    dialog.resize(900, 560)
    # The picture shows the folder without this computer's part of its path.
    box = next(
        box for box in dialog.findChildren(QLineEdit) if str(user.HOME) in box.text() and box.isVisible()
    )
    folder = box.text()
    box.setText(folder.removeprefix(f"{user.HOME}/"))
    shoot("streets", dialog)
    box.setText(folder)
    user.click(dialog.runButton())
    user.wait(lambda: "collectors" in dock.draft.layer_ids)
    dialog.close()


def streets() -> None:
    user.new_project()
    tidy_window()
    user.answering(run_layout_dialog)
    user.run_sample("Vila da Grota")
    shoot("layout")
    user.answering(lambda dialog: dialog.accept())
    user.click(dock.after["documents"])
    user.finish()
    shutil.copy(dock.runs.outcome.folder / "memo.docx", user.HOME)


tidy_window()
sample()
streets()
