import processing
import pytest
import qgis_driver as user
import village
from qgis.core import QgsCoordinateReferenceSystem, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QApplication, QFileDialog, QToolButton
from village import A, B, C, D, E


def open_profile(folder, *layer, **options):
    dock = village.set_up_dock(folder, *layer, **options)
    assert user.run(), village.listed(dock)
    user.click(dock.after["profile"])
    user.pause(0.2)
    return dock.profile


def pick(profile, *places):
    if not profile.pick_button.isChecked():
        user.click(profile.pick_button)
    user.pause(0.05)
    for x, y in places:
        user.click_map(village.X0 + x, village.Y0 + y)


def adopt(profile, **typed):
    for name, text in typed.items():
        user.type_in(profile.adoption.boxes[name], text)
    user.click(profile.adoption.button)
    return user.finish()


def test_picking_a_stretch_two_manholes_and_a_main(tmp_path, monkeypatch):
    profile = open_profile(tmp_path, pumped=True)
    pick(profile, (80, -30))
    assert (profile.choice.currentText(), profile.adoption.title.text()) == ("Coletor 2", "Trecho 2-1")
    pick(profile, C, E)
    assert profile.canvas.view.distance_m.tolist() == pytest.approx([0, 60, 140])
    pick(profile, A, E)
    assert profile.hint.text().startswith("Nenhum dos PVs")
    pick(profile, (100, 90))
    assert profile.canvas.view.distance_m[-1] == pytest.approx(390)
    profile.surge.setChecked(True)

    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_given: (str(tmp_path / "p"), "PDF (*.pdf)"))
    user.click(next(each for each in profile.findChildren(QToolButton) if each.text() == "Exportar"))
    assert (tmp_path / "p.pdf").read_bytes().startswith(b"%PDF")
    assert adopt(profile, diameter_mm="150").stations["EEE-1"].force_main.diameter_mm == 150
    assert profile.choice.currentText() == "Recalque da EEE-1"


def test_the_cursor_is_linked_both_ways_on_a_map_in_degrees(tmp_path):
    from sangis.places import moved

    profile, canvas = open_profile(tmp_path), user.iface.mapCanvas()
    utm, degrees = map(QgsCoordinateReferenceSystem, (village.CRS, "EPSG:4674"))
    QgsProject.instance().setCrs(degrees)
    place, none = QPointF(profile.canvas.pixel_of(100), 80), Qt.MouseButton.NoButton
    hover = QMouseEvent(QEvent.Type.MouseMove, place, place, none, none, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(profile.canvas, hover)
    assert moved(profile.link.marker.center(), degrees, utm).distance(village.point((100, 0))) < 1
    canvas.xyCoordinates.emit(moved(village.point((200, 1)), utm, degrees))
    assert profile.canvas.cursor_m == pytest.approx(200)
    canvas.xyCoordinates.emit(moved(village.point((200, 190)), utm, degrees))
    assert profile.canvas.cursor_m is None


@pytest.mark.parametrize("suffix", ["shp", "gpkg"])
def test_adopting_changes_one_stretch_of_a_line_and_can_be_undone(tmp_path, suffix):
    rows = [{"id": "7", "q_point_f": 2.0, "lados": 1}, {"id": "8-1"}]
    drawn = village.lines(
        fields="&field=id:string(9)&field=q_point_f:double&field=lados:integer", values=rows
    )
    path = tmp_path / f"rede.{suffix}"
    processing.run("native:savefeatures", {"INPUT": drawn, "OUTPUT": str(path)})
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(str(path), "saved"))
    profile = open_profile(tmp_path, layer)
    before = user.dock().system().sewers.stretches
    user.click(profile.canvas, profile.canvas.pixel_of(120), 80)
    assert profile.adoption.title.text() == "Trecho 7-2"
    assert profile.adoption.boxes["diameter_mm"].placeholderText() == "150"

    after = adopt(profile, diameter_mm="200", invert_down_m="96,5").sewers.stretches
    assert after.id.tolist() == before.id.tolist()
    assert after.flow_final_ls == pytest.approx(before.flow_final_ls)
    second = after.id.tolist().index("7-2")
    assert (after.diameter_mm[second - 1], after.diameter_mm[second], after.invert_down_m[second]) == (
        150,
        200,
        96.5,
    )
    assert profile.adoption.boxes["invert_down_m"].text() == "96,5"
    assert adopt(profile, invert_down_m="").sewers.stretches.invert_down_m[second] > 97

    layer.undoStack().setIndex(0)
    assert user.run().sewers.stretches.diameter_mm.max() == 150
    layer.undoStack().setIndex(2)
    assert layer.commitChanges()
    assert user.run().sewers.stretches.diameter_mm[second] == 200


def test_a_line_that_is_cut_keeps_its_manholes_names_at_its_ends(tmp_path):
    rows = [{"pv_mont": "first", "pv_jus": "last"}, {}]
    profile = open_profile(
        tmp_path, village.lines(fields="&field=pv_mont:string&field=pv_jus:string", values=rows)
    )
    before = user.dock().system().sewers.manholes.id.tolist()
    assert {"first", "last"} < set(before)
    sewers = adopt(profile, diameter_mm="200").sewers
    assert (sewers.manholes.id.tolist(), sewers.stretches.diameter_mm[0]) == (before, 200)


def test_a_typed_value_survives_run_and_ctrl_z_undoes_it_from_any_layer(tmp_path):
    profile, dock = open_profile(tmp_path), user.dock()
    user.type_in(profile.adoption.boxes["diameter_mm"], "200")
    assert user.run().sewers.stretches.diameter_mm[0] == 200
    other = village.lines(name="another layer")
    for active in (village.loaded("stretches"), other, dock.draft.layer("collectors")):
        user.iface.setActiveLayer(active)
        profile.canvas.setFocus()
        user.press("Ctrl+Z")
        assert user.finish().sewers.stretches.diameter_mm[0] == 150
        user.press("Ctrl+Shift+Z")
        assert user.finish().sewers.stretches.diameter_mm[0] == 200
        if active is not other and not other.isEditable():
            # An older edit of the active layer, which QGIS alone would undo in its place.
            dock.history.undo()
            user.finish()
            other.startEditing()
            other.deleteFeature(1)
            adopt(profile, diameter_mm="200")
    assert other.featureCount() == 1


def test_dragging_an_invert_adopts_it(tmp_path):
    profile = open_profile(tmp_path)
    canvas, before = profile.canvas, user.dock().system().sewers.stretches

    def pixel(at_m, level_m):
        x, y = canvas.view.axes.transData.transform((at_m, level_m))
        return QPoint(round(x) - 4, round(canvas.height() - y))

    level_m = before.invert_down_m[1]
    user.drag(canvas, pixel(160, level_m), pixel(160, level_m - 0.5))
    after = user.finish().sewers.stretches
    assert (after.adopted[1], after.invert_down_m[1]) == (
        "invert_down_m",
        pytest.approx(level_m - 0.5, abs=0.06),
    )


def test_a_bad_value_or_a_moved_line_adopts_nothing(tmp_path, warnings_shown):
    profile = open_profile(tmp_path)
    layer = user.dock().draft.layer("collectors")
    adopt(profile, diameter_mm="15")
    assert "50" in warnings_shown.pop()
    layer.dataProvider().changeGeometryValues({1: village.feature(layer, [(0, 30), B, C, D]).geometry()})
    adopt(profile, diameter_mm="200")
    assert "Dimensione de novo" in warnings_shown.pop()
    assert not layer.isModified()
    user.type_in(profile.adoption.boxes["diameter_mm"], "")
