"""Each building or lot is connected once, under a name of its own."""

import numpy as np
import pytest

import sangis_core
from tests.connections.street import box, designed, points, said, street
from tests.connections.test_connections import lines_of
from tests.output.drawings.test_exchange import placemarks_of
from tests.survey.village import shapes

PARTS = [
    "MULTIPOINT (20 15, 200 15)",
    "MULTIPOLYGON (((40 10, 50 10, 50 20, 40 20, 40 10), (43 13, 47 13, 47 17, 43 13)),"
    "((60 -20, 70 -20, 70 -10, 60 -10, 60 -20)))",
]


def test_a_house_and_a_building_never_share_an_id():
    system = designed(
        buildings=points((20, 15), (50, 15), (70, 15), id=[None, None, "1"]),
        houses=points((20, 15), (100, -20), soleira=[98.0, 96.5]),
    )
    assert system.connections.table.id.tolist() == ["1", "2", "1_2", "houses 2"]


def test_each_part_is_a_building_and_a_hole_is_none():
    system = designed(buildings=shapes(PARTS))
    starts = [line.coords[0] for line in lines_of(system.connections)]
    assert np.array(starts) == pytest.approx(np.array([(20, 15), (200, 15), (45, 15), (65, -15)]))
    assert system.budget.connections == len(set(system.connections.table.id)) == 4


def test_a_layer_of_one_multipoint_is_no_block():
    assert len(designed(buildings=shapes(PARTS[:1])).connections.table) == 2
    assert len(designed(houses=shapes(PARTS[:1], soleira=[97.0])).connections.table) == 2


def test_a_package_keeps_the_parts(tmp_path):
    sangis_core.design(street(buildings=shapes(PARTS))).write(tmp_path, outputs=["gpkg"])
    assert len(sangis_core.design(tmp_path / "design.gpkg")._system.connections.table) == 4


@pytest.mark.parametrize("key", ["buildings", "lots"])
def test_what_is_drawn_twice_is_counted_once_with_a_warning(key):
    drawn = [box(10, 5, 30, 35), box(29.5, 5, 50, 35), box(10, 5, 30, 35), box(10.2, 5, 30.2, 35)]
    system = designed(**{key: shapes(drawn, soleira=[None, 100.0, 100.5, 100.2])})
    assert system.budget.connections == 2 and system.connections.table.sill_m.tolist() == [100.2, 100.0]
    assert [finding.element[-1] for finding in said(system, "connection_repeated")] == ["3", "4"]


def test_the_kmz_has_every_connection(tmp_path):
    layer = points((20, 15), (50, 15), (50, 200), soleira=[None, 97.0, None])
    marks = placemarks_of(designed(buildings=layer), tmp_path)
    served, low, far = (marks[f"Connection {i}"].findtext("{*}description") for i in (1, 2, 3))
    assert "99.600" in served and "L=15.00 m" in served and "Not served" not in served
    assert "97.000" in low and "m deeper" in low and "no collector within reach" in far
