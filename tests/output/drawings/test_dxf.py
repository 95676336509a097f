"""The DXF, read back by ezdxf, whose parser shares nothing with the writer of the entities."""

from dataclasses import replace

import ezdxf
import numpy as np
import pytest

from sangis_core.output.drawing_set import compose
from sangis_core.output.dxf import writer as dxf
from tests.output.drawings import cases
from tests.output.drawings.reading import HOSTILE, set_of, written
from tests.towns import design_lines


@pytest.fixture(scope="module")
def sumare(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sumare")
    assert written(dxf, cases.sumare(), folder).remarks == []
    return cases.sumare(), ezdxf.readfile(folder / "design.dxf")


def on_layer(document, kind, layer):
    return list(document.modelspace().query(f'{kind}[layer=="{layer}"]'))


def test_it_passes_the_audit_and_names_all_its_layers(sumare):
    document = sumare[1]
    auditor = document.audit()
    assert not auditor.errors
    assert not auditor.fixes
    entities = [entity for layout in document.layouts for entity in layout if entity.dxftype() != "VIEWPORT"]
    used = {entity.dxf.layer for entity in entities}
    assert used <= {layer.dxf.name for layer in document.layers}
    assert {"SAN-PLANTA-REDE-DN150", "SAN-PERFIL-TERRENO", "SAN-PERFIL-PIEZOMETRICA"} <= used
    handles = [int(entity.dxf.handle, 16) for entity in entities]
    assert len(set(handles)) == len(handles)


def test_the_plan_is_in_map_coordinates_with_the_figures_of_the_results(sumare):
    system, document = sumare
    network, sheet = system.sewers.network, system.sewers.stretches
    pipes = on_layer(document, "LINE", "SAN-PLANTA-REDE-DN150")
    ends = np.array([(*line.dxf.start.vec2, *line.dxf.end.vec2) for line in pipes])
    assert (
        np.abs(ends - np.hstack([network.nodes.xy[network.up], network.nodes.xy[network.down]])).max() < 1e-3
    )
    labels = on_layer(document, "TEXT", "SAN-PLANTA-TEXTO-TRECHOS")
    assert all(-90 < label.dxf.rotation < 100 for label in labels)
    found = {word for label in labels for word in label.dxf.text.replace(",", ".").split()}
    assert {*sheet.id, *(f"L={x:.2f}" for x in sheet.length_m), *(f"i={x:.5f}" for x in sheet.slope)} <= found


def test_each_manhole_is_a_block_whose_attributes_are_its_label(sumare):
    system, document = sumare
    manholes, blocks = system.sewers.manholes, on_layer(document, "INSERT", "SAN-PLANTA-PV")
    assert np.array([block.dxf.insert.vec2 for block in blocks]) == pytest.approx(
        system.sewers.network.nodes.xy, abs=1e-3, rel=0
    )
    for i, block in enumerate(blocks):
        values = {
            each.dxf.tag: each.dxf.text.replace(",", ".") for each in block.attribs if not each.is_invisible
        }
        assert block.dxf.name == f"SAN-{manholes.kind[i]}"
        assert values == {
            "NOME": manholes.id[i],
            "CT": f"{manholes.ground_m[i]:.3f}",
            "CF": f"{manholes.invert_m[i]:.3f}",
            "PROFUNDIDADE": f"{manholes.depth_m[i]:.3f}",
        }
        assert [each.dxf.tag for each in block.attribs] == [each.dxf.tag for each in block.block().attdefs()]


def test_each_sheet_is_a_layout_whose_viewports_show_what_the_pdf_shows(sumare):
    _system, document = sumare
    sheets, names = set_of(cases.sumare)[1].sheets, document.layout_names_in_taborder()[1:]
    assert len(names) == len(sheets)
    model = list(document.modelspace().query("TEXT"))
    places = np.array([text.dxf.align_point.vec2 for text in model])
    for name, sheet in zip(names, sheets, strict=True):
        layout = document.paperspace(name)
        assert (layout.dxf.paper_width, layout.dxf.paper_height) == (841, 594)
        seen = [(text.dxf.text, text.dxf.align_point.vec2) for text in layout.query("TEXT")]
        for port in layout.viewports()[1:]:
            scale = port.dxf.height / port.dxf.view_height
            off = (places - np.array(port.dxf.view_center_point.vec2)) * scale
            inside = np.flatnonzero((np.abs(off) <= (port.dxf.width / 2, port.dxf.height / 2)).all(axis=1))
            seen += [(model[i].dxf.text, off[i] + np.array(port.dxf.center.vec2)) for i in inside]
        by_text = {}
        for text, xy in seen:
            by_text.setdefault(text, []).append(tuple(xy))
        for text in cases.texts_of(sheet.flat()):
            if not (sheet.section == "Plantas" and text.pen.layer == "PLAN-MANHOLE-LABELS"):
                assert np.hypot(*(np.array(by_text[text.text]) - (text.x, text.y)).T).min() < 0.1


def test_the_profiles_are_true_in_length(sumare):
    system, document = sumare
    sheet, pipes = system.sewers.stretches, on_layer(document, "LWPOLYLINE", "SAN-PERFIL-COLETOR")
    runs = np.array([np.subtract(pipe[1][:2], pipe[0][:2]) for pipe in pipes])
    order, own = (
        np.argsort(runs[:, 0].round(2) + runs[:, 1] / 1e4),
        np.argsort(sheet.length_m.round(2) + (sheet.invert_down_m - sheet.invert_up_m) / 1e3),
    )
    assert runs[order, 0] == pytest.approx(sheet.length_m[own], abs=1e-3)
    assert runs[order, 1] == pytest.approx(10 * (sheet.invert_down_m - sheet.invert_up_m)[own], abs=1e-3)


def test_a_users_text_is_never_a_dxf_code(tmp_path):
    written(dxf, cases.hostile(), tmp_path)
    texts = [
        text
        for layout in ezdxf.readfile(tmp_path / "design.dxf").layouts
        for text in layout.query("TEXT MTEXT")
    ]
    assert {text.dxftype() for text in texts} == {"TEXT"}
    shown = [ezdxf.decode_dxf_unicode(text.plain_text()) for text in texts]
    assert HOSTILE.replace(" ", "") in [text.replace(" ", "") for text in shown]
    assert not any("%<" in text for text in shown)


def test_a_default_run_draws_only_the_pipes_of_a_city(tmp_path, monkeypatch):
    monkeypatch.setattr(compose, "MOST_STRETCHES", 3)
    assert "--outputs drawings,dxf" in written(dxf, cases.faulty(), tmp_path, asked_by_name=False).remarks[0]
    document = ezdxf.readfile(tmp_path / "design.dxf")
    (street,), (side,) = (on_layer(document, kind, "SAN-PLAN-SEWER-DN150") for kind in ("LWPOLYLINE", "LINE"))
    assert np.diff(street.get_points("xy"), axis=0).tolist() == [[60, 0]] * 3
    assert side.dxf.start.distance(side.dxf.end) == 50
    assert "SAN-PLAN-MANHOLE-LABELS" not in document.layers


def test_more_sheets_than_autocad_takes_go_on_in_further_files(tmp_path, monkeypatch):
    monkeypatch.setattr(dxf, "MOST_LAYOUTS", 2)
    assert "design_2.dxf" in written(dxf, cases.faulty(), tmp_path).remarks[0]
    names = [
        ezdxf.readfile(tmp_path / name).layout_names_in_taborder()[1:]
        for name in ("design.dxf", "design_2.dxf")
    ]
    assert [[name[0] for name in each] for each in names] == [["1", "2"], ["3", "4"]]


def test_a_station_with_no_map_has_profiles_and_no_plan(tmp_path):
    written(dxf, cases.long_main(), tmp_path)
    layers = {layer.dxf.name for layer in ezdxf.readfile(tmp_path / "design.dxf").layers}
    assert "SAN-SURGE-LOWEST" in layers
    assert not any("PLAN" in name for name in layers)


def test_a_cadastre_keeps_its_bends_and_has_no_coordinate_that_is_not_a_number(tmp_path):
    written(dxf, replace(cases.cadastre(), language="en"), tmp_path)
    assert not {"nan", "inf"} & set((tmp_path / "design.dxf").read_text("utf-8").split())
    bent = [
        line
        for line in ezdxf.readfile(tmp_path / "design.dxf").modelspace().query("LWPOLYLINE")
        if line.dxf.layer.startswith(("SAN-PLAN-SEWER", "SAN-PLAN-EXISTING"))
    ]
    assert bent


def test_a_main_shorter_than_an_estaca_after_a_stretch_of_half_a_metre_is_drawn(tmp_path):
    lines, mains = [[(0, 0), (0.5, 0)]], [[(0.5, 0), (8, 0)]]
    system = design_lines(lines, lambda x, y: 10 + 0.2 * x, {"language": "en"}, mains=mains)._system
    assert written(dxf, system, tmp_path).remarks == []
    texts = {text.dxf.text for text in ezdxf.readfile(tmp_path / "design.dxf").modelspace().query("TEXT")}
    assert {"0+0.50", "0+7.50", "EEE-1: force main"} <= texts
