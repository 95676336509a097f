"""Seeded stations of every shape and size, against an oracle that shares no code with the core."""

import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from sangis_core.figures import plain
from sangis_core.output.models import epanet
from tests.output.models.test_models import run_epanet
from tests.station.oracle import Oracle, speed
from tests.station.stations import design

# The Brazilian exponent of 1.85 gives up to 2 % more friction than the oracle's 1/0.54.
FRICTION = 0.025
# What a station with nothing adopted may warn of. Each of these names the conflict behind it.
CONFLICTS = {
    "detention_high": "No well that holds these pumps",
    "grit_detention_high": "no shallower",
    "grit_velocity_low": "clean it more often",
    "screen_velocity_low": "clean it more often",
    "main_retention_high": "dn |no narrower pipe",
    "piezometric_below_pipe": "falls faster",
    "force_main_flat": "does not travel",
}


def random_station(seed, *, curve):
    """Return the settings, the profile and one pump's curve."""
    rng = np.random.default_rng(seed)
    peak_ls, length_m = 10 ** rng.uniform(-1, 3.3), 10 ** rng.uniform(1.5, 3.9)
    at_m = np.append(0, np.sort(rng.uniform(0.05, 1, rng.integers(1, 7))))
    at_m = (at_m * length_m / at_m[-1]).round(2)
    relief_m = min(rng.choice([1, 8, 40]), length_m / 10)
    level_m = (99 + np.append(0, rng.uniform(-0.4, 1, len(at_m) - 1) * relief_m)).round(3)
    profile = np.column_stack([at_m, level_m]).tolist()
    given = {
        "ground_m": 100,
        "inlet_invert_m": 97,
        "inflow": {"max_ls": peak_ls, "mean_initial_ls": peak_ls * rng.uniform(0.08, 0.55)},
        "pretreatment": {},
        "force_main": {"profile": "p", "reach": [{"length_m": round(length_m / 3)}, {}][seed % 2 :]},
        "files": {"p": "chainage_m,pipe_m\n" + "\n".join(f"{at},{level}" for at, level in profile)},
    }
    if not curve:
        return given, profile, None
    pumps, duty, rise = design(**given).pumps, int(rng.integers(1, 5)), rng.uniform(0.15, 0.9)
    each_ls, head_m = pumps.flow_ls / duty * rng.uniform(1.02, 1.25), pumps.total_head_m
    shares = np.linspace(0, ((1 + rise) / rise) ** 0.5, 8)
    points = [[each_ls * share, max(head_m * (1 + rise - rise * share**2), 0)] for share in shares.tolist()]
    return given | {"pumps": {"duty": duty, "curve": points}}, profile, points


def designed(seed, *, curve):
    given, profile, points = random_station(seed, curve=curve)
    station = design(**given)
    return station, Oracle(profile, points, json.loads(json.dumps(plain(station), allow_nan=False)))


def head_slack_m(station):
    """The core spreads the exit's loss along the main, where the oracle puts it at the end."""
    main = station.force_main
    return FRICTION * main.friction_loss_m + max(reach.velocity_ms for reach in main.reaches) ** 2 / 19.62


@pytest.mark.parametrize("seed", range(120))
def test_a_station_with_nothing_adopted(seed):
    station, oracle = designed(seed, curve=False)
    pumps, main, well = station.pumps, station.force_main, station.wet_well
    slack_m = head_slack_m(station)
    assert pumps.total_head_m == approx(oracle.head(pumps.flow_ls, pumps.duty, well.level_min_m), abs=slack_m)
    at_m, head_m = oracle.line(pumps.flow_ls)
    assert np.interp(at_m, main.profile.chainage_m, main.profile.head_m) == approx(head_m, abs=slack_m)
    assert main.profile.pressure_m.min() > -1e-6
    assert all(0.6 - 1e-6 <= speed(pumps.flow_ls, reach.bore_mm) <= 3 for reach in main.reaches)
    litres = sum(reach.length_m * 1 / speed(1, reach.bore_mm) for reach in main.reaches)
    hours = litres / min(station.inflow.mean_initial_ls, station.inflow.mean_ls) / 3600
    assert (hours > 4) == any(finding.code == "main_retention_high" for finding in station.findings)
    assert station.pretreatment.grit.peak_surface_rate_m3_m2_day <= 1300.001
    for finding in station.findings:
        if finding.severity != "note" and not finding.code.startswith("surge_"):
            words = CONFLICTS[finding.code].lower().split("|")
            assert finding.severity == "warning" and any(each in finding.message.lower() for each in words)


@pytest.mark.parametrize("seed", range(200, 260))
def test_pumps_in_parallel_on_their_curve(seed):
    station, old = designed(seed, curve=True)
    pumps, well, new = station.pumps, station.wet_well, replace(old, new=True)
    flows_ls, heads_m = np.transpose(old.curve)
    for oracle, points in ((old, pumps.operating_points), (new, pumps.new_pipe_points)):
        for point in filter(lambda point: point.flow_ls, points):
            water_m = well.level_min_m if point.level == "min" else well.level_max_m
            slack_m = head_slack_m(station) * max(point.flow_ls / pumps.flow_ls, 1) ** 2
            assert point.head_m == approx(np.interp(point.flow_each_ls, flows_ls, heads_m))
            assert point.head_m == approx(oracle.head(point.flow_ls, point.pumps, water_m), abs=slack_m)
            assert pumps.motor_cv >= point.flow_each_ls * point.head_m / 75 / point.efficiency
    codes = {finding.code for finding in station.findings}
    assert ("pump_cannot_start" in codes) == (
        heads_m[0] < max(np.transpose(old.profile)[1]) - well.level_min_m
    )
    for reach in station.force_main.reaches:
        at_m = np.clip(np.transpose(old.profile)[0], reach.start_m, reach.end_m)
        lowest_m = np.interp(at_m, *np.transpose(old.profile)).min()
        assert (
            well.level_max_m + heads_m[0] - lowest_m <= reach.pressure_class_m
            or "shutoff_over_class" in codes
        )
    if pumps.operating_points[pumps.duty - 1].flow_ls:
        assert (
            well.starts_per_hour == approx(new.most_starts(), rel=0.03) and well.starts_per_hour <= 6 + 1e-9
        )


@pytest.mark.parametrize("seed", range(200, 240))
def test_the_exported_epanet_model_runs_at_the_oracles_flow(seed, tmp_path):
    station, oracle = designed(seed, curve=True)
    epanet.write(SimpleNamespace(stations={"E": station}, name=""), SimpleNamespace(folder=tmp_path))
    flow_ls, head_m = run_epanet(tmp_path / "E.epanet.inp")
    needed_m = oracle.head(flow_ls, station.pumps.duty, station.wet_well.level_min_m)
    assert head_m == approx(needed_m, abs=head_slack_m(station))
    assert flow_ls == approx(station.pumps.flow_ls, rel=0.005)
