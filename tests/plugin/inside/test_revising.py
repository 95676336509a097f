"""The second day: stale results, saving, reopening, revisions and criteria."""

import json
import shutil
import tomllib

import processing
import pytest
import qgis_driver as user
import village
from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QComboBox, QFileDialog, QLabel
from village import B, C, D, listed, use_tool


@pytest.fixture
def answer(monkeypatch):
    """Have every file dialog answered with a path."""

    def give(path):
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_arguments: (str(path), ""))

    return give


def saved_village(folder, answer, **options):
    dock = village.set_up_dock(folder, **options)
    dock.settings.folder.setFilePath("")
    answer(folder / "project.toml")
    dock.save()
    assert user.run(), listed(dock)
    village.in_view()
    return dock


def is_stale(dock):
    group = QgsProject.instance().layerTreeRoot().findLayer(village.loaded("stretches")).parent()
    signs = {"desatualizado" in text.lower() for text in (group.name(), dock.bar.state.text())}
    [answer] = signs | {village.loaded("stretches").opacity() < 1, not dock.table.stale.isHidden()}
    return answer


def stretch_names(system):
    return system.sewers.stretches.id.tolist()


def test_any_change_marks_the_results_until_the_next_run(tmp_path, answer):
    dock = saved_village(tmp_path, answer)
    layer = dock.draft.layer("collectors")
    changes = (
        lambda: user.type_in(dock.data.demand.editors["population_final"].control, "1300"),
        lambda: layer.setSubsetString("fid = 1"),
        lambda: layer.setSubsetString(""),
        lambda: use_tool("move_manhole", C, (160, 9)),
    )
    for change in changes:
        assert not is_stale(dock)
        change()
        assert is_stale(dock)
        user.run()
    dock.save()
    assert not is_stale(dock)


def test_save_writes_the_edits_that_the_map_shows_and_open_keeps_the_names(tmp_path, answer):
    dock = saved_village(tmp_path, answer)
    use_tool("delete_stretch", (40, 0))
    assert stretch_names(user.run()) == ["1-2", "1-3", "2-1"]
    dock.save()
    given = tomllib.loads((tmp_path / "project.toml").read_text("utf-8"))["input"]
    assert (given["collectors"], given["previous"]) == (
        "collectors.gpkg|layername=collectors",
        "results/design.gpkg",
    )
    user.new_project()
    dock.commands.open()
    assert stretch_names(user.finish()) == stretch_names(user.run()) == ["1-2", "1-3", "2-1"]
    dock.revisions.renumber.trigger()
    assert stretch_names(user.finish()) == stretch_names(user.run()) == ["1-1", "1-2", "1-3"]


@pytest.mark.parametrize("edited_since", [False, True])
def test_a_reopened_project_has_its_results_and_knows_whether_they_hold(tmp_path, answer, edited_since):
    dock = saved_village(tmp_path, answer, pumped=True)
    head_m, findings = dock.system().stations["EEE-1"].pumps.total_head_m, listed(dock)
    if edited_since:
        use_tool("move_manhole", D, (250, -20))
        dock.save()
    QgsProject.instance().write(str(tmp_path / "map.qgz"))
    written = (tmp_path / "results" / "results.json").stat().st_mtime_ns
    user.new_project()
    QgsProject.instance().read(str(tmp_path / "map.qgz"))
    assert dock.system() is None
    assert listed(dock) == findings != []
    assert all(button.isEnabled() for button in dock.after.values())
    user.click(dock.after["profile"])
    assert user.finish().stations["EEE-1"].pumps.total_head_m == head_m
    assert all(button.isEnabled() for button in dock.after.values())
    user.wait(lambda: dock.profile.canvas.view is not None, 10)
    assert is_stale(dock) == edited_since
    assert (tmp_path / "results" / "results.json").stat().st_mtime_ns == written


def test_a_plan_sheet_that_is_asked_for_on_reopening_comes_with_the_results(tmp_path, answer, monkeypatch):
    dock, asked = saved_village(tmp_path, answer), []
    monkeypatch.setattr("sangis.dock.dock.ask_sheet", lambda _dock, outcome: asked.append(outcome))
    user.new_project()
    dock.commands.open()
    dock.after["sheet"].click()
    assert not asked
    user.wait(lambda: asked, 60)
    user.run()
    assert len(asked) == 1


def test_a_network_that_was_only_checked_reopens_as_checked(tmp_path, answer):
    fields = "&field=dn:integer&field=invert_up_m:double&field=invert_down_m:double"
    layer = village.lines(
        [[(0, 0), D]], fields=fields, values=[{"dn": 200, "invert_up_m": 98, "invert_down_m": 96}]
    )
    dock = saved_village(tmp_path, answer, collectors=layer)
    user.click(dock.bar.check_button)
    user.finish()
    user.new_project()
    dock.commands.open()
    assert (user.finish().checked, dock.draft.was_checked, is_stale(dock)) == (True, True, False)


def test_the_settings_that_the_first_release_stored_open_whole(tmp_path):
    shutil.copytree(user.ROOT / "sample_data" / "two_basins", tmp_path / "town")
    project, layer = (
        QgsProject.instance(),
        village.QgsVectorLayer(str(tmp_path / "town" / "collectors.shp"), "rede"),
    )
    project.addMapLayer(layer)
    settings = {
        "name": "Vila",
        "input": {"terrain": "./town/terrain.tif", "force_mains": "./town/force_mains.shp"},
        "demand": {"population_initial": 6000.0, "population_final": 9000.0},
        "station": [{"name": "EEE-Oeste", "pumps": {"flow_ls": 13.0}, "surge": {"enabled": False}}],
    }
    stored = {"format": 1, "settings": settings, "layers": {"collectors": layer.id()}, "home": "./town"}
    project.write(str(tmp_path / "map.qgs"))
    entry = f'<sangis><draft type="QString">{json.dumps(stored | {"results": "./out"})}</draft></sangis>'
    text = (tmp_path / "map.qgs").read_text("utf-8")
    (tmp_path / "map.qgs").write_text(text.replace("<properties>", f"<properties>{entry}", 1), "utf-8")
    user.new_project()
    project.read(str(tmp_path / "map.qgs"))
    system = user.run()
    assert (system.name, system.stations["EEE-Oeste"].pumps.flow_ls) == ("Vila", 13)
    assert village.results(tmp_path / "out")["network"]["stretches"] == 115


def test_a_kept_revision_is_what_every_later_run_is_compared_with(tmp_path, answer):
    dock = saved_village(tmp_path, answer)
    answer(tmp_path / "issued")
    dock.revisions.keep.trigger()
    cost_brl = user.finish().changes.cost_after_brl
    dock.bar.automatic.setChecked(True)
    use_tool("draw_collector", (160, 50), C)
    user.finish()
    use_tool("draw_collector", (80, 50), B)
    changes = user.finish().changes
    assert (changes.added, changes.cost_before_brl, is_stale(dock)) == (4, cost_brl, False)
    user.choose(dock.results.kinds, "Alterações")
    assert "(issued)" in listed(dock)[0] and len(listed(dock)) == 1 + len(changes.elements)
    assert QgsProject.instance().layerTreeRoot().findLayer(village.loaded("changes")).isVisible()
    user.choose(dock.results.kinds, "Ocorrências")


def test_renumbering_leaves_each_station_its_name_and_settings(tmp_path):
    dock = village.set_up_dock(tmp_path, village.lines([[(0, 0), B, C], [(80, -60), (160, -60)]]))
    mains = village.lines([[C, (160, 90)], [(160, -60), (260, -60)]], "recalque")
    user.choose(dock.data.pickers["force_mains"].box, mains.name())
    dock.draft.set_station("EEE-2", {"name": "EEE-2", "pumps": {"flow_ls": 9.0}})
    assert user.run().stations["EEE-2"].y == village.Y0 - 60
    village.in_view()
    use_tool("draw_collector", (-60, -100), (0, -60), (80, -60))
    user.run()
    dock.revisions.renumber.trigger()
    station = user.finish().stations["EEE-2"]
    assert (station.y, station.pumps.flow_ls) == (village.Y0 - 60, 9)
    assert dock.system().sewers.network.nodes.xy[0, 1] < village.Y0 - 90


def test_criteria_pass_to_another_project_and_leave_its_own_data(tmp_path, answer):
    dock = village.set_up_dock(tmp_path)
    dock.draft.set_value("gravity.min_cover_m", 1.2)
    dock.draft.set_value("demand.k1", 1.3)
    dock.draft.set_value("station_limits.min_velocity_ms", 0.8)
    dock.draft.set_value("connections.buildings_are_blocks", True)
    answer(tmp_path / "utility")
    user.click(dock.settings.save_button)
    assert "population" not in (tmp_path / "utility.toml").read_text("utf-8")
    dock.draft.replace({"demand": {"population_final": 50.0}, "gravity": {"max_depth_m": 3.0}}, {})
    answer(tmp_path / "utility.toml")
    user.click(dock.settings.load_button)
    assert dock.draft.values == {
        "demand": {"population_final": 50, "k1": 1.3},
        "gravity": {"min_cover_m": 1.2},
        "station_limits": {"min_velocity_ms": 0.8},
    }
    dock.stations.rebuild(dock.draft.set_station("EEE", {"name": "EEE"}))
    limits = dock.stations.form.sections["more"].open().sections["limits"].open()
    assert limits.editors["min_velocity_ms"].control.placeholderText() == "0,8"
    assert dock.settings.form.sections["gravity"].open().editors["min_cover_m"].control.text() == "1,2"


def test_a_pasted_curve_sizes_the_station_and_is_plotted(tmp_path):
    dock = village.set_up_dock(tmp_path, pumped=True)
    user.run()
    table = dock.stations.curve.open()
    QApplication.clipboard().setText("Vazão (m³/h)\tAltura (m)\r\n0\t20\r\n18\t16,5\r\n36\t6\r\n")
    user.click(table.paste_button)
    assert user.finish().stations["EEE-1"].pumps.curve.flow_ls.tolist() == [0, 5, 10]
    assert (table.cells.item(1, 1).text(), table.plot.pixmap().height() > 200) == ("16,5", True)
    assert (
        dock.stations.form.sections["pumps"].open().editors["curve"].control.text()
        == "0; 20 | 5; 16,5 | 10; 6"
    )


def test_a_fault_is_marked_and_its_lines_selected(tmp_path):
    dock = village.set_up_dock(tmp_path, village.lines([*village.LINES, [B, (80, 60), (160, 60), C]]))
    assert user.run() is None
    assert "“Ponta seca”" in listed(dock)[0]
    assert len(dock.draft.layer("collectors").selectedFeatureIds()) == 3
    assert dock.results.marks.band.asGeometry().centroid().asPoint().distance(village.point(B)) < 0.01
    village.in_view()
    use_tool("toggle_dry_head", (80, 30))
    assert user.run() and not dock.results.marks.band.numberOfVertices()
    dock.draft.set_input("terrain")
    user.run()
    assert "“Dados › Terreno”" in listed(dock)[0]


def test_the_layout_dialog_asks_for_what_it_needs_and_takes_no_streets_for_terrain(tmp_path):
    streets = village.lines(name="a rua", fields="&field=nome:string&field=faixas:integer")
    for expected in (None, "terrain"):
        expected = expected and village.terrain(tmp_path).id()
        user.iface.setActiveLayer(streets)
        dialog = processing.createAlgorithmDialog("sangis:layout")
        assert (dialog.mainWidget().wrappers["TERRAIN"].parameterValue() or None) == expected
        boxes = dialog.mainWidget().wrappers["TERRAIN"].wrappedWidget().findChildren(QComboBox)
        assert not [box for box in boxes if box.findText("a rua", Qt.MatchFlag.MatchContains) >= 0]
        assert "População final" in [label.text() for label in dialog.findChildren(QLabel)]
        dialog.deleteLater()


def test_saving_elsewhere_takes_along_the_layers_that_were_made_and_the_results(tmp_path, answer):
    dock, home = user.dock(), tmp_path / "Obra"
    home.mkdir()
    user.choose(dock.data.pickers["terrain"].box, village.terrain(tmp_path).name())
    dock.draft.set_value("demand", {"population_initial": 800, "population_final": 1200})
    village.in_view()
    use_tool("draw_collector", (0, 0), B, C)
    assert stretch_names(user.run()) == ["1-1", "1-2"]
    first = dock.draft.folder
    answer(home / "project.toml")
    dock.save()
    assert stretch_names(user.finish()) == ["1-1", "1-2"] and not is_stale(dock)
    assert str(first) not in (home / "project.toml").read_text("utf-8")
    assert all(
        layer.source().startswith(str(home))
        for layer in (dock.draft.layer("collectors"), village.loaded("stretches"))
    )
    user.new_project()
    answer(shutil.copytree(home, tmp_path / "Obra 2") / "project.toml")
    dock.commands.open()
    user.finish()
    village.in_view()
    use_tool("delete_stretch", (40, 0))
    assert stretch_names(user.run()) == ["1-2"]
    dock.save()
    user.new_project()
    answer(home / "project.toml")
    dock.commands.open()
    assert stretch_names(user.finish()) == ["1-1", "1-2"] and not is_stale(dock)


def save_in(dock, folder, answer):
    """Return what the user is told."""
    user.iface.messageBar().clearWidgets()
    folder.mkdir(exist_ok=True)
    answer(folder / "project.toml")
    dock.save()
    return " ".join(item.text() for item in user.iface.messageBar().items())


def test_a_project_saved_in_a_second_folder_is_edited_apart_from_the_first(tmp_path, answer):
    dock = saved_village(tmp_path, answer)
    QgsProject.instance().write(str(tmp_path / "map.qgz"))
    assert "Salve também o projeto do QGIS" in save_in(dock, tmp_path / "second", answer)
    user.finish()
    use_tool("delete_stretch", (40, 0))
    assert len(stretch_names(user.run())) == 3
    dock.save()
    user.new_project()
    answer(tmp_path / "project.toml")
    dock.commands.open()
    assert len(stretch_names(user.finish())) == 4 and not is_stale(dock)
    assert "já existe; por isso" in save_in(dock, tmp_path / "second", answer)
    assert dock.draft.results == tmp_path / "results"


def test_saving_away_from_the_user_s_layers_takes_the_results_and_says_what_stays(tmp_path, answer):
    path = processing.run(
        "native:savefeatures", {"INPUT": village.lines(name="a"), "OUTPUT": str(tmp_path / "r.shp")}
    )
    dock = village.set_up_dock(
        tmp_path, QgsProject.instance().addMapLayer(village.QgsVectorLayer(path["OUTPUT"], "r"))
    )
    dock.settings.folder.setFilePath("")
    assert user.run()
    assert "r: fora da pasta do projeto" in save_in(dock, tmp_path / "other", answer)
    user.new_project()
    dock.commands.open()
    assert user.finish() and dock.runs.outcome.folder == tmp_path / "other" / "results"


def test_a_raster_that_is_written_again_puts_the_results_out_of_date(tmp_path, answer):
    shutil.copytree(user.ROOT / "sample_data" / "two_basins", tmp_path / "town")
    dock, terrain = user.dock(), tmp_path / "town" / "terrain.tif"
    answer(tmp_path / "town" / "project.toml")
    dock.commands.open()
    assert user.run() and not is_stale(dock)
    terrain.write_bytes(terrain.read_bytes())
    user.wait(lambda: dock.runs.is_stale, 10)


def test_a_manhole_that_is_dragged_and_saved_with_no_run_keeps_its_name(tmp_path, answer):
    dock = saved_village(tmp_path, answer)
    before = sorted(dock.system().sewers.manholes.id)
    use_tool("move_manhole", village.E, (60, 70))
    dock.save()
    user.new_project()
    dock.commands.open()
    user.finish()
    assert sorted(user.run().sewers.manholes.id) == before


def test_the_design_dialog_starts_on_the_panel_s_collectors(tmp_path):
    dock = village.set_up_dock(tmp_path, pumped=True)
    user.iface.setActiveLayer(dock.draft.layer("force_mains"))
    dialog = processing.createAlgorithmDialog("sangis:design")
    assert dialog.mainWidget().wrappers["COLLECTORS"].parameterValue() == dock.draft.layer("collectors").id()
    dialog.deleteLater()


@pytest.mark.parametrize("file", ["rede.shp", "rede.gpkg"])
def test_unsaved_edits_go_to_the_second_folder_alone(tmp_path, answer, file):
    given = {"INPUT": village.lines(name="a", fields="&field=obs:string(9)"), "OUTPUT": str(tmp_path / file)}
    layer = village.QgsVectorLayer(processing.run("native:savefeatures", given)["OUTPUT"], "r")
    dock = saved_village(tmp_path, answer, collectors=QgsProject.instance().addMapLayer(layer))
    before = village.drawn(layer, "dry_head")
    use_tool("delete_stretch", (80, -30))
    use_tool("move_manhole", D, (250, -20))
    use_tool("draw_collector", B, (120, 60), C)
    edited = village.drawn(layer, "dry_head")
    save_in(dock, tmp_path / "second", answer)
    user.finish()
    assert village.drawn(layer, "dry_head") == edited != before and not layer.isModified()
    assert layer.source().startswith(str(tmp_path / "second")) and is_stale(dock)
    assert village.drawn(village.QgsVectorLayer(str(tmp_path / file)), "dry_head") == before
