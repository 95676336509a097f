"""Other people's layers in the panel: fields, filters, CAD drawings and other programs' projects."""

import tomllib

import processing
import pytest
import qgis_driver as user
import village
from qgis.core import QgsCoordinateReferenceSystem, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFileDialog, QTreeWidget
from village import X0, Y0, A, B, C, D, E, ground_m, listed


def test_the_table_of_fields_says_what_is_read_and_maps_any(tmp_path):
    rows = [{"Diametro": 200, "X7": 25.0, "obs": "a"}, {"Diametro": 150, "X7": 30.0}]
    fields = "&field=Diametro:integer&field=X7:double&field=obs:string"
    dock, seen = village.set_up_dock(tmp_path, village.lines(fields=fields, values=rows)), []

    def map_diameter(dialog):
        seen.extend([dialog.fields["diameter_mm"].currentText(), dialog.left.text()])
        user.choose(dialog.fields["diameter_mm"], "X7")
        user.pause()
        user.choose(dialog.units["diameter_mm"], "cm")
        user.click(dialog.ignore_button)
        dialog.reject()

    user.answering(map_diameter)
    user.click(dock.data.fields_button)
    assert seen == ["Diametro (automático)", "Não lidos: X7, obs"]
    system = user.run()
    assert system.sewers.stretches.diameter_mm.tolist() == [250, 250, 250, 300]
    assert "field_unread" not in [finding.code for finding in system.findings]
    user.choose(dock.results.kinds, "O que foi lido")
    assert "X7 [cm] → Diâmetro adotado" in listed(dock)[0]
    user.choose(dock.results.kinds, "Ocorrências")


def test_a_filter_holds_through_run_save_and_open(tmp_path, monkeypatch):
    path, saved = tmp_path / "rede.gpkg", tmp_path / "project.toml"
    drawn = village.lines(fields="&field=bairro:string", values=[{"bairro": "São João"}, {"bairro": "Sul"}])
    processing.run("native:savefeatures", {"INPUT": drawn, "OUTPUT": str(path)})
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(f"{path}|layername=rede", "saved"))
    layer.setSubsetString("\"bairro\" = 'São João'")
    dock = village.set_up_dock(tmp_path, layer)
    assert user.run().sewers.summary.length_m == pytest.approx(240)
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_arguments: (str(saved), ""))
    dock.save()
    reference = tomllib.loads(saved.read_text("utf-8"))["input"]["collectors"]
    assert reference == "rede.gpkg|layername=rede|subset=\"bairro\" = 'São João'"
    processing.run(
        "sangis:run_project", {"PROJECT": str(saved), "OUTPUT": str(tmp_path / "r"), "OUTPUTS": [1]}
    )
    assert village.results(tmp_path / "r")["network"]["length_m"] == pytest.approx(240)
    user.new_project()
    dock.commands.open()
    assert dock.draft.layer("collectors").featureCount() == 1
    assert user.run().sewers.summary.length_m == pytest.approx(240)


def survey_drawing(path):
    """Write spot heights, the collectors, and a frame and a kerb drawn flat at zero."""
    from sangis_libraries import ezdxf

    drawing = ezdxf.new()
    space = drawing.modelspace()
    for x in range(-40, 300, 20):
        for y in range(-100, 60, 20):
            space.add_point((X0 + x, Y0 + y, ground_m(x)), dxfattribs={"layer": "PONTOS"})
    lines = {"REDE": [A, B, C, D], "RAMAL": [E, B], "MEIO-FIO": [(0, 4), (80, 4), (160, 4), (240, 4)]}
    for layer, line in lines.items():
        space.add_lwpolyline([(X0 + x, Y0 + y) for x, y in line], dxfattribs={"layer": layer})
    drawing.saveas(path)
    return str(path)


def test_the_layers_of_a_cad_drawing_are_ticked_in_a_list(tmp_path, warnings_shown):
    dock, file, offered = village.set_up_dock(tmp_path), survey_drawing(tmp_path / "topo.dxf"), []
    village.in_view()

    def tick(dialog, *names):
        items = dialog.findChild(QTreeWidget).findItems("", Qt.MatchFlag.MatchContains)
        offered.append([item.text(0) for item in items if item.checkState(0) == Qt.CheckState.Checked])
        for item in (item for item in items if item.text(0) in names):
            item.setCheckState(0, Qt.CheckState.Checked)
        dialog.accept()

    for key, names in (("terrain", ()), ("collectors", ("REDE", "RAMAL"))):
        user.answering(lambda dialog, names=names: tick(dialog, *names))
        dock.data.pickers[key].use_files([file])
    assert offered == [["PONTOS"], []]
    assert dock.data.pickers["collectors"].box.currentText() == "topo.dxf (RAMAL,REDE)"
    sewers = user.run().sewers
    assert (sewers.summary.length_m, sewers.manholes.ground_m.min()) == pytest.approx((300, 97.6))

    user.click(dock.tools.buttons["delete_stretch"])
    assert "Cópia editável" in warnings_shown.pop()
    dock.copy.trigger()
    assert user.finish().sewers.stretches.id.tolist() == sewers.stretches.id.tolist()
    village.in_view()
    village.use_tool("delete_stretch", (80, -30))
    assert user.run().sewers.summary.length_m == pytest.approx(240)


def test_a_cad_layer_of_the_map_is_read_from_its_file_with_its_filter(tmp_path):
    file, layers = survey_drawing(tmp_path / "topo.dxf"), {}
    for kind in ("LineString", "Point"):
        layers[kind] = QgsVectorLayer(f"{file}|layername=entities|geometrytype={kind}", kind)
        layers[kind].setCrs(QgsCoordinateReferenceSystem(village.CRS))
        QgsProject.instance().addMapLayer(layers[kind])
    layers["LineString"].setSubsetString("\"Layer\" = 'REDE'")
    dock = village.set_up_dock(tmp_path, layers["LineString"])
    user.choose(dock.data.pickers["terrain"].box, "Point")
    system = user.run()
    assert system, listed(dock)
    assert (system.sewers.summary.length_m, system.sewers.manholes.ground_m.min()) == pytest.approx(
        (240, 97.6)
    )
    assert [record.cad_layers for record in system.inputs if record.key == "terrain"] == [["PONTOS"]]


def test_the_open_qesg_project_is_converted_with_one_click_and_takes_adopted_values(tmp_path):
    fields = {
        "Coletor": 1,
        "DC_ID": "1-1",
        "PVM": "P1",
        "PVJ": "P2",
        "CTM": 100.0,
        "CTJ": 99.2,
        "DIAMETER": 300.0,
    }
    kinds = {int: "integer", str: "string", float: "double"}
    declared = "".join(f"&field={name}:{kinds[type(value)]}" for name, value in fields.items())
    drawn = village.lines([[A, B]], fields=declared, values=[fields])
    processing.run("native:savefeatures", {"INPUT": drawn, "OUTPUT": str(tmp_path / "rede.shp")})
    project, dock = QgsProject.instance(), user.dock()
    project.addMapLayer(QgsVectorLayer(str(tmp_path / "rede.shp"), "Rede"))
    for key, value in {"PIPES": "Rede", "POPINI": "800", "POPFIM": "1200"}.items():
        project.writeEntry("QEsg", key, value)
    project.write(str(tmp_path / "vila.qgs"))
    dock.convert.trigger()
    sheet = user.finish().sewers.stretches
    assert (sheet.node_up[0], sheet.diameter_mm[0], dock.draft.folder) == (
        "P1",
        150,
        tmp_path / "vila_sangis",
    )
    user.click(dock.after["profile"])
    user.pause(0.2)
    user.type_in(dock.profile.adoption.boxes["diameter_mm"], "200")
    assert user.run().sewers.stretches.diameter_mm[0] == 200
