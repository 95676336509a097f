"""What makes a sewer buildable: walls, slopes, drops, and the depths and slopes that are adopted."""

import numpy as np
import pytest

import sangis_core
from tests.gravity.recheck import broken_rules, reported, rows, uniform
from tests.gravity.test_sizing import ONE, TWO, falling, sized
from tests.towns import design_lines, line_frame, write_grid

METHODS = pytest.mark.parametrize("method", ["standard", "least_cost"])


@METHODS
def test_cover_is_to_the_outside_of_a_concrete_wall(method):
    (row,) = rows(sized(ONE, falling(0.01), {"method": method}, diameter_mm=[1200]))
    assert (row.wall_mm, row.depth_up_m, row.cover_m) == pytest.approx((125, 0.9 + 1.2 + 0.125, 0.9))
    (row,) = rows(sized(ONE, falling(0.01), {"concrete_wall_mm": 96}, diameter_mm=[1200]))
    assert row.depth_up_m == pytest.approx(2.196)


def test_a_given_concrete_pipe_with_cover_to_its_bore_alone_lacks_cover():
    given = {
        "diameter_mm": [600],
        "invert_up_m": [98.5],
        "invert_down_m": [97.7],
        "material": ["Concreto armado"],
    }
    (finding,) = (each for each in sized(ONE, falling(0.01), **given).findings if each.code == "cover_low")
    assert finding.value == pytest.approx(0.825)


def test_pvc_has_a_wall_only_with_real_bores():
    assert rows(sized(ONE, falling(0.01)))[0].depth_up_m == pytest.approx(1.05)
    assert rows(sized(ONE, falling(0.01), {"real_bores": True}))[0].depth_up_m == pytest.approx(
        0.9 + 0.16 - 0.0036
    )


def test_a_slope_too_flat_to_build():
    design = sized(ONE, falling(0), flow_ls=[700])
    assert rows(design)[0].slope == pytest.approx(0.0055 * 700**-0.47, rel=0.01)
    assert reported(design) == {("1-1", "slope_low")}
    design = sized(ONE, falling(0), {"min_slope": 0.0005}, flow_ls=[700])
    assert (rows(design)[0].slope, reported(design)) == (pytest.approx(0.0005), set())


def test_a_flow_that_falls_over_the_plan_keeps_its_shear():
    flows = {"flow_ls": [30], "point_final_ls": [2]}
    (row,) = rows(sized(ONE, falling(0), **flows))
    assert 1e4 * uniform(2, row.bore_mm / 1000, row.slope, 0.013)[2] * row.slope >= 1
    assert reported(sized(ONE, falling(0), slope=[0.0015], **flows)) == {("1-1", "shear_low")}


@METHODS
def test_manholes_share_out_a_steep_fall(method):
    design = sized(TWO, falling(0.3), {"method": method}, flow_ls=[80, 0])
    sheet = rows(design)
    assert len(sheet) - 2 == sum(each.code == "manhole_added" for each in design.findings) >= 4
    assert max(row.drop_m for row in sheet) <= 2 and max(row.depth_up_m for row in sheet) < 3.3
    assert not broken_rules(sheet)


@pytest.mark.parametrize("shape", ["brow", "foot"])
def test_a_manhole_goes_at_a_break_of_slope(shape, tmp_path):
    def ground(x, y):
        return 100 - 0.5 * (np.maximum(x - 51, 0) if shape == "brow" else np.minimum(x, 31))

    settings = {
        "input": {"terrain": write_grid(tmp_path / "ground.asc", ground, 90, 2.0, 20.0)},
        "demand": {"population_initial": 50, "population_final": 80},
    }
    first, second = rows(sangis_core.design(sangis_core.make_project(settings, collectors=line_frame(ONE))))
    assert first.length_m == pytest.approx(51 if shape == "brow" else 31)
    assert max(first.depth_up_m, second.depth_up_m, second.depth_down_m) < 1.5


def test_a_cliff_that_close_manholes_cannot_tame_is_a_warning():
    design = sized([[(0, 0), (30, 0)]], falling(0.9), flow_ls=[80])
    assert [row.length_m for row in rows(design)] == pytest.approx([10] * 3)
    assert ("1-2", "drop_high") in reported(design)


def test_an_adopted_slope_adds_no_manhole():
    assert len(rows(sized(ONE, falling(0.3), flow_ls=[80], slope=[0.1]))) == 1


@METHODS
@pytest.mark.parametrize(
    ("fields", "inverts_m"),
    [
        ({"slope": 0.02}, (98.95, 97.35)),
        ({"slope": 0.005}, (98.55, 98.15)),
        ({"depth_up_m": 2.0}, (98.0, 98 - 80 * 0.0055 * 1.5**-0.47)),
        ({"depth_down_m": 2.0}, (98.95, 97.2)),
        ({"depth_up_m": 1.5, "slope": 0.02}, (98.5, 96.9)),
        ({"invert_down_m": 97.0, "slope": 0.02}, (98.6, 97.0)),
    ],
)
def test_a_depth_or_a_slope_is_adopted(fields, inverts_m, method):
    (row,) = rows(
        sized(ONE, falling(0.01), {"method": method}, **{name: [value] for name, value in fields.items()})
    )
    assert (row.invert_up_m, row.invert_down_m) == pytest.approx(inverts_m)
    assert row.adopted == ", ".join(fields)


def test_depths_belong_to_the_ends_of_a_line_and_a_slope_to_all_of_it():
    line = [[(0, 0), (80, 0), (160, 0)]]
    sheet = rows(sized(line, falling(0.01), depth_up_m=[2.0], depth_down_m=[3.0]))
    assert [row.depth_down_m for row in sheet] == pytest.approx([2.5, 3])
    assert [row.slope for row in rows(sized(line, falling(0.01), slope=[0.015]))] == pytest.approx(
        [0.015] * 2
    )


def test_an_invert_wins_over_a_depth_with_a_word():
    design = sized(ONE, falling(0.01), depth_up_m=[2.0], invert_up_m=[98.5])
    assert (rows(design)[0].invert_up_m, rows(design)[0].adopted) == (98.5, "invert_up_m")
    assert [each.code for each in design.findings if each.severity == "warning"] == ["levels_disagree"]


def test_a_station_of_a_later_stage_pumps_nothing_at_the_start():
    lines = [[(0, 0), (80, 0)], [(300, 0), (380, 0)], [(600, 0), (680, 0)]]
    mains = [[(80, 0), (300, 0)], [(380, 0), (600, 0)]]
    settings = {"station": [{"name": name, "surge": {"enabled": False}} for name in "AB"]}
    design = design_lines(
        lines,
        lambda x, y: 100,
        settings,
        people=(500, 30000),
        mains=mains,
        stations=list("AB"),
        stage=[2, 2, 1],
        id=list("abc"),
    )
    last = next(row for row in rows(design) if row.id == "c")
    assert (last.point_initial_ls, last.slope >= 0.00455) == (0, True)
    assert 1e4 * uniform(1.5, last.bore_mm / 1000, last.slope, 0.013)[2] * last.slope == pytest.approx(
        1, abs=0.001
    )
    assert last.point_final_ls == pytest.approx(design.results["stations"]["B"]["pumps"]["flow_ls"])


def test_an_early_flow_into_a_later_pipe():
    assert ("1-1", "stage_order") in reported(sized(TWO, falling(0.01), flow_ls=[5, 0], stage=[2, 1]))
