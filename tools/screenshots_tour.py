"""The steps of the user guide, run inside QGIS by ``screenshots.py``."""

from typing import Any

import qgis_driver as user
from qgis.core import QgsLayoutExporter, QgsPointXY
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget, QToolBar

window, canvas, dock = user.iface.mainWindow(), user.iface.mapCanvas(), user.dock()


def shoot(name: str, widget: Any = window) -> None:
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
    dock.tabs.setCurrentWidget(dock.results)
    styles = dock.results.styles
    plan = styles.currentText()
    user.choose(styles, "Depth" if styles.findText("Depth") >= 0 else "Profundidade")
    shoot("depth")
    user.choose(styles, plan)

    user.click(dock.after["sheet"])
    [designer] = user.iface.openLayoutDesigners()
    sheet = QgsLayoutExporter(designer.layout()).renderPageToImage(0, dpi=120)
    sheet.scaledToWidth(1280, Qt.TransformationMode.SmoothTransformation).save(str(user.HOME / "sheet.png"))
    designer.close()

    dock.tabs.setCurrentWidget(dock.stations)
    dock.stations.form.sections["pumps"].open()
    user.click(dock.after["profile"])
    window.resizeDocks([dock.profile], [340], Qt.Orientation.Vertical)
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
    canvas.setCenter(QgsPointXY(*system.mains["EEE-Oeste"].xy.mean(axis=0)))
    canvas.zoomScale(4000)
    shoot("station")
    dock.profile.hide()


def run_layout_dialog(dialog: Any) -> None:
    dialog.resize(900, 560)
    shoot("streets", dialog)
    user.click(dialog.runButton())
    user.wait(lambda: "collectors" in dock.draft.layer_ids)
    dialog.close()


def streets() -> None:
    user.new_project()
    user.answering(run_layout_dialog)
    user.run_sample("Vila da Grota")
    shoot("layout")


tidy_window()
sample()
streets()
