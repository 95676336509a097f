"""The ground of a drawing comes only from what is ground."""

import numpy as np
import pytest

from sangis_core.survey.cad.files import list_cad_layers
from tests.survey.cad.sheets import GRID, Sheet, on_the_plane, record, said
from tests.survey.village import Built, plane, refusal, shapes
from tests.towns import ORIGIN


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)


def mesh(sheet, layer="L9"):
    for x in range(-40, 280, 40):
        for y in range(-40, 180, 40):
            corners = [(x, y), (x + 40, y), (x + 40, y + 40), (x, y + 40)]
            sheet.space.add_3dface(
                [(*(ORIGIN + np.array(c)), plane(*c)) for c in corners], dxfattribs={"layer": layer}
            )


def blocks(sheet):
    for number, place in enumerate(GRID):
        sheet.block("L9", place, PONTO=str(number), COTA=f"{plane(*place):.4f}".replace(".", ","), DESC="TN")


def labelled_points(sheet):
    sheet.points("L9", lambda x, y: 0)
    for number, (x, y) in enumerate(GRID):
        sheet.text("PT_COTA", f"{plane(x, y):.4f}", (x + 1, y + 0.5)).text("NOME", str(number), (x + 0.2, y))


def labelled_contours(sheet):
    sheet.contours(z=lambda level: 0)
    for level in range(93, 104):
        sheet.text("TXT", str(level), ((100 - level) / 0.02 + 0.3, 0))


def pasted(sheet):
    sheet.space, model = sheet.document.blocks.new("A$C1F2", base_point=(*ORIGIN, 0)), sheet.space
    sheet.contours("0")
    sheet.space = model
    model.add_blockref("A$C1F2", (*ORIGIN, 0), dxfattribs={"layer": "L9"})


def splines(sheet):
    for level in range(93, 104):
        points = [(*np.add(ORIGIN, ((100 + 0.01 * y - level) / 0.02, y)), level) for y in (-60, 20, 110, 200)]
        sheet.space.add_spline(points, dxfattribs={"layer": "L9"})


def mirrored(sheet):
    """A mirrored entity is stored in axes that face down."""
    for level in range(93, 104):
        points = [np.add(ORIGIN, ((100 + 0.01 * y - level) / 0.02, y)) * (-1, 1) for y in (-60, 200)]
        sheet.space.add_lwpolyline(
            points, dxfattribs={"layer": "L9", "elevation": -level, "extrusion": (0, 0, -1)}
        )


SURVEYS = {
    "contours": (Sheet.contours, ["CURVAS"]),
    "contours on a coded layer": (lambda sheet: sheet.contours("F0017"), ["F0017"]),
    "contours among the line work": (lambda sheet: sheet.contours("0"), ["0"]),
    "master and other contours": (
        lambda sheet: sheet.contours("CN_Mestra", (95, 100)).contours(
            "L9", (93, 94, 96, 97, 98, 99, 101, 102)
        ),
        ["CN_Mestra", "L9"],
    ),
    "a layer for each level": (
        lambda sheet: sheet.contours("N{}"),
        [f"N{level}" for level in range(93, 104)],
    ),
    "points": (lambda sheet: sheet.points("L9"), ["L9"]),
    "points by field code": (
        lambda sheet: sheet.points("EIXO", places=GRID[::2]).points("MF", places=GRID[1::2]),
        ["EIXO", "MF"],
    ),
    "contours and points": (lambda sheet: sheet.contours().points("L9"), ["CURVAS", "L9"]),
    "mesh": (mesh, ["L9"]),
    "blocks": (blocks, ["L9"]),
    "labelled points": (labelled_points, ["L9", "PT_COTA"]),
    "labelled contours": (labelled_contours, ["CURVAS"]),
    "pasted as a block": (pasted, ["L9"]),
    "splines": (splines, ["L9"]),
    "mirrored": (mirrored, ["L9"]),
}


@pytest.mark.parametrize("name", SURVEYS)
def test_each_kind_of_survey_among_clutter(sheet, name):
    draw, layers = SURVEYS[name]
    draw(sheet.clutter())
    built = sheet.built()
    assert on_the_plane(built, 1e-3)
    assert sorted(record(built).cad_layers) == sorted(layers)
    assert {"A7", "MEIO-FIO", "LEGENDA", "COTAS"} <= set(record(built).cad_layers_left)
    assert all(layer in said(built, "layer_chosen") for layer in layers)
    assert ("levels_from_texts" in built.codes) == name.startswith("labelled")
    assert on_the_plane(sheet.built(terrain=f"a.dxf|layername={','.join(layers)}"), 1e-3)


@pytest.mark.parametrize(
    ("layer", "offset_m"), [("L3", -1.4), ("L3", 7), ("COTA_FUNDO", -0.3), ("POSTES", -90)]
)
def test_levels_of_something_else_are_left_out_and_named(sheet, layer, offset_m):
    built = sheet.contours().points(layer, lambda x, y: plane(x, y) + offset_m, GRID[40:150:7]).built()
    assert on_the_plane(built)
    assert layer in said(built, "terrain_outlier") + said(built, "layer_left_out")


def test_a_street_drawn_flat_at_the_level_of_the_town(sheet):
    assert on_the_plane(sheet.contours().line("L3", [(70, 2), (130, 2)], 98).built())


@pytest.mark.parametrize("hide", ["freeze", "off"])
def test_a_hidden_layer_is_read_only_when_named_in_full(sheet, hide):
    getattr(sheet.document.layers.add("PONTOS_2009"), hide)()
    sheet.points("PONTOS_2009", lambda x, y: plane(x, y) + 2)
    assert "PONTOS_2009 (points: 204; 96.08 to 104.47 m), frozen or off" in sheet.refusal()
    sheet.points()
    for terrain in ("a.dxf", "a.dxf|layername=PONTOS*"):
        assert on_the_plane(built := sheet.built(terrain=terrain))
        assert "PONTOS_2009" in said(built, "layer_left_out")
    assert sheet.built(terrain="a.dxf|layername=pontos_2009").network.nodes.ground_m.max() == pytest.approx(
        102
    )


def test_two_grounds_are_a_question_that_one_step_answers(sheet):
    message = sheet.contours("CURVAS_A").contours("CURVAS_B", z=lambda level: level + 3).refusal()
    assert "CURVAS_A and CURVAS_B could each be the ground, but lie about 3.0 m apart" in message
    assert "CURVAS_B (level lines: 11; 96.00 to 106.00 m)" in message
    assert "as in a.dxf|layername=CURVAS_A" in message
    assert on_the_plane(sheet.built(terrain="a.dxf|layername=CURVAS_A"))
    assert "levels_disagree" in sheet.built(terrain="a.dxf|layername=CURVAS_?").codes


def test_a_name_does_not_beat_true_contours(sheet):
    sheet.contours("L9").points("PONTOS", lambda x, y: 0.4 + x / 1000)
    assert "could each be the ground" in sheet.refusal()


def test_contours_left_at_zero_are_a_warning(sheet):
    built = sheet.contours(z=lambda level: level * (level != 97)).built()
    assert on_the_plane(built)
    assert [f.severity for f in built.findings if f.code == "elevation_missing"] == ["warning"]


def test_a_vertex_that_was_snapped_to_the_origin(sheet):
    for y in range(8):
        sheet.line("CURVAS", [(390, 200 + y), -ORIGIN], 94)
    assert on_the_plane(built := sheet.contours().built())
    assert (built.survey.terrain.xyz[:, :2] > 0).all()


def test_a_named_layer_that_also_holds_wires(sheet):
    for y in range(0, 130, 10):
        wire = [(*np.add(ORIGIN, (x, y)), plane(x, y) + 7) for x in (0, 230)]
        sheet.space.add_polyline3d(wire, dxfattribs={"layer": "0"})
    assert on_the_plane(built := sheet.contours("0").built(terrain="a.dxf|layername=0"))
    assert "3D lines" in said(built, "terrain_outlier")


def test_planned_contours_are_not_the_ground(sheet):
    assert on_the_plane(sheet.contours().contours("Curvas de Projeto", z=lambda level: level + 0.3).built())


def test_a_drawing_with_no_ground_is_never_a_terrain(sheet):
    assert "All is at Z = 0" in sheet.pipes("REDE").refusal()
    sheet.clutter().points("PV", lambda x, y: plane(x, y) - 1.5, GRID[::9])
    assert "it cannot be told which layers are the ground" in sheet.refusal()


def test_texts_alone_serve_only_when_named(sheet):
    for place in GRID:
        sheet.text("ALTIMETRIA", f"{plane(*place):.4f}", place)
    assert "as in a.dxf|layername=ALTIMETRIA" in sheet.refusal()
    assert on_the_plane(sheet.built(terrain="a.dxf|layername=ALTIMETRIA"), 1e-3)


def test_an_attribute_with_an_unusual_tag(sheet):
    for place in GRID:
        sheet.block("L9", place, Q7=f"H={plane(*place):.4f}")
    assert "The blocks' attributes are: Q7" in sheet.refusal()
    assert on_the_plane(sheet.built(terrain="a.dxf", terrain_field="q7"), 1e-3)


def test_the_shore_is_at_zero_but_streets_are_not(sheet):
    sheet.contours(levels=range(95, 104), z=lambda level: level - 95).line("RUAS", [(0, 3), (230, 3)])
    built = sheet.built()
    assert built.network.nodes.ground_m == pytest.approx(plane(*built.xy.T) - 95)


def test_an_external_reference_is_pointed_out(sheet):
    sheet.document.add_xref_def("topo.dwg", "TOPO")
    sheet.space.add_blockref("TOPO", (0, 0))
    assert "only its own program can open: XREF TOPO (1)" in sheet.pipes("REDE").refusal()


def test_a_drawing_that_qgis_converted_keeps_its_clutter_out():
    wkt = [f"LINESTRING Z ({(99.4 - z) / 0.02} -60 {z}, {(102 - z) / 0.02} 200 {z})" for z in range(93, 104)]
    wkt += ["LINESTRING Z (0 2 0.4, 230 2 0.4)", "LINESTRING Z (0 4 99, 9 4 99, 9 9 99, 0 9 99, 0 4 99)"]
    layers = ["CURVAS"] * 11 + ["RUAS", "CASAS"]
    assert on_the_plane(Built(terrain=shapes(wkt, Layer=layers, EntityHand=["1F"] * 13)))
    planned = shapes(wkt, Layer=["PROJETO"] * 13, EntityHand=["1F"] * 13).assign(
        Layer=["GREIDE"] * 11 + layers[11:]
    )
    assert "terrain|subset=Layer IN (" in str(refusal(terrain=planned))


def test_the_list_for_choosing(sheet):
    sheet.contours().pipes("REDE").files()
    found = [
        (each.name, each.lines, each.low_m, each.ground) for each in list_cad_layers(sheet.folder / "a.dxf")
    ]
    assert found == [("CURVAS", 11, 93, True), ("REDE", 5, None, False)]
