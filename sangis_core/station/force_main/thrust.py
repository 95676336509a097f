"""Thrust blocks at the bends of a main, in plan and in profile."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sangis_core.catalogue.equipment import table
from sangis_core.hydraulics.pressure import bend_thrust_kgf, circle_area_m2
from sangis_core.project import ForceMainSettings
from sangis_core.station.adoption import round_up
from sangis_core.station.force_main.fittings import located_bends, reach_at
from sangis_core.station.force_main.results import LoadCase, Plane, SurgeEstimate, ThrustBlock
from sangis_core.station.force_main.surge_estimate import greatest_pressure_m, reserve_m
from sangis_core.station.trial import Trial

CONCRETE_KGF_M3 = 2400
_LEAST_SIDE_M = 0.3
_SIDE_STEP_M = 0.05
_SIMULATED_STEP_M = 0.1
"""A simulated pressure is rounded up, so that no block is sized under the figure that the study prints."""


class _Load(NamedTuple):
    pressure_m: float
    case: LoadCase


def soil_strength_kgf_cm2(main: ForceMainSettings) -> float:
    """Return the strength that is given or named; else that of the weakest soil."""
    return main.soil_strength_kgf_cm2 or table("soil").get(main.soil, min(table("soil").values()))


def thrust_blocks(trial: Trial, estimate: SurgeEstimate) -> Iterator[ThrustBlock]:
    """Yield a block for each bend in plan. Bends that are only counted take their reach's worst pressure."""
    course, runs = trial.task.course, trial.circuit.reaches
    for bend in course.bends:
        yield _placed(trial, estimate, bend.chainage_m, bend.angle_deg, "horizontal")
    for number, (run, located) in enumerate(zip(runs, located_bends(course), strict=True)):
        check = estimate.reaches[number]
        load = _worst(
            estimate=check.design_pressure_m,
            simulation=check.simulated_pressure_m,
            shutoff=check.shutoff_pressure_m,
            test=check.test_pressure_m,
        )
        for fitting in run.fittings:
            angle_deg, count = table("bend_deg").get(fitting.name), fitting.count - located[fitting.name]
            if angle_deg and count > 0:
                yield _block(trial, number, load, angle_deg, "horizontal", chainage_m=None, count=count)


def vertical_blocks(trial: Trial, estimate: SurgeEstimate) -> Iterator[ThrustBlock]:
    """Yield a block at each break of grade that needs a bend."""
    chainage_m = trial.task.grade.chainage_m
    turns_deg = np.diff(np.degrees(np.arctan2(np.diff(trial.invert_m), np.diff(chainage_m))))
    for at_m, turn_deg in zip(chainage_m[1:-1].tolist(), turns_deg.tolist(), strict=True):
        if abs(turn_deg) >= trial.task.settings.limits.min_bend_deg:
            yield _placed(trial, estimate, at_m, abs(turn_deg), "sag" if turn_deg > 0 else "crest")


def _worst(*, estimate: float, simulation: float | None, shutoff: float | None, test: float) -> _Load:
    loads = [_Load(estimate, "estimate"), _Load(test, "test")]
    loads += [] if simulation is None else [_Load(round_up(simulation, _SIMULATED_STEP_M), "simulation")]
    loads += [] if shutoff is None else [_Load(shutoff, "shutoff")]
    return max(loads, key=lambda load: load.pressure_m)


def _placed(
    trial: Trial, estimate: SurgeEstimate, chainage_m: float, angle_deg: float, plane: Plane
) -> ThrustBlock:
    number, at_m = reach_at(trial.task.course, chainage_m), np.array([chainage_m])
    check, simulated, pipe_m = estimate.reaches[number], trial.task.simulated, float(trial.pipe_m(at_m)[0])
    above_lowest_m = pipe_m - (trial.delivery_m - check.static_pressure_m)
    load = _worst(
        estimate=float(greatest_pressure_m(trial, at_m, estimate.surge_m)[0])
        + reserve_m(trial, trial.circuit.reaches[number]),
        simulation=simulated.greatest_m(chainage_m, chainage_m) if simulated else None,
        shutoff=None if trial.shutoff_level_m is None else trial.shutoff_level_m - pipe_m,
        test=check.test_pressure_m - above_lowest_m,
    )
    return _block(trial, number, load, angle_deg, plane, chainage_m=chainage_m, count=1)


def _block(
    trial: Trial,
    reach: int,
    load: _Load,
    angle_deg: float,
    plane: Plane,
    *,
    chainage_m: float | None,
    count: int,
) -> ThrustBlock:
    """The pressure acts out to the joint's seal. The block bears on E/σ, and weighs as much as the thrust."""
    pipe = trial.circuit.reaches[reach].pipe
    section_m2 = circle_area_m2(pipe.outside_mm / 1000)
    thrust_kgf = bend_thrust_kgf(section_m2, load.pressure_m, angle_deg)
    area_cm2, volume_m3 = thrust_kgf / soil_strength_kgf_cm2(trial.circuit.main), thrust_kgf / CONCRETE_KGF_M3
    # The face that bears is square, and no smaller than a cube's: upright in plan, level in profile.
    least_m = max(_LEAST_SIDE_M, pipe.outside_mm / 1000)
    face_m = round_up(max(math.sqrt(area_cm2 / 1e4), volume_m3 ** (1 / 3), least_m), _SIDE_STEP_M)
    thickness_m = round_up(max(volume_m3 / face_m**2, _LEAST_SIDE_M), _SIDE_STEP_M)
    width_m, height_m = (thickness_m, face_m) if plane == "horizontal" else (face_m, thickness_m)
    return ThrustBlock(
        chainage_m=chainage_m,
        count=count,
        plane=plane,
        angle_deg=angle_deg,
        bore_mm=pipe.bore_mm,
        sealed_mm=pipe.outside_mm,
        section_m2=section_m2,
        pressure_m=load.pressure_m,
        load_case=load.case,
        thrust_kgf=thrust_kgf,
        area_cm2=area_cm2,
        volume_m3=volume_m3,
        length_m=face_m,
        width_m=width_m,
        height_m=height_m,
        concrete_m3=face_m**2 * thickness_m,
        existing=trial.task.reaches[reach].existing,
        **trial.task.course.place(chainage_m),
    )
