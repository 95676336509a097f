"""Automatic protection, checked by adopting what it chose."""

import numpy as np
import pytest

from sangis_core.costs import CostModel
from sangis_core.project import Settings
from sangis_core.surge import recall
from sangis_core.surge.study import simulate
from tests.samples import sample_system
from tests.surge.mains import devices, with_surge
from tests.surge.stations import HILL, codes, praia_do_futuro, station

LONG_RISE = [(0, 100), (1000, 145)]
LONG_FLAT = [(0, 100), (1500, 104)]


def test_a_main_that_passes_gets_nothing():
    transient = simulate(station([(0, 100), (30, 104)], 6))
    assert (transient.protection, transient.alternatives, codes(transient)) == ("none", (), [])
    assert transient.envelope.min_m.tolist() == transient.unprotected_envelope.min_m.tolist()


def test_the_chosen_protection_holds_when_adopted_and_run_finer_and_longer():
    designed = station(HILL, 40)
    chosen = simulate(designed)
    assert (chosen.protection, codes(chosen)) == ("chosen", ["surge_protection"])
    adopted = simulate(with_surge(designed, **devices(chosen)))
    assert adopted.envelope.min_m.min() == pytest.approx(chosen.min_pressure_m, abs=1e-3)
    harder = {"time_step_s": chosen.time_step_s / 2, "duration_s": 2 * chosen.duration_s}
    finer = simulate(with_surge(designed, **devices(chosen), **harder))
    assert finer.min_pressure_m == pytest.approx(chosen.min_pressure_m, abs=0.5)
    assert finer.max_pressure_m == pytest.approx(chosen.max_pressure_m, rel=0.05)


def test_the_next_smaller_vessel_fails_however_it_is_filled():
    designed = station(LONG_RISE, 60)
    chosen = simulate(designed)
    assert chosen.within_limits and chosen.vessel.water_reserve >= 0.2 and not chosen.vessel.adopted
    for water in (0.4, 0.5, 0.6, 0.7, 0.8, 0.9):
        smaller = {"volume_m3": 0.75 * chosen.vessel.volume_m3, "height_m": 1.0, "water_depth_m": water}
        failed = codes(simulate(with_surge(designed, **devices(chosen) | {"vessel": smaller})))
        assert {"pressure_low", "pressure_high", "vessel_empties", "vessel_reserve_low"} & set(failed)


def test_the_alternatives_start_from_the_bare_main_and_mark_the_choice():
    transient = simulate(station(LONG_RISE, 60))
    bare, [chosen] = transient.alternatives[0], [each for each in transient.alternatives if each.chosen]
    assert (bare.air_valves, bare.vessel_m3, bare.passes) == (0, None, False)
    assert (chosen.vessel_m3, chosen.passes, chosen.confirmed) == (transient.vessel.volume_m3, True, True)
    assert chosen.min_pressure_m == pytest.approx(transient.min_pressure_m)


def test_a_larger_reserve_takes_a_larger_vessel():
    usual, wet = (
        simulate(station(LONG_RISE, 60, surge={"water_reserve": part})).vessel for part in (0.2, 0.6)
    )
    assert wet.water_reserve >= 0.6 and wet.volume_m3 > usual.volume_m3


def test_a_short_duration_does_not_shrink_the_vessel():
    whole, glimpse = (simulate(station(LONG_RISE, 60, surge=surge)) for surge in ({}, {"duration_s": 1}))
    assert glimpse.vessel.volume_m3 == whole.vessel.volume_m3
    assert glimpse.duration_s == pytest.approx(1, abs=0.05)


def test_a_vessel_with_no_size_is_sized_beside_the_adopted_devices():
    transient = simulate(station(HILL, surge={"vessel": {}, "air_valve": [{"chainage_m": 350}]}))
    assert transient.within_limits and not transient.vessel.adopted
    assert [(valve.chainage_m, valve.adopted) for valve in transient.air_valves] == [(350, True)]


def test_a_vessel_with_only_a_volume_is_filled():
    transient = simulate(station(surge={"vessel": {"volume_m3": 0.3}}))
    assert (transient.protection, transient.vessel.volume_m3, codes(transient)) == ("adopted", 0.3, [])


def test_what_no_vessel_can_mend_stays_an_error_and_buys_none():
    surge = {"event": "valve_closure", "closure_s": 0, "max_pressure_m": 45}
    transient = simulate(station(surge=surge))
    assert "pressure_high" in codes(transient) and not transient.within_limits
    assert not transient.vessel and not any(each.passes and each.vessel_m3 for each in transient.alternatives)
    assert [remedy.chosen for remedy in transient.remedies if remedy.kind == "relief_valve"] == [False]
    assert "relief valve DN" in transient.findings[-1].message


def test_praia_do_futuro_needs_a_vessel_and_air_valves():
    transient = simulate(praia_do_futuro())
    assert transient.column_separates is False and transient.unprotected_min_pressure_m < -9
    assert transient.within_limits and transient.vessel.water_reserve >= 0.2
    assert 5600 in [valve.chainage_m for valve in transient.air_valves]


@pytest.mark.parametrize("seed", range(8))
def test_any_main_ends_within_its_limits(seed):
    random = np.random.default_rng(seed)
    length, flow = np.exp(random.uniform(np.log([20, 1]), np.log([1500, 1000]))).round(1).tolist()
    shape = [[0, 0.3, 0.6, 1], [0, 0.2, -0.6, -1], [0, 0.2, 1, 0.7], [0, 0.9, 0.5, 1]][seed % 4]
    levels = 100 + min(0.1 * length, 35) * np.array(shape)
    profile = list(zip((length * np.array([0, 0.2, 0.95, 1])).tolist(), levels.tolist(), strict=True))
    borehole = {"ground_m": 101, "borehole": {"dynamic_level_m": 40}} if seed > 5 else {}
    transient = simulate(station(profile, flow, **borehole))
    assert transient.within_limits
    assert set(codes(transient)) <= {"surge_protection", "main_drains"}
    assert np.isfinite([transient.envelope.max_m, transient.unprotected_envelope.max_m]).all()


def test_air_valves_stand_alone_only_with_a_margin():
    sumare = sample_system("sumare").stations["EEE-Sumare"]
    alone = simulate(sumare)
    assert (alone.vessel, [valve.chainage_m for valve in alone.air_valves]) == (None, [10.26])
    tight = simulate(with_surge(sumare, min_pressure_m=alone.min_pressure_m - 0.5))
    assert tight.vessel or tight.min_pressure_m >= 0.75 * (alone.min_pressure_m - 0.5)
    assert tight.min_pressure_m > alone.min_pressure_m


def test_a_long_flat_main_gets_a_vessel_of_the_size_that_passes():
    curve = [[0, 42], [80, 36], [140, 29], [200, 20], [240, 12]]
    designed = station([(0, 98.4), (5000, 108.4)], 400, pumps={"flow_ls": None, "duty": 3, "curve": curve})
    assert simulate(with_surge(designed, vessel={"volume_m3": 30})).within_limits
    assert simulate(with_surge(designed, vessel={}, auto_protection=False)).vessel.volume_m3 <= 30


def test_sewage_gets_no_small_throttle_and_an_adopted_one_is_named():
    designed = station([(0, 100), (300, 108)], 2.5)
    assert simulate(with_surge(designed, vessel={})).vessel.throttle_mm == 50
    # 2 m lost at 2.5 L/s: K·V²/2g with K = 2.6 gives 3.9 m/s, in an orifice of 29 mm.
    for given in ({"throttle_mm": 29}, {"loss_in": 2 / 0.0025**2}):
        transient = simulate(with_surge(designed, vessel={"volume_m3": 0.1} | given))
        assert transient.vessel.throttle_mm == pytest.approx(29, abs=1)
        assert "surge_opening_small" in codes(transient)


def test_a_bladder_is_ordered_only_where_it_can_be_charged():
    high, low = (simulate(station(profile, 60, surge={"vessel": {}})) for profile in (LONG_RISE, LONG_FLAT))
    assert (high.vessel.kind, low.vessel.kind) == ("bladder", "compressor")
    assert 0 < high.vessel.precharge_bar < high.vessel.air_pressure_bar and low.vessel.precharge_bar < 0.1


def test_a_second_study_of_the_same_line_simulates_nothing(monkeypatch):
    first = simulate(station(HILL, 33))
    monkeypatch.setattr(recall, "solve", None)
    again = simulate(station(HILL, 33, name="Another", inflow={"max_ls": 33, "mean_ls": 33 / 1.8}))
    assert again.envelope.min_m.tolist() == first.envelope.min_m.tolist()
    with pytest.raises(TypeError):
        simulate(station([*HILL[:-1], (900, 130.01)], 33))


def test_a_limit_of_no_vacuum_is_still_kept_on_a_finer_grid():
    designed = station([(0, 100), (260, 121)], 330, surge={"min_pressure_m": 0})
    chosen = simulate(designed, compare=False)
    finer = with_surge(designed, **devices(chosen), min_pressure_m=0, time_step_s=chosen.time_step_s / 4)
    assert chosen.fine_min_pressure_m is not None and simulate(finer).within_limits


def test_each_remedy_passes_when_it_is_taken_and_the_cheapest_is_first():
    designed = station([(0, 100), (180, 108)], 21)
    remedies = simulate(designed, costs=CostModel(Settings())).remedies
    assert {each.kind for each in remedies} == {"vessel", "air_valves", "pipe"}
    assert [each.cost_brl for each in remedies] == sorted(each.cost_brl for each in remedies)
    assert sum(each.chosen for each in remedies) == 1
    for remedy in remedies:
        surge = {"air_valve": [{"chainage_m": at} for at in remedy.air_valves_m], "auto_protection": False}
        surge |= {"vessel": {"volume_m3": remedy.vessel_m3}} if remedy.vessel_m3 else {}
        pipe = [{"material": remedy.material, "diameter_mm": remedy.diameter_mm}]
        assert simulate(station([(0, 100), (180, 108)], 21, pipe, surge=surge)).within_limits


def test_a_choice_near_its_limit_keeps_its_margin_at_a_quarter_of_the_step():
    designed = station([(0, 98.9), (6000, 113.9)], 30, inlet_invert_m=97)
    chosen = simulate(designed, compare=False)
    finer = simulate(with_surge(designed, **devices(chosen), time_step_s=chosen.time_step_s / 4))
    assert finer.min_pressure_m == chosen.fine_min_pressure_m > -3.97


def test_a_remedy_that_only_adds_to_the_chosen_one_is_not_offered():
    remedies = sample_system("sumare").transients["EEE-Sumare"].remedies
    assert [each.chosen for each in remedies if each.kind != "pipe"] == [True]
