"""A check takes a network as it is: what it cannot judge gets a finding, and the rest is checked."""

import math
import re
import zipfile
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import sangis_core
from tests.cadastres import MANHOLES, PIPES, awkward, cadastre
from tests.gravity.recheck import broken_rules, reported, rows
from tests.survey.village import PEOPLE
from tests.towns import ORIGIN, line_frame, make_town, point_frame, write_grid

GISWATER = Path(__file__).parents[3] / "shared/data/giswater"
TOTAL_LS = 3000 * 150 * 0.8 * 1.8 / 86400


def some(*names, **changed):
    return {name: PIPES[name] for name in names} | changed


def by_name(design):
    return {row.id: row for row in rows(design)}


def message(design, element, code):
    return next(each.message for each in design.findings if (each.element, each.code) == (element, code))


@cache
def checked():
    return sangis_core.check(awkward())


def test_each_oddity_gets_its_finding_and_nothing_else():
    assert reported(checked()) == {
        ("no_size", "data_missing"),
        ("no_levels", "data_missing"),
        ("one_level", "data_missing"),
        ("I", "ground_missing"),
        ("egg", "shape_not_modelled"),
        ("siphon", "shape_not_modelled"),
        ("pumped", "shape_not_modelled"),
        ("overflow", "flow_split"),
        ("ring3", "flow_loop"),
        *(
            (name, code)
            for name in ("adverse", "ring3")
            for code in ("slope_adverse", "shear_low", "fill_high")
        ),
    }


def test_no_figure_is_made_up_and_no_flow_is_lost():
    sheet = by_name(checked())
    blank = {name for name, row in sheet.items() if not row.calculated}
    assert blank == {"no_size", "no_levels", "one_level", "egg", "siphon", "pumped"}
    assert all(math.isnan(sheet[name].fill_final) and math.isnan(sheet[name].shear_pa) for name in blank)
    assert math.isnan(sheet["no_size"].diameter_mm) and sheet["no_size"].diameter_required_mm == 150
    length_m = sum(row.length_m for row in sheet.values())
    leaving_ls = sum(sheet[name].flow_final_ls for name in ("pumped", "overflow", "ring2"))
    assert leaving_ls == pytest.approx(TOTAL_LS + 0.0001 * length_m)


def test_a_bend_is_no_manhole_and_keeps_its_shape():
    row = by_name(checked())["bent"]
    assert (row.node_up, row.node_down, row.length_m, len(checked().layer("manholes"))) == ("B", "C", 70, 15)
    assert (np.array(row.geometry.coords) - ORIGIN).tolist() == [[60, 0], [80, 15], [100, 15], [120, 0]]
    assert row.slope == pytest.approx(1.2 / 70)


def test_cover_is_checked_round_the_bend(tmp_path):
    def ground(x, y):
        return 100 - 0.02 * x - 1.5 * ((y > 8) & (abs(x - 90) < 12))

    settings = {"input": {"terrain": write_grid(tmp_path / "ground.asc", ground, 130, 2.0, 20.0)}}
    design = sangis_core.check(cadastre(some("plain", "bent"), settings=settings))
    (finding,) = (each for each in design.findings if each.code == "cover_low")
    assert (finding.element, finding.y - ORIGIN[1]) == ("bent", 15)
    assert finding.value == pytest.approx(0.3, abs=0.06)


def test_a_crossing_meets_the_pipe_where_it_really_runs():
    drain = line_frame([[(90, 10), (90, 20)]], top_m=[96.5], bottom_m=[96.1])
    assert reported(sangis_core.check(cadastre(some("plain", "bent"), crossings=drain))) == {
        ("bent", "crossing_conflict")
    }


def test_a_manhole_point_or_a_junction_on_a_vertex_is_a_manhole():
    manholes = MANHOLES | {"P": (80, 15, 98.4), "Q": (80, 70, 99.5)}
    design = sangis_core.check(cadastre(some("bent", side=("QP", [], 150, 98.0, 97.0, "")), manholes))
    assert sorted(row.length_m for row in rows(design)) == [25, 45, 55]


def test_an_existing_bent_pipe_stays_whole_in_a_design():
    project = cadastre(some("plain", "bent"))
    project.layers["collectors"]["existing"] = [False, True]
    assert [row.length_m for row in rows(sangis_core.design(project))] == [60, 70]
    project.layers["collectors"]["existing"] = False
    design = sangis_core.design(project)
    assert [row.ground_down_m for row in rows(design)] == pytest.approx(
        [98.8, 98.8 - 1.2 * 25 / 70, 98.8 - 1.2 * 45 / 70, 97.6]
    )
    assert Counter(each.code for each in design.findings)["ground_interpolated"] == 2


def test_an_overflow_above_the_water_takes_nothing():
    sheet = by_name(checked())
    assert sheet["overflow"].flow_final_ls == sheet["overflow"].along_final_ls
    assert "0.80 m above bent" in message(checked(), "overflow", "flow_split")


@pytest.mark.parametrize(("size", "main", "other"), [(150, "bent", "second"), (300, "second", "bent")])
def test_of_two_outlets_at_one_level_the_larger_takes_the_flow(size, main, other):
    design = sangis_core.check(cadastre(some("plain", "bent", second=("BH", [], size, 96.8, 96.0, ""))))
    assert f"was given to {main}" in message(design, other, "flow_split")
    assert by_name(design)[main].flow_final_ls > by_name(design)["plain"].flow_final_ls


def test_two_pipes_side_by_side_are_both_checked():
    design = sangis_core.check(cadastre(some("plain", twin=("AB", [], 300, 98.2, 97.0, ""))))
    assert {row.id: row.diameter_mm for row in rows(design)} == {"plain": 200, "twin": 300}


def test_a_loop_drains_through_a_higher_way_out():
    manholes = MANHOLES | {"P": (100, 200, 99.5)}
    design = sangis_core.check(
        cadastre(some("ring1", "ring2", "ring3", out=("MP", [], 150, 98.4, 98.0, "")), manholes)
    )
    assert by_name(design)["out"].flow_final_ls == pytest.approx(TOTAL_LS, abs=0.03)
    assert ("ring2", "flow_split") in reported(design)


def test_a_station_takes_the_flow_of_a_manhole_that_has_an_overflow():
    main = line_frame([[(60, 0), (60, -300)]], station=["S"])
    settings = {
        "station": [{"name": "S", "force_main": {"outlet_level_m": 105}, "surge": {"enabled": False}}]
    }
    design = sangis_core.check(cadastre(some("plain", "overflow"), settings=settings, force_mains=main))
    assert design.results["stations"]["S"]["inflow"]["max_ls"] == pytest.approx(
        by_name(design)["plain"].flow_final_ls
    )
    assert "overflow" in message(design, "overflow", "flow_split")


def test_with_no_ground_at_all_the_hydraulics_are_still_checked():
    lines = line_frame(
        [[(0, 0), (100, 0)]], id=["a"], diameter_mm=[150], invert_up_m=[98.0], invert_down_m=[97.9]
    )
    design = sangis_core.check(sangis_core.make_project({"demand": PEOPLE}, collectors=lines))
    assert reported(design) == {("a", "shear_low"), ("collectors", "ground_missing")}
    assert "nan" not in str(design)


@pytest.mark.parametrize("with_points", [True, False])
def test_a_line_digitised_backwards_is_told_by_its_manholes_names(with_points):
    project = cadastre(some("plain", bent=("CB", [(100, 15), (80, 15)], 200, 96.8, 95.6, "")))
    project.layers["collectors"]["node_up"], project.layers["collectors"]["node_down"] = (
        ["A", "B"],
        ["B", "C"],
    )
    if not with_points:
        del project.layers["manholes"]
    design = sangis_core.check(project)
    row = by_name(design)["bent"]
    assert (row.node_up, row.invert_up_m, design.results["network"]["basins"]) == ("B", 96.8, 1)


@pytest.mark.parametrize("levels", ["as the flow runs", "as drawn", "on the manholes"])
@pytest.mark.parametrize("seed", range(3))
def test_lines_digitised_either_way_are_told_by_their_levels(seed, levels):
    town, rng = make_town(80, seed, hills_m=0.5), np.random.default_rng(seed)
    pairs, floor_m = town.collectors, town.ground(*town.xy.T) - 2
    falls = floor_m[pairs[:, 0]] > floor_m[pairs[:, 1]] + 0.1
    backwards = (rng.random(len(pairs)) < 0.35) & falls & np.isin(pairs[:, 1], pairs[:, 0])
    drawn = np.where(backwards[:, None], pairs[:, ::-1], pairs)
    up_m, down_m = floor_m[pairs if levels == "as the flow runs" else drawn].T
    own = {} if levels == "on the manholes" else {"invert_up_m": up_m, "invert_down_m": down_m}
    project = sangis_core.make_project(
        {"demand": PEOPLE},
        collectors=town.frame(
            drawn, id=[f"p{i}" for i in range(len(pairs))], diameter_mm=[200] * len(pairs), **own
        ),
        manholes=None if own else point_frame(town.xy, invert_m=floor_m),
    )
    sheet = by_name(sangis_core.check(project))
    found = [(*sheet[f"p{i}"].geometry.coords[0], sheet[f"p{i}"].invert_up_m) for i in range(len(pairs))]
    assert found == pytest.approx(np.column_stack([town.xy + ORIGIN, floor_m])[pairs[:, 0]])


def test_a_pipe_that_falls_into_higher_ground_is_not_turned():
    design = sangis_core.check(cadastre(some("plain", "bent", "overflow"), MANHOLES | {"H": (60, 60, 99.1)}))
    assert by_name(design)["overflow"].node_up == "B"


def test_pipes_that_stop_at_the_walls_of_their_manhole_are_joined():
    project = cadastre(some("plain", "bent"))
    lines = [[(0, 0), (59.4, 0)], [(60.5, 0.3), (120, 0)]]
    project.layers["collectors"].geometry = line_frame(lines).geometry
    assert [(row.node_up, row.node_down) for row in rows(sangis_core.check(project))] == [
        ("A", "B"),
        ("B", "C"),
    ]


@pytest.mark.parametrize(("shift_m", "words"), [(-50, "A depth of 52.0 m"), (50, "48.0 m above the ground")])
def test_levels_that_cannot_be_meant_are_one_finding(shift_m, words):
    pipes = {
        name: (*pipe[:3], pipe[3] + shift_m, pipe[4] + shift_m, "")
        for name, pipe in some("plain", "bent").items()
    }
    (found,) = (
        each for each in sangis_core.check(cadastre(pipes)).findings if each.code == "value_implausible"
    )
    assert words in found.message


def test_every_output_is_written_and_none_prints_nan(tmp_path):
    checked().write(tmp_path)
    written = {path.name: path for path in tmp_path.rglob("*") if path.is_file()}
    assert {"design.gpkg", "memo.docx", "design.xlsx", "design.dxf", "model.swmm.inp"} <= written.keys()
    texts = {
        name: path.read_text("utf-8")
        for name, path in written.items()
        if path.suffix in (".html", ".json", ".inp", ".dxf")
    }
    with zipfile.ZipFile(written["design.xlsx"]) as book:
        texts |= {name: book.read(name).decode() for name in book.namelist() if name.endswith(".xml")}
    texts["summary"] = str(checked())
    for name, text in texts.items():
        assert not re.search(r"\bnan\b", re.sub(r"base64,[^\"]*", "", text), re.IGNORECASE), name
    again = sangis_core.check(sangis_core.load_project(written["design.gpkg"]))
    assert reported(again) == reported(checked())


@pytest.mark.parametrize("seed", range(8))
def test_any_tangle_is_checked_with_its_own_levels(seed):
    """Streets drawn either way, with bends and holes in the data: splits and loops everywhere."""
    town, rng = make_town(60, seed), np.random.default_rng(seed)
    pairs = town.streets[rng.random(len(town.streets)) < 0.7]
    pairs = np.where(rng.random((len(pairs), 1)) < 0.5, pairs, pairs[:, ::-1])
    ends, count, ground_m = town.xy[pairs], len(pairs), town.ground(*town.xy.T)
    lines = [[a, (a + b) / 2 + rng.uniform(-5, 5, 2), b] if rng.random() < 0.3 else [a, b] for a, b in ends]
    given = np.array(
        [rng.choice([150, 200, 300], count), *(ground_m[pairs].T - rng.uniform(1, 3, (2, count)))]
    )
    given[rng.random(given.shape) < 0.05] = np.nan
    names = [f"p{i}" for i in range(count)]
    design = sangis_core.check(
        sangis_core.make_project(
            {"demand": {"population_initial": 2000, "population_final": 3000, "infiltration_ls_km": 0}},
            collectors=line_frame(
                lines, id=names, diameter_mm=given[0], invert_up_m=given[1], invert_down_m=given[2]
            ),
            manholes=point_frame(
                town.xy, ground_m=np.where(rng.random(len(ground_m)) < 0.05, np.nan, ground_m)
            ),
        )
    )
    sheet = [by_name(design)[name] for name in names]
    assert len(rows(design)) == count
    levels = np.array([(row.invert_up_m, row.invert_down_m) for row in sheet])
    assert np.array_equal(np.sort(levels), np.sort(given[1:].T), equal_nan=True)
    goes_on = {row.node_up for row in sheet if not row.dry_head}
    assert sum(row.flow_final_ls for row in sheet if row.node_down not in goes_on) == pytest.approx(TOTAL_LS)
    assert broken_rules([row for row in sheet if row.calculated]) <= reported(design)
    assert {(row.id, "data_missing") for row in sheet if not row.calculated} <= reported(design)


@pytest.mark.skipif(not GISWATER.exists(), reason="needs Giswater's sample")
def test_the_giswater_sample():
    sheet = by_name(sangis_core.check(sangis_core.load_project(GISWATER)))
    assert (len(sheet), all(row.calculated for row in sheet.values())) == (171, True)
    assert (sheet["339"].invert_up_m, sheet["339"].invert_down_m, sheet["339"].diameter_mm) == (
        37.39,
        34.8,
        600,
    )
    assert len(sheet["339"].geometry.coords) == 7
