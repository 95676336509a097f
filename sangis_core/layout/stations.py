"""What an engineer needs to defend each station: its people, its cost, and what would do without it."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

import numpy as np
from scipy.spatial import ConvexHull, QhullError, cKDTree

from sangis_core.arrays import Flags, Floats
from sangis_core.figures import figure, internal
from sangis_core.findings import Finding
from sangis_core.i18n import N_, _
from sangis_core.layout.escapes import escapes
from sangis_core.layout.search import without_station
from sangis_core.layout.starts import spare_depth_m
from sangis_core.layout.town import DRAWN
from sangis_core.layout.tree import Tree
from sangis_core.network import pairs_within, steps
from sangis_core.survey import Features
from sangis_core.system import System

_ON_BOUNDARY_M = 15.0
_NEARLY_M = 0.5
_CLOSE_M = 150.0


@dataclass(frozen=True)
class StationFigures:
    name: str = figure(N_("Station"))
    people: float = figure(N_("People"), 0)
    """At the end of the plan, with those whose sewage other stations bring."""
    flow_ls: float = figure(N_("Pumped flow"), 1)
    main_m: float = figure(N_("Force main"), 0)
    cost_brl: float = figure(N_("Works and energy"), 0)
    per_person_brl: float = figure(N_("For each person"), 0)
    reason: str = figure(N_("Without it"))
    xy: Floats = internal()
    node: int = internal()
    past_m: float = internal()
    """How far past the greatest depth a sewer in its place would go."""


@dataclass(frozen=True)
class Hollow:
    """Streets that are left for on-site treatment."""

    people: float
    arcs: list[int]
    lowest: int


def station_figures(system: System, tree: Tree) -> tuple[StationFigures, ...]:
    """Return the stations, the dearest for each person first."""
    if (sewers := system.sewers) is None:
        return ()
    network, costs = sewers.network, {each.name: each for each in system.budget.stations}
    people = np.bincount(network.basin, sewers.loads[1].people, len(network.outlets))
    found, nodes = [], cKDTree(tree.arcs.town.network.nodes.xy)
    for main in sorted(system.mains.values(), key=lambda main: main.tier):
        if main.basin is None or not (cost := costs.get(main.station)):
            continue
        if main.end_node is not None:
            people[network.node_basin[main.end_node]] += people[main.basin]
        count, cost_brl = float(people[main.basin]), cost.works_brl + cost.energy_brl
        reason, past_m = _reason(tree, node := int(nodes.query(main.xy[0])[1]))
        figures = StationFigures(
            name=main.station,
            people=count,
            flow_ls=system.stations[main.station].pumps.flow_ls,
            main_m=float(main.chainage_m[-1]),
            cost_brl=cost_brl,
            per_person_brl=cost_brl / max(count, 1),
            reason=reason,
            xy=main.xy[0],
            node=node,
            past_m=past_m,
        )
        found.append(figures)
    return tuple(sorted(found, key=lambda each: -each.per_person_brl))


def _reason(tree: Tree, node: int) -> tuple[str, float]:
    """Say what gravity would take in place of a station, and return how far past the greatest depth."""
    if not tree.arcs.free[node]:
        return _("(drawn by you)"), inf
    past_m, under_m, rise_brl = without_station(tree, node)
    if past_m == inf:
        return _("no street leads out by gravity"), inf
    if under_m:
        return _("a sewer {depth:.2f} m below the collector that it joins", depth=under_m), inf
    if not past_m and rise_brl > 0:
        return _("deep sewers, R$ {cost:,.0f} dearer", cost=max(round(rise_brl, -3), 1000)), inf
    past_m = max(past_m, 0.1)  # with none, it was the full design that found the sewer too deep
    return _("a sewer {depth:.1f} m deep", depth=tree.arcs.rules.max_depth_m + past_m), past_m


def small_hollows(tree: Tree, built: list[int], least: float) -> list[Hollow]:
    """Return all that drains to each new station of too few people, unless the user drew any of it."""
    arcs, ending = tree.arcs, dict[int, list[int]]()
    for arc in built:
        ending.setdefault(arcs.head[arc], []).append(arc)
    found, taken = [], set[int]()
    for station in (
        sorted(tree.stations(), key=lambda node: len(tree.path(node, len(tree.out)))) if least else ()
    ):
        if station in taken:
            continue
        nodes = tree.upstream(station)
        own = [arc for node in nodes for arc in ending.get(node, ())]
        people = sum(arcs.people[arc >> 1] for arc in own)
        fixed = any(arcs.town.use[arc >> 1] == DRAWN for arc in own) or not all(
            arcs.free[node] for node in nodes
        )
        if people < least and not fixed and not any(arcs.node_final[node] for node in nodes):
            found.append(Hollow(people, own, station))
            taken.update(nodes)
    return found


def hollow_findings(tree: Tree, hollows: list[Hollow], least: float) -> Iterator[Finding]:
    for number, hollow in enumerate(hollows, 1):
        message = _(
            "A station here would serve {people:,.0f} people, so its {length:,.0f} m of streets got no "
            "collector "
            "and its people were taken off the population. Plan on-site treatment for them.",
            people=hollow.people,
            length=sum(tree.arcs.length_m[arc >> 1] for arc in hollow.arcs),
        )
        x, y = tree.arcs.town.network.nodes.xy[hollow.lowest].tolist()
        element = _("Hollow {number}", number=number)
        yield Finding("on_site_treatment", "warning", element, message, hollow.people, least, x=x, y=y)


def alternatives(
    tree: Tree, stations: tuple[StationFigures, ...], boundary: Features | None, unsure_m: float
) -> Iterator[Finding]:
    """Tell where an outlet on the boundary, or a little more depth, could spare a station."""
    arcs, xy = tree.arcs, tree.arcs.town.network.nodes.xy
    spare_m, on_edge = spare_depth_m(arcs), _on_edge(xy, boundary)
    for station in stations:
        if not arcs.free[node := station.node]:
            continue
        exits = (way.node for way in escapes(arcs, node, spare_m) if on_edge[way.node])
        if (place := node if on_edge[node] else next(exits, None)) is not None:
            message = _(
                "Its sewage can reach the edge of the area here by gravity, {distance:,.0f} m away, with "
                "the ground "
                "at {level:.1f} m. If a sewer beyond can take it, an outlet here replaces the station.",
                distance=float(np.hypot(*(xy[place] - station.xy))),
                level=arcs.ground_m[place],
            )
            x, y = xy[place].tolist()
            yield Finding(
                "outlet_would_replace_station", "note", station.name, message, station.cost_brl, x=x, y=y
            )
        if station.past_m <= _NEARLY_M + unsure_m / 2:
            message = _(
                "A sewer about {depth:.1f} m deep would replace it. Survey that way, or allow that depth, "
                "before you keep the station.",
                depth=arcs.rules.max_depth_m + station.past_m,
            )
            x, y = station.xy.tolist()
            yield Finding("station_in_doubt", "note", station.name, message, x=x, y=y)


def close_stations(tree: Tree, stations: tuple[StationFigures, ...]) -> Iterator[Finding]:
    """Tell of new stations that a short way across private land might join."""
    places = cKDTree(np.reshape([each.xy for each in stations], (-1, 2)))
    for pair in sorted(places.query_pairs(_CLOSE_M)):
        low, high = sorted((stations[i] for i in pair), key=lambda each: tree.arcs.ground_m[each.node])
        if tree.arcs.free[high.node]:
            distance_m, (x, y) = float(np.hypot(*(high.xy - low.xy))), high.xy.tolist()
            message = _(
                "It stands {distance:.0f} m from {other}, whose ground is {fall:.1f} m lower. If a sewer may "
                "pass between them, draw that easement: one station may then do for both.",
                distance=distance_m,
                other=low.name,
                fall=tree.arcs.ground_m[high.node] - tree.arcs.ground_m[low.node],
            )
            yield Finding("stations_close", "note", high.name, message, distance_m, x=x, y=y)


def _on_edge(xy: Floats, boundary: Features | None) -> Flags:
    """With no boundary, the edge is the outline of the streets."""
    on_edge = np.zeros(len(xy), bool)
    try:
        sides = steps(boundary.xy, boundary.owner)[0] if boundary else xy[ConvexHull(xy).simplices]
    except QhullError:  # a single street
        return on_edge
    on_edge[pairs_within(xy, sides, _ON_BOUNDARY_M)[0]] = True
    return on_edge
