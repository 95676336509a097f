"""A field of sills is read, or questioned."""

import pytest

from tests.connections.street import box, designed, points, said
from tests.survey.village import shapes

SHAPES = [box(10, 5, 30, 25), box(40, 5, 60, 25)]
"""Their middles are on ground at 99.6 and 99.0 m."""
either_layer = pytest.mark.parametrize("key", ["buildings", "lots"])


@either_layer
@pytest.mark.parametrize("name", ["cota_piso", "Cota do piso", "NIVEL_PISO"])
def test_a_floor_level_is_the_sill(key, name):
    table = designed(**{key: shapes(SHAPES, **{name: [98.0, 97.5]})}).connections.table
    assert table.sill_m.tolist() == [98.0, 97.5] and not table.served.any()


@either_layer
@pytest.mark.parametrize("name", ["cota", "z", "medida"])
def test_levels_that_are_left_are_warned_of(key, name):
    system = designed(**{key: shapes(SHAPES, **{name: [98.2, 97.5]})})
    (finding,) = said(system, "field_unread")
    assert name in finding.message and f"input.fields.{key}" in finding.message
    assert system.connections.table.sill_assumed.all()


@either_layer
@pytest.mark.parametrize("top_m", [100, 9])
def test_heights_are_questioned_and_not_taken_for_levels(key, top_m):
    system = designed(level=lambda x, y: top_m - 0.02 * x, **{key: shapes(SHAPES, soleira=[0.3, -0.8])})
    (finding,) = said(system, "value_implausible")
    assert "0.30 m" in finding.message and not said(system, "connection_low")
    assert system.connections.table.sill_m == pytest.approx([top_m - 0.4, top_m - 1.0])


def test_true_levels_near_the_sea_are_kept():
    system = designed(level=lambda x, y: 2 - 0.002 * x, buildings=shapes(SHAPES, soleira=[1.8, 0.3]))
    assert system.connections.table.sill_m.tolist() == [1.8, 0.3] and not said(system, "value_implausible")


def test_only_the_mistyped_sills_are_left():
    layer = points((20, 15), (50, 15), (100, 15), (120, 15), soleira=["99,80", "9,90", "980", "s/n"])
    system = designed(buildings=layer)
    assert system.connections.table.sill_m == pytest.approx([99.8, 99.0, 98.0, 97.6])
    assert said(system, "value_implausible") and said(system, "value_unread")


def test_a_low_houses_sill_is_questioned_and_still_binds():
    system = designed(houses=points((20, 15), soleira=[70.0]))
    assert said(system, "value_implausible")
    assert system.connections.table.crown_m[0] == pytest.approx(70 - 0.5 - 0.02 * 15, abs=0.003)
