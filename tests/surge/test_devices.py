"""Each device against a closed form."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from sangis_core.surge.model import AirValve, OneWayTank, ReliefValve, Vessel
from tests.surge.lines import G, area, pipe, pumped, run, valved

FLOW = 0.05
MAIN = pipe(1000, 0.25, 1000, 0, FLOW)
IMPEDANCE = 1000 / (G * area(0.25))


def test_an_air_valve_holds_the_atmosphere_and_slams_as_hard_as_the_column_returns():
    line = pumped([pipe(1, 0.25, 1000, 0, FLOW), MAIN], FLOW, 25, 0.0, [(0, 0), (1, 20), (1001, 20)])
    fast, slow = (run(line, AirValve(1, 0.2, vent), segments=100, duration=60) for vent in (0.2, 0.005))
    pocket = FLOW**2 * 1000 / (G * area(0.25)) / (2 * 5)  # the column's energy, spent against 5 m
    assert fast.traces[0].head_m.min() == pytest.approx(20, abs=0.05)
    assert fast.traces[0].volume_m3.max() == pytest.approx(pocket, rel=0.03)
    assert fast.traces[0].head_m.max() - 25 > 0.8 * IMPEDANCE * FLOW
    assert slow.traces[0].head_m.max() < fast.traces[0].head_m.max()


def test_a_makers_curve_sets_the_vacuum():
    line = pumped([MAIN], FLOW, 40, 0.0, [(0, 20), (1000, 20)])
    valve = AirValve(0, ((0.0, 0.0), (2.0, 0.02), (4.0, 0.05)), 0.002)

    def unfilled(vacuum):
        air = np.interp(vacuum, [0, 2, 4], [0, 0.02, 0.05]) / (1 - vacuum / 10.33)
        return FLOW - (20 + vacuum) / IMPEDANCE - air

    heads = run(line, valve, duration=1.5).traces[0].head_m
    assert 20 - heads[-1] == pytest.approx(brentq(unfilled, 0, 4), abs=1e-3)


def test_a_small_orifice_chokes():
    line = pumped([MAIN], FLOW, 40, 0.0, [(0, 20), (1000, 20)])
    trace = run(line, AirValve(0, 0.008, 0.002), duration=1.5).traces[0]
    free_air = trace.volume_m3[-1] * (1 + (trace.head_m[-1] - 20) / 10.33)
    sonic = 0.6847 * math.sqrt(287.05 * 293.15)
    assert free_air == pytest.approx(0.6 * area(0.008) * sonic * 1.5, rel=0.002)


def test_a_relief_valve_passes_what_its_orifice_allows():
    outcome = run(valved([MAIN], FLOW, 50, 0.0), ReliefValve(1000, 55, 0.04), duration=1.9)

    def released(head):
        return 0.6 * area(0.04) * math.sqrt(2 * G * head)

    head = brentq(lambda head: head - 50 - IMPEDANCE * (FLOW - released(head)), 50, 200)
    assert outcome.end_head_m.max() == pytest.approx(head, abs=1e-3)
    assert outcome.traces[0].volume_m3[-1] == pytest.approx(released(head) * 1.9, rel=1e-3)


def test_a_one_way_tank_feeds_the_column_until_it_stops_and_takes_nothing_back():
    line = pumped([MAIN], FLOW, 30, 0.0, [(0, 20), (1000, 20)])
    trace = run(line, OneWayTank(0, 100, 4, 1), duration=60).traces[0]
    assert trace.head_m.min() == pytest.approx(25, abs=0.02)
    assert 400 - trace.volume_m3[-1] == pytest.approx(FLOW**2 * 1000 / (G * area(0.25)) / (2 * 5), rel=0.02)
    assert (np.diff(trace.volume_m3) <= 0).all()


def test_a_small_one_way_tank_runs_dry():
    line = pumped([MAIN], FLOW, 30, 0.0, [(0, 20), (1000, 20)])
    trace = run(line, OneWayTank(0, 0.05, 1, 1), duration=10).traces[0]
    assert trace.volume_m3.min() == 0
    assert trace.head_m.min() == pytest.approx(20 + 0.24 - 10.33)


@pytest.mark.parametrize("air", [1e-6, 1e-4, 1e-3])
def test_a_vessel_with_almost_no_air_stays_stable(air):
    line = pumped([pipe(1000, 0.25, 1000, 0.02, FLOW)], FLOW, 150)
    outcome = run(line, Vessel(0, 1, 1, 1 - air), duration=100)
    late = outcome.start_head_m[outcome.time_s > 80]
    assert outcome.start_head_m.max() < 150 + 2 * IMPEDANCE * FLOW
    assert np.ptp(late) < np.ptp(outcome.start_head_m)
