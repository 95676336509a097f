"""Among lots, collectors sink for the way that a low house really takes."""

import math

import pytest
from shapely.geometry import box as rectangle

from tests.connections.street import box, designed, points, said
from tests.connections.test_connections import lines_of
from tests.survey.village import shapes
from tests.towns import line_frame

FRONT_AND_BACK = [box(10, 5, 30, 35), box(10, 35, 30, 65)]


@pytest.mark.parametrize("extra_m", [0.0, 0.5])
def test_a_house_on_a_back_lot_is_served_round_the_front_lot(extra_m):
    houses = points((20, 50), soleira=[97.0])
    system = designed({"max_extra_depth_m": extra_m}, lots=shapes(FRONT_AND_BACK), houses=houses)
    table, line = system.connections.table, lines_of(system.connections)[1]
    assert table.served.all() and system.budget.connections == 2 and not said(system, "house_conflict")
    assert not line.intersects(rectangle(10, 5, 30, 35))
    # Past the corner (30, 35), no straight line is shorter than this.
    assert math.hypot(50, 50 * 10 / 15) < line.length < 65
    assert table.crown_m[1] <= 97 - 0.5 - 0.02 * line.length + 0.002


def test_the_collector_that_a_house_cannot_reach_does_not_sink_for_it():
    streets = line_frame([[(0, 0), (80, 0)], [(0, 60), (80, 60)]])
    lots = shapes([box(-90, 5, 170, 20), box(30, 20, 50, 55)])
    system = designed(collectors=streets, lots=lots, houses=points((40, 25), soleira=[97.0]))
    table, sheet = system.connections.table, system.sewers.stretches
    line = lines_of(system.connections)[1]
    assert line.coords[-1][1] == pytest.approx(60) and line.length == pytest.approx(35, abs=0.05)
    assert table.served[1] and table.crown_m[1] == pytest.approx(97 - 0.5 - 0.02 * line.length, abs=0.003)
    assert sheet.greatest_depth_m[1 - table.row[1]] == pytest.approx(0.9 + 0.15, abs=0.005)


def test_the_connection_starts_at_the_house_that_needs_most_depth():
    """97.0 − 0.02 × 10 = 96.8 at the front, and 97.1 − 0.02 × 40 = 96.3 at the back."""
    houses = points((20, 10), (20, 40), soleira=[97.0, 97.1])
    table = designed(lots=shapes([box(10, 5, 30, 45)]), houses=houses).connections.table
    assert table.served.tolist() == [True]
    assert [*table.length_m, *table.sill_m, *table.crown_m] == pytest.approx([40, 97.1, 95.8], abs=0.003)


def test_a_house_is_the_nearest_building_of_its_own_lot():
    system = designed(
        lots=shapes([box(10, 5, 30, 45), box(30, 5, 50, 45)]),
        buildings=points((28, 10), (20, 40)),
        houses=points((20, 10), (32, 10), soleira=[98.0, 97.0]),
    )
    assert system.connections.table.sill_m == pytest.approx([98, 99.6, 97])


def test_with_no_lots_the_collector_sinks_for_the_straight_line():
    table = designed(houses=points((20, 50), soleira=[97.0])).connections.table
    assert table.served[0] and table.crown_m[0] == pytest.approx(97 - 0.5 - 0.02 * 50, abs=0.003)


def test_a_house_in_front_of_its_building_is_served_with_no_lots():
    table = designed(buildings=points((20, 20)), houses=points((20, 15), soleira=[97.0])).connections.table
    assert table.served.tolist() == [True]
    assert [*table.length_m, *table.crown_m] == pytest.approx([15, 97 - 0.5 - 0.02 * 15], abs=0.003)
