"""Small stations for the tests, described as a project file would describe them."""

from pathlib import Path

import numpy as np

from sangis_core.project.schema import build
from sangis_core.project.settings.demand import DemandSettings
from sangis_core.project.settings.station import StationSettings
from sangis_core.station.design import design_station
from sangis_core.station.site import Inflow, Route, Site
from sangis_core.tables.reading import Tables

PLAIN = {
    "ground_m": 100,
    "inlet_invert_m": 97,
    "inflow": {"max_ls": 20},
    "force_main": {"outlet_level_m": 115, "reach": [{"length_m": 800}]},
}


def design(site=None, files=None, demand=None, supply=None, **given):
    """Design a station from the keys that are given alone. ``files`` maps names to CSV text."""
    cells = {name: [row.split(",") for row in text.splitlines()] for name, text in (files or {}).items()}
    return design_station(
        site or Site("EEE"),
        build(StationSettings, {"name": "EEE", **given}),
        demand=DemandSettings(**demand or {}),
        supply=supply,
        tables=Tables(Path(), cells),
    )


def plain_station(**changes):
    """Design 20 L/s lifted about 19 m through 800 m, with some tables replaced."""
    return design(**PLAIN | changes)


def main_of(*reaches, **keys):
    """Return the plain station's force main with other reaches or keys."""
    return {"outlet_level_m": 115, "reach": [{"length_m": 800, **reach} for reach in reaches or [{}]], **keys}


def over(ground, peak_ls=20, mean_initial_ls=6, main=None, **changes):
    """Design the plain station with a main under some ground, given as pairs of chainage and level."""
    files = {"p": "chainage_m,ground_m\n" + "\n".join(f"{at_m},{level_m}" for at_m, level_m in ground)}
    inflow = {"max_ls": peak_ls, "mean_initial_ls": mean_initial_ls}
    return plain_station(files=files, inflow=inflow, force_main={"profile": "p", **(main or {})}, **changes)


def finding(station, code):
    (found,) = (each for each in station.findings if each.code == code)
    return found


def route(xy, ground=None, step_m=2.0):
    """Return a drawn main. ``ground`` gives the terrain's level at an array of chainages."""
    xy = np.array(xy, float)
    chainage_m = np.append(0, np.cumsum(np.hypot(*np.diff(xy, axis=0).T)))
    at_m = np.union1d(np.arange(0, chainage_m[-1], step_m), chainage_m) if ground else np.empty(0)
    level_m = ground(at_m) if ground else np.empty(0)
    return Route(xy, chainage_m, at_m[~np.isnan(level_m)], level_m[~np.isnan(level_m)])


def mapped(peak_ls, chainage_m, ground_m, **given):
    """Design a station that a network feeds, with a straight main over some ground."""
    flows = Inflow(*(peak_ls * share for share in (0.2, 0.35, 0.55, 0.3, 0.58, 1)))
    drawn = route([(0, 0), (chainage_m[-1], 0)], lambda at_m: np.interp(at_m, chainage_m, ground_m), 5)
    return design(Site("EEE", flows, ground_m[0], ground_m[0] - 3, drawn), **given)


def steady_findings(designed):
    """Most of these bare mains would see a vacuum on a power failure; test_estimate_warning covers that."""
    return [finding for finding in designed.findings if finding.code != "surge_vacuum_estimated"]


def codes(station, severity=None):
    return {finding.code for finding in steady_findings(station) if severity in (None, finding.severity)}


def assumed(station):
    return {assumption.key.removeprefix("station.") for assumption in station.assumptions}
