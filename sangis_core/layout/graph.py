"""The streets as a graph of straight edges, in an order that depends on their coordinates alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints, expand, offsets_of
from sangis_core.network import project_on, steps

KIND = np.dtype([("use", int), ("level", int), ("sides", float), ("sidewalk", bool)])
"""What an edge is. Where two coincide, the one that sorts first stays."""
SERVED, EASEMENT, STRUCTURE, FLYOVER = range(4)
"""A structure is a bridge or a tunnel. One that passes another street is a flyover: no sewer takes it."""


@dataclass(frozen=True)
class Chains:
    """Runs of like edges between junctions. Chain ``i`` is ``nodes[offsets[i]:offsets[i + 1]]``."""

    nodes: Ints
    offsets: Ints
    of_edge: Ints
    kind: np.ndarray

    @property
    def owner(self) -> Ints:
        return expand(np.diff(self.offsets))[0]

    @property
    def ends(self) -> Ints:
        return np.column_stack([self.nodes[self.offsets[:-1]], self.nodes[self.offsets[1:] - 1]])


@dataclass(frozen=True)
class Graph:
    xy: Floats
    ends: Ints
    kind: np.ndarray
    pins: Floats
    """Places that must keep a manhole."""

    @cached_property
    def segments(self) -> Floats:
        return self.xy[self.ends]

    @cached_property
    def degree(self) -> Ints:
        return np.bincount(self.ends.ravel(), minlength=len(self.xy))

    @cached_property
    def pinned(self) -> Flags:
        return np.isin(as_complex(self.xy), as_complex(self.pins))

    @cached_property
    def chains(self) -> Chains:
        by_node = np.argsort(self.ends.ravel(), kind="stable")
        first = offsets_of(self.degree)[:-1]
        through = np.flatnonzero((self.degree == 2) & ~self.pinned)
        one, other = by_node[first[through]], by_node[first[through] + 1]
        alike = self.kind[one // 2] == self.kind[other // 2]
        onward = np.full(self.ends.size, -1)  # from an edge's end to the next edge's end at the same node
        onward[one[alike]], onward[other[alike]] = other[alike], one[alike]
        starts = [*by_node[onward[by_node] < 0].tolist(), *by_node.tolist()]  # rings come last
        node_at, following = self.ends.ravel().tolist(), onward.tolist()
        of_edge, nodes, offsets, first_edges = [-1] * len(self.ends), [], [0], list[int]()
        for end in starts:
            if of_edge[end // 2] < 0:
                first_edges.append(end // 2)
                nodes.append(node_at[end])
                while end >= 0 and of_edge[end // 2] < 0:
                    of_edge[end // 2] = len(offsets) - 1
                    nodes.append(node_at[end ^ 1])
                    end = following[end ^ 1]
                offsets.append(len(nodes))
        return Chains(np.array(nodes, int), np.array(offsets), np.array(of_edge, int), self.kind[first_edges])

    def only(self, edges: Flags) -> "Graph":
        return make_graph(self.segments[edges], self.kind[edges], self.pins)

    def moved(self, xy: Floats) -> "Graph":
        """Return the graph with its nodes at new places. Those that meet become one."""
        return make_graph(xy[self.ends], self.kind, self.pins)

    def plus(self, segments: Floats, kind: np.ndarray) -> "Graph":
        return make_graph(
            np.concatenate([self.segments, segments]), np.concatenate([self.kind, kind]), self.pins
        )

    def split(self, edge: Ints, xy: Floats) -> "Graph":
        """Return the graph with some edges led through new points."""
        points, owner = insert(self.segments, edge, xy)
        return join(points, owner, self.kind, self.pins)

    def simplified(self, tolerance_m: float) -> "Graph":
        """Drop the vertices that lie within a tolerance of a straight line (Douglas and Peucker)."""
        chains = self.chains
        xy, kept = self.xy[chains.nodes], np.zeros(len(chains.nodes), bool)
        kept[chains.offsets[:-1]] = kept[chains.offsets[1:] - 1] = True
        open_ = np.flatnonzero(~kept)
        while len(open_):
            corners = np.flatnonzero(kept)
            span = np.searchsorted(corners, open_)
            offset_m = project_on(xy[open_], xy[corners[span - 1]], xy[corners[span]])[1]
            ranked = np.lexsort([-offset_m, span])
            worst = ranked[np.unique(span[ranked], return_index=True)[1]]
            worst = worst[offset_m[worst] > tolerance_m]
            kept[open_[worst]] = True
            open_ = open_[np.isin(span, span[worst]) & ~kept[open_]]
        return join(xy[kept], chains.owner[kept], chains.kind, self.pins)


def as_complex(xy: Floats) -> np.ndarray:
    """Return points as single numbers that sort by x and then by y."""
    return xy[..., 0] + 1j * xy[..., 1]


def make_graph(segments: Floats, kind: np.ndarray, pins: Floats) -> Graph:
    """Join segments where their ends coincide, and drop those that repeat or have no length."""
    places = as_complex(segments)
    real = places[:, 0] != places[:, 1]
    distinct, node = np.unique(places[real].ravel(), return_inverse=True)
    ends, kind = np.sort(node.reshape(-1, 2), axis=1), kind[real]
    pair = ends[:, 0] * len(distinct) + ends[:, 1]
    ranked = np.lexsort([kind["sides"], kind["level"], kind["use"], pair])
    kept = ranked[np.unique(pair[ranked], return_index=True)[1]]
    return Graph(np.column_stack([distinct.real, distinct.imag]), ends[kept], kind[kept], pins)


def join(xy: Floats, owner: Ints, kind: np.ndarray, pins: Floats) -> Graph:
    """Return the graph of lines given by their vertices, with a kind for each line."""
    segments, line = steps(xy, owner)
    return make_graph(segments, kind[line], pins)


def insert(segments: Floats, segment: Ints, xy: Floats) -> tuple[Floats, Ints]:
    """Return the vertices of segments that are led through new points, and the segment of each."""
    count = len(segments)
    fraction = project_on(xy, segments[segment, 0], segments[segment, 1])[0]
    owner = np.concatenate([np.arange(count), segment, np.arange(count)])
    order = np.lexsort([np.concatenate([np.zeros(count), fraction, np.ones(count)]), owner])
    return np.concatenate([segments[:, 0], xy, segments[:, 1]])[order], owner[order]
