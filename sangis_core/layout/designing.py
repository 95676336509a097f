"""Turn a tree into layers, and design them in full."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Flags, Floats
from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.layout import search, starts
from sangis_core.layout.features import collector_lines, main_lines, outlet_points
from sangis_core.layout.homes import only_served
from sangis_core.layout.stations import Hollow, small_hollows
from sangis_core.layout.town import DRAWN
from sangis_core.layout.tree import OUTLET, Tree
from sangis_core.network import SERVICE_REACH_M, Network, project_on, serving_stretch
from sangis_core.pipeline import design_survey
from sangis_core.progress import Progress
from sangis_core.project import Project, SurgeSettings
from sangis_core.survey import Features
from sangis_core.system import System

_MOST_DESIGNS = 6
_MARGIN_M = 0.02
_MAIN_OFFSET_M = 0.01


class Designed(NamedTuple):
    system: System
    project: Project
    """With the population that is served."""
    hollows: list[Hollow]
    names: dict[int, str]
    """Of the new stations, by node."""

    @property
    def people_left(self) -> float:
        return sum(hollow.people for hollow in self.hollows)


def rank(designed: Designed) -> tuple[int, float]:
    system = designed.system
    faults = sum(finding.code in ("depth_high", "backwater") for finding in system.findings)
    return faults, system.budget.total_with_stations_brl


def design_within_depth(project: Project, tree: Tree, progress: Progress) -> Designed:
    """Design a tree. The search only estimates pumped flows, so a stretch may need a tighter limit."""
    arcs, best = tree.arcs, design_tree(project, tree, progress)
    network, system = arcs.town.network, best.system
    stretches = cKDTree(network.point_on(np.arange(len(network))))
    for attempt in range(1, _MOST_DESIGNS):
        deep = [finding for finding in system.findings if finding.code == "depth_high"]
        edges = [int(stretches.query((finding.x, finding.y))[1]) for finding in deep]
        for edge, finding in zip(edges, deep, strict=True):
            arcs.tighten(edge, (finding.value or 0) - arcs.rules.max_depth_m + _MARGIN_M * attempt**2)
        if not deep:
            break
        before = list(tree.out)
        tree.refresh()
        search.cure(tree)
        search.drop_stations(tree, [node for node in tree.stations() if tree.out[node] != before[node]])
        if tree.out != before:
            system = (again := design_tree(project, tree, progress, best)).system
            best = min(best, again, key=rank)
    return best


def design_tree(project: Project, tree: Tree, progress: Progress, last: Designed | None = None) -> Designed:
    """The stations that are as in the ``last`` design are taken over, which only saves time."""
    town, arcs = tree.arcs.town, tree.arcs
    xy, survey = town.network.nodes.xy, town.survey
    if lost := [node for node in tree.lost() if tree.out[node] != OUTLET]:
        raise starts.no_way_out(arcs, lost[0])
    hollows = small_hollows(tree, every := built_arcs(tree), project.settings.layout.min_station_population)
    left = {arc for hollow in hollows for arc in hollow.arcs}
    if not (every := [arc for arc in every if arc not in left]):
        raise InputError(_("Every station would serve too few people. Lower layout.min_station_population."))
    built = [arc for arc in every if town.use[arc >> 1] != DRAWN]
    tail, head = (np.array([ends[arc] for arc in built], int) for ends in (arcs.tail, arcs.head))
    wet = np.array([tree.out[arcs.tail[arc]] == arc for arc in built], bool)
    sides, sidewalk = (town.network.fields[name][np.array(built, int) >> 1] for name in ("sides", "sidewalk"))
    collectors = collector_lines(
        survey.collectors, np.stack([xy[tail], xy[head]], axis=1), ~wet, sides, sidewalk
    )

    touched = [arcs.head[arc] for arc in every]
    stations = sorted(set(tree.stations()).intersection(touched).difference(town.drawn_mains))
    taken = {station.name for station in project.settings.station}
    taken.update(survey.force_mains.fields["station"] if survey.force_mains else ())
    names = _station_names(stations, taken, last.names if last else {})
    routes = [_corners(xy[tree.lifts.route(node, tree.next[node])]) for node in stations]
    mains = main_lines(survey.force_mains, routes, [names[node] for node in stations])
    touched += {tree.next[node] for node in stations} & {arcs.tail[arc] for arc in every}
    outlets = xy[np.intersect1d(town.outlets, touched).astype(int)]
    manholes = survey.manholes or outlet_points(outlets)
    survey = replace(survey, collectors=collectors, force_mains=mains, manholes=manholes)
    if left:
        survey = only_served(survey, partial(_drains_elsewhere, town.network, [arc >> 1 for arc in left]))
    project = _without_hollows(project, hollows, sum(arcs.people))
    system = design_survey(
        _without_surge(project, mains), survey, progress, last=last.system if last else None
    )
    return Designed(system, project, hollows, names)


def _station_names(stations: list[int], taken: set[str], earlier: dict[int, str]) -> dict[int, str]:
    """Number the stations with no gap. As far as that allows, each keeps the name that it had.

    >>> _station_names([4, 7, 9], {"EEE-2"}, {5: "EEE-1", 7: "EEE-3", 9: "EEE-5"})
    {4: 'EEE-1', 7: 'EEE-3', 9: 'EEE-4'}
    """
    unused = (name for name in map("EEE-{}".format, itertools.count(1)) if name not in taken)
    names = dict.fromkeys(itertools.islice(unused, len(stations)))
    kept = {node: earlier[node] for node in stations if earlier.get(node) in names}
    held = set(kept.values())
    spare = (name for name in names if name not in held)
    return {node: kept.get(node) or next(spare) for node in stations}


def _drains_elsewhere(network: Network, stretches: list[int], xy: Floats) -> Flags:
    near = serving_stretch(network, xy)
    return ~np.isin(near.segment, stretches) | (near.distance_m > SERVICE_REACH_M)


def _without_hollows(project: Project, hollows: Sequence[Hollow], people: float) -> Project:
    if not (hollows and people):
        return project
    demand, share = project.settings.demand, 1 - sum(hollow.people for hollow in hollows) / people
    names = "population_initial", "population_final"
    served = {name: round(given * share) for name in names if (given := getattr(demand, name))}
    return replace(project, settings=replace(project.settings, demand=replace(demand, **served)))


def _without_surge(project: Project, mains: Features | None) -> Project:
    """Water hammer takes time and changes no figure that a layout reports."""
    given = {station.name: station for station in project.settings.station}
    named = {
        name: project.settings.usual_station(name)
        for name in (mains.fields["station"] if mains else ())
        if name
    }
    stations = tuple(replace(each, surge=SurgeSettings(enabled=False)) for each in (named | given).values())
    return replace(project, settings=replace(project.settings, station=stations))


def built_arcs(tree: Tree) -> list[int]:
    arcs = tree.arcs
    return [
        arc
        for arc in tree.way
        if arcs.dry[arc] or (tree.out[arcs.tail[arc]] == arc and tree.laid(arcs.tail[arc]))
    ]


def _corners(xy: np.ndarray) -> np.ndarray:
    """Drop the vertices at which a line runs straight on."""
    return xy[[True, *(project_on(xy[1:-1], xy[:-2], xy[2:])[1] > _MAIN_OFFSET_M), True]]
