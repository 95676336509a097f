"""Air valves and drains: where they stand, and their sizes."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from sangis_core.catalogue.equipment import table
from sangis_core.station.force_main.fittings import reach_at
from sangis_core.station.force_main.grade import flat_runs, turning_points
from sangis_core.station.force_main.results import Appurtenance, Reason, Span
from sangis_core.station.trial import Trial

_LEAST_SUMMIT_M = 0.05
_SAME_VALVE_M = 0.5
_LEAST_FALL_M = 0.5
"""A later part-full length that falls less than this only draws a slight vacuum, and needs no valve."""
_MAIN_OVER_AIR_VALVE, _MAIN_OVER_DRAIN = 8, 6
"""The customary ratios of diameters."""


def long_flat_runs(trial: Trial) -> tuple[Span, ...]:
    """Return the lengths too flat for air to travel along, and longer than air valves may stand apart."""
    limits, chainage_m = trial.task.settings.limits, trial.task.grade.chainage_m
    runs = flat_runs(chainage_m, trial.invert_m, limits.min_rising_slope, limits.min_falling_slope)
    spans = (Span(start_m=float(chainage_m[first]), end_m=float(chainage_m[last])) for first, last in runs)
    return tuple(span for span in spans if span.end_m - span.start_m > limits.max_air_valve_spacing_m)


def air_valves(trial: Trial) -> tuple[Appurtenance, ...]:
    """Return every air valve of the main, those that the water-hammer study relies on included."""
    places: dict[float, Reason] = dict.fromkeys(_summits_m(trial), "summit")
    for at_m in _falls_m(trial):
        places.setdefault(at_m, "part_full")
    spacing_m = trial.task.settings.limits.max_air_valve_spacing_m
    for run in long_flat_runs(trial):
        vented_m = sorted({run.start_m, run.end_m, *(at for at in places if run.start_m < at < run.end_m)})
        for first_m, last_m in pairwise(vented_m):
            gaps = math.ceil((last_m - first_m) / spacing_m - 1e-9)
            places |= dict.fromkeys(np.linspace(first_m, last_m, gaps + 1)[1:-1].round(2).tolist(), "flat")
    orifices_mm: dict[float, float] = {}
    for valve in trial.task.simulated.air_valves if trial.task.simulated else ():
        nearest_m = min(places, key=lambda at_m: abs(at_m - valve.chainage_m), default=math.inf)
        at_m = nearest_m if abs(nearest_m - valve.chainage_m) <= _SAME_VALVE_M else valve.chainage_m
        places.setdefault(at_m, "surge")
        orifices_mm[at_m] = valve.orifice_mm or 0.0
    given_mm = trial.circuit.main.air_valve_mm
    return tuple(
        _fixture(trial, at_m, reason, _MAIN_OVER_AIR_VALVE, given_mm, orifices_mm.get(at_m))
        for at_m, reason in sorted(places.items())
    )


def drains(trial: Trial) -> tuple[Appurtenance, ...]:
    """Return a drain at each low point, and at the foot of each long flat run that has none."""
    chainage_m = trial.task.grade.chainage_m
    lows_m = chainage_m[turning_points(trial.invert_m, _LEAST_SUMMIT_M)[1]].tolist()
    places: dict[float, Reason] = dict.fromkeys(lows_m, "low_point")
    for run in long_flat_runs(trial):
        if not any(run.start_m <= at_m <= run.end_m for at_m in lows_m):
            inside = (chainage_m >= run.start_m) & (chainage_m <= run.end_m)
            places[float(chainage_m[inside][trial.invert_m[inside].argmin()])] = "flat"
    return tuple(
        _fixture(trial, at_m, reason, _MAIN_OVER_DRAIN, trial.circuit.main.drain_mm, None)
        for at_m, reason in sorted(places.items())
    )


def _summits_m(trial: Trial) -> list[float]:
    summits = turning_points(trial.invert_m, _LEAST_SUMMIT_M)[0]
    if trial.invert_m.argmax() == 0 and trial.invert_m[0] > trial.outlet_m + _LEAST_SUMMIT_M:
        summits = [0, *summits]
    return trial.task.grade.chainage_m[summits].tolist()


def _falls_m(trial: Trial) -> Iterator[float]:
    """Yield where air must enter for the main to run part full. The first such place sets the head."""
    ends_m, lost_m = trial.task.course.ends_m, trial.circuit.lost_m(trial.flow_ls)
    for number, span in enumerate(trial.real_line.part_full):
        at_m = np.array([span.start_m, span.end_m])
        top_m, foot_m = trial.pipe_m(at_m) + np.interp(at_m, ends_m, lost_m)
        if number == 0 or top_m - foot_m >= _LEAST_FALL_M:
            yield span.start_m


def _fixture(
    trial: Trial, at_m: float, reason: Reason, ratio: float, given_mm: float | None, orifice_mm: float | None
) -> Appurtenance:
    """``orifice_mm`` is what the water-hammer study counted on at this valve, if anything."""
    task, number = trial.task, reach_at(trial.task.course, at_m)
    least_mm = 0.0 if task.is_water else task.settings.limits.min_sewage_valve_mm
    needed_mm = max(trial.circuit.reaches[number].pipe.diameter_mm / ratio, least_mm, orifice_mm or 0)
    required_mm = float(next((size for size in table("valves_mm") if size >= needed_mm), needed_mm))
    pipe_m, head_m = (float(level(np.array([at_m]))[0]) for level in (trial.pipe_m, trial.piezometric_m))
    return Appurtenance(
        chainage_m=at_m,
        pipe_m=pipe_m,
        pressure_m=head_m - pipe_m,
        reason=reason,
        required_diameter_mm=required_mm,
        diameter_mm=given_mm or required_mm,
        against_surge=orifice_mm is not None,
        existing=task.reaches[number].existing and reason in ("summit", "low_point"),
        **task.course.place(at_m),
    )
