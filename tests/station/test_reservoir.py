"""The tanks of a water supply."""

import math

import pytest

import sangis_core
from sangis_core.errors import InputError
from sangis_core.pipeline import design_system
from tests.output.memo.reading import Written, wrong_equations

TOWN = {"households": 423, "people_per_household": 5, "per_capita_l_day": 100}
CHAPADINHA = [
    {"name": "RAP", "count": 2, "diameter_m": 3, "height_m": 7.5, "ground_m": 21},
    {"name": "REL", "diameter_m": 3, "height_m": 6.5, "shaft_m": 10.5, "ground_m": 21},
]


def designed(stations=(), **supply):
    return design_system(sangis_core.make_project({"supply": TOWN | supply, "station": list(stations)}))


def codes(system):
    return [finding.code for finding in system.findings]


def test_chapadinha():
    """The memo takes the plan as 7 m² for 7.07, and rounds the elevated tank down."""
    system = designed(reservoir=CHAPADINHA)
    ground, elevated = system.supply.reservoirs
    assert (ground.gross_m3, ground.useful_m3) == pytest.approx((52.5, 50.4), rel=0.011)
    assert (elevated.gross_m3, elevated.useful_m3) == pytest.approx((45, 42.9), rel=0.022)
    assert (system.supply.gross_m3, system.supply.useful_m3) == pytest.approx((150, 143.7), rel=0.014)
    assert (ground.top_m, ground.level_max_m, elevated.level_min_m) == pytest.approx((28.5, 28.2, 31.5))
    assert (elevated.kind, elevated.total_height_m, codes(system)) == ("elevated", 17, [])
    written = Written(system)
    assert wrong_equations(written) == [] and "28.200 m" in written.texts()[0]


@pytest.mark.parametrize("households", [3, 423, 90_000])
@pytest.mark.parametrize(
    "given",
    [
        [],
        [{"kind": "elevated"}],
        [{"count": 2, "height_m": 4}],
        [{"length_m": 4, "width_m": 3}],
        [{"volume_m3": 1}, {}],
    ],
)
def test_what_is_left_out_holds_the_storage_with_little_to_spare(households, given):
    supply = designed(households=households, reservoir=given).supply
    needed = households * 5 * 1.02**20 * 0.1 * 1.2 / 3
    held = sum(
        each.count * (each.height_m - 0.3) * (math.pi * each.diameter_m**2 / 4 if each.diameter_m else 12)
        for each in supply.reservoirs
    )
    assert needed <= held <= 1.06 * needed + 6 and not supply.findings


def test_adopted_tanks_that_are_too_small_fail_whatever_volume_is_declared():
    assert codes(designed(reservoir=CHAPADINHA[:1], reservoir_m3=150)) == ["reservoir_small"]


def test_a_main_that_ends_under_the_reservoirs_water_is_an_error():
    def borehole(outlet_m):
        main = {"outlet_level_m": outlet_m, "reach": [{"length_m": 600}]}
        return {"name": "P", "ground_m": 18, "borehole": {"dynamic_level_m": 38}, "force_main": main}

    assert "reservoir_above_outlet" in codes(designed([borehole(21)], reservoir=CHAPADINHA))
    assert "reservoir_above_outlet" not in codes(designed([borehole(28.5)], reservoir=CHAPADINHA))


def test_sizes_that_contradict_each_other_are_refused():
    with pytest.raises(InputError, match="volume_m3"):
        designed(reservoir=[{"volume_m3": 50, "diameter_m": 3, "height_m": 5}])
