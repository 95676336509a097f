import gc
import importlib
import os
import shutil
import sqlite3
import sys
import tomllib
from contextlib import closing
from dataclasses import replace

import pytest
import qgis.utils
import qgis_driver as user
import village
from qgis.core import QgsApplication, QgsLayoutExporter, QgsLayoutItemLabel, QgsProject
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QCheckBox, QDockWidget, QFileDialog, QTextBrowser
from village import A, B, C, D, E, listed


def station_field(dock, *keys):
    form = dock.stations.form
    for key in keys[:-1]:
        form = form.items[key].open() if isinstance(key, int) else form.sections[key].open()
    return form.editors[keys[-1]].control


def test_the_plugin_runs_from_the_zip_alone():
    quoting = 'goes with operation = "variable_speed".'  # only such a message needs polib
    assert sys.modules["sangis_core.i18n"]._(quoting) != quoting
    for name in ("sangis_core", "sangis_libraries.polib"):
        assert sys.modules[name].__file__.startswith(str(user.HOME))
    assert "polib" not in sys.modules


def test_each_panel_fits_a_screen_of_1366_by_768():
    dock = user.dock()
    assert dock.minimumSizeHint().width() < 400
    assert max(view.minimumSizeHint().width() for view in (dock.profile, dock.table)) < 750


def test_run_with_nothing_chosen_says_what_to_do(tmp_path):
    village.set_up_dock(tmp_path).commands.clear()
    assert user.run() is None
    assert listed(user.dock()) == ["Escolha os coletores na aba Dados ou abra um exemplo."]


def test_the_sample_runs_and_its_settings_round_trip(tmp_path, monkeypatch):
    from sangis_core.project.loading import read_project

    system, dock = user.run_sample("Sumaré"), user.dock()
    assert village.loaded("stretches").featureCount() == 34
    assert user.iface.mapCanvas().extent().contains(village.loaded("stretches").extent())
    sections = [*dock.stations.form.sections.values(), *dock.settings.form.sections.values()]
    while sections:
        body = sections.pop().open()
        sections += body.sections.values() if hasattr(body, "sections") else body.items
    saved = system.project.folder / "again.toml"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_arguments: (str(saved), ""))
    dock.commands.save()
    sample = read_project(user.ROOT / "sample_data" / "sumare").settings
    assert read_project(saved).settings == replace(
        sample, input=replace(sample.input, previous="results/design.gpkg")
    )

    # The folder moves, with the QGIS project inside it.
    QgsProject.instance().write(str(saved.with_name("map.qgz")))
    user.new_project()
    assert dock.data.pickers["collectors"].box.currentLayer() is None
    shutil.move(saved.parent, tmp_path / "moved")
    QgsProject.instance().read(str(tmp_path / "moved" / "map.qgz"))
    assert dock.data.demand.editors["population_final"].control.text() == "1144"
    assert dock.data.pickers["collectors"].box.currentText() == "Coletores (dados)"
    count = len(QgsProject.instance().mapLayers())
    assert user.run().settings == system.settings
    assert dock.runs.outcome.folder == tmp_path / "moved" / "results"
    assert len(QgsProject.instance().mapLayers()) == count


def test_saving_moves_a_scratch_layer_into_a_file_that_the_map_then_edits(tmp_path, monkeypatch):
    dock, saved = village.set_up_dock(tmp_path), tmp_path / "project.toml"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_arguments: (str(saved), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_arguments: (str(saved), ""))
    dock.commands.save()
    expected = {"collectors": "collectors.gpkg|layername=collectors", "terrain": "terrain.tif"}
    assert tomllib.loads(saved.read_text("utf-8"))["input"] == expected
    assert dock.draft.layer("collectors").source() == str(tmp_path / expected["collectors"])
    user.new_project()
    dock.commands.open()
    assert user.run().sewers.summary.length_m == pytest.approx(300)


def test_another_projects_layers_are_not_taken_on_a_drive_with_no_inodes(tmp_path, monkeypatch):
    from sangis.exchange import open_project

    def stat(path, real=os.stat, **options):
        found = tuple(real(path, **options))
        return os.stat_result((found[0], 0, *found[2:]))

    for name in ("one", "other"):
        shutil.copytree(user.ROOT / "sample_data" / "sumare", tmp_path / name)
    draft = user.dock().draft
    with monkeypatch.context() as drive:
        drive.setattr(os, "stat", stat)
        assert (tmp_path / "one").samefile(tmp_path / "other")
        for name in ("one", "other", "one"):
            open_project(draft, tmp_path / name)
            assert draft.layer("collectors").source() == str(tmp_path / name / "collectors.shp")
    assert len(QgsProject.instance().mapLayers()) == 2 * 3


def test_running_again_renews_the_layers_in_place_and_keeps_their_style(tmp_path):
    dock = village.set_up_dock(tmp_path)
    user.run()
    stretches, package = village.loaded("stretches"), tmp_path / "out" / "design.gpkg"
    stretches.setName("Minha rede")
    stretches.renderer().rootRule().children()[0].symbol().setColor(QColor("#123456"))
    collectors, identity = dock.draft.layer("collectors"), package.stat().st_ino
    collectors.startEditing()
    collectors.addFeature(village.feature(collectors, [D, (300, 0)]))
    with closing(sqlite3.connect(package)) as held:
        held.execute("select count(*) from stretches").fetchall()
        user.run()
    assert package.stat().st_ino == identity
    assert village.loaded("stretches") is stretches
    assert (stretches.featureCount(), len(list(stretches.getFeatures())), stretches.name()) == (
        5,
        5,
        "Minha rede",
    )
    assert stretches.extent().xMaximum() == pytest.approx(village.X0 + 300)
    assert stretches.renderer().rootRule().children()[0].symbol().color().name() == "#123456"
    user.choose(dock.results.styles, "Profundidade")
    assert stretches.renderer().rootRule().children()[0].label() == "≤ 1,50 m"


def test_a_station_shows_calculated_values_and_adopts_typed_ones(tmp_path):
    dock = village.set_up_dock(tmp_path, pumped=True)
    station = user.run().stations["EEE-1"]
    flow = station_field(dock, "pumps", "flow_ls")
    assert (flow.text(), flow.placeholderText()) == ("", f"{station.pumps.flow_ls:.2f}".replace(".", ","))
    assert station_field(dock, "force_main", "reach", 0, "length_m").placeholderText() == "390,00"
    user.type_in(flow, "7,5")
    user.type_in(station_field(dock, "wet_well", "diameter_m"), "2.4")
    user.choose(station_field(dock, "surge", "enabled"), "não")
    dock.stations.form.sections["pretreatment"].switch.setChecked(True)
    system = user.run()
    station = system.stations["EEE-1"]
    assert (station.pumps.flow_ls, station.wet_well.diameter_m, system.transients) == (7.5, 2.4, {})
    assert station_field(dock, "pretreatment", "flume", "throat_cm").placeholderText()
    user.type_in(flow, "")
    assert (flow.placeholderText(), "pumps" in dock.draft.values["station"][0]) == ("", False)


def test_a_doubtful_number_stops_the_run(tmp_path):
    dock = village.set_up_dock(tmp_path)
    user.type_in(dock.data.demand.editors["population_final"].control, "1.500")
    assert dock.draft.values["demand"]["population_final"] == 1500
    editor = dock.data.demand.editors["per_capita_l_day"]
    user.type_in(editor.control, "1.200")
    editor.control.editingFinished.emit()
    assert editor.fault.text() == "Número ambíguo. Escreva 1200 ou 1,200."
    assert user.run() is None
    assert listed(dock) == [f"Demanda › {editor.control.accessibleName()}: {editor.fault.text()}"]


def click_first_row(dock):
    centre = dock.results.rows.visualItemRect(dock.results.rows.item(0)).center()
    user.click(dock.results.rows.viewport(), centre.x(), centre.y())
    return user.iface.mapCanvas().center()


def test_findings_and_input_problems_zoom_to_their_place(tmp_path):
    dock = village.set_up_dock(tmp_path, village.lines([[A, B, C, D], [E, B], [(80, -900), E]]))
    assert user.run() is None
    assert click_first_row(dock).y() < village.Y0 - 199
    dock.draft.layer("collectors").dataProvider().deleteFeatures([3])
    assert user.run().findings[0].code == "free_outfall"
    assert click_first_row(dock).distance(village.point(D)) < 0.01


def test_cancel_and_closing_the_project_stop_a_run(tmp_path):
    dock = village.set_up_dock(tmp_path, pumped=True)
    user.click(dock.bar.run_button)
    user.click(dock.bar.cancel_button)
    assert user.finish() is None
    user.click(dock.bar.run_button)
    user.new_project()
    user.wait(lambda: not QgsApplication.taskManager().countActiveTasks())
    assert (dock.system(), QgsProject.instance().mapLayers()) == (None, {})


def test_documents_and_the_print_layout(tmp_path):
    dock = village.set_up_dock(tmp_path)
    user.type_in(dock.settings.form.sections["document"].open().editors["client"].control, "A [% 1+1 %]")
    user.run()

    def tick_spreadsheets(dialog):
        for box in dialog.findChildren(QCheckBox):
            box.setChecked("XLSX" in box.text())
        dialog.accept()

    user.answering(tick_spreadsheets)
    user.click(dock.after["documents"])
    user.finish()
    assert [(tmp_path / "out" / name).exists() for name in ("design.xlsx", "memo.docx")] == [True, False]

    user.answering(lambda dialog: dialog.accept())
    user.click(dock.after["sheet"])
    [designer] = user.iface.openLayoutDesigners()
    layout = designer.layout()
    assert layout.referenceMap().scale() == pytest.approx(1000)
    assert layout.referenceMap().extent().contains(village.loaded("stretches").extent())
    texts = [item.currentText() for item in layout.items() if isinstance(item, QgsLayoutItemLabel)]
    assert {"1:1000", "1/1", "A [ % 1+1 %]"} <= set(texts)
    designer.close()
    QgsLayoutExporter(layout).exportToPdf(str(tmp_path / "plan.pdf"), QgsLayoutExporter.PdfExportSettings())
    assert (tmp_path / "plan.pdf").stat().st_size > 5000


def test_the_language_changes_and_the_guide_follows():
    plugin = qgis.utils.plugins["sangis"]
    for code, run, heading in (("en", "Run the design", "user guide"), ("pt-BR", "Dimensionar", "guia do")):
        plugin.use_language(code)
        assert plugin.dock.bar.run_button.text() == run
        plugin.dock.commands.show_guide()
        page = plugin.dock.findChild(QTextBrowser)
        assert heading in page.toPlainText()[:60].lower()
        page.window().close()


def test_unloading_during_a_run_leaves_nothing_and_a_missing_library_is_explained(tmp_path, monkeypatch):
    canvas = user.iface.mapCanvas()
    user.click(village.set_up_dock(tmp_path).bar.run_button)
    items = len(canvas.scene().items())
    assert qgis.utils.unloadPlugin("sangis")
    user.pause(0.1)
    assert QgsApplication.processingRegistry().providerById("sangis") is None
    assert not [
        each for each in user.iface.mainWindow().findChildren(QDockWidget) if "SanGIS" in each.objectName()
    ]
    assert not [action for action in user.iface.pluginMenu().actions() if "SanGIS" in action.text()]
    assert not [name for name in [*sys.modules, *sys.path] if name.startswith("sangis") or "/sangis/" in name]
    assert len(canvas.scene().items()) == items - 5

    with monkeypatch.context() as lacking:
        lacking.setitem(sys.modules, "geopandas", None)
        assert qgis.utils.loadPlugin("sangis") and qgis.utils.startPlugin("sangis")
        assert "python3-geopandas" in user.iface.messageBar().currentItem().text()
    user.install()
    assert user.run().sewers.summary.length_m == pytest.approx(300)


def test_a_task_that_never_ends_does_not_hold_the_collector():
    task = importlib.import_module("sangis.dock.task").DesignTask(None, None, print)
    assert not gc.isenabled()
    user.wait(gc.isenabled, 10)
    task.release_collector()
    assert gc.isenabled()
