"""Flows, worked out by hand. 576 people at 150 L and a return of 0.8 give a mean of 0.8 L/s."""

import pytest

from sangis_core import InputError
from tests.towns import design_lines

CHAIN = [[(0, 0), (100, 0)], [(100, 0), (200, 0)]]
DRY = {"infiltration_ls_km": 0}


def hillside(x, y):
    return 100 - 0.02 * x + 0.02 * abs(y)


def flows(lines=CHAIN, people=(576, 1152), demand=DRY, **fields):
    names = [f"s{i}" for i in range(len(lines))]
    sheet = design_lines(lines, hillside, {"demand": demand}, people=people, id=names, **fields).layer(
        "stretches"
    )
    sheet = sheet.set_index("id").loc[names]
    return list(sheet.flow_initial_ls), list(sheet.flow_final_ls)


def test_initial_flow_takes_k2_and_final_flow_k1_too():
    assert flows() == (pytest.approx([0.6, 1.2]), pytest.approx([1.44, 2.88]))


def test_infiltration_and_point_flows_are_not_peaked():
    found = flows(demand={"infiltration_ls_km": 0.5}, point_initial_ls=[0, 2], point_final_ls=[0, 3])
    assert found == (pytest.approx([0.65, 3.3]), pytest.approx([1.49, 5.98]))


def test_people_are_spread_by_sides_served():
    assert flows(sides=[1, 2])[0] == pytest.approx([0.4, 1.2])
    assert flows(sides=[2, 0])[0] == pytest.approx([1.2, 1.2])


def test_a_later_stage_gathers_nothing_at_the_start():
    assert flows(stage=[2, 1]) == (pytest.approx([0, 1.2]), pytest.approx([1.44, 2.88]))


def test_a_dry_head_takes_none_of_the_manhole_it_starts_at():
    lines = [*CHAIN, [(100, 0), (100, -100)]]
    found = flows(lines, dry_head=[0, 0, 1], manholes={"point_initial_ls": {(100, 0): 5.0}})
    assert found[0] == pytest.approx([0.4, 5.8, 0.4])


def test_coverage_scales_the_population():
    found = flows(demand=DRY | {"coverage_initial": 0.5, "coverage_final": 0.75})
    assert (found[0][1], found[1][1]) == pytest.approx((0.6, 2.16))


@pytest.mark.parametrize(("growth", "people"), [("geometric", 2000), ("arithmetic", 2500)])
def test_population_half_way(growth, people):
    demand = {"year_initial": 2030, "year_final": 2050, "growth": growth}
    years = design_lines(CHAIN, hillside, {"demand": demand}, people=(1000, 4000)).results["demand"]["years"]
    assert (len(years), years["2040"]["population"]) == (21, pytest.approx(people))


def test_a_population_that_no_stretch_serves_is_an_error():
    with pytest.raises(InputError, match="No stretch serves"):
        flows(sides=[0, 0])


def test_the_next_basin_receives_the_pumps_flow():
    lines = [[(0, 0), (100, 0)], [(0, 300), (100, 300)], [(0, 600), (100, 600)]]
    mains = [[(100, 0), (0, 300)], [(100, 300), (0, 600)]]
    settings = {"demand": DRY, "station": [{"name": "A", "pumps": {"flow_ls": 7}}]}
    project_mains = {"mains": mains, "stations": ["A", "B"]}
    design = design_lines(lines, hillside, settings, people=(576, 1152), id=list("abc"), **project_mains)
    final, stations = design.layer("stretches").set_index("id").flow_final_ls, design.results["stations"]
    assert final["b"] == pytest.approx(7 + 0.96)
    assert stations["B"]["inflow"]["max_ls"] == pytest.approx(7 + 0.96)
    assert stations["B"]["inflow"]["mean_ls"] == pytest.approx(2 * 1.6 / 3)
    assert final["c"] == pytest.approx(stations["B"]["pumps"]["flow_ls"] + 0.96)


def test_a_flow_into_a_manhole_with_dry_heads_alone_is_not_lost():
    lines = [[(0, 0), (100, 0)], [(0, 0), (50, -10)]]
    found = flows(lines, dry_head=[1, 1], manholes={"point_initial_ls": {(0, 0): 5.0}})
    assert sum(found[0]) == pytest.approx(6.2)
