import json
from pathlib import Path

import processing
import pytest
import qgis_driver as user
import village
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProject,
    QgsRasterRange,
    QgsVectorLayer,
)
from village import LAYERS_AND_JSON, PEOPLE, A, B, C, D, E

SAMPLES = user.ROOT / "sample_data"


def given(folder, **more):
    inputs = {"COLLECTORS": more.get("COLLECTORS") or village.lines(), "TERRAIN": village.terrain(folder)}
    return inputs | PEOPLE | LAYERS_AND_JSON | {"OUTPUT": str(folder / "out")} | more


def design(folder, algorithm="sangis:design", **more):
    processing.run(algorithm, given(folder, **more))
    return village.results(folder / "out")


def test_every_algorithm_has_a_portuguese_title_and_help_and_a_dialog():
    algorithms = QgsApplication.processingRegistry().providerById("sangis").algorithms()
    names = "check design design_station export_documents layout new_project run_project"
    assert sorted(algorithm.name() for algorithm in algorithms) == names.split()
    for algorithm in algorithms:
        assert algorithm.displayName() != algorithm.TITLE
        assert len(algorithm.shortHelpString()) > 100
        processing.createAlgorithmDialog(algorithm.id()).deleteLater()


def test_every_released_parameter_and_output_is_there_with_its_options_in_place():
    released = json.loads(Path(__file__).with_name("released_algorithms.json").read_bytes())
    for name, was in released.items():
        algorithm = QgsApplication.processingRegistry().algorithmById(f"sangis:{name}")
        assert set(was["outputs"]) <= {output.name() for output in algorithm.outputDefinitions()}
        for key, kind in was["parameters"].items():
            now = algorithm.parameterDefinition(key)
            assert (now.options()[: len(kind)] if isinstance(kind, list) else now.type()) == kind, key


def test_design_keeps_the_names_of_a_previous_package(tmp_path):
    design(tmp_path)
    design(tmp_path, COLLECTORS=village.lines([[B, C, D]]), PREVIOUS=str(tmp_path / "out" / "design.gpkg"))
    assert [stretch["id"] for stretch in village.loaded("stretches").getFeatures()] == ["1-2", "1-3"]


def test_design_loads_one_styled_group(tmp_path):
    results = design(tmp_path, NAME="Vila", INFILTRATION_LS_KM=0)
    assert results["demand"]["flow_final_ls"] == pytest.approx(1200 * 150 * 0.8 * 1.2 * 1.5 / 86400)
    group = QgsProject.instance().layerTreeRoot().findGroup("Vila: resultados")
    assert [node.name() for node in group.children()][-2:] == ["Poços de visita", "Trechos"]
    stretches = village.loaded("stretches")
    assert sorted(stretch["length_m"] for stretch in stretches.getFeatures()) == pytest.approx(
        [60, 80, 80, 80]
    )
    assert stretches.renderer().type() == "RuleRenderer"
    assert stretches.attributeAlias(stretches.fields().indexOf("length_m")) == "Extensão (m)"
    for manhole in village.loaded("manholes").getFeatures():
        east_m = manhole.geometry().asPoint().x() - village.X0
        assert manhole["ground_m"] == pytest.approx(village.ground_m(east_m), abs=1e-4)


def test_a_selection_and_unsaved_edits_are_what_is_designed(tmp_path):
    path = str(tmp_path / "rede.gpkg")
    processing.run("native:savefeatures", {"INPUT": village.lines(), "OUTPUT": path})
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(path, "saved"))
    layer.selectByIds([2])
    selected = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert design(tmp_path, COLLECTORS=selected)["network"]["length_m"] == pytest.approx(60)
    layer.startEditing()
    layer.changeGeometry(2, village.feature(layer, [(80, -95), B]).geometry())
    assert design(tmp_path, COLLECTORS=layer)["network"]["length_m"] == pytest.approx(335)
    assert village.loaded("stretches").featureCount() == 4


def test_curved_measured_lines_in_degrees_over_spot_heights(tmp_path):
    degrees = processing.run(
        "native:reprojectlayer", {"INPUT": village.lines(), "TARGET_CRS": "EPSG:4674", "OUTPUT": "memory:"}
    )["OUTPUT"]
    curves = QgsVectorLayer("MultiCurveM?crs=EPSG:4674&field=when:date", "curves", "memory")
    heights = QgsVectorLayer(f"Point?crs={village.CRS}&field=h:double", "heights", "memory")
    for line in degrees.getFeatures():
        curve = QgsFeature(curves.fields())
        curve.setGeometry(line.geometry().coerceToType(curves.wkbType())[0])
        curves.dataProvider().addFeature(curve)
    for place in [(-50, -99), (-50, 99), (300, -99), (300, 99)]:
        height = QgsFeature(heights.fields())
        height.setGeometry(QgsGeometry.fromPointXY(village.point(place)))
        height["h"] = village.ground_m(place[0])
        heights.dataProvider().addFeature(height)
    results = design(tmp_path, COLLECTORS=curves, TERRAIN=heights, TERRAIN_FIELD="h")
    assert results["network"]["length_m"] == pytest.approx(300, abs=0.01)
    assert village.loaded("manholes").minimumValue(4) == pytest.approx(97.6, abs=0.001)


def test_cells_that_the_user_marks_as_no_data_are_not_levels(tmp_path):
    parameters = given(tmp_path)
    parameters["TERRAIN"].dataProvider().setUserNoDataValue(1, [QgsRasterRange(97, 98)])
    with pytest.raises(QgsProcessingException, match=r"E 420240"):
        processing.run("sangis:design", parameters)


def test_bad_input_is_a_message_with_no_traceback(tmp_path):
    with pytest.raises(QgsProcessingException, match="k1") as caught:
        design(tmp_path, K1=0.2)
    assert "Traceback" not in str(caught.value)
    assert not (tmp_path / "out" / "results.json").exists()


def test_cancelling_leaves_earlier_results(tmp_path):
    before, feedback = design(tmp_path), QgsProcessingFeedback()
    feedback.progressChanged.connect(feedback.cancel)
    every_output = {"OUTPUTS": list(range(8)), "POPULATION_FINAL": 9000}
    assert processing.run("sangis:design", given(tmp_path, **every_output), feedback=feedback) == {}
    assert village.results(tmp_path / "out") == before


def test_check_reports_a_flat_pipe_and_resizes_nothing(tmp_path):
    fields = "&field=dn:integer&field=invert_up_m:double&field=invert_down_m:double"
    layer = village.lines(
        [[A, B]], fields=fields, values=[{"dn": 200, "invert_up_m": 98, "invert_down_m": 97.99}]
    )
    results = design(tmp_path, "sangis:check", COLLECTORS=layer)
    assert "shear_low" in [finding["code"] for finding in results["findings"]]
    assert [(row["diameter_mm"], row["status"]) for row in village.loaded("stretches").getFeatures()] == [
        (200, "error")
    ]


def test_a_model_passes_the_stretches_on(tmp_path):
    source, model = QgsProcessingModelChildParameterSource, QgsProcessingModelAlgorithm("model")
    first, second = map(QgsProcessingModelChildAlgorithm, ("sangis:design", "native:savefeatures"))
    first.setChildId("design")
    for name, value in given(tmp_path, LOAD=False).items():
        first.addParameterSources(
            name, [source.fromStaticValue(value.id() if hasattr(value, "id") else value)]
        )
    second.addParameterSources("INPUT", [source.fromChildOutput("design", "STRETCHES_LAYER")])
    second.addParameterSources("OUTPUT", [source.fromStaticValue(str(tmp_path / "sheet.csv"))])
    model.addChildAlgorithm(first)
    model.addChildAlgorithm(second)
    processing.run(model, {})
    assert len((tmp_path / "sheet.csv").read_text("utf-8").splitlines()) == 1 + 4
    assert len(QgsProject.instance().mapLayers()) == 2


def test_run_project_designs_the_sample(tmp_path):
    parameters = {"PROJECT": str(SAMPLES / "sumare" / "project.toml"), "OUTPUT": str(tmp_path)}
    processing.run("sangis:run_project", parameters | LAYERS_AND_JSON)
    assert village.loaded("stretches").featureCount() == 34


def test_every_document_is_exported_from_a_package_with_the_bundled_libraries(tmp_path):
    design(tmp_path)
    parameters = {"PROJECT": str(tmp_path / "out" / "design.gpkg"), "OUTPUT": str(tmp_path)}
    processing.run("sangis:export_documents", parameters)
    written = {path.name for path in tmp_path.iterdir()}
    assert {"memo.docx", "design.xlsx", "design.dxf", "model.swmm.inp", "profiles"} <= written


def test_a_station_alone_from_numbers_or_from_a_line(tmp_path):
    parameters = {"NAME": "Sul", "MAX_LS": 12, "INLET_INVERT_M": 96, "OUTPUTS": [1], "OUTPUT": str(tmp_path)}
    processing.run(
        "sangis:design_station", parameters | {"LENGTH_M": 60, "OUTLET_LEVEL_M": 101, "PRETREATMENT": True}
    )
    station = village.results(tmp_path)["stations"]["Sul"]
    assert station["pumps"]["flow_ls"] >= 12
    assert station["pumps"]["static_head_m"] == pytest.approx(101 - station["wet_well"]["level_min_m"])
    assert station["pretreatment"]
    drawn = {"FORCE_MAIN": village.lines([[D, C]]), "TERRAIN": village.terrain(tmp_path)}
    processing.run("sangis:design_station", parameters | drawn)
    assert village.results(tmp_path)["stations"]["Sul"]["force_main"]["length_m"] == pytest.approx(
        80, abs=0.1
    )


def test_a_new_project_is_drawn_on_and_run_with_no_saving(tmp_path):
    processing.run("sangis:new_project", {"CRS": village.CRS, "OUTPUT": str(tmp_path / "São João")})
    dock = user.dock()
    layer = dock.draft.layer("collectors")
    assert QgsProject.instance().snappingConfig().enabled()
    sides = layer.fields().indexOf("sides")
    assert {"um lado": "1"} in layer.editorWidgetSetup(sides).config()["map"]
    assert layer.attributeAlias(sides).startswith("Lados")
    layer.startEditing()
    layer.addFeatures([village.feature(layer, line) for line in village.LINES])
    village.set_up_dock(tmp_path, layer)
    assert user.run().sewers.summary.length_m == pytest.approx(300)


def test_layout_gives_a_project_that_the_dock_runs(tmp_path):
    streets = village.lines([[D, C, B, A], [B, E], [E, (160, -60), C], [(0, -60), (30, -60)]], "ruas")
    outlet = f"{village.X0 + 240},{village.Y0} [{village.CRS}]"
    inputs = {"STREETS": streets, "TERRAIN": village.terrain(tmp_path), "OUTLET": outlet}
    processing.run("sangis:layout", inputs | PEOPLE | {"OUTPUT": str(tmp_path / "laid")})
    [marks] = QgsProject.instance().mapLayersByName("Ocorrências do traçado")
    assert "street_unreached" in [mark["code"] for mark in marks.getFeatures()]
    sewers = user.run().sewers
    assert sewers.summary.length_m == pytest.approx(240 + 60 + 80 + 60)
    assert sewers.network.nodes.xy[sewers.network.outlets].tolist() == [[village.X0 + 240, village.Y0]]
    assert 'terrain = "terrain.tif"' in (tmp_path / "laid" / "project.toml").read_text("utf-8")
