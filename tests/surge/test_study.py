"""The study of a designed station: what is simulated, what is refused and what is reported."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from sangis_core.errors import InputError
from sangis_core.figures import plain
from sangis_core.output.results import results_of
from sangis_core.surge.envelope import envelope_of
from sangis_core.surge.station_line import limits_of, line_of
from sangis_core.surge.study import simulate, simulate_all
from tests.samples import sample_system
from tests.surge.lines import run
from tests.surge.stations import HILL, RISE, codes, station

BARE = {"auto_protection": False}
VESSEL = {"volume_m3": 1.0, "height_m": 1.5, "water_depth_m": 1.0}
BOREHOLE = {"ground_m": 101, "borehole": {"dynamic_level_m": 38, "pump_depth_m": 52}}
TWO_REACHES = [
    {"length_m": 100, "material": "FoFo K7", "diameter_mm": 150},
    {"material": "DEFoFo", "diameter_mm": 150},
]


def keys(transient):
    return [assumption.key for assumption in transient.assumptions]


def test_sumare_as_dyagats_printed_it():
    vessel = {"area_m2": 1.04, "height_m": 0.8, "water_depth_m": 0.6, "base_m": 0.2, "loss_in": 2000}
    designed = station(
        [(0, 58.373), (10.26, 62.038), (565, 63.178)],
        3.31,
        [{"bore_mm": 99.4, "diameter_mm": 100, "roughness_mm": 0.0025, "celerity_ms": 382.3682, "k": 0}],
        {"flow_ls": None, "curve": [[q, 12.165 - 0.165 * q**2] for q in range(9)], "inertia_kgm2": 0.006},
        inlet_invert_m=59.073,
        wet_well={"useful_height_m": 0.5},
        manifold=[],
        surge={"duration_s": 20, "vessel": vessel | {"loss_out": 0}, "air_valve": [{"chainage_m": 10.26}]},
    )
    envelope, at = simulate(designed).envelope, [0, 3.946, 10.26, 150.30, 289.56, 428.83]
    highest, lowest = (np.interp(at, envelope.chainage_m, side) for side in (envelope.max_m, envelope.min_m))
    assert highest == pytest.approx([7.493, 6.064, 3.779, 2.825, 1.876, 0.927], abs=0.1)
    assert lowest == pytest.approx([3.39, 2.085, -0.001, -0.125, -0.11, -0.063], abs=0.1)


@pytest.mark.parametrize(
    "given",
    [
        {"reach": TWO_REACHES, "main": {"static_margin_m": 1, "extra_loss_fraction": 0.1}},
        {"pumps": {"duty": 2, "curve": [[2, 50], [4, 52], [12, 45], [20, 20]]}},
        {"main": {"outlet_level_m": 140}, **BOREHOLE},
    ],
)
def test_a_station_that_keeps_running_stays_on_its_piezometric_line(given):
    designed = station(HILL, **given)
    profile, line = designed.force_main.profile, line_of(designed)
    outcome = run(replace(line, pumps=replace(line.pumps, rundown_s=math.inf)), segments=20, duration=60)
    envelope = envelope_of(outcome, limits_of(designed))
    for side in (envelope.min_m, envelope.max_m):
        pressure = np.interp(profile.chainage_m, envelope.chainage_m, side)
        assert pressure == pytest.approx(profile.pressure_m, abs=1e-3)
    assert outcome.pump_flow_m3s == pytest.approx(0.02, abs=1e-6)


def test_pumps_with_no_inertia_give_joukowsky():
    designed = station(
        [(0, 100), (600, 200)], 12, pumps={"inertia_kgm2": 0}, surge={"duration_s": 0.1} | BARE
    )
    [reach], pressure = designed.force_main.reaches, simulate(designed).history.pressure_m
    assert pressure[0] - pressure[-1] == pytest.approx(reach.celerity_ms * reach.velocity_ms / 9.81, rel=0.01)


def test_two_pumps_run_down_like_one_of_twice_the_flow_and_inertia():
    shared = {"pump_efficiency": 0.6, "speed_rpm": 1750}
    one, two = (
        simulate(station(pumps=shared | pumps, manifold=[], surge={"duration_s": 5} | BARE))
        for pumps in (
            {"duty": 1, "inertia_kgm2": 0.4, "curve": [[0, 40], [20, 34], [36, 10]]},
            {"duty": 2, "inertia_kgm2": 0.2, "curve": [[0, 40], [10, 34], [18, 10]]},
        )
    )
    assert two.envelope.min_m == pytest.approx(one.envelope.min_m, abs=1e-3)


def test_the_rotor_first_slows_as_its_power_and_inertia_say():
    pumps = {"inertia_kgm2": 1.0, "speed_rpm": 1200, "pump_efficiency": 0.5}
    designed = station(pumps=pumps, surge={"flywheel_kgm2": 9, "duration_s": 0.1})
    history, omega = simulate(designed).history, 1200 * math.pi / 30
    torque = 9810 * 0.02 * designed.pumps.total_head_m / 0.5 / omega
    slowing = (1200 - history.speed_rpm[-1]) * math.pi / 30 / history.time_s[-1]
    assert slowing == pytest.approx(torque / 10, rel=0.02)


def test_a_flywheel_protects_and_the_bare_run_has_none():
    bare, heavy = simulate(station(surge=BARE)), simulate(station(surge={"flywheel_kgm2": 3}))
    assert (heavy.protection, heavy.within_limits, bare.within_limits) == ("adopted", True, False)
    assert heavy.unprotected_min_pressure_m == bare.min_pressure_m


def test_a_closing_valve_meets_running_pumps():
    fast, slow = (
        simulate(station(surge={"event": "valve_closure", "closure_s": time} | BARE)) for time in (0, 200)
    )
    designed = station()
    [reach] = designed.force_main.reaches
    assert fast.envelope.max_m[-1] >= reach.celerity_ms * reach.velocity_ms / 9.81
    assert slow.max_pressure_m < fast.max_pressure_m
    assert set(slow.history.speed_rpm) == {1750}
    assert "pumps.inertia_kgm2" not in keys(slow)


def test_a_profile_or_a_setting_asks_for_the_study():
    straight = {
        "profile": None,
        "reach": [{"length_m": 300}],
        "main": {"outlet_level_m": 110},
        "ground_m": 101,
    }
    assert simulate(station(**straight)) is None
    assert simulate(station(surge={"enabled": False})) is None
    assert "force_main.profile" in keys(simulate(station(**straight, surge={"enabled": True})))
    assert simulate(station(**straight, surge={"duration_s": 1})).duration_s == pytest.approx(1, abs=0.05)


def test_defaults_are_listed_until_they_are_given():
    assert keys(simulate(station(surge=BARE))) == [
        "pumps.curve",
        "pumps.speed_rpm",
        "pumps.inertia_kgm2",
        "surge.min_pressure_m",
    ]
    pumps = {"flow_ls": None, "curve": [[0, 45], [20, 35], [35, 10]], "speed_rpm": 1750, "inertia_kgm2": 0.1}
    assert keys(simulate(station(pumps=pumps, surge={"min_pressure_m": -2} | BARE))) == []
    assert "surge.air_valve" in keys(simulate(station(HILL, surge={"vessel": VESSEL})))


def test_each_reach_is_held_to_its_own_limits():
    limits = {"min_pressure_m": [-10.3, -4], "max_pressure_m": [40, 500]}
    transient = simulate(station(reach=TWO_REACHES, surge=limits | BARE))
    envelope, found = transient.envelope, {finding.code: finding for finding in transient.findings}
    assert sorted(codes(transient)) == ["column_separation", "pressure_high", "pressure_low"]
    assert found["pressure_high"].value == envelope.max_m[envelope.chainage_m <= 100].max()
    assert found["pressure_low"].value == envelope.min_m[envelope.chainage_m >= 100].min()
    assert (found["pressure_high"].limit, found["pressure_low"].limit) == (40, -4)
    assert found["pressure_high"].message.startswith("Reach 1")
    assert found["pressure_low"].message.startswith("Reach 2")


def test_without_cavities_the_pressure_passes_vapour_and_is_flagged():
    held, free = (simulate(station(surge={"column_separation": on} | BARE)) for on in (True, False))
    pumps = station().pumps
    assert held.min_pressure_m == pytest.approx(pumps.vapour_head_m - pumps.atmospheric_head_m)
    assert free.min_pressure_m < held.min_pressure_m - 1
    assert "column_separation" in codes(held) and "column_separation" in codes(free)


@pytest.mark.parametrize(
    ("surge", "expected"),
    [
        ({"vessel": VESSEL}, []),
        ({"vessel": VESSEL | {"water_depth_m": 0.02}}, ["vessel_empties"]),
        ({"vessel": VESSEL, "water_reserve": 0.65}, ["vessel_reserve_low"]),
        ({"vessel": VESSEL, "duration_s": 2}, ["surge_cut_short"]),
    ],
)
def test_an_adopted_vessel_is_checked(surge, expected):
    transient = simulate(station(surge=surge))
    assert (codes(transient), transient.protection, transient.alternatives) == (expected, "adopted", ())
    assert transient.vessel.adopted and transient.vessel.volume_m3 == 1


def test_other_devices_are_reported():
    curve = {"chainage_m": 350, "inflow_curve": [[1, 200], [3, 350]], "outflow_orifice_mm": 3}
    tank = {"chainage_m": 800, "area_m2": 0.005, "water_depth_m": 0.5}
    surge = {"air_valve": [curve], "relief_valve": [{"set_pressure_m": 42}], "one_way_tank": [tank]}
    transient = simulate(station(HILL, surge=surge))
    [valve], [relief], [tank] = transient.air_valves, transient.relief_valves, transient.one_way_tanks
    assert (valve.adopted, valve.inflow_orifice_mm, valve.outflow_orifice_mm) == (True, None, 3)
    assert valve.max_air_m3 > 0 and -1 < valve.min_pressure_m < 0
    assert relief.released_m3 > 0 and 42 < relief.history.pressure_m.max() < 42 * 1.1
    assert tank.min_water_m3 == 0 and "tank_empties" in codes(transient)


def test_a_main_that_drains_says_so():
    transient = simulate(
        station([(0, 100), (100, 110), (1500, 105)], surge={"air_valve": [{"chainage_m": 100}]})
    )
    assert "main_drains" in codes(transient)


OVER_A_RIDGE = [(0, 100), (300, 120), (500, 95), (700, 105)]


def test_the_surge_ends_where_the_water_starts_to_run_freely():
    whole = simulate(station(OVER_A_RIDGE, reach=[{"diameter_mm": 150, "k": 0}], surge={"vessel": VESSEL}))
    cut = simulate(station(OVER_A_RIDGE[:2], reach=[{"diameter_mm": 150, "k": 0}], surge={"vessel": VESSEL}))
    envelope, count = whole.envelope, len(cut.envelope.chainage_m)
    assert (whole.length_m, envelope.chainage_m[-1]) == (300, 700)
    assert envelope.min_m[:count] == pytest.approx(cut.envelope.min_m, abs=1e-3)
    assert envelope.max_m[count:].tolist() == envelope.steady_m[count:].tolist()
    # At rest the dip holds water up to the outlet, and the slope above that is empty.
    assert np.interp([400, 500], envelope.chainage_m, envelope.min_m) == pytest.approx([0, 10])


def test_devices_past_the_free_flow_are_kept_and_named():
    valve = simulate(station(OVER_A_RIDGE, surge={"vessel": VESSEL, "air_valve": [{"chainage_m": 600}]}))
    assert [(each.chainage_m, each.adopted) for each in valve.air_valves] == [(600, True)]
    assert math.isnan(valve.air_valves[0].max_air_m3)
    relief = simulate(station(OVER_A_RIDGE, surge={"relief_valve": [{"chainage_m": 500}]}))
    assert relief.length_m == 700 and "surge_main_not_full" in codes(relief)


def test_a_main_that_falls_from_its_start_has_no_surge():
    transients, [found] = simulate_all({"EE": station([(0, 100), (400, 80)])})
    assert (transients, found.code, found.severity) == ({}, "surge_not_simulated", "note")


def test_thinned_histories_keep_the_extremes():
    transient = simulate(station(surge={"duration_s": 200} | BARE))
    assert len(transient.history.time_s) < 600 < transient.duration_s / transient.time_step_s
    assert transient.history.pressure_m.max() == pytest.approx(transient.envelope.max_m[0])
    assert transient.history.pressure_m.min() == pytest.approx(transient.envelope.min_m[0])


def test_the_adjusted_wave_speeds_fit_whole_steps():
    transient = simulate(station(reach=[TWO_REACHES[0] | {"length_m": 333}, TWO_REACHES[1]], surge=BARE))
    steps = [
        (r.end_m - r.start_m) / r.adjusted_celerity_ms / transient.time_step_s for r in transient.reaches
    ]
    changes = [abs(r.adjusted_celerity_ms / r.celerity_ms - 1) for r in transient.reaches]
    assert steps == pytest.approx(np.round(steps))
    assert transient.celerity_adjustment == pytest.approx(max(changes), abs=1e-6)


@pytest.mark.parametrize(
    ("surge", "key"),
    [
        ({"time_step_s": 1e-6}, "time_step_s"),
        ({"time_step_s": 3e-4, "duration_s": 3600}, "duration_s"),
        ({"duration_s": 86_400}, "duration_s"),
        ({"flywheel_kgm2": 1e5}, "flywheel_kgm2"),
        ({"min_pressure_m": [-4, -2]}, "surge.min_pressure_m"),
        ({"air_valve": [{"chainage_m": 1}, {"chainage_m": 601}]}, r"surge.air_valve\[2\].chainage_m"),
        ({"relief_valve": [{"set_pressure_m": 10}]}, "set_pressure_m"),
        ({"one_way_tank": [{"chainage_m": 590, "area_m2": 1, "water_depth_m": 3}]}, "water_depth_m"),
        ({"vessel": {"base_m": 60}}, "surge.vessel.base_m"),
    ],
)
def test_a_setting_that_cannot_be_simulated_is_named(surge, key):
    with pytest.raises(InputError, match=f"station 'EE'.*{key}"):
        simulate(station(surge=surge))


def test_a_default_that_cannot_be_simulated_is_a_finding():
    stations = {
        "heavy": station([(0, 100), (5, 101)], pumps={"inertia_kgm2": 1e4}, name="heavy"),
        "falling": station([(0, 100), (50, 99)], inlet_invert_m=110, name="falling"),
    }
    transients, findings = simulate_all(stations)
    assert transients == {}
    assert [(f.code, f.element) for f in findings] == [("surge_not_simulated", name) for name in stations]


def test_progress_rises_and_can_cancel():
    stations, seen = {name: station(RISE, name=name) for name in "AB"}, []
    simulate_all(stations, lambda fraction, _step: seen.append(fraction))
    assert seen == sorted(seen) and 0 <= seen[0] < 0.5 < seen[-1] <= 1

    def cancel(_fraction, _step):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate_all(stations, cancel)


def test_a_project_carries_its_transients_to_the_results():
    system = sample_system("sumare")
    transient = system.transients["EEE-Sumare"]
    written = json.loads(json.dumps(results_of(system), allow_nan=False))["stations"]["EEE-Sumare"]["surge"]
    assert written["envelope"]["min_m"] == plain(transient.envelope.min_m)
    assert written["unprotected_envelope"]["chainage_m"] == written["envelope"]["chainage_m"]
    assert set(transient.findings) <= set(system.findings)
    assert set(transient.assumptions) <= set(system.assumptions)
    assert transient.unprotected_min_pressure_m < -4 < transient.min_pressure_m
