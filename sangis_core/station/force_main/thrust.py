"""Thrust blocks at the bends of a main."""

from collections.abc import Iterator

import numpy as np

from sangis_core.catalogue.equipment import table
from sangis_core.hydraulics.pressure import bend_thrust_kgf, circle_area_m2
from sangis_core.project import ForceMainSettings
from sangis_core.station.force_main.fittings import located_bends, reach_at
from sangis_core.station.force_main.results import SurgeEstimate, ThrustBlock
from sangis_core.station.force_main.surge_estimate import greatest_pressure_m, reserve_m
from sangis_core.station.trial import Trial

CONCRETE_KGF_M3 = 2400


def soil_strength_kgf_cm2(main: ForceMainSettings) -> float:
    """Return the strength that is given or named; else that of the weakest soil."""
    return main.soil_strength_kgf_cm2 or table("soil").get(main.soil, min(table("soil").values()))


def thrust_blocks(trial: Trial, estimate: SurgeEstimate) -> Iterator[ThrustBlock]:
    """Yield a block for each bend at its own pressure; for bends only counted, at their reach's greatest."""
    course, runs = trial.task.course, trial.circuit.reaches
    at_m = np.array([bend.chainage_m for bend in course.bends])
    for bend, pressure_m in zip(
        course.bends, greatest_pressure_m(trial, at_m, estimate.surge_m).tolist(), strict=True
    ):
        run = runs[reach_at(course, bend.chainage_m)]
        yield _block(
            trial, bend.chainage_m, 1, bend.angle_deg, run.pipe.bore_mm, pressure_m + reserve_m(trial, run)
        )
    for run, located, check in zip(runs, located_bends(course), estimate.reaches, strict=True):
        for fitting in run.fittings:
            angle_deg, count = table("bend_deg").get(fitting.name), fitting.count - located[fitting.name]
            if angle_deg and count > 0:
                yield _block(trial, None, count, angle_deg, run.pipe.bore_mm, check.design_pressure_m)


def _block(
    trial: Trial, chainage_m: float | None, count: int, angle_deg: float, bore_mm: float, pressure_m: float
) -> ThrustBlock:
    """The block bears on an area E/σ and weighs as much as the thrust."""
    section_m2 = circle_area_m2(bore_mm / 1000)
    thrust_kgf = bend_thrust_kgf(section_m2, pressure_m, angle_deg)
    return ThrustBlock(
        chainage_m=chainage_m,
        count=count,
        angle_deg=angle_deg,
        bore_mm=bore_mm,
        section_m2=section_m2,
        pressure_m=pressure_m,
        thrust_kgf=thrust_kgf,
        area_cm2=thrust_kgf / soil_strength_kgf_cm2(trial.circuit.main),
        volume_m3=thrust_kgf / CONCRETE_KGF_M3,
        **trial.task.course.place(chainage_m),
    )
