"""A station whose sizes are chosen: describe and check it, and again once more is known."""

from dataclasses import dataclass, replace

from sangis_core.project import ReachSettings
from sangis_core.station.force_main import Economics, check_main, describe_main, estimate_surge
from sangis_core.station.pretreatment import Pretreatment
from sangis_core.station.pumps import PumpCandidate, check_pumps, describe_pumps
from sangis_core.station.results import Station
from sangis_core.station.review import Review
from sangis_core.station.simulated import Simulated
from sangis_core.station.site import Site
from sangis_core.station.sizing import size_station
from sangis_core.station.trial import Trial
from sangis_core.station.water import Borehole, check_yield
from sangis_core.station.well import Well, check_well, describe_well


@dataclass(frozen=True, kw_only=True)
class Draft:
    site: Site
    review: Review
    """What was found on the way to these sizes."""
    pretreatment: Pretreatment | None
    trial: Trial
    candidates: tuple[PumpCandidate, ...]
    study: Economics | None


def finish(draft: Draft) -> Station:
    trial, review = draft.trial, draft.review.copy()
    task, settings = trial.task, trial.task.settings
    pumps, estimate = describe_pumps(trial, draft.candidates), estimate_surge(trial)
    main, well = describe_main(trial, estimate), None
    if isinstance(trial.source, Well):
        well = describe_well(trial, trial.source)
        check_well(well, settings.wet_well, review)
    if settings.borehole:
        check_yield(settings.borehole, trial.flow_ls, review)
    check_pumps(trial, pumps, review)
    check_main(trial, main, pumps, estimate, review)
    return Station(
        name=settings.name,
        ground_m=task.ground_m,
        x=review.x,
        y=review.y,
        inflow=task.inflow,
        pretreatment=draft.pretreatment,
        wet_well=well,
        borehole=trial.source if isinstance(trial.source, Borehole) else None,
        pumps=pumps,
        force_main=main,
        economics=draft.study,
        surge_estimate=estimate,
        checks=tuple(review.checks),
        findings=tuple(review.findings),
        assumptions=tuple(review.assumptions),
        site=draft.site,
        settings=settings,
        draft=draft,
    )


def after_surge(station: Station, simulated: Simulated) -> Station:
    """Return the same station with the simulated pressures in its blocks, and the study's air valves."""
    trial = station.draft.trial
    return finish(replace(station.draft, trial=replace(trial, task=replace(trial.task, simulated=simulated))))


def with_stronger_pipe(station: Station, simulated: Simulated) -> Station | None:
    """Return the station with pipes that hold the simulated pressures, where others may be chosen."""
    trial = station.draft.trial
    if all(
        simulated.greatest_m(run.start_m, run.end_m) <= run.pipe.pressure_class_m
        for run in trial.circuit.reaches
        if run.pipe.pressure_class_m
    ):
        return None
    other = size_station(replace(trial.task, simulated=simulated), trial.pump)
    pairs = zip(trial.circuit.reaches, other.circuit.reaches, strict=True)
    if not any((new.pipe.pressure_class_m or 0) > (old.pipe.pressure_class_m or 0) for old, new in pairs):
        return None
    return finish(replace(station.draft, trial=other))


def with_pipe(station: Station, material: str, diameter_mm: float) -> Station:
    """Return the station with another pipe in every reach still to be laid, and the rest sized again."""
    trial = station.draft.trial
    reaches = tuple(
        reach
        if reach.existing
        else ReachSettings(
            length_m=reach.length_m,
            material=material,
            diameter_mm=diameter_mm,
            k=reach.k,
            fittings=reach.fittings,
        )
        for reach in trial.task.reaches
    )
    task = replace(trial.task, reaches=reaches, simulated=None)
    return finish(replace(station.draft, trial=size_station(task, trial.pump), study=None))
