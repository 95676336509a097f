"""Design one station: size what is left out, and check everything."""

import math
from dataclasses import replace

import numpy as np

from sangis_core.costs import CostModel
from sangis_core.project import DemandSettings, Settings, StationSettings
from sangis_core.station.adoption import adopted
from sangis_core.station.draft import Draft, finish
from sangis_core.station.force_main import Economics, economics, find_course, lay_main, reach_fittings
from sangis_core.station.inflow import station_inflow
from sangis_core.station.pretreatment import design_pretreatment
from sangis_core.station.pumps import PumpCandidate, choose_pump, describe_pumps, read_pumps
from sangis_core.station.results import Station, StationInflow
from sangis_core.station.review import Review
from sangis_core.station.site import Site
from sangis_core.station.sizing import size_station
from sangis_core.station.stages import first_pump
from sangis_core.station.trial import Task, Trial
from sangis_core.station.water import Borehole, Supply, check_reservoir_inlet, describe_borehole
from sangis_core.station.well import inlet_level_m
from sangis_core.tables import Tables


def design_station(
    site: Site,
    settings: StationSettings,
    *,
    demand: DemandSettings,
    supply: Supply | None,
    tables: Tables,
    costs: CostModel | None = None,
) -> Station:
    """Design a lift station or a borehole with its main, in the language in use."""
    x, y = site.route.xy[0].tolist() if site.route else site.xy or (None, None)
    review, costs = Review(settings, x, y), costs or CostModel(Settings(demand=demand))
    inflow = station_inflow(site, settings, demand, supply, review)
    pretreatment = (
        design_pretreatment(settings.pretreatment, inflow, review) if settings.pretreatment else None
    )
    task = _task(site, settings, inflow, pretreatment.loss_m if pretreatment else 0.0, tables, review)
    plan_years = supply.settings.horizon_years if supply and settings.borehole else demand.horizon_years
    trial, candidates, study = _choose(task, tables, costs, plan_years, review)
    if study and settings.economics:
        economics.check_economics(trial, study, settings.economics, costs, review)
    if supply and settings.borehole:
        check_reservoir_inlet(supply.reservoirs, trial.outlet_m, review)
    draft = Draft(
        site=site,
        review=review,
        pretreatment=pretreatment,
        trial=trial,
        candidates=candidates,
        study=study,
        demand=demand,
    )
    return finish(draft)


def _task(
    site: Site,
    settings: StationSettings,
    inflow: StationInflow,
    fall_m: float,
    tables: Tables,
    review: Review,
) -> Task:
    main = settings.force_main
    course = find_course(settings, site.route, tables, review)
    on_profile_m = float(course.ground.at(np.zeros(1))[0])
    ground_m = adopted(
        settings.ground_m, adopted(site.ground_m, None if math.isnan(on_profile_m) else on_profile_m)
    )
    source: Borehole | float
    if settings.borehole:
        source = describe_borehole(settings.borehole, ground_m, review)
        start_m = source.level_min_m + source.dynamic_level_m
    else:
        source = start_m = inlet_level_m(settings, site.inlet_invert_m, ground_m, fall_m, review)
    grade = lay_main(course, main, start_m, review)
    return Task(
        settings=settings,
        inflow=inflow,
        ground_m=ground_m,
        source=source,
        course=course,
        grade=grade,
        reaches=main.reaches,
        fittings=reach_fittings(main.reaches, course),
        first_pump=first_pump(settings, tables),
    )


def _choose(
    task: Task, tables: Tables, costs: CostModel, plan_years: int, review: Review
) -> tuple[Trial, tuple[PumpCandidate, ...], Economics | None]:
    """Choose the pump and the pipes. An economic study decides a diameter that is left out."""
    given, listed = task.settings.economics, read_pumps(task.settings, tables)
    pump = listed[0] if listed else None
    candidates: tuple[PumpCandidate, ...] = ()
    study, sized = None, task
    if given and economics.is_free(task, given):
        trial = size_station(task, None if task.settings.pumps.choose_from else pump)
        study = economics.compare_diameters(trial, describe_pumps(trial), given, costs, plan_years)
        if any(row.feasible for row in study.alternatives):
            sized = economics.with_diameter(trial, given, study.diameter_mm)
    if task.settings.pumps.choose_from:
        pump, candidates = choose_pump(sized, listed, review)
    trial = size_station(sized, pump)
    if given and (study is None or study.flow_ls != trial.flow_ls):
        # A curve gives another flow through the chosen pipe: show the study at that flow, if it still agrees.
        free = replace(trial, task=replace(trial.task, reaches=task.reaches))
        again = economics.compare_diameters(free, describe_pumps(trial), given, costs, plan_years)
        study = again if study is None or again.diameter_mm == study.diameter_mm else study
    return trial, candidates, study
