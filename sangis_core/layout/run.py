"""From a project with streets to a designed layout, and the plain layouts to hold it against."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.costs import cost_model
from sangis_core.figures import figure
from sangis_core.findings import SEVERITY_LABELS, Finding
from sangis_core.i18n import N_, _, language
from sangis_core.layout import search, starts
from sangis_core.layout.arcs import Arcs
from sangis_core.layout.features import collector_lines, main_lines, outlet_points
from sangis_core.layout.graph import STRUCTURE
from sangis_core.layout.inputs import read_inputs
from sangis_core.layout.lifts import Lifts
from sangis_core.layout.streets import Streets
from sangis_core.layout.town import DRAWN, make_town
from sangis_core.layout.tree import Tree
from sangis_core.network import project_on
from sangis_core.pipeline import design_survey
from sangis_core.progress import Progress, part
from sangis_core.project import Project, StationSettings, SurgeSettings
from sangis_core.survey import Features, Survey
from sangis_core.system import System
from sangis_core.tables import Tables

_ROUNDS = 6
"""The most designs of one tree, while its depth limits are tightened."""
_MARGIN_M = 0.02
_MAIN_OFFSET_M = 0.01


@dataclass(frozen=True)
class Figures:
    """One layout, as designed."""

    length_m: float = figure(N_("Collectors"), 0)
    deepest_m: float = figure(N_("Deepest point"))
    too_deep: int = figure(N_("Stretches past the greatest depth"), 0)
    stations: int = figure(N_("Lift stations"), 0)
    force_mains_m: float = figure(N_("Force mains"), 0)
    cost_brl: float = figure(N_("Cost without stations"), 0)
    cost_with_stations_brl: float = figure(N_("Cost with stations and energy"), 0)


@dataclass(frozen=True)
class Outcome:
    project: Project
    """As given."""
    survey: Survey
    """With all the collectors and force mains."""
    figures: dict[str, Figures]
    findings: tuple[Finding, ...]
    language: str


def run_layout(project: Project, progress: Progress) -> Outcome:
    """Lay out the network, in the language in use."""
    progress(0, _("Reading the layers"))
    settings, inputs = project.settings, read_inputs(project)
    costs = cost_model(settings, Tables(project.folder, project.table_cells))
    progress(0.03, _("Placing the manholes"))
    town = make_town(inputs, settings, costs)
    arcs, lifts = Arcs(town, settings, costs), Lifts(town, settings, costs)

    progress(0.06, _("Designing the shortest paths"))
    plain = Tree(arcs, lifts, starts.shortest_paths(arcs, lifts))
    by_gravity = _design(project, plain)
    search.cure(plain)
    search.drop_stations(plain)
    progress(0.12, _("Designing the shortest paths"))
    with_stations = _design_within_depth(project, plain)

    arcs.relax()
    tree = Tree(arcs, lifts, starts.following_ground(arcs, lifts))
    search.improve(tree, part(progress, 0.18, 0.92))
    progress(0.92, _("Designing the layout"))
    system = _design_within_depth(project, tree)
    if _rank(with_stations) < _rank(system):
        tree, system = plain, with_stations

    findings = [*town.findings, *_structures(tree, inputs.streets)]
    findings += [each for each in system.findings if not each.code.startswith("surge_")]  # not studied here
    findings.sort(key=lambda finding: list(SEVERITY_LABELS).index(finding.severity))
    systems = {"layout": system, "shortest_path": with_stations, "shortest_path_gravity": by_gravity}
    figures = {name: _figures(each) for name, each in systems.items()}
    return Outcome(project, system.survey, figures, tuple(findings), language())


def _figures(system: System) -> Figures:
    sewers = system.sewers
    return Figures(
        length_m=sewers.summary.length_m if sewers else 0,
        deepest_m=sewers.summary.deepest_m if sewers else 0,
        too_deep=sum(finding.code == "depth_high" for finding in system.findings),
        stations=len(system.mains),
        force_mains_m=float(sum(main.chainage_m[-1] for main in system.mains.values())),
        cost_brl=system.budget.total_brl,
        cost_with_stations_brl=system.budget.total_with_stations_brl,
    )


def _rank(system: System) -> tuple[int, float]:
    faults = sum(finding.code in ("depth_high", "backwater") for finding in system.findings)
    return faults, system.budget.total_with_stations_brl


def _design_within_depth(project: Project, tree: Tree) -> System:
    """Design a tree. The search only estimates pumped flows, so a stretch may need a tighter limit."""
    arcs, best = tree.arcs, _design(project, tree)
    network, system = arcs.town.network, best
    stretches = cKDTree(network.point_on(np.arange(len(network))))
    for attempt in range(1, _ROUNDS):
        deep = [finding for finding in system.findings if finding.code == "depth_high"]
        edges = [int(stretches.query((finding.x, finding.y))[1]) for finding in deep]
        for edge, finding in zip(edges, deep, strict=True):
            arcs.tighten(edge, (finding.value or 0) - arcs.rules.max_depth_m + _MARGIN_M * attempt**2)
        if not deep:
            break
        before = list(tree.out)
        tree.refresh()
        search.cure(tree)
        search.drop_stations(tree)
        if tree.out != before:
            system = _design(project, tree)
            best = min(best, system, key=_rank)
    return best


def _design(project: Project, tree: Tree) -> System:
    town, arcs = tree.arcs.town, tree.arcs
    xy, survey = town.network.nodes.xy, town.survey
    built = [arc for arc in _built(tree) if town.use[arc >> 1] != DRAWN]
    tail, head = (np.array([ends[arc] for arc in built], int) for ends in (arcs.tail, arcs.head))
    wet = np.array([tree.out[arcs.tail[arc]] == arc for arc in built], bool)
    sides = town.network.fields["sides"][np.array(built, int) >> 1]
    collectors = collector_lines(survey.collectors, np.stack([xy[tail], xy[head]], axis=1), ~wet, sides)

    stations = [node for node in tree.stations() if node not in town.drawn_mains]
    taken = {station.name for station in project.settings.station}
    taken.update(survey.force_mains.fields["station"] if survey.force_mains else ())
    names = (name for name in map("EEE-{}".format, itertools.count(1)) if name not in taken)
    routes = [_corners(xy[tree.lifts.route(node, tree.next[node])]) for node in stations]
    mains = main_lines(survey.force_mains, routes, list(itertools.islice(names, len(routes))))
    touched = [arcs.head[arc] for arc in _built(tree)]
    touched += {tree.next[node] for node in stations} & {arcs.tail[arc] for arc in _built(tree)}
    outlets = xy[np.intersect1d(town.outlets, touched).astype(int)]
    manholes = survey.manholes or outlet_points(outlets)
    survey = replace(survey, collectors=collectors, force_mains=mains, manholes=manholes)
    return design_survey(_without_surge(project, mains), survey)


def _without_surge(project: Project, mains: Features | None) -> Project:
    """Water hammer takes time and changes no figure that a layout reports."""
    given = {station.name: station for station in project.settings.station}
    named = {name: StationSettings(name=name) for name in (mains.fields["station"] if mains else ()) if name}
    stations = tuple(replace(each, surge=SurgeSettings(enabled=False)) for each in (named | given).values())
    return replace(project, settings=replace(project.settings, station=stations))


def _built(tree: Tree) -> list[int]:
    arcs = tree.arcs
    return [
        arc
        for arc in tree.way
        if arcs.dry[arc] or (tree.out[arcs.tail[arc]] == arc and tree.laid(arcs.tail[arc]))
    ]


def _corners(xy: np.ndarray) -> np.ndarray:
    """Drop the vertices at which a line runs straight on."""
    return xy[[True, *(project_on(xy[1:-1], xy[:-2], xy[2:])[1] > _MAIN_OFFSET_M), True]]


def _structures(tree: Tree, streets: Streets) -> Iterator[Finding]:
    """Report each bridge or tunnel that a pipe follows."""
    arcs, network = tree.arcs, tree.arcs.town.network
    routes = (tree.lifts.route(node, tree.next[node]) for node in tree.stations() if arcs.free[node])
    pumped = {step for route in routes for step in itertools.pairwise(route)}
    used = {arc >> 1 for arc in _built(tree)}
    used.update(arc >> 1 for arc, step in enumerate(zip(arcs.tail, arcs.head, strict=True)) if step in pumped)
    edges = np.array([edge for edge in sorted(used) if arcs.town.use[edge] >= STRUCTURE], int)
    message = _(
        "A pipe follows this bridge or tunnel, and was laid under the ground that the terrain gives. "
        "Design the crossing, or set the line's sewer field to no."
    )
    for label, xy in {streets.label_at(xy): xy for xy in network.point_on(edges)}.items():
        yield Finding("structure_crossed", "note", label, message, x=float(xy[0]), y=float(xy[1]))
