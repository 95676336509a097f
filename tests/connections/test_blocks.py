"""Buildings are told from blocks, and blocks are never taken without a word."""

import pytest

from tests.connections.street import box, designed, points, said
from tests.survey.village import shapes

FLATS = [box(x, 8, x + 12, 20) for x in range(10, 210, 50)]
BLOCKS = [box(x, 6, x + 70, 66) for x in (5, 85, 165)]
SHEDS = [box(10, 10, 70, 30), box(100, 10, 110, 20), box(120, 8, 165, 20)]
"""1,200, 100 and 540 m²."""
COURTYARD = "POLYGON ((10 5, 55 5, 55 50, 10 50, 10 5), (15 10, 50 10, 50 45, 15 45, 15 10))"
"""45² − 35² = 800 m²."""


@pytest.mark.parametrize(
    ("layer", "count"),
    [
        (shapes(FLATS, moradores=[48] * 4), 4),
        (shapes(FLATS, economias=[16] * 4), 4),
        (shapes(SHEDS, moradores=[3] * 3), 3),
        (shapes([COURTYARD], moradores=[90]), 1),
        (points((20, 12), (45, 12), (70, 12), moradores=[48] * 3), 3),
    ],
)
def test_small_footprints_and_close_points_are_buildings_whatever_they_hold(layer, count):
    system = designed(buildings=layer)
    assert len(system.connections.table) == system.budget.connections == count
    assert not said(system, "buildings_as_blocks") + said(system, "buildings_guessed")


@pytest.mark.parametrize(
    ("layer", "reason"),
    [
        (shapes(BLOCKS, moradores=[30] * 3), "too large"),
        (points((40, 30), (120, 30), moradores=[48, 48]), "48 people"),
        (points((40, 30), (120, 30), economias=[20, 20]), "20 households"),
        (points((20, 0), (80, 0)), "on the collectors"),
    ],
)
def test_blocks_are_said_to_be_so_and_the_setting_overrides_it(layer, reason):
    system = designed(buildings=layer)
    (finding,) = said(system, "buildings_as_blocks")
    assert system.connections is None and reason in finding.message
    system = designed({"buildings_are_blocks": False}, buildings=layer)
    assert len(system.connections.table) == len(layer) and not said(system, "buildings_as_blocks")


def test_a_sill_shows_buildings_unless_the_setting_denies_it():
    layer = points((40, 30), (120, 30), moradores=[48, 48], soleira=[96.0, None])
    system = designed(buildings=layer)
    assert system.connections.table.reason[0] == "low" and said(system, "buildings_guessed")
    system = designed({"buildings_are_blocks": True}, buildings=layer)
    (finding,) = said(system, "buildings_as_blocks")
    assert system.connections is None and finding.severity == "warning" and "sills" in finding.message
