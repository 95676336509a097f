"""What an engineer needs to defend each station: its people, its cost, and what would do without it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull, QhullError, cKDTree

from sangis_core.arrays import Flags, Floats
from sangis_core.figures import figure, internal
from sangis_core.findings import Finding
from sangis_core.i18n import N_, _
from sangis_core.layout.escapes import escapes
from sangis_core.layout.search import past_limit_by_gravity_m
from sangis_core.layout.starts import spare_depth_m
from sangis_core.layout.town import DRAWN
from sangis_core.layout.tree import Tree
from sangis_core.network import pairs_within, steps
from sangis_core.survey import Features
from sangis_core.system import System

_ON_BOUNDARY_M = 15.0
_NEARLY_M = 0.5


@dataclass(frozen=True)
class StationFigures:
    name: str = figure(N_("Station"))
    people: float = figure(N_("People"), 0)
    """At the end of the plan, with those whose sewage other stations bring."""
    flow_ls: float = figure(N_("Pumped flow"), 1)
    main_m: float = figure(N_("Force main"), 0)
    cost_brl: float = figure(N_("Works and energy"), 0)
    per_person_brl: float = figure(N_("For each person"), 0)
    xy: Floats = internal()


@dataclass(frozen=True)
class Hollow:
    """Streets that are left for on-site treatment."""

    people: float
    arcs: list[int]
    lowest: int


def station_figures(system: System) -> tuple[StationFigures, ...]:
    """Return the stations, the dearest for each person first."""
    if (sewers := system.sewers) is None:
        return ()
    network, costs = sewers.network, {each.name: each for each in system.budget.stations}
    people = np.bincount(network.basin, sewers.loads[1].people, len(network.outlets))
    found = []
    for main in sorted(system.mains.values(), key=lambda main: main.tier):
        if main.basin is None or not (cost := costs.get(main.station)):
            continue
        if main.end_node is not None:
            people[network.node_basin[main.end_node]] += people[main.basin]
        count, cost_brl = float(people[main.basin]), cost.works_brl + cost.energy_brl
        figures = StationFigures(
            name=main.station,
            people=count,
            flow_ls=system.stations[main.station].pumps.flow_ls,
            main_m=float(main.chainage_m[-1]),
            cost_brl=cost_brl,
            per_person_brl=cost_brl / max(count, 1),
            xy=main.xy[0],
        )
        found.append(figures)
    return tuple(sorted(found, key=lambda each: -each.per_person_brl))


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
    spare_m, on_edge, nodes = spare_depth_m(arcs), _on_edge(xy, boundary), cKDTree(xy)
    for station in stations:
        if not arcs.free[node := int(nodes.query(station.xy)[1])]:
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
        if 0 < (past_m := past_limit_by_gravity_m(tree, node)) <= _NEARLY_M + unsure_m / 2:
            message = _(
                "A sewer about {depth:.1f} m deep would replace it. Survey that way, or allow that depth, "
                "before you keep the station.",
                depth=arcs.rules.max_depth_m + max(past_m, 0.1),
            )
            x, y = station.xy.tolist()
            yield Finding("station_in_doubt", "note", station.name, message, x=x, y=y)


def _on_edge(xy: Floats, boundary: Features | None) -> Flags:
    """With no boundary, the edge is the outline of the streets."""
    on_edge = np.zeros(len(xy), bool)
    try:
        sides = steps(boundary.xy, boundary.owner)[0] if boundary else xy[ConvexHull(xy).simplices]
    except QhullError:  # a single street
        return on_edge
    on_edge[pairs_within(xy, sides, _ON_BOUNDARY_M)[0]] = True
    return on_edge
