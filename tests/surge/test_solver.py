"""The solver against closed forms and rigid-column solutions."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from sangis_core.surge.grid import build_grid, celerity_factors, choose_segments, crests
from sangis_core.surge.model import AirValve, Case, OneWayTank, Outlet, ReliefValve, Vessel
from sangis_core.surge.solver import solve
from tests.surge.lines import G, area, pipe, pumped, run, valved

HILLS = [(0, 0), (7, 3), (400, 16), (900, 6), (1500, 22), (2003, 24)]
MIXED = [
    pipe(3, 0.15, 1250, 0.02, 0.04),
    pipe(800, 0.2, 1150, 0.02, 0.04),
    pipe(1200, 0.25, 380, 0.018, 0.04),
]


def test_nothing_drifts_with_no_event():
    line = replace(pumped(MIXED, 0.04, 25, math.inf, HILLS), outlet=Outlet(24.0))
    devices = Vessel(0, 1, 2, 1), ReliefValve(0, 50, 0.05), AirValve(400, 0.05, 0.004), OneWayTank(1500, 2, 1)
    outcome = run(line, *devices, duration=300)
    steady = line.steady_head_at(outcome.chainage_m)
    assert outcome.max_head_m == pytest.approx(steady, abs=1e-3)
    assert outcome.min_head_m == pytest.approx(steady, abs=1e-3)
    assert outcome.pump_flow_m3s == pytest.approx(0.04, rel=1e-6)


def test_a_sudden_closure_gives_joukowsky():
    outcome = run(valved([pipe(1000, 0.3, 1000, 0, 0.07)], 0.07, 200, 0.0), duration=8)
    rise = 1000 * 0.07 / area(0.3) / G
    assert outcome.end_head_m.max() - 200 == pytest.approx(rise, rel=1e-6)
    assert 200 - outcome.end_head_m.min() == pytest.approx(rise, rel=1e-6)
    assert outcome.time_s[np.argmax(outcome.end_head_m < 199)] == pytest.approx(2, abs=0.03)


def test_a_sudden_pump_stop_gives_joukowsky_whatever_the_grid():
    pipes = [pipe(613, 0.3, 1000, 0, 0.07), pipe(300, 0.4, 400, 0, 0.07)]
    outcome = run(pumped(pipes, 0.07, 150), segments=13, duration=0.5)
    assert 150 - outcome.start_head_m.min() == pytest.approx(1000 * 0.07 / area(0.3) / G, rel=0.01)


@pytest.mark.parametrize(("loss_in", "loss_out", "exponent"), [(0, 0, 1.0), (8000, 300, 1.2), (500, 0, 1.4)])
def test_a_large_vessel_follows_the_rigid_column(loss_in, loss_out, exponent):
    flow, lift, main = 0.05, 30.0, pipe(1000, 0.25, 1200, 0.02, 0.05)
    vessel = Vessel(0, 3.0, 3.0, 1.5, 0.5, loss_in, loss_out, exponent)
    air_head = lift + main.loss_m + 10.33 - 2.0

    def head(q, air):
        return (
            air_head * (4.5 / air) ** exponent
            - 10.33
            + 3.5
            - air / 3
            - np.where(q > 0, loss_out, loss_in) * q * abs(q)
        )

    def column(_time, state):
        q, air = state
        return [G * area(0.25) / 1000 * (head(q, air) - lift - main.loss_m * q * abs(q) / flow**2), q]

    outcome = run(pumped([main], flow, lift), vessel, segments=10, duration=150)
    q, air = solve_ivp(column, (0, 151), [flow, 4.5], t_eval=outcome.time_s, rtol=1e-8, atol=1e-10).y
    assert outcome.start_head_m[1:] == pytest.approx(head(q, air)[1:], abs=0.02 * np.ptp(head(q, air)))
    assert outcome.traces[0].volume_m3 == pytest.approx(9 - air, abs=0.02 * np.ptp(air))


@pytest.mark.parametrize(("lift", "rundown"), [(12.0, 8.0), (2.0, 3.0)])
def test_run_down_with_inertia_follows_the_rigid_column(lift, rundown):
    flow, main = 0.06, pipe(200, 0.2, 1300, 0.02, 0.06)
    duty = lift + main.loss_m

    def pump_head(v, speed):
        return duty * (4 * speed**2 - v**2) / 3

    def column(_time, state):
        v, speed = state
        torque = 0.5 * speed**2 + 0.9 * speed * v - 0.4 * v**2
        return [
            G * area(0.2) / 200 / flow * (pump_head(v, speed) - lift - main.loss_m * v**2),
            -torque / rundown,
        ]

    outcome = run(pumped([main], flow, lift, rundown), segments=10, duration=40)
    moving = outcome.pump_flow_m3s > 0
    stop = int(moving.argmin())
    v, speed = solve_ivp(
        column, (0, 41), [1, 1], t_eval=outcome.time_s[:stop], rtol=1e-8, events=lambda t, y: y[0]
    ).y
    assert v[-1] == pytest.approx(0, abs=0.01)
    assert outcome.pump_flow_m3s[:stop] / flow == pytest.approx(v, abs=0.01)
    assert outcome.pump_speed[:stop] == pytest.approx(speed, abs=0.005)
    assert outcome.start_head_m[:stop] == pytest.approx(pump_head(v, speed), abs=0.02 * duty)
    assert outcome.pump_flow_m3s.min() == 0


def test_water_runs_through_a_stopped_pump_on_a_falling_main():
    main = pipe(500, 0.2, 1000, 0.03, 0.05)
    outcome = run(pumped([main], 0.05, -3.0, 0.1, [(0, -4), (500, -4)]), segments=10, duration=200)
    resistance = main.loss_m + (main.loss_m - 3) / 3
    assert outcome.pump_flow_m3s[-1] > 0.05 * math.sqrt(
        3 / resistance
    )  # the free rotor offers less than a locked one
    assert outcome.pump_flow_m3s[-1] < 0.05 * math.sqrt(3 / main.loss_m)


@pytest.mark.parametrize("devices", [(), (Vessel(0, 0.5, 2, 1, 0.5, 9000, 80),)])
def test_halving_the_step_moves_the_envelopes_under_two_percent(devices):
    line = pumped(MIXED, 0.04, 25, 0.8, HILLS, cavities=False)
    segments = choose_segments(line)
    coarse, fine = (run(line, *devices, segments=count, duration=80) for count in (segments, 2 * segments))
    span = fine.max_head_m.max() - fine.min_head_m.min()
    for name in ("max_head_m", "min_head_m"):
        finer = np.interp(coarse.chainage_m, fine.chainage_m, getattr(fine, name))
        assert getattr(coarse, name) == pytest.approx(finer, abs=0.02 * span)


def test_a_short_reach_does_not_shorten_the_step():
    whole = pumped([pipe(2000, 0.2, 400, 0.02, 0.03)], 0.03, 60, 0.5)
    split = pumped([pipe(0.5, 0.2, 1200, 0.02, 0.03), pipe(1999.5, 0.2, 400, 0.02, 0.03)], 0.03, 60, 0.5)
    assert choose_segments(split) == choose_segments(whole)
    assert run(split, duration=30).max_head_m == pytest.approx(run(whole, duration=30).max_head_m, rel=0.005)


def test_the_grid_keeps_the_inertia_and_puts_nodes_on_devices_and_crests():
    line = pumped(MIXED, 0.04, 25, 0.8, HILLS)
    segments = choose_segments(line)
    grid = build_grid(line, segments, [0.0, 0.5, 1.0, 1.0, 2002.9, 2003.0])
    assert np.abs(celerity_factors(line, segments) - 1).max() < 0.01
    inertance = sum(each.length_m / (G * area(each.bore_m)) for each in MIXED)
    assert grid.impedance.sum() * line.travel_s / segments == pytest.approx(inertance, rel=0.005)
    assert (np.diff(grid.chainage_m) > 0).all()
    assert all(grid.chainage_m[node] == place for place, node in grid.node_of.items())
    assert sorted(crests(line, 1.0)) == [7, 400, 1500]
    assert {400, 1500} <= set(grid.chainage_m)


def test_cases_in_one_array_do_not_touch_each_other():
    line = pumped(MIXED, 0.04, 25, 0.3, HILLS)
    cases = [Case(line), Case(line, (Vessel(0, 2, 2, 1),)), Case(line, (AirValve(400, 0.05, 0.01),))]
    for together, case in zip(solve(cases, 20), cases, strict=True):
        assert together.start_head_m.tolist() == solve([case], 20)[0].start_head_m.tolist()


@pytest.mark.parametrize(
    ("lift", "rundown", "devices"),
    [
        (25, 0.3, ()),
        (25, 20.0, ()),
        (25, 0.3, (Vessel(0, 4, 3, 1),)),
        (25, 0.3, (AirValve(400, 0.08, 0.05), AirValve(1500, 0.08, 0.05))),
    ],
)
def test_the_chosen_duration_passes_the_extremes(lift, rundown, devices):
    line = pumped(MIXED, 0.04, lift, rundown, HILLS)
    chosen = run(line, *devices, segments=20)
    longer = run(line, *devices, segments=20, duration=4 * chosen.time_s[-1])
    assert not chosen.cut_short
    assert chosen.max_head_m == pytest.approx(longer.max_head_m, abs=0.1)
    assert chosen.min_head_m == pytest.approx(longer.min_head_m, abs=0.1)
    assert run(line, *devices, segments=20, duration=5).cut_short
