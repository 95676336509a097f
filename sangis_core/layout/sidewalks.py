"""Put a collector under each sidewalk, and offer ways across streets and across the middle of avenues.

Those ways are easements, so the search builds only the ones that it needs.
"""

from collections.abc import Callable, Iterator
from math import atan2, cos, hypot, sin, tau
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Flags, Floats
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.layout.graph import EASEMENT, KIND, SERVED, Graph, make_graph
from sangis_core.layout.noding import merge_nodes, split_crossings
from sangis_core.layout.streets import Streets
from sangis_core.network import crossings, lengths_m, pairs_within
from sangis_core.project import LayoutSettings

_BEHIND_KERB_M = 1.0
_SHARP_SINE = 0.3
_LONGEST_MITRE = 3.0
"""In offsets: how far a corner may stand from the junction of two streets that meet at a sharp angle."""
_SAME_MANHOLE_M = 2.0
_MOST_PASSES = 8
_AVENUE_M = 60.0


class _Arm(NamedTuple):
    """A street, as seen from one of its ends."""

    angle: float
    end: int
    offset_m: float
    length_m: float


def under_sidewalks(
    graph: Graph, streets: Streets, settings: LayoutSettings, collectors: Floats, pulse: Callable[[], None]
) -> Graph:
    """Return the graph with two stretches, which serve one side each, for each that the settings part.

    Sidewalks stop short of the segments of drawn ``collectors``, and are joined to their manholes.
    """
    drawn = streets.under(graph.segments)
    parted = _parted(graph.kind, streets.position[drawn], settings)
    if not parted.any():
        return graph
    width_m = np.where(np.isnan(streets.width_m[drawn]), settings.street_width_m, streets.width_m[drawn])
    offset_m = np.where(parted, width_m / 2 + _BEHIND_KERB_M, 0).tolist()
    arms: list[list[_Arm]] = [[] for _node in graph.xy]
    for edge, (ends, length_m) in enumerate(
        zip(graph.ends.tolist(), lengths_m(graph.segments).tolist(), strict=True)
    ):
        for side, node in enumerate(ends):
            east, north = graph.xy[ends[1 - side]] - graph.xy[node]
            arms[node].append(_Arm(atan2(north, east), 2 * edge + side, offset_m[edge], length_m))
    for node, arm in _drawn_arms(graph, collectors):
        arms[node].append(arm)
    left, right = np.zeros((2, graph.ends.size + 1, 2))
    ways = [way for node, each in enumerate(arms) for way in _corners(graph, node, sorted(each), left, right)]
    first = 2 * np.flatnonzero(parted)
    pipes = np.concatenate(
        [np.stack([one[first], other[first + 1]], axis=1) for one, other in ((left, right), (right, left))]
    )
    segments = np.concatenate([graph.segments[~parted], pipes, np.reshape(ways, (-1, 2, 2))])
    kinds = [graph.kind[~parted], _kinds(len(pipes), SERVED, 1, True), _kinds(len(ways), EASEMENT, 0, False)]
    graph = make_graph(segments, np.concatenate(kinds), graph.pins)
    for _pass in range(_MOST_PASSES):  # the corners of close junctions overlap, and merging them bends pipes
        pulse()
        before, graph = graph, merge_nodes(split_crossings(graph), _SAME_MANHOLE_M)
        if np.array_equal(before.segments, graph.segments):
            break
    return graph


def _parted(kind: np.ndarray, position: np.ndarray, settings: LayoutSettings) -> Flags:
    wanted = np.where(position == "", settings.position, position) == "sidewalks"
    return wanted & (kind["use"] == SERVED) & (kind["sides"] == 2) & (kind["level"] == 0)


def assumed_widths(streets: Streets, settings: LayoutSettings, source: str) -> Iterator[Finding]:
    """Tell of the streets whose sidewalks are placed by the usual width."""
    assumed = _parted(streets.kind, streets.position, settings) & np.isnan(streets.width_m)
    if length_m := float(lengths_m(streets.segments[assumed]).sum()):
        message = _(
            "{length:,.0f} m of streets give no width, and were taken as {width:g} m between kerbs. "
            "Fill in the field width_m, or set layout.street_width_m.",
            length=length_m,
            width=settings.street_width_m,
        )
        yield Finding("street_width_assumed", "note", source, message, length_m)


def _drawn_arms(graph: Graph, segments: Floats) -> Iterator[tuple[int, _Arm]]:
    """Yield the drawn pipes that meet each node. Their corners go to a spare place, past the graph's ends."""
    both_ways = np.concatenate([segments, segments[:, ::-1]])
    distance_m, nodes = cKDTree(graph.xy).query(both_ways[:, 0])
    for (start, end), node in zip(both_ways[distance_m == 0], nodes[distance_m == 0].tolist(), strict=True):
        east, north = (end - start).tolist()
        yield node, _Arm(atan2(north, east), graph.ends.size, 0.0, hypot(east, north))


def _kinds(count: int, use: int, sides: float, sidewalk: bool) -> np.ndarray:
    return np.array([(use, 0, sides, sidewalk)] * count, KIND)


def _corners(graph: Graph, node: int, arms: list[_Arm], left: Floats, right: Floats) -> Iterator[Floats]:
    """Fill in where each arm's sidewalks start, and yield the ways across the junction."""
    centre = graph.xy[node]
    if len(arms) == 1:
        across = arms[0].offset_m * np.array([-sin(arms[0].angle), cos(arms[0].angle)])
        left[arms[0].end], right[arms[0].end] = (centre + across).round(3), (centre - across).round(3)
    for arm, following in zip(arms, [*arms[1:], arms[0]], strict=True) if len(arms) > 1 else ():
        if arm.offset_m or following.offset_m:
            left[arm.end] = right[following.end] = (centre + _corner(arm, following)).round(3)
    keeps_centre = graph.pinned[node] or not all(arm.offset_m for arm in arms)
    for arm in (arm for arm in arms if arm.offset_m):
        ends = left[arm.end], right[arm.end]
        yield from [np.array([centre, end]) for end in ends] if keeps_centre else [np.array(ends)]


def _corner(arm: _Arm, following: _Arm) -> Floats:
    """Return where the sidewalks meet between an arm and the next one anticlockwise."""
    own_m, other_m = arm.offset_m or following.offset_m, following.offset_m or arm.offset_m
    turn = (following.angle - arm.angle) % tau
    if abs(sin(turn)) > _SHARP_SINE:
        along_m = (other_m + own_m * cos(turn)) / sin(turn)
    else:
        own_m = (own_m + other_m) / 2
        along_m = own_m * cos(turn / 2) / max(sin(turn / 2), 1e-6)
    most_m = min(_LONGEST_MITRE * own_m, max(own_m, min(arm.length_m, following.length_m) / 2))
    if abs(along_m) > most_m:
        own_m, along_m = own_m * most_m / abs(along_m), np.sign(along_m) * most_m
    return along_m * np.array([cos(arm.angle), sin(arm.angle)]) + own_m * np.array(
        [-sin(arm.angle), cos(arm.angle)]
    )


def across_avenues(graph: Graph) -> Graph:
    """Offer a way from each manhole of a dual carriageway to the nearest of its other half."""
    halves = (graph.kind["use"] == SERVED) & (graph.kind["sides"] == 1)
    if len(nodes := np.unique(graph.ends[halves])) < 2:
        return graph
    pairs = nodes[cKDTree(graph.xy[nodes]).query_pairs(_AVENUE_M, output_type="ndarray")]
    # The halves may meet at the avenue's ends, so they are told apart by where they lie.
    heading = np.zeros((len(graph.xy), 2))
    heading[graph.ends[halves]] = (
        np.diff(graph.segments[halves], axis=1) / lengths_m(graph.segments[halves])[:, None, None]
    )
    step = np.diff(graph.xy[pairs], axis=1)[:, 0]
    aside_m = np.abs(heading[pairs, 0] * step[:, None, 1] - heading[pairs, 1] * step[:, None, 0]).min(axis=1)
    pairs = pairs[aside_m > np.maximum(np.hypot(*step.T) / 4, 2 * _SAME_MANHOLE_M)]
    barring = (graph.kind["use"] != EASEMENT) | (graph.kind["level"] != 0)  # a bus lane may lie between
    pairs = np.delete(pairs, crossings(graph.xy[pairs], graph.segments[barring])[0], axis=0)
    node, way, _fraction, _distance_m = pairs_within(graph.xy, graph.xy[pairs], _SAME_MANHOLE_M)
    pairs = np.delete(pairs, way[np.all(pairs[way] != node[:, None], axis=1)], axis=0)
    pairs = pairs[np.argsort(lengths_m(graph.xy[pairs]), kind="stable")]
    pairs = pairs[np.unique(np.unique(pairs.ravel(), return_index=True)[1] // 2)]
    one, other, _fraction = crossings(graph.xy[pairs], graph.xy[pairs])
    ways = graph.xy[np.delete(pairs, np.maximum(one, other), axis=0)]
    return split_crossings(graph.plus(ways, _kinds(len(ways), EASEMENT, 0, False)))
