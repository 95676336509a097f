"""One rule at a time, on networks small enough to work out by hand."""

from functools import partial

import numpy as np
import pytest

import sangis_core
from tests.gravity.recheck import broken_rules, reported, rows, uniform
from tests.towns import design_lines, line_frame, write_grid

ONE = [[(0, 0), (80, 0)]]
TWO = [[(0, 0), (80, 0)], [(80, 0), (160, 0)]]


def falling(slope):
    return lambda x, y: 100 - slope * x


def sized(lines, ground, gravity=None, flow_ls=None, **fields):
    """Design with no sewage, but for a point flow into each line."""
    if flow_ls:
        fields |= {"point_initial_ls": flow_ls}
    settings = {"gravity": gravity or {}, "demand": {"infiltration_ls_km": 0}}
    return design_lines(lines, ground, settings, people=(0, 0), **fields)


@pytest.mark.parametrize(("standard", "c", "n"), [("NBR 9649", 0.0055, 0.013), ("NBR 14486", 0.0035, 0.010)])
def test_on_flat_ground_the_slope_is_the_standards_least(standard, c, n):
    (row,) = rows(sized(ONE, falling(0), {"standard": standard}))
    assert (row.governed_by, row.diameter_mm, row.manning_n) == ("least_slope", 150, n)
    assert (row.slope, row.depth_up_m) == pytest.approx((c * 1.5**-0.47, 1.05))


def test_shear_decides_where_the_formula_falls_short():
    (row,) = rows(sized(ONE, falling(0), diameter_mm=[400]))
    assert row.governed_by == "shear"
    assert 1e4 * uniform(1.5, 0.4, row.slope, 0.013)[2] * row.slope == pytest.approx(1, abs=0.001)


@pytest.mark.parametrize(("sidewalk", "depth_m"), [(0, 1.05), (1, 0.8)])
def test_on_a_hillside_the_pipe_follows_the_ground(sidewalk, depth_m):
    (row,) = rows(sized(ONE, falling(0.03), sidewalk=[sidewalk]))
    assert row.governed_by == "cover"
    assert (row.slope, row.depth_up_m, row.depth_down_m) == pytest.approx((0.03, depth_m, depth_m))


def test_the_diameter_is_the_smallest_that_keeps_the_fill():
    (row,) = rows(sized(ONE, falling(0.01), flow_ls=[40]))
    assert uniform(40, 0.2, 0.01, 0.013)[0] > 0.75 > uniform(40, 0.25, 0.01, 0.013)[0]
    assert (row.diameter_mm, row.governed_by) == (250, "fill")


def test_above_the_critical_velocity_the_pipe_runs_half_full():
    (row,) = rows(sized(ONE, falling(0.17), flow_ls=[85]))
    fill, velocity, radius = uniform(85, 0.2, 0.17, 0.013)
    assert 0.5 < fill < 0.75 and velocity > 6 * (9.81 * radius) ** 0.5
    assert (row.diameter_mm, row.governed_by) == (250, "critical_velocity")


def test_on_a_cliff_the_velocity_is_capped_with_a_drop_pipe():
    unlimited = {"max_drop_m": 50, "max_depth_m": 50}
    design = sized(TWO, lambda x, y: 100 - 0.45 * max(x - 80, 0), unlimited, flow_ls=[60, 0])
    first, second = rows(design)
    assert second.governed_by == "velocity"
    assert uniform(60, second.bore_mm / 1000, second.slope, 0.013)[1] == pytest.approx(5, abs=0.001)
    assert first.drop_pipe and first.drop_m == pytest.approx(first.invert_down_m - second.invert_up_m)
    assert broken_rules([first, second]) <= {(second.id, "depth_high")}


def test_a_pipe_is_lowered_until_the_water_levels_meet():
    first, second = rows(sized(TWO, falling(0), flow_ls=[0, 30]))
    water_up_m = (
        second.invert_up_m
        + uniform(30, second.bore_mm / 1000, second.slope, 0.013)[0] * second.bore_mm / 1000
    )
    assert water_up_m == pytest.approx(
        first.invert_down_m + uniform(1.5, 0.15, first.slope, 0.013)[0] * 0.15, abs=1e-3
    )


def test_a_rise_under_two_centimetres_makes_no_step():
    first, second = rows(sized(TWO, falling(0), flow_ls=[0, 2]))
    assert second.fill_final > first.fill_final
    assert second.invert_up_m == first.invert_down_m


@pytest.mark.parametrize(("may_shrink", "diameter_mm"), [(False, 300), (True, 150)])
def test_diameters_shrink_only_when_allowed(may_shrink, diameter_mm):
    design = sized(TWO, falling(0.02), {"diameters_may_shrink": may_shrink}, diameter_mm=[300, None])
    assert rows(design)[1].diameter_mm == diameter_mm


def test_real_bores():
    assert rows(sized(ONE, falling(0.02), {"real_bores": True}))[0].bore_mm == 160 - 2 * 3.6


def test_cover_holds_under_a_dip_between_manholes(tmp_path):
    terrain = write_grid(tmp_path / "t.asc", lambda x, y: 100 - 0.01 * x - 0.8 * (abs(x - 50) < 6), 100, 2.0)
    settings = {"input": {"terrain": terrain}, "demand": {"population_initial": 1, "population_final": 1}}
    (row,) = rows(sangis_core.design(sangis_core.make_project(settings, collectors=line_frame(ONE))))
    covers = [100 - 0.01 * x - 0.8 - (row.invert_up_m - row.slope * x + 0.15) for x in (45, 55)]
    assert min(covers) == pytest.approx(0.9, abs=0.002)
    assert row.cover_m == pytest.approx(0.9, abs=0.002)


def test_too_deep_is_a_finding_with_its_figures():
    (finding,) = [f for f in sized(ONE, falling(-0.07)).findings if f.code == "depth_high"]
    assert (finding.value, finding.limit) == pytest.approx((1.05 + 5.6 + 80 * 0.0055 * 1.5**-0.47, 6))


def test_adopted_sizes_are_kept_and_checked():
    inverts = {"invert_up_m": [99.5, 99.45], "invert_down_m": [99.4, 98.0]}
    design = sized(TWO, falling(0), flow_ls=[20, 0], diameter_mm=[150, 150], **inverts)
    first, second = rows(design)
    assert [first.invert_up_m, second.invert_up_m] == inverts["invert_up_m"]
    assert (first.diameter_mm, first.diameter_required_mm, first.governed_by) == (150, 300, "adopted")
    assert {(first.id, "cover_low"), (first.id, "fill_high"), (second.id, "backwater")} <= reported(design)
    assert list(design.layer("stretches").status) == ["error", "error"]


def test_an_adopted_diameter_is_steepened_until_the_flow_fits():
    (row,) = rows(sized(ONE, falling(0), flow_ls=[20], diameter_mm=[150]))
    assert uniform(20, 0.15, row.slope, 0.013)[0] == pytest.approx(0.75, abs=0.001)


def test_manhole_kinds():
    lines = [*TWO, [(160, 0), (240, 0)], [(160, 80), (160, 0)]]
    design = sized(lines, lambda x, y: 100 + 0.02 * y)
    kinds = {
        (round(m.geometry.x) % 1000, round(m.geometry.y) % 1000): m.kind
        for m in design.layer("manholes").itertuples()
    }
    # The branch arrives 0.73 m above the main line, which needs a drop pipe.
    assert kinds == {(0, 0): "TL", (80, 0): "TIL", (160, 0): "PV", (160, 80): "TL", (240, 0): "PV"}
    assert set(sized(lines, falling(0), {"only_manholes": True}).layer("manholes").kind) == {"PV"}


def test_levels_meet_where_each_lowering_deepens_the_water_almost_as_much():
    """That is so at the ground level where the second pipe must grow, which bisection closes in on."""
    low_m, high_m = 9.5, 10.5
    for _step in range(16):
        end_m = (low_m + high_m) / 2
        ground = partial(np.interp, xp=[0, 80, 160], fp=[11.46, 10.54, end_m])
        design = sized(TWO, lambda x, y, z=ground: z(x), flow_ls=[376, 0], diameter_mm=[900, np.nan])
        assert not reported(design)
        low_m, high_m = (end_m, high_m) if rows(design)[1].diameter_mm == 900 else (low_m, end_m)
    assert 9.5 < low_m < high_m < 10.5
