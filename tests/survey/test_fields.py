"""Layers that hold the same pipes in other fields, units and data models."""

import numpy as np
import pytest
from pytest import approx

import sangis_core
from tests.survey.village import PEOPLE, TRUNK, Built, refusal, save, spot_heights
from tests.towns import ORIGIN, line_frame, point_frame

NODES = [(0, 0), (80, 0), (160, 0), (230, 0)]
GROUND = np.array([100, 98.4, 96.8, 95.4])
INVERT = np.array([98.0, 96.5, 94.7, 93.2])
DEPTH = (GROUND - INVERT).round(2)
DN = [200] * 3


def ends(up, down, values):
    return {up: values[:-1], down: values[1:]}


def checked(pipes, manholes=None, lines=TRUNK, terrain=None, **settings):
    points = point_frame(NODES, **(manholes or {"ground_m": GROUND}))
    layers = {"collectors": line_frame(lines, **pipes), "manholes": points, "terrain": terrain}
    return sangis_core.check(sangis_core.make_project({"demand": PEOPLE, "input": settings}, **layers))


def remarks(design):
    """Assert that these are the village's pipes, and return what was said of reading them."""
    sheet = design.layer("stretches")
    assert list(sheet.diameter_mm) == DN
    for name, levels in (("invert", INVERT), ("ground", GROUND)):
        assert [*sheet[f"{name}_up_m"], sheet[f"{name}_down_m"].iloc[-1]] == approx(levels, abs=1e-3)
        assert list(sheet[f"{name}_down_m"]) == approx(levels[1:], abs=1e-3)
    return sorted(f"{f.code}:{f.severity}" for f in design.findings if f.code != "free_outfall")


SIZES = {"dn": DN} | ends("invert_up_m", "invert_down_m", INVERT)
FROM_MANHOLES = ["inverts_from_manholes:note"]


@pytest.mark.parametrize(
    ("pipes", "manholes", "expected"),
    [
        ({"dn": DN}, {"cota_tampa": GROUND, "cota_fundo": INVERT, "prof": DEPTH}, FROM_MANHOLES),
        ({"dn": ["PVC 200"] * 3}, {"COTA DO TE": GROUND, "cota_saida": INVERT}, FROM_MANHOLES),
        (
            {"dn": DN},
            {"cota_tp": GROUND, "prof": (DEPTH * 100).round()},
            [*FROM_MANHOLES, "unit_converted:note"],
        ),
        ({"dn": DN} | ends("Invert (St", "Invert (_1", INVERT), None, ["field_guessed:warning"]),
        ({"dn": DN}, {"RIM": GROUND, "DEPTH": DEPTH}, FROM_MANHOLES),
        ({"dn": DN}, {"Elevation": INVERT, "MaxDepth": DEPTH}, FROM_MANHOLES),
        ({"dn": DN}, {"cota": GROUND, "fundo": DEPTH}, ["field_guessed:warning", *FROM_MANHOLES]),
        ({"dn": DN} | ends("prof_m", "prof_j", DEPTH), None, []),
        ({"dn": DN} | ends("cota_mont", "cota_jus", INVERT), None, ["field_guessed:note"]),
        ({"dn": DN} | ends("clave_ini", "clave_fin", INVERT + 0.2), None, []),
        ({"dn": DN} | ends("inv_out", "inv_in", INVERT), None, []),
        ({"dn": DN} | ends("cota_fundo", "cota_fun_1", INVERT), None, ["field_guessed:warning"]),
        (SIZES | ends("prof_mont", "prof_jus", DEPTH), {"nome": list("ABCD")}, []),
        (SIZES | ends("z_ini", "z_fim", GROUND), {"nome": list("ABCD")}, ["field_guessed:note"]),
        (SIZES, {"cota": INVERT, "prof": DEPTH}, ["field_guessed:note"]),
        (SIZES, {"cota": INVERT, "cota_terr": GROUND}, ["field_unread:warning"]),
        (SIZES, {"cota": INVERT, "z": GROUND}, ["field_unread:warning"]),
        (
            SIZES,
            {"cota_terreno": [100, 0, 96.8, 95.4], "cota_tampa": GROUND},
            ["fields_merged:note"],
        ),
        (
            {"arc_id": list("abc"), "epa_type": ["CONDUIT"] * 3, "cat_geom1": [0.2] * 3}
            | ends("elev1", "elev2", INVERT)
            | ends("y1", "y2", DEPTH),
            {"node_id": list("ABCD"), "epa_type": ["JUNCTION"] * 4, "top_elev": GROUND, "ymax": DEPTH},
            ["unit_converted:note"],
        ),
        (
            {
                "FromNode": list("ABC"),
                "ToNode": list("BCD"),
                "Geom1": [0.2] * 3,
                "InOffset": [0.5] * 3,
                "OutOffset": [0.5] * 3,
            },
            {"Name": list("ABCD"), "Elevation": INVERT - 0.5, "MaxDepth": DEPTH + 0.5},
            ["unit_converted:note"],
        ),
    ],
)
def test_data_models(pipes, manholes, expected):
    assert remarks(checked(pipes, manholes)) == expected


def test_a_line_through_several_manholes_meets_each_floor():
    design = checked({"dn": [200]}, {"ct": GROUND, "cf": INVERT}, lines=[[NODES[0], NODES[-1]]])
    assert "inverts_from_manholes:note" in remarks(design)


@pytest.mark.parametrize(
    ("field", "cells", "notes"),
    [
        ("diametro", [0.2] * 3, 1),
        ("DIAMETER", [8] * 3, 1),
        ("DIAMETER_M", DN, 0),
        ("Diâmetro (cm)", [20] * 3, 0),
        ("dn", ['8"', "0,20 m", "DN 200"], 0),
        ("dn", [0.2, 200, 200], 0),
    ],
)
def test_diameters_in_any_unit(field, cells, notes):
    pipes = ends("invert_up_m", "invert_down_m", INVERT) | {field: cells}
    assert remarks(checked(pipes)) == ["unit_converted:note"] * notes


def test_a_cell_may_name_the_pipe_whole():
    design = checked(SIZES | {"dn": ["PVC DN200", "200 mm concreto", "Concreto 200"]})
    assert list(design.layer("stretches").material) == ["PVC", "concrete", "concrete"]


def test_centimetres_or_inches_are_asked_about():
    pipes = SIZES | {"dn": [20] * 3}
    with pytest.raises(sangis_core.InputError, match=r'diameter_mm = "dn \(cm\)"'):
        checked(pipes)
    assert remarks(checked(pipes, fields={"collectors": {"diameter_mm": "dn (cm)"}})) == []


def test_two_fields_that_could_be_the_same_are_asked_about():
    manholes = {"elev_terreno": GROUND + 0.4, "cota_terr": GROUND}
    with pytest.raises(sangis_core.InputError, match="could both be ground_m"):
        checked(SIZES, manholes)
    assert remarks(checked(SIZES, manholes, fields={"manholes": {"ground_m": "COTA_TERR"}})) == []
    assert remarks(checked(SIZES, manholes, ignore_fields=["elev_terreno"])) == []


def test_a_mapping_reads_any_field_and_the_results_say_so():
    pipes = {"tvermal": DN, "bairro": ["Centro"] * 3, "dn": [150] * 3, "lados": [None] * 3} | ends(
        "bob1", "bob2", INVERT
    )
    with pytest.raises(sangis_core.InputError, match=r"read as invert_up_m, invert_down_m.*bob1, bob2"):
        checked(pipes)
    mapping = {"diameter_mm": "tvermal", "invert_up_m": "bob1", "invert_down_m": "bob2"}
    design = checked(pipes, fields={"collectors": mapping})
    assert remarks(design) == []
    record = design.results["inputs"][0]
    assert (record["read"], record["left"]) == (mapping, ["bairro", "dn"])
    assert "tvermal -> diameter_mm" in str(design)


@pytest.mark.parametrize(
    ("mapping", "expected"),
    [
        ({"diameter_mm": "dm"}, "no field called 'dm'. Did you mean 'dn'"),
        ({"diameter": "dn"}, "Did you mean 'diameter_mm'"),
        ({"dn": "diameter_mm"}, 'Write ours first: diameter_mm = "dn"'),
        ({"diameter_mm": "dn (L/s)"}, "L/s is no unit of this field"),
    ],
)
def test_a_wrong_mapping_says_what_to_write(mapping, expected):
    with pytest.raises(sangis_core.InputError, match=expected):
        checked(SIZES, fields={"collectors": mapping})


def test_fields_left_are_warned_of_by_their_names_or_their_figures():
    pipes = SIZES | {"vazao": [1.5, 2, 3], "xpto": INVERT[1:] + 0.3, "ano": [1999] * 3, "cota_na": [0.0] * 3}
    messages = [finding.message for finding in checked(pipes).findings if finding.code == "field_unread"]
    assert [message.split(": ")[1].split(".")[0] for message in messages] == ["vazao", "xpto"]
    assert remarks(checked(pipes, ignore_fields=["VAZAO", "xpto"])) == []


def test_a_layer_drawn_upstream():
    lines = [line[::-1] for line in TRUNK]
    as_drawn = {"dn": DN, "start_inv": INVERT[1:], "stop_inv": INVERT[:-1]}
    assert remarks(checked(SIZES, lines=lines, drawn_upstream=True)) == []
    assert remarks(checked(as_drawn, lines=lines, drawn_upstream=True)) == []
    assert any("drawn_upstream" in finding.message for finding in checked(as_drawn, lines=lines).findings)


def test_a_bare_level_is_held_against_the_terrain():
    design = checked({"dn": DN}, {"cota": INVERT, "prof": DEPTH}, terrain=spot_heights())
    assert remarks(design) == ["field_guessed:note", *FROM_MANHOLES]


def test_pipes_out_of_service_are_left_out_and_ticks_mean_yes():
    lines = [*TRUNK, [(80, 60), (80, 0)]]
    status = ["Em operação", "Projetada", "Projetada", "ABANDONADA"]
    built = Built(collectors=line_frame(lines, situacao=status, passeio=["✓", "", "-", "✓"]))
    assert built.codes == ["out_of_service"]
    assert [list(built.network.fields[name]) for name in ("existing", "sidewalk")] == [
        [True, False, False]
    ] * 2
    assert "'§' is neither yes nor no" in str(refusal(collectors=line_frame(TRUNK, passeio=["§", "", ""])))


def test_a_count_of_people_with_a_thousands_point():
    built = Built(buildings=point_frame([(20, 5), (90, 5)], POP_TOTAL=["1.460", "40"]))
    assert list(built.survey.buildings.fields["people_final"]) == [1460, 40]


def test_the_terrain_s_field_can_be_mapped():
    heights = spot_heights().rename(columns={"cota": "hoehe"})
    assert Built(files={"fields": {"terrain": {"elevation_m": "hoehe"}}}, terrain=heights).is_clean()


def test_a_slope_in_percent():
    built = Built(collectors=line_frame(TRUNK, declividade=[2.5, 2.0, 0.5]))
    assert (list(built.survey.collectors.fields["slope"]), built.codes) == (
        [0.025, 0.02, 0.005],
        ["unit_converted"],
    )


def test_a_bad_cell_stops_a_design_but_not_a_check():
    pipes = SIZES | {"dn": ["200", "200", "abc"]}
    assert "'abc' is not a number" in str(refusal(collectors=line_frame(TRUNK, **pipes)))
    assert "value_unread" in {finding.code for finding in checked(pipes).findings}


def test_a_result_package_keeps_what_was_read(tmp_path):
    save(line_frame(TRUNK, diametro=[0.2] * 3), tmp_path / "rede.shp")
    save(point_frame(NODES, cota_tampa=GROUND, cota_fundo=INVERT), tmp_path / "pv.shp", kind="Point")
    settings = {
        "collectors": "rede.shp",
        "manholes": "pv.shp",
        "fields": {"manholes": {"invert_m": "cota_fundo"}},
    }
    first = sangis_core.design(sangis_core.make_project({"input": settings, "demand": PEOPLE}, tmp_path))
    first.write(tmp_path / "out", "gpkg")
    again = sangis_core.design(sangis_core.load_project(tmp_path / "out" / "design.gpkg"))
    assert remarks(again) == remarks(first)
    assert again.results["inputs"] == first.results["inputs"]


def test_our_own_results_are_read_back_with_no_warning():
    first = checked(SIZES)
    layers = {"collectors": first.layer("stretches"), "manholes": first.layer("manholes")}
    assert remarks(sangis_core.check(sangis_core.make_project({"demand": PEOPLE}, **layers))) == []


@pytest.mark.parametrize(("mark", "sea_m"), [(-99, 0), (-1, 0), (999, 0), (0, 0), (0, 93)])
def test_marks_for_no_level(mark, sea_m):
    inverts = ends("invert_up_m", "invert_down_m", INVERT - sea_m)
    design = checked(SIZES | inverts, {"ground_m": [mark, *(GROUND[1:] - sea_m)]})
    assert np.isnan(design.layer("stretches").ground_up_m.iloc[0])
    assert "level_zero_ignored" in {finding.code for finding in design.findings}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Start Node;Stop Node", "PV{i};PV{j}"),
        ("X_INI;Y_INI;X_FIM;Y_FIM", "{a[0]};{a[1]};{b[0]};{b[1]}"),
        ("WKT", "LINESTRING ({a[0]} {a[1]}, {b[0]} {b[1]})"),
    ],
)
def test_pipes_from_a_table(tmp_path, header, row):
    xy = NODES + ORIGIN
    pipes = [f"{header};Invert (Start) (m);Invert (Stop) (m);Diameter (mm)"]
    pipes += [
        f"{row.format(i=i, j=i + 1, a=xy[i], b=xy[i + 1])};{INVERT[i]};{INVERT[i + 1]};200" for i in range(3)
    ]
    points = ["ID;Label;X (m);Y (m);Elevation (Ground) (m)"]
    points += [f"{30 + i};PV{i};{x};{y};{GROUND[i]}" for i, (x, y) in enumerate(xy)]
    (tmp_path / "a.csv").write_text("\n".join(pipes))
    (tmp_path / "b.csv").write_text("\n".join(points))
    settings = {"input": {"collectors": "a.csv", "manholes": "b.csv", "crs": 31984}, "demand": PEOPLE}
    design = sangis_core.check(sangis_core.make_project(settings, tmp_path))
    assert set(remarks(design)) == {"crs_assumed:note"}
    assert list(design.layer("manholes").id) == ["PV0", "PV1", "PV2", "PV3"]
