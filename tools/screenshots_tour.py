"""The steps of the user guide, run inside QGIS by ``screenshots.py``."""

from functools import partial
from typing import Any

import qgis_driver as user
from qgis.core import QgsLayoutExporter, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget, QToolBar
from sangis.environment import FOLDER
from sangis.exchange import layer_of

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


def fill_layout_dialog(values: dict[str, Any], dialog: Any) -> None:
    dialog.resize(900, 560)
    dialog.setParameters(values)
    shoot("streets", dialog)
    user.click(dialog.runButton())
    user.wait(lambda: dock.draft.layer_ids)
    dialog.close()


def streets() -> None:
    from sangis_core.project.project import read_project

    user.new_project()
    given, project = read_project(FOLDER / "sample_data" / "streets"), QgsProject.instance()
    demand = given.settings.demand
    values = {"POPULATION_INITIAL": demand.population_initial, "POPULATION_FINAL": demand.population_final}
    for key, file in (("terrain", given.settings.input.terrain), ("streets", given.settings.layout.streets)):
        values[key.upper()] = project.addMapLayer(layer_of(project, key, f"{given.folder}/{file}"))
    user.answering(partial(fill_layout_dialog, values | {"OUTPUT": str(user.HOME / "Vila")}))
    dock.commands.start("layout")
    user.run()
    shoot("layout")


tidy_window()
sample()
streets()
