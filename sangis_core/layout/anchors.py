"""Fit the streets to what is already decided: drawn collectors, manholes, force mains and outlets."""

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.errors import Problem, raise_any
from sangis_core.i18n import _
from sangis_core.layout.graph import EASEMENT, KIND, SERVED, Graph, as_complex, insert
from sangis_core.network import components, crossings, nearest_within, point_at, project_on, sine, steps
from sangis_core.survey import Features

REACH_M = 8.0
"""What lies this close to a centre line is in that street."""
_ON_PIPE_M = 0.3
_FARTHEST_OUTLET_M = 3000.0
_ACROSS = 0.5
"""The sine of 30°. A street at a smaller angle runs along a collector."""


def pin(graph: Graph, xy: Floats) -> Graph:
    """Lead the streets through the points that are within their reach, and keep a manhole at each."""
    xy = _distinct(xy[~np.isin(as_complex(xy), as_complex(graph.pins))])
    if not (len(xy) and len(graph.ends)):
        return graph
    corners = np.setdiff1d(graph.chains.ends, np.flatnonzero(graph.pinned))
    distance_m, point = cKDTree(xy).query(graph.xy[corners], distance_upper_bound=REACH_M)
    ranked = np.argsort(distance_m, kind="stable")[: np.isfinite(distance_m).sum()]
    ranked = ranked[np.unique(point[ranked], return_index=True)[1]]  # a point draws one junction only
    moved = graph.xy.copy()
    moved[corners[ranked]] = xy[point[ranked]]
    graph = replace(graph, pins=np.concatenate([graph.pins, xy])).moved(moved)

    others = xy[~np.isin(as_complex(xy), as_complex(graph.xy))]
    ground = np.flatnonzero(graph.kind["level"] == 0)
    point, edge, _fraction = nearest_within(others, graph.segments[ground], REACH_M)
    return graph.split(ground[edge], others[point])


def reach_outlets(graph: Graph, outlets: Floats, drawn: Floats) -> tuple[Graph, Floats]:
    """Join each outlet to the nearest street by an easement, unless it is at a vertex of a drawn collector.

    Return the graph and the outlets where they now stand.
    """
    outlets, problems = _distinct(outlets), []
    for outlet in outlets:
        if len(drawn) and (distance_m := np.hypot(*(drawn - outlet).T)).min() <= REACH_M:
            outlet[:] = drawn[distance_m.argmin()]
            continue
        fraction, distance_m = project_on(outlet, graph.segments[:, 0], graph.segments[:, 1])
        piece = components(len(graph.xy), *graph.ends.T)[graph.ends[:, 0]]
        useful = (graph.kind["level"] == 0) & np.isin(piece, piece[graph.kind["use"] == SERVED])
        edge = np.where(useful, distance_m, distance_m + _FARTHEST_OUTLET_M).argmin()
        if not distance_m[edge] <= _FARTHEST_OUTLET_M:
            message = _(
                "The outlet is {distance:,.0f} m from the nearest street. Give x and then y in the streets' "
                "coordinate system, or draw an easement to it.",
                distance=distance_m[edge],
            )
            problems.append(Problem(message, *outlet.tolist()))
        elif distance_m[edge] > REACH_M:
            start = point_at(graph.segments[[edge]], fraction[[edge]])
            corners = graph.xy[np.unique(graph.chains.ends)]
            if (apart_m := np.hypot(*(corners - start).T)).min() <= 2 * REACH_M:
                start = corners[[apart_m.argmin()]]
            else:
                graph = graph.split(np.array([edge]), start)
            graph = graph.plus(
                np.stack([start, outlet[None]], axis=1), np.array([(EASEMENT, 0, 0, False)], KIND)
            )
    raise_any(problems)
    return pin(graph, outlets), outlets


def fit_collectors(graph: Graph, lines: Features) -> tuple[Graph, Features]:
    """Return the streets that drawn collectors leave unserved, and those with a vertex where each joins."""
    segments = steps(lines.xy, lines.owner)[0]
    corners = graph.xy[np.unique(graph.chains.ends[graph.chains.kind["level"] == 0])]
    ground = graph.segments[graph.kind["level"] == 0]
    street, crossed, fraction = crossings(ground, segments)
    across = sine(ground[street], segments[crossed]) > _ACROSS
    wanted = np.concatenate([corners, point_at(ground[street[across]], fraction[across])])
    _point, segment, fraction = nearest_within(wanted, segments, REACH_M)
    xy = point_at(segments[segment], fraction)
    new = np.array(cKDTree(lines.xy).query(xy)[0] > REACH_M, bool).ravel()
    for first, second in sorted(cKDTree(xy).query_pairs(REACH_M)):
        new[second] &= not new[first]

    lines = _with_vertices(lines, segment[new], xy[new])
    return _uncovered(pin(graph, lines.xy), segments, lines.xy), lines


def _with_vertices(lines: Features, segment: Ints, xy: Floats) -> Features:
    segments, line = steps(lines.xy, lines.owner)
    vertices, owner = insert(segments, segment, xy)
    kept = np.append(True, (owner[1:] == owner[:-1]) | (line[owner[1:]] != line[owner[:-1]]))
    offsets = np.searchsorted(line[owner[kept]], np.arange(len(lines) + 1))
    return replace(lines, xy=vertices[kept], offsets=offsets)


def clear_of(graph: Graph, lines: Features) -> tuple[Graph, Features]:
    """Return stretches that meet drawn collectors at manholes and repeat none, and those with the manholes.

    A stretch that crosses one is led through its manhole, where one is near.
    """
    segments = steps(lines.xy, lines.owner)[0]
    corners = graph.xy[np.unique(graph.ends[graph.kind["level"] == 0])]
    corners = corners[cKDTree(lines.xy).query(corners)[0] > _ON_PIPE_M]
    corner, segment, _fraction = nearest_within(corners, segments, _ON_PIPE_M)
    lines = _with_vertices(lines, segment, corners[corner])
    segments = steps(lines.xy, lines.owner)[0]

    edge, _crossed, fraction = crossings(graph.segments, segments)
    distance_m, vertex = cKDTree(lines.xy).query(point_at(graph.segments[edge], fraction))
    near = (distance_m <= REACH_M) & (graph.kind["level"][edge] == 0)
    graph = graph.split(edge[near], lines.xy[vertex[near]])
    return graph.only(~_beside(graph, segments, _ON_PIPE_M, points=3)), lines


def _beside(graph: Graph, segments: Floats, reach_m: float, *, points: int) -> Flags:
    """Tell which edges are within reach of some segments at each of so many points, evenly spaced."""
    count = len(graph.ends)
    beside = np.ones(count, bool)
    for fraction in np.linspace(0, 1, points):
        near = nearest_within(point_at(graph.segments, np.full(count, fraction)), segments, reach_m)[0]
        beside &= np.isin(np.arange(count), near)
    return beside


def _uncovered(graph: Graph, segments: Floats, vertices: Floats) -> Graph:
    """Drop the runs of street that keep beside a drawn collector from one of its manholes to another."""
    chains = graph.chains
    covered = np.ravel(np.isin(as_complex(graph.xy), as_complex(vertices))[chains.ends].all(axis=1))
    covered[chains.of_edge[~_beside(graph, segments, REACH_M, points=5)]] = False
    return graph.only(~covered[chains.of_edge])


def _distinct(xy: Floats) -> Floats:
    places = np.unique(as_complex(xy))
    return np.column_stack([places.real, places.imag])
