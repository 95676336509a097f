"""The automatic protection of seeded mains, rechecked in ways that the search does not take."""

from functools import cache

import pytest

from sangis_core.figures import plain
from sangis_core.surge.study import simulate
from tests.surge.mains import devices, random_station, with_surge
from tests.surge.recheck import recheck
from tests.surge.stations import codes

BROKEN = {"pressure_low", "pressure_high", "vessel_empties", "vessel_reserve_low", "surge_margin_low"}
SIZES_M3 = [
    round(step * power, 3) for power in (0.01, 0.1, 1, 10) for step in (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
]
each_main = pytest.mark.parametrize("seed", range(16, 24))


@cache
def studied(seed):
    designed = random_station(seed, longest_m=1500)
    return designed, simulate(designed, compare=seed % 3 == 0)


@each_main
def test_the_choice_still_passes_at_a_quarter_of_the_step(seed):
    designed, chosen = studied(seed)
    assert set(codes(chosen)) <= {"surge_protection", "main_drains"}
    finer = simulate(with_surge(designed, **devices(chosen), time_step_s=chosen.time_step_s / 4))
    assert not BROKEN & set(codes(finer)) and finer.min_pressure_m > -3.97


@each_main
def test_two_sizes_less_fail_however_they_are_filled_and_nothing_can_clog(seed):
    designed, chosen = studied(seed)
    assert all(valve.inflow_orifice_mm >= 50 for valve in chosen.air_valves)
    if not (vessel := chosen.vessel):
        return
    assert 50 <= (vessel.throttle_mm or vessel.nozzle_mm) <= vessel.nozzle_mm
    assert vessel.pressure_class_bar * 10.2 > vessel.max_pressure_m
    volume = SIZES_M3[SIZES_M3.index(vessel.volume_m3) - 2]
    for air in (0.7, 1.0, 1.15) if volume >= 0.05 else ():
        depth = vessel.height_m - air * (vessel.height_m - vessel.water_depth_m)
        smaller = {"volume_m3": volume, "height_m": vessel.height_m, "water_depth_m": depth}
        assert BROKEN & set(codes(simulate(with_surge(designed, **devices(chosen) | {"vessel": smaller}))))


@pytest.mark.parametrize("seed", [0, 1, 5, 7, 13, 19])
def test_a_vessel_ordered_from_the_results_behaves_as_simulated(seed):
    surge = {"vessel": {}, "auto_protection": False}
    designed = random_station(seed, 1500, inlet_invert_m=86, pumps={"inertia_kgm2": 0}, surge=surge)
    chosen = simulate(designed)
    low, high, water = recheck(plain(designed), plain(chosen))
    assert low == pytest.approx(chosen.min_pressure_m, abs=0.3) and low > -4.1
    assert high == pytest.approx(chosen.max_pressure_m, rel=0.04)
    assert water == pytest.approx(chosen.vessel.water_reserve, abs=0.015)
