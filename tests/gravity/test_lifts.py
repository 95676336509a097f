"""An in-line lift is a designed station, and the sewer below it carries its pumps' flow."""

from functools import cache

import pytest

from tests.gravity.recheck import broken_rules, reported, rows
from tests.towns import design_lines

TRUNK = [[(x, 0), (x + 100, 0)] for x in range(0, 4000, 100)]
RULES = {
    "gravity": {"method": "least_cost", "inline_lifts": True},
    "cost": {"station_brl": 100_000, "station_per_ls_brl": 1000},
}
MEAN_LS = 6000 * 150 * 0.8 / 86400


def designed(settings=None, **more):
    settings = RULES | {"demand": {"infiltration_ls_km": 0}} | (settings or {})
    return design_lines(TRUNK, lambda x, y: 100, settings, people=(3000, 6000), **more)


@cache
def plain():
    return designed()


def test_each_lift_is_a_station_that_gets_what_arrives_and_sends_on_what_it_pumps():
    design = plain()
    lifts, sheet = design.results["least_cost"]["lifts"], rows(design)
    assert len(lifts) > 1 and [lift["station"] for lift in lifts] == list(design.results["stations"])
    for lift in lifts:
        station = design.results["stations"][lift["station"]]
        (above,) = (row for row in sheet if row.node_down == lift["manhole"])
        (below,) = (row for row in sheet if row.node_up == lift["chamber"])
        served = (sheet.index(above) + 1) / len(TRUNK)
        assert station["inflow"]["mean_ls"] == pytest.approx(MEAN_LS * served)
        assert station["inflow"]["max_ls"] == pytest.approx(above.flow_final_ls)
        assert station["wet_well"]["level_max_m"] <= above.invert_down_m
        assert station["pumps"]["static_head_m"] > below.invert_up_m - above.invert_down_m
        assert below.flow_final_ls == pytest.approx(station["pumps"]["flow_ls"] + MEAN_LS * 1.8 / len(TRUNK))
        assert below.point_initial_ls == pytest.approx(station["pumps"]["flow_initial_ls"])
    assert broken_rules(sheet) <= reported(design)
    assert {code for _name, code in broken_rules(sheet)} <= {"depth_high"}


def test_larger_pumps_adopted_for_a_lift_enlarge_the_sewer_below():
    lift = plain().results["least_cost"]["lifts"][-1]
    design = designed({"station": [{"name": lift["station"], "pumps": {"flow_ls": 80}}, {"name": "EL-999"}]})
    before, after = (
        next(row for row in rows(each) if row.id == lift["stretch"]) for each in (plain(), design)
    )
    assert (after.point_final_ls, after.diameter_mm > before.diameter_mm) == (80, True)
    assert ("EL-999", "setting_not_used") in reported(design)
    assert not {code for _name, code in broken_rules(rows(design))} - {"depth_high"}


def test_large_pumps_upstream_leave_no_lift_without_a_rise():
    first = plain().results["least_cost"]["lifts"][0]
    design = designed({"station": [{"name": first["station"], "pumps": {"flow_ls": 400}}]})
    assert all(lift["rise_m"] > 0 for lift in design.results["least_cost"]["lifts"])
    assert rows(design)[-1].flow_final_ls > 400
    assert not {code for _name, code in broken_rules(rows(design))} - {"depth_high"}


def test_the_station_at_the_outlet_gets_the_lifts_pumps_and_everybodys_mean():
    design = designed(
        {"station": [{"name": "S", "surge": {"enabled": False}, "force_main": {"outlet_level_m": 110}}]},
        mains=[[(4000, 0), (4000, 300)]],
        stations=["S"],
    )
    inflow = design.results["stations"]["S"]["inflow"]
    assert (inflow["mean_ls"], inflow["max_ls"]) == pytest.approx((MEAN_LS, rows(design)[-1].flow_final_ls))


def test_every_output_is_written_with_a_lift(tmp_path):
    design = design_lines(TRUNK[:12], lambda x, y: 100, RULES, people=(500, 600))
    (name, *_others) = design.results["stations"]
    design.write(tmp_path)
    assert name in (tmp_path / "memo.html").read_text("utf-8")
    assert design.layer("stations").geometry.is_valid.all()
