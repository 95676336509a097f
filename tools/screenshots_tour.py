"""The steps of the user guide, run inside QGIS by ``screenshots.py``."""

import shutil
from collections.abc import Sequence

import qgis_driver as user
from qgis.core import QgsFeature, QgsLayoutExporter, QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QDialog, QDockWidget, QLineEdit, QScrollArea, QToolBar, QWidget

window, canvas, dock = user.iface.mainWindow(), user.iface.mapCanvas(), user.dock()


def shoot(name: str, widget: QWidget = window) -> None:
    user.iface.messageBar().clearWidgets()
    for _twice in range(2):
        user.pause(0.7)
        user.wait(lambda: not canvas.isDrawing())
    widget.grab().save(str(user.HOME / f"{name}.png"))


def tidy_window() -> None:
    window.findChild(QDockWidget, "Browser").hide()
    window.findChild(QWidget, "mRotationEdit").hide()  # or the status bar widens the window
    window.findChild(QWidget, "mRotationLabel").hide()
    for bar in window.findChildren(QToolBar):
        if bar.parent() is window:
            bar.setVisible(bar.objectName() in ("mFileToolBar", "mMapNavToolBar"))
    window.resizeDocks([window.findChild(QDockWidget, "Layers"), dock], [230, 370], Qt.Orientation.Horizontal)


def look_at(xy: Sequence[float], scale: int) -> None:
    user.pause(0.3)
    canvas.setCenter(QgsPointXY(*xy))
    canvas.zoomScale(scale)


def sample() -> None:
    user.run_sample("Duas Bacias")
    shoot("sample")
    user.answering(lambda dialog: dialog.accept())
    user.click(dock.after["sheet"])
    [designer] = user.iface.openLayoutDesigners()
    sheet = QgsLayoutExporter(designer.layout()).renderPageToImage(0, dpi=120)
    sheet.scaledToWidth(1280, Qt.TransformationMode.SmoothTransformation).save(str(user.HOME / "sheet.png"))
    designer.close()


def table_and_profile() -> None:
    table, profile = dock.table, dock.profile
    user.click(dock.after["table"])
    window.resizeDocks([table], [330], Qt.Orientation.Vertical)
    look_at(dock.system().sewers.network.point_on(7), 2000)
    table.select([7, 8], 1)
    table.chosen.emit([7, 8])
    user.type_in(table.value.lineEdit(), "200")
    user.click(table.button)
    user.finish()
    table.select([6], 2)
    table.chosen.emit([6])
    shoot("table")
    user.click(dock.after["profile"])
    window.resizeDocks([profile], [400], Qt.Orientation.Vertical)
    user.pause(0.5)
    profile.canvas.hovered.emit(620.0)
    shoot("profile")


def station() -> None:
    dock.tabs.setCurrentWidget(dock.stations)
    user.choose(dock.profile.choice, dock.profile.choice.itemText(1))
    dock.profile.surge.setChecked(True)
    user.choose(dock.stations.names, "EEE-Oeste")
    QApplication.clipboard().setText("Q (m³/h)\tH (m)\n0\t22\n25\t20\n45\t16.5\n65\t10\n")
    user.click(dock.stations.curve.open().paste_button)
    look_at(user.finish().mains["EEE-Oeste"].xy.mean(axis=0), 5000)
    dock.stations.findChild(QScrollArea).ensureWidgetVisible(dock.stations.curve.body.plot, 0, 0)
    shoot("station")
    dock.profile.hide()
    dock.table.hide()


def village() -> None:
    """Draw a few streets on the sample's terrain, then revise them."""
    terrain, (x, y) = dock.draft.layer("terrain").clone(), dock.system().mains["EEE-Oeste"].xy[0]
    user.new_project()
    tidy_window()
    dock.draft.project.addMapLayer(terrain)
    dock.draft.project.setCrs(terrain.crs())
    user.choose(dock.data.pickers["terrain"].box, terrain.name())
    for name, people in (("initial", "900"), ("final", "1400")):
        user.type_in(dock.data.demand.editors[f"population_{name}"].control, people)
    look_at((x + 130, y + 85), 2300)

    def use(tool: str, *places: tuple[float, float]) -> None:
        user.use_tool(tool, *((x + east, y + north) for east, north in places))

    use("draw_collector", (170, 170), (85, 170), (0, 170), (0, 85), (0, 0))
    use("draw_collector", (170, 85), (85, 85), (0, 85))
    use("draw_collector", (170, 0), (85, 0), (0, 0))
    use("draw_collector", (85, 170), (85, 85), (85, 0))
    use("draw_main", (0, 0), (20, -25), (260, -25))
    user.click(dock.tools.buttons["draw_collector"])
    shoot("draw")
    user.run()
    use("move_manhole", (85, 85), (96, 78))
    use("draw_collector", (245, 110), (170, 85))
    user.run()
    dock.tools.put_down()
    dock.results.kinds.setCurrentIndex(2)
    look_at((x + 130, y + 85), 2300)
    shoot("changes")
    dock.results.kinds.setCurrentIndex(0)


def shooting(name: str) -> None:
    """Have the next dialog photographed and closed."""

    def answer(dialog: QDialog) -> None:
        shoot(name, dialog)
        dialog.reject()

    user.answering(answer)


def other_files() -> None:
    from sangis_libraries import ezdxf

    user.new_project()
    fields = (
        "TRECHO:string",
        "DIAM:double",
        "CF_MONT:double",
        "CF_JUS:double",
        "BAIRRO:string",
        "ANO:integer",
    )
    layer = QgsVectorLayer("LineString?crs=EPSG:31984&field=" + "&field=".join(fields), "cadastro", "memory")
    feature = QgsFeature(layer.fields())
    feature.setAttributes(["12-1", 0.15, 98.9, 98.1, "Centro", 1998])
    layer.dataProvider().addFeature(feature)
    dock.draft.set_input("collectors", dock.draft.project.addMapLayer(layer))
    shooting("fields")
    user.click(dock.data.fields_button)

    drawing = ezdxf.new()
    space = drawing.modelspace()
    for step in range(12):
        x = 420_000 + 25 * step
        line = [(x + 3 * (k % 2), 9_480_000 + 30 * k) for k in range(8)]
        space.add_lwpolyline(line, dxfattribs={"layer": "CURVAS", "elevation": 100 - step})
        for y in range(9_480_010, 9_480_200, 40):
            space.add_point((x + 14, y, 99.5 - step), dxfattribs={"layer": "PONTOS"})
        space.add_point((x, 9_480_100, 109 - step), dxfattribs={"layer": "POSTES"})
        space.add_lwpolyline([(x, 9_480_090), (x + 25, 9_480_090)], dxfattribs={"layer": "MEIO-FIO"})
    drawing.saveas(user.HOME / "topografia.dxf")
    shooting("cad")
    dock.data.pickers["terrain"].use_files([str(user.HOME / "topografia.dxf")])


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
for chapter in (sample, table_and_profile, station, village, other_files, streets):
    chapter()
