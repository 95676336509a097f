"""Find the smallest vessel beside given devices.

The pressures depend on the vessel's air alone, and its volume follows from how far that air expands.
So the search brackets the air, and tries the standard volumes inside the bracket.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from sangis_core.project import VesselSettings
from sangis_core.surge.equipment import make_vessel, steady_pressure_m, vessel_volumes_m3
from sangis_core.surge.model import Device, Vessel
from sangis_core.surge.search import Search, Trial

_LADDER_ROUNDS, _REFINING_ROUNDS, _FILLING_ROUNDS = 3, 3, 3
_DOUBLING = 3  # places among the standard volumes
_LEAST_DROP_M = 3.0
_EXTRA_RESERVE = 0.015
_AS_GOOD_M = 0.25
_AIR_FRACTIONS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7)


def ample_vessel(search: Search, settings: VesselSettings) -> Vessel:
    """Return a vessel that is likely to be more than enough."""
    return _vessel(search, settings, _first_guess(search, settings) + _DOUBLING)


def screen_vessels(
    search: Search, settings: VesselSettings, others: Sequence[Device], ample: Trial | None = None
) -> Trial:
    """Return the smallest standard vessel that passes the screening, or else the nearest."""
    trials = [ample] if ample else search.screen([[ample_vessel(search, settings), *others]])
    top = bottom = _first_guess(search, settings) + _DOUBLING
    for _round in range(_LADDER_ROUNDS):
        if not any(trial.excess_m for trial in trials) and bottom > 0:
            indexes = sorted({max(bottom - _DOUBLING * count, 0) for count in (1, 2, 3)})
            bottom = indexes[0]
        elif trials[-1].excess_m and _is_improving(trials):
            indexes = [top + _DOUBLING] if len(trials) > 1 else [top - _DOUBLING, top + _DOUBLING]
            top += _DOUBLING
        else:
            break
        trials += search.screen([_vessel(search, settings, index), *others] for index in indexes)
        trials.sort(key=lambda trial: trial.air_m3)
    for _round in range(_REFINING_ROUNDS):
        if not (vessels := _inside_bracket(search, settings, trials)):
            break
        trials += search.screen([vessel, *others] for vessel in vessels)
    return nearest(trials)


def next_vessel(search: Search, settings: VesselSettings, trial: Trial, places: int) -> Vessel:
    """Return a vessel some standard volumes larger than a trial's, filled to keep its reserve."""
    volumes = vessel_volumes_m3(search.line)
    volume = volumes[min(bisect_left(volumes, trial.volume_m3) + places, len(volumes) - 1)]
    return make_vessel(settings, search.line, volume, trial.air_m3 / _needed_m3(search, trial))


def fill_vessel(
    search: Search, settings: VesselSettings, others: Sequence[Device], volume_m3: float
) -> Trial:
    """Return an adopted vessel with the most air that keeps its reserve of water."""
    vessels = (make_vessel(settings, search.line, volume_m3, fraction) for fraction in _AIR_FRACTIONS)
    trials = search.screen([vessel, *others] for vessel in vessels)
    ranked = sorted((t for t in trials if t.keeps_reserve), key=lambda trial: (trial.excess_m, -trial.air_m3))
    for screened in ranked[:_FILLING_ROUNDS] or [max(trials, key=lambda trial: trial.least_water_m3)]:
        if (trial := search.confirm(screened.outcome.case.devices)).keeps_reserve:
            break
    return trial


def nearest(trials: Sequence[Trial]) -> Trial:
    """Return the smallest trial that passes, or else the smallest that is about as good as the best."""
    trials = [trial for trial in trials if trial.keeps_reserve] or trials
    least = min(trial.excess_m for trial in trials)
    good = [trial for trial in trials if trial.excess_m <= (least and least + _AS_GOOD_M)]
    return min(good, key=lambda trial: (trial.volume_m3, len(trial.outcome.case.devices), -trial.air_m3))


def _swing(search: Search, settings: VesselSettings) -> tuple[float, float]:
    """Return a rough drop below the level at rest that the main could bear, and the air's expansion to it."""
    line, at = search.line, settings.chainage_m
    lift = max(line.outlet.head_m, float(line.level_m.max())) - float(line.level_at(at))
    drop = max(lift / 3, _LEAST_DROP_M)
    steady, lowest = steady_pressure_m(line, at) + line.atmosphere_m, lift - drop + line.atmosphere_m
    return drop, max(steady / max(lowest, 1.0), 1.1) ** (1 / settings.polytropic)


def _first_guess(search: Search, settings: VesselSettings) -> int:
    """Return the place in the standard volumes where a rigid column, braked by friction, would put it."""
    line, (drop, expansion) = search.line, _swing(search, settings)
    friction = max(sum(pipe.loss_m for pipe in line.pipes), 1e-6)
    drawn = line.inertance * line.flow_m3s**2 / (2 * friction) * math.log1p(2 * friction / drop)
    volume = drawn * expansion / (expansion - 1) / (1 - search.water_reserve)
    return bisect_left(vessel_volumes_m3(line), volume)


def _vessel(search: Search, settings: VesselSettings, index: int) -> Vessel:
    volumes, air = vessel_volumes_m3(search.line), (1 - search.water_reserve) / _swing(search, settings)[1]
    return make_vessel(settings, search.line, volumes[min(max(index, 0), len(volumes) - 1)], air)


def _is_improving(trials: list[Trial]) -> bool:
    return len(trials) < 2 or trials[-1].excess_m < 0.7 * trials[-2].excess_m


def _needed_m3(search: Search, trial: Trial) -> float:
    """Return the volume that holds a trial's expanded air and the reserve."""
    return (trial.volume_m3 - trial.least_water_m3) / (1 - search.water_reserve - _EXTRA_RESERVE)


def _inside_bracket(search: Search, settings: VesselSettings, trials: list[Trial]) -> list[Vessel]:
    """Return the untried vessels between too little air and enough, each filled to just keep its reserve."""
    trials, volumes = sorted(trials, key=lambda trial: trial.air_m3), vessel_volumes_m3(search.line)
    air = np.array([trial.air_m3 for trial in trials])
    needed = np.maximum.accumulate([_needed_m3(search, trial) for trial in trials])
    goal = min(trial.excess_m for trial in trials)
    enough = next(i for i, trial in enumerate(trials) if trial.excess_m <= (goal and goal + _AS_GOOD_M))
    last = bisect_left(volumes, needed[enough])
    first = bisect_left(volumes, needed[enough - 1]) if enough and not goal else last
    smallest = min((trial.volume_m3 for trial in trials if trial.passes), default=math.inf)
    vessels = []
    for volume in volumes[first : last + 1]:
        fraction = math.exp(np.interp(math.log(volume), np.log(needed), np.log(air / needed)))
        tried = (trial.air_m3 / volume for trial in trials if trial.volume_m3 == volume)
        if volume < smallest and all(abs(other / fraction - 1) > 0.01 for other in tried):
            vessels.append(make_vessel(settings, search.line, volume, fraction))
    return vessels
