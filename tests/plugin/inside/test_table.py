"""The calculation table."""

import pytest
import qgis_driver as user
import village
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QLineEdit


def open_table(folder, *layer):
    dock = village.set_up_dock(folder, *layer)
    assert user.run(), village.listed(dock)
    user.click(dock.after["table"])
    user.pause(0.1)
    return dock.table


def cell(table, row, name):
    from sangis.table.model import NAMES

    return table.model.index(row, NAMES.index(name))


def shown(table, name):
    return [cell(table, row, name).data() for row in range(table.model.rowCount())]


def click_cell(table, row, name, modifier=Qt.KeyboardModifier.NoModifier):
    table.view.scrollTo(cell(table, row, name))
    centre = table.view.visualRect(cell(table, row, name)).center()
    QTest.mouseClick(table.view.viewport(), Qt.MouseButton.LeftButton, modifier, centre)


def type_in_cell(table, text):
    QTest.keyClick(table.view, Qt.Key.Key_F2)
    editor = [box for box in table.view.findChildren(QLineEdit) if box.isVisible()][-1]
    user.type_in(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    user.pause(0.05)
    return user.finish().sewers.stretches


def test_many_rows_adopt_in_one_step_and_show_as_adopted(tmp_path):
    table = open_table(tmp_path)
    click_cell(table, 1, "diameter_mm")
    click_cell(table, 2, "diameter_mm", Qt.KeyboardModifier.ShiftModifier)
    assert type_in_cell(table, "200").diameter_mm.tolist() == [150, 200, 200, 150]
    is_bold = [cell(table, row, "diameter_mm").data(Qt.ItemDataRole.FontRole) is not None for row in range(4)]
    assert (is_bold, len(user.dock().history.done)) == ([False, True, True, False], 1)

    user.choose(table.field, "Material")
    table.value.setCurrentIndex(table.value.findData("concrete"))
    user.click(table.button)
    assert user.finish().sewers.stretches.material.tolist() == ["PVC", "concrete", "concrete", "PVC"]
    user.choose(table.filter, "Com valores adotados")
    assert shown(table, "id") == ["1-2", "1-3"]
    table.view.selectAll()
    QTest.keyClick(table.view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines()[0].startswith("1-2\t200\t0,0")
    QTest.keyClick(table.view, Qt.Key.Key_Delete)
    assert not any(user.finish().sewers.stretches.adopted)
    user.choose(table.filter, "Todos os trechos")


def test_a_depth_or_a_slope_takes_the_place_of_what_it_would_contradict(tmp_path):
    table = open_table(tmp_path)
    for name, text in (
        ("invert_up_m", "98,5"),
        ("invert_down_m", "97"),
        ("depth_up_m", "2"),
        ("slope", "0,02"),
    ):
        click_cell(table, 0, name)
        sheet = type_in_cell(table, text)
    # The ground at A is at 100, and 80 m at 2 % fall 1.6 m.
    assert (sheet.invert_up_m[0], sheet.invert_down_m[0]) == pytest.approx((98, 96.4))
    assert sheet.adopted[0] == "depth_up_m, slope"


def test_it_sorts_filters_and_follows_the_map_and_the_profile(tmp_path):
    rows = [{}, {"invert_up_m": 99, "invert_down_m": 98.99}]
    fields = "&field=invert_up_m:double&field=invert_down_m:double"
    table, dock = open_table(tmp_path, village.lines(fields=fields, values=rows)), user.dock()
    table.view.sortByColumn(cell(table, 0, "flow_final_ls").column(), Qt.SortOrder.DescendingOrder)
    assert shown(table, "id") == ["1-3", "1-2", "1-1", "2-1"]
    user.choose(table.filter, "Com erros")
    assert shown(table, "id") == ["2-1"]
    click_cell(table, 0, "id")
    assert dock.profile.link.chosen.asGeometry().length() == pytest.approx(60)
    user.choose(table.filter, "Todos os trechos")
    user.click(dock.after["profile"])
    user.pause(0.2)
    assert dock.profile.adoption.title.text() == "Trecho 2-1"
    user.choose(dock.profile.choice, "Coletor 1")
    user.click(dock.profile.canvas, dock.profile.canvas.pixel_of(120), 5)
    assert table.view.currentIndex().siblingAtColumn(0).data() == "1-2"
    village.loaded("stretches").selectByExpression("id in ('1-1', '1-3')")
    assert sorted(table.selection()) == [0, 2]
    table.view.sortByColumn(-1, Qt.SortOrder.AscendingOrder)


def test_an_adopted_value_goes_into_the_layers_own_field_and_unit(tmp_path):
    rows = [{"DIAM_M": 0.15}, {"DIAM_M": 0.15}]
    table = open_table(tmp_path, village.lines(fields="&field=DIAM_M:double", values=rows))
    click_cell(table, 2, "diameter_mm")
    assert type_in_cell(table, "250").diameter_mm.tolist() == [150, 150, 250, 150]
    layer = user.dock().draft.layer("collectors")
    assert (layer.fields().names(), layer.uniqueValues(0)) == (["DIAM_M"], {0.15, 0.25})
