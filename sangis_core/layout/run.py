"""From a project with streets to a designed layout, and the plain layouts to hold it against."""

import gc
import itertools
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats
from sangis_core.costs import cost_model
from sangis_core.figures import figure
from sangis_core.findings import SEVERITY_LABELS, Finding
from sangis_core.i18n import N_, _, language
from sangis_core.layout import search, starts
from sangis_core.layout.arcs import Arcs
from sangis_core.layout.designing import Designed, built_arcs, design_tree, design_within_depth, rank
from sangis_core.layout.graph import STRUCTURE
from sangis_core.layout.homes import with_homes_of
from sangis_core.layout.inputs import Inputs, read_inputs
from sangis_core.layout.lifts import Lifts
from sangis_core.layout.stations import (
    StationFigures,
    alternatives,
    close_stations,
    hollow_findings,
    station_figures,
)
from sangis_core.layout.streets import Streets
from sangis_core.layout.town import make_town
from sangis_core.layout.tree import Tree
from sangis_core.network import lengths_m
from sangis_core.progress import Progress, part
from sangis_core.project import Project
from sangis_core.survey import Survey, unsure_m
from sangis_core.system import System
from sangis_core.tables import Tables

_SAME_M = 0.1
_VACANT = {
    False: N_(
        "{length:,.0f} m of streets have no building and got no collector. "
        "To serve any of them, set its sewer field to yes."
    ),
    True: N_(
        "{length:,.0f} m of sidewalks or streets have no building and got no collector. "
        "To serve any of them, set its street's sewer field to yes."
    ),
}
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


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
class OnSite:
    """A hollow that is left for on-site treatment."""

    people: float
    segments: Floats


@dataclass(frozen=True)
class Outcome:
    project: Project
    """As given, but for the people and homes that are left out and the smoothing of a coarse terrain."""
    survey: Survey
    """With all the collectors and force mains."""
    figures: dict[str, Figures]
    comparable: bool
    """Whether the shortest paths within depth were designed, and for the same people."""
    stations: tuple[StationFigures, ...]
    on_site: tuple[OnSite, ...]
    findings: tuple[Finding, ...]
    language: str


class _Meter:
    """Passes progress on, and can repeat the last report so that a long step may be cancelled."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._last = progress, (0.0, "")
        self.stopped = False
        """Whether the callback has raised."""

    def report(self, fraction: float, step: str) -> None:
        self._last = fraction, step
        self.pulse()

    def pulse(self, *_inner: object) -> None:
        self.stopped = True
        self._progress(*self._last)
        self.stopped = False


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """The search makes millions of tuples and no cycles, and each full collection walks the whole town."""
    first, *later = gc.get_threshold()
    if raised := 0 < first < _OBJECTS_BETWEEN_COLLECTIONS:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *later)
    try:
        yield
    finally:
        if raised:
            gc.set_threshold(first, *later)


@_seldom_collecting()
def run_layout(project: Project, progress: Progress) -> Outcome:
    """Lay out the network, in the language in use."""
    meter = _Meter(progress)
    meter.report(0, _("Reading the layers"))
    project, inputs = _read(project)
    settings, given = project.settings, project.settings.input
    tables = Tables(
        project.folder, project.table_cells, fields=vars(given.fields), ignored=given.ignore_fields
    )
    costs = cost_model(settings, tables, inputs.survey.zones)
    meter.report(0.02, _("Placing the manholes"))
    town = make_town(inputs, settings, costs, meter.pulse)
    meter.report(0.05, _("Placing the manholes"))
    arcs, lifts = Arcs(town, settings, costs, meter.pulse), Lifts(town, settings, costs)

    meter.report(0.06, _("Improving the layout"))
    tree = Tree(arcs, lifts, starts.following_ground(arcs, lifts), meter.pulse)
    search.improve(tree, part(meter.report, 0.07, 0.64))
    meter.report(0.64, _("Designing the layout"))
    best = design_within_depth(project, tree, meter.pulse)

    arcs.relax()
    figures, remarks, comparable = dict[str, Figures](), list[Finding](), False
    try:
        plain, with_stations = _shortest_paths(project, arcs, lifts, meter, figures)
        comparable = abs(with_stations.people_left - best.people_left) < 1
        if rank(with_stations) < rank(best) and not (with_stations.hollows or best.hollows):
            tree, best = plain, with_stations
    except Exception as error:  # whatever goes wrong in a mere comparison, the layout stands
        if meter.stopped:
            raise
        message = _(
            "The shortest paths could not be designed, so the layout is not compared with them ({reason})",
            reason=str(error) or type(error).__name__,
        )
        remarks.append(Finding("comparison_failed", "note", inputs.source, message))
    meter.report(0.98, _("Reviewing the stations"))
    arcs.relax()
    tree.refresh()

    system, stations = best.system, station_figures(best.system, tree)
    served, left_out = with_homes_of(best.project, inputs.as_read, system.survey)
    findings = [
        *town.findings,
        *remarks,
        *left_out,
        *_structures(tree, inputs.streets),
        *_vacant(tree, inputs.source),
    ]
    findings += hollow_findings(tree, best.hollows, settings.layout.min_station_population)
    findings += alternatives(tree, stations, inputs.boundary, unsure_m(inputs.terrain))
    findings += close_stations(tree, stations)
    findings += [each for each in system.findings if not each.code.startswith("surge_")]  # not studied here
    findings.sort(key=lambda finding: list(SEVERITY_LABELS).index(finding.severity))
    xy = town.network.nodes.xy
    return Outcome(
        project=served,
        survey=system.survey,
        figures={"layout": _figures(system)} | dict(sorted(figures.items())),
        comparable=comparable,
        stations=stations,
        on_site=tuple(
            OnSite(each.people, xy[[(arcs.tail[arc], arcs.head[arc]) for arc in each.arcs]])
            for each in best.hollows
        ),
        findings=tuple(findings),
        language=language(),
    )


def _shortest_paths(
    project: Project, arcs: Arcs, lifts: Lifts, meter: _Meter, figures: dict[str, Figures]
) -> tuple[Tree, Designed]:
    """Design that tree at any depth and then within depth, and add each one's figures as they come."""
    step = _("Designing the shortest paths")
    meter.report(0.73, step)
    tree = Tree(arcs, lifts, starts.shortest_paths(arcs, lifts), meter.pulse)
    figures["shortest_path_gravity"] = _figures(design_tree(project, tree, meter.pulse).system)
    meter.report(0.75, step)
    search.cure(tree)
    search.drop_stations(tree, tree.stations(), lambda done, _step: meter.report(0.8 + 0.1 * done, step))
    meter.report(0.9, step)
    designed = design_within_depth(project, tree, meter.pulse)
    figures["shortest_path"] = _figures(designed.system)
    return tree, designed


def _read(project: Project) -> tuple[Project, Inputs]:
    """A raster in whole metres is smoothed, here and in the project that is written."""
    given = project.settings
    wanted = given.input.smooth_terrain is not False
    smooth = replace(project, settings=replace(given, input=replace(given.input, smooth_terrain=wanted)))
    inputs = read_inputs(smooth)
    return smooth if unsure_m(inputs.terrain) else project, inputs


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


def _vacant(tree: Tree, source: str) -> Iterator[Finding]:
    town = tree.arcs.town
    if len(town.vacant):
        built = cKDTree(town.network.point_on(np.array(built_arcs(tree)) >> 1))
        left = town.vacant[built.query(town.vacant.mean(axis=1))[0] > _SAME_M]
        if length_m := float(lengths_m(left).sum()):
            message = _(_VACANT[bool(town.network.fields["sidewalk"].any())], length=length_m)
            x, y = left[lengths_m(left).argmax()].mean(axis=0).tolist()
            yield Finding("street_vacant", "note", source, message, length_m, x=x, y=y)


def _structures(tree: Tree, streets: Streets) -> Iterator[Finding]:
    """Report each bridge or tunnel that a pipe follows."""
    arcs, network = tree.arcs, tree.arcs.town.network
    routes = (tree.lifts.route(node, tree.next[node]) for node in tree.stations() if arcs.free[node])
    pumped = {step for route in routes for step in itertools.pairwise(route)}
    used = {arc >> 1 for arc in built_arcs(tree)}
    used.update(arc >> 1 for arc, step in enumerate(zip(arcs.tail, arcs.head, strict=True)) if step in pumped)
    edges = np.array([edge for edge in sorted(used) if arcs.town.use[edge] >= STRUCTURE], int)
    message = _(
        "A pipe follows this bridge or tunnel, and was laid under the ground that the terrain gives. "
        "Design the crossing, or set the line's sewer field to no."
    )
    for label, xy in {streets.label_at(xy): xy for xy in network.point_on(edges)}.items():
        yield Finding("structure_crossed", "note", label, message, x=float(xy[0]), y=float(xy[1]))
