"""The drawn lines as edges between shared nodes: ends that nearly meet are joined, and junctions are cut."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from sangis_core.arrays import Flags, Floats, Ints, expand
from sangis_core.i18n import _
from sangis_core.network.nearby import Near, tree_of, within
from sangis_core.survey import Features, Log

PIN_REACH_M = 0.5
"""A manhole point this close to a line is on it."""
_UNMOVED_M = 0.001
_WIDEST_CLUSTER = 4
"""In tolerances. A wider one is a line with close vertices."""


@dataclass(frozen=True)
class Edges:
    """Straight pieces of the drawn lines, in order of line and then along it."""

    xy: Floats
    up: Ints
    down: Ints
    feature: Ints

    def only(self, kept: Flags | Ints) -> "Edges":
        return Edges(self.xy, self.up[kept], self.down[kept], self.feature[kept])

    @property
    def length_m(self) -> Floats:
        return np.hypot(*(self.xy[self.down] - self.xy[self.up]).T)

    @property
    def is_first(self) -> Flags:
        """Whether each is the first of its line."""
        return np.diff(self.feature, prepend=-1) != 0

    def middle(self, edge: int) -> Floats:
        return (self.xy[self.up[edge]] + self.xy[self.down[edge]]) / 2

    def count(self, ends: Ints) -> Ints:
        """Return how often each node is among some ends."""
        return np.bincount(ends, minlength=len(self.xy))

    def pair_keys(self, one: Ints, other: Ints) -> Ints:
        """Return a number for each pair of nodes, whichever comes first."""
        return np.minimum(one, other).astype(np.int64) * len(self.xy) + np.maximum(one, other)


def is_given(values: NDArray[Any]) -> Flags:
    """Return which of a field's cells are filled in."""
    return ~np.isnan(values) if values.dtype.kind == "f" else values.astype(bool)


def components(count: int, one: Ints, other: Ints) -> Ints:
    """Return the connected piece of each of some nodes, which are linked in pairs."""
    links = coo_matrix((np.ones(len(one), bool), (one, other)), shape=(count, count))
    return connected_components(links, directed=False)[1]


def snap(xy: Floats, tolerance_m: float) -> tuple[Floats, Ints]:
    """Return the distinct places, and the place of each point.

    Points within the tolerance of each other move to where most of them already are.
    """
    distinct, place, uses = np.unique(xy[:, 0] + 1j * xy[:, 1], return_inverse=True, return_counts=True)
    places = np.column_stack([distinct.real, distinct.imag])
    pairs = tree_of(places).query_pairs(tolerance_m, output_type="ndarray")
    if not len(pairs):
        return places, place
    cluster = components(len(places), *pairs.T)
    ranked = np.lexsort([-uses, cluster])
    target = ranked[np.unique(cluster[ranked], return_index=True)[1]][cluster]
    too_wide = np.isin(cluster, cluster[np.abs(distinct - distinct[target]) > _WIDEST_CLUSTER * tolerance_m])
    kept, target = np.unique(np.where(too_wide, np.arange(len(places)), target), return_inverse=True)
    return places[kept], target[place]


def trace(lines: Features, tolerance_m: float, log: Log) -> Edges:
    """Return an edge for each step of the lines that has a length."""
    xy, node = snap(lines.xy, tolerance_m)
    owner, moved_m = lines.owner, np.hypot(*(xy[node] - lines.xy).T)
    start = np.flatnonzero((owner[:-1] == owner[1:]) & (node[:-1] != node[1:]))
    drawn = np.bincount(owner[start], minlength=len(lines)) > 0
    for vertex in np.flatnonzero((moved_m > _UNMOVED_M) & drawn[owner]).tolist():
        message = _("A vertex was moved {distance:.3f} m to meet another.", distance=moved_m[vertex])
        log.findings.append(lines.finding(owner[vertex], "ends_joined", "note", message, xy[node[vertex]]))
    for line in np.flatnonzero(~drawn).tolist():
        loaded = any(lines.fields[name][line] > 0 for name in ("point_initial_ls", "point_final_ls"))
        message = _("This line has no length and was left out.")
        log.findings.append(lines.finding(line, "line_empty", "warning" if loaded else "note", message))
    return Edges(xy, node[start], node[start + 1], owner[start])


def cut_at_junctions(edges: Edges, lines: Features, tolerance_m: float, log: Log) -> Edges:
    """Cut an edge where another line ends on its middle, or runs along it."""
    arriving, leaving = edges.count(edges.down), edges.count(edges.up)
    nodes = np.flatnonzero(arriving + leaving)
    near = within(edges.xy[nodes], edges.xy[edges.up], edges.xy[edges.down], tolerance_m, inside=True)
    if not len(node := nodes[near.point]):
        return edges
    meets = (arriving[node] == 0) | (leaving[node] == 0)
    new = ~lines.fields["as_built"][edges.feature[near.segment]]  # a built pipe may pass under a manhole
    for ends in (edges.up, edges.down):
        meets |= new & np.isin(
            edges.pair_keys(node, ends[near.segment]), edges.pair_keys(edges.up, edges.down)
        )
    near = Near(node[meets], *(values[meets] for values in near[1:]))
    message = _("Another line meets this one between its vertices, so a manhole was put there.")
    for point, edge in zip(near.point, near.segment, strict=True):
        log.findings.append(lines.finding(edges.feature[edge], "line_cut", "note", message, edges.xy[point]))
    return cut_edges(edges, near)


def cut_at_points(edges: Edges, lines: Features, points: Floats, clear_m: float, log: Log) -> Edges:
    """Cut an edge at each point that lies on it and farther than ``clear_m`` from any node."""
    if len(points):
        used = edges.count(edges.up) + edges.count(edges.down) > 0
        points = points[tree_of(edges.xy[used]).query(points)[0] > clear_m]
    if not len(points):
        return edges
    points = snap(points, PIN_REACH_M)[0]
    near = within(points, edges.xy[edges.up], edges.xy[edges.down], PIN_REACH_M, inside=True)
    closest = np.lexsort([near.distance_m, near.point])
    closest = closest[np.diff(near.point[closest], prepend=-1) != 0]
    near = Near(*(values[closest] for values in near))
    message = _("A manhole point lies on this line between its vertices, so it was cut there.")
    for point, edge in zip(near.point, near.segment, strict=True):
        log.findings.append(lines.finding(edges.feature[edge], "line_cut", "note", message, points[point]))
    wider = replace(edges, xy=np.concatenate([edges.xy, points]))
    return cut_edges(wider, near._replace(point=near.point + len(edges.xy)))


def cut_edges(edges: Edges, at: Near) -> Edges:
    """Cut edges at nodes that are already among their ``xy``."""
    cuts = np.bincount(at.segment, minlength=len(edges.up))
    whole, place = expand(cuts + 1)
    edges, nodes = edges.only(whole), at.point[np.lexsort([at.fraction, at.segment])]
    edges.up[place > 0] = edges.down[place < cuts[whole]] = nodes
    return edges
