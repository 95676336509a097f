"""Tie the drawn force mains to the basins that they empty and feed."""

import itertools
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Flags, Floats
from sangis_core.errors import InputError, Problem, raise_any
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.network.direction import MAIN_REACH_M
from sangis_core.network.doubts import SUSPECT_GAP_M
from sangis_core.network.ground import ground_along
from sangis_core.network.main_ends import usable_mains
from sangis_core.network.model import Network
from sangis_core.network.nearby import project, tree_of
from sangis_core.network.numbering import natural_key
from sangis_core.survey import Features, Log, Survey, Terrain

OUTFALL_CLEAR_M = 5.0


@dataclass(frozen=True)
class Main:
    """A force main as drawn, with the ground wherever it is known."""

    station: str
    basin: int | None
    """The basin that it empties; ``None`` when the project file gives its inflow."""
    end_node: int | None
    """``None`` at a final outfall."""
    xy: Floats
    chainage_m: Floats
    ground_chainage_m: Floats
    ground_m: Floats
    tier: int = 0
    """The most stations in series upstream of it."""
    turned: bool = False
    """True when it is drawn against the pumping."""


def link_mains(
    survey: Survey, network: Network | None, described: Collection[str], snap_m: float, log: Log | None = None
) -> list[Main]:
    """Return the mains, upstream first. Those of ``described`` stations may start away from any basin.

    Repairs go to the ``log``, and faults are raised together.
    """
    if (lines := survey.force_mains) is None:
        return []
    nodes, log = tree_of(network.nodes.xy) if network else None, log or Log()
    mains: list[Main] = []
    problems, reach_m = list[Problem](), max(snap_m, MAIN_REACH_M)
    lines = lines.take(usable_mains(lines, network.nodes.xy if network else np.empty((0, 2)), reach_m, log))
    if not lines:
        return []
    turned = _backwards(lines, network, described, reach_m)
    for feature in range(len(lines)):
        main = _link(lines, feature, survey.terrain, network, nodes, reach_m, turned[feature])
        if main.basin is None and main.station not in described:
            problems.append(lines.problem(feature, _unfed(main, network)))
        elif main.basin is not None and any(other.basin == main.basin for other in mains):
            problems.append(lines.problem(feature, _("another force main leaves the same outlet. Keep one.")))
        elif main.station and any(other.station == main.station for other in mains):
            problems.append(lines.problem(feature, _("another force main has the same station. Rename one.")))
        if network:
            problems += _review_ends(lines, feature, main, network, snap_m, log)
        mains.append(main)
    mains.sort(key=lambda main: -1 if main.basin is None else main.basin)
    taken = {main.station for main in mains}
    free = (name for name in map("EEE-{}".format, itertools.count(1)) if name not in taken)
    try:
        mains = _in_series([replace(main, station=main.station or next(free)) for main in mains], network)
    except InputError as error:
        problems += error.problems
    raise_any(problems)
    return mains


def _unfed(main: Main, network: Network | None) -> str:
    message = _(
        "the force main does not start at the outlet of a basin. "
        "Start it on the last manhole and draw it in the direction of pumping."
    )
    if not network:
        return message
    distance_m = np.hypot(*(network.nodes.xy[network.outlets] - main.xy[0]).T).min()
    return f"{message} {_('The nearest outlet is {distance:.1f} m away.', distance=distance_m)}"


def _review_ends(
    lines: Features, feature: int, main: Main, network: Network, snap_m: float, log: Log
) -> list[Problem]:
    """Note the ends that were tied across a gap, and doubt a final outfall that is close to another basin."""
    start = None if main.basin is None else int(network.outlets[main.basin])
    for node, xy in ((start, main.xy[0]), (main.end_node, main.xy[-1])):
        if node is not None and (gap_m := float(np.hypot(*(network.nodes.xy[node] - xy)))) > snap_m:
            message = _(
                "An end is {distance:.2f} m from manhole {name}, and was taken as joined to it.",
                distance=gap_m,
                name=network.nodes.name[node],
            )
            log.findings.append(lines.finding(feature, "ends_joined", "note", message, xy))
    if main.end_node is not None or np.hypot(*(network.nodes.xy - main.xy[-1]).T).min() <= MAIN_REACH_M:
        return []
    legs = network.legs
    distance_m = project(main.xy[-1], legs.start, legs.end)[1]
    distance_m[network.basin[legs.stretch] == main.basin] = np.inf
    name, gap_m = network.name[legs.stretch[distance_m.argmin()]], float(distance_m.min())
    if gap_m <= OUTFALL_CLEAR_M:
        message = _(
            "the force main ends beside stretch {name} but at no manhole. End it on a manhole, "
            "or more than {distance:g} m away for a final outfall.",
            name=name,
            distance=OUTFALL_CLEAR_M,
        )
        return [lines.problem(feature, message, main.xy[-1])]
    if gap_m <= SUSPECT_GAP_M:
        message = _(
            "It ends {distance:.2f} m from stretch {name}, and was taken as a final outfall. "
            "Extend it if it discharges there.",
            distance=gap_m,
            name=name,
        )
        log.findings.append(lines.finding(feature, "gap_suspected", "warning", message, main.xy[-1]))
    return []


def _backwards(lines: Features, network: Network | None, described: Collection[str], reach_m: float) -> Flags:
    """Return the mains that start far from any outlet, and end at one that no other main leaves."""
    if not network:
        return np.zeros(len(lines), bool)
    distance_m, outlet = tree_of(network.nodes.xy[network.outlets]).query(lines.ends)
    emptied = np.isin(outlet[:, 1], outlet[distance_m[:, 0] <= reach_m, 0])
    fed = np.array([station in described for station in lines.fields["station"]])
    return (distance_m[:, 0] > 2 * OUTFALL_CLEAR_M) & (distance_m[:, 1] <= reach_m) & ~emptied & ~fed


def turned_mains(mains: Iterable[Main]) -> Iterator[Finding]:
    """Report the mains that were drawn backwards."""
    message = _("The force main is drawn towards its station, and was turned. Confirm it.")
    for main in (main for main in mains if main.turned):
        yield Finding(
            "line_turned", "warning", main.station, message, x=float(main.xy[0, 0]), y=float(main.xy[0, 1])
        )


def _link(
    lines: Features,
    feature: int,
    terrain: Terrain | None,
    network: Network | None,
    nodes: cKDTree | None,
    reach_m: float,
    turned: bool,
) -> Main:
    xy = lines.vertices(feature)[:: -1 if turned else 1]
    xy = xy[np.append(True, np.hypot(*np.diff(xy, axis=0).T) > 1e-6)]
    level_m = terrain.levels(xy) if terrain else np.full(len(xy), np.nan)
    basin = end_node = None
    if network and nodes:
        distance_m = np.hypot(*(network.nodes.xy[network.outlets] - xy[0]).T)
        if distance_m.min() <= reach_m:
            basin = int(distance_m.argmin())
            level_m[0] = network.nodes.ground_m[network.outlets[basin]]
        gap_m, node = nodes.query(xy[-1])
        if gap_m <= reach_m:
            # Only a dry head can leave a manhole that is marked as an outlet, so the main discharges there.
            end_node = (
                None if network.nodes.fields["outlet"][node] and network.leaving[node] >= 0 else int(node)
            )
            level_m[-1] = network.nodes.ground_m[node]
    length_m = np.hypot(*np.diff(xy, axis=0).T)
    chainage_m, first = np.append(0, np.cumsum(length_m)), np.arange(len(length_m))
    inside = ground_along(terrain, xy, level_m, first, first + 1, length_m)[0]
    at_m = np.concatenate([chainage_m, chainage_m[inside.stretch] + inside.at_m])
    level_m = np.concatenate([level_m, inside.level_m])
    known = ~np.isnan(level_m)
    at_m, once = np.unique(at_m[known], return_index=True)
    station, ground_m = lines.fields["station"][feature], level_m[known][once]
    return Main(station, basin, end_node, xy, chainage_m, at_m, ground_m, turned=bool(turned))


def _in_series(mains: list[Main], network: Network | None) -> list[Main]:
    by_name = {main.station: main for main in mains}
    emptying = {main.basin: main.station for main in mains}
    feeders: dict[str, list[str]] = {name: [] for name in by_name}
    for main in mains:
        if network and main.end_node is not None and (basin := network.node_basin[main.end_node]) in emptying:
            feeders[emptying[basin]].append(main.station)
    order = TopologicalSorter(feeders)
    try:
        order.prepare()
    except CycleError as error:
        names = error.args[1][:-1]
        message = _(
            "The flow pumped by {names} comes back to the same station. End the main in another basin.",
            names=", ".join(names),
        )
        raise InputError(Problem(message, *by_name[names[0]].xy[-1].tolist())) from error
    in_order = []
    for tier, ready in enumerate(iter(order.get_ready, ())):
        in_order += [replace(by_name[name], tier=tier) for name in sorted(ready, key=natural_key)]
        order.done(*ready)
    return in_order
