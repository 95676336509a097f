"""Make drawn centre lines meet: at crossings, across small gaps and where they overlap."""

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats, Ints
from sangis_core.layout.graph import FLYOVER, SERVED, STRUCTURE, Graph
from sangis_core.network import crossings, lengths_m, pairs_within, point_at

_STRAIGHT_M = 0.1
_TOUCH_M = 0.3
_STUB_GAPS, _RING_GAPS = 2, 4


def node_streets(graph: Graph, gap_m: float) -> Graph:
    """Return streets that share a node wherever they meet on the same level."""
    graph = _close_gaps(split_crossings(graph.simplified(_STRAIGHT_M)), gap_m)
    return _mark_flyovers(_without_scraps(_merge_junctions(graph, gap_m), gap_m))


def split_crossings(graph: Graph) -> Graph:
    """Lead edges through the nodes that they touch, and then through the points where they cross."""
    node, edge, fraction, _distance_m = pairs_within(graph.xy, graph.segments, _TOUCH_M)
    level = np.zeros(len(graph.xy), int)
    level[graph.ends] = graph.kind["level"][:, None]
    level[graph.ends[graph.kind["level"] == 0]] = 0
    touches = (fraction > 0) & (fraction < 1) & (level[node] == graph.kind["level"][edge])
    touches &= (graph.ends[edge] != node[:, None]).all(axis=1)
    graph = graph.split(edge[touches], graph.xy[node[touches]])

    one, other, fraction = crossings(graph.segments, graph.segments)
    meet = (one < other) & (graph.kind["level"][one] == graph.kind["level"][other])
    xy = point_at(graph.segments[one[meet]], fraction[meet])
    return graph.split(np.concatenate([one[meet], other[meet]]), np.concatenate([xy, xy]))


def without_idle_ends(graph: Graph) -> Graph:
    """Drop the easements that lead nowhere, which would only add manholes to the streets."""
    while True:
        chains = graph.chains
        loose = ((graph.degree == 1) & ~graph.pinned)[chains.ends].any(axis=1)
        idle = (loose | (chains.ends[:, 0] == chains.ends[:, 1])) & (chains.kind["use"] != SERVED)
        if not idle.any():
            return graph
        graph = graph.only(~idle[chains.of_edge])


def _chain_lengths_m(graph: Graph) -> Floats:
    return np.bincount(graph.chains.of_edge, lengths_m(graph.segments), len(graph.chains.kind)).astype(float)


def _close_gaps(graph: Graph, gap_m: float) -> Graph:
    """Carry each loose end on to the other streets that are within the gap."""
    own, side = np.nonzero(graph.degree[graph.ends] == 1)
    xy, chain, level = graph.segments[own, side], graph.chains.of_edge, graph.kind["level"]
    end, edge, fraction, _distance_m = pairs_within(xy, graph.segments, gap_m)
    fits = (chain[edge] != chain[own[end]]) & ((level[edge] == 0) | (level[edge] == level[own[end]]))
    end, edge, fraction = end[fits], edge[fits], fraction[fits]
    first = np.unique(end * len(chain) + chain[edge], return_index=True)[1]
    end, edge = end[first], edge[first]
    reached = point_at(graph.segments[edge], fraction[first])
    return graph.split(edge, reached).plus(np.stack([xy[end], reached], axis=1), graph.kind[own[end]])


def _merge_junctions(graph: Graph, gap_m: float) -> Graph:
    """Move junctions and ends on to the busiest one within the gap."""
    return merge_nodes(graph, gap_m, np.unique(graph.chains.ends))


def merge_nodes(graph: Graph, gap_m: float, nodes: Ints | None = None) -> Graph:
    """Move nodes on to a pinned one within the gap, or else the busiest."""
    nodes = np.arange(len(graph.xy)) if nodes is None else nodes
    if not len(nodes):
        return graph
    neighbours = cKDTree(graph.xy[nodes]).query_ball_point(graph.xy[nodes], gap_m + 0.01)
    leader = np.full(len(nodes), -1)
    for i in np.lexsort([-graph.degree[nodes], ~graph.pinned[nodes]]).tolist():
        if leader[i] < 0:
            leader[[other for other in neighbours[i] if leader[other] < 0]] = i
    xy = graph.xy.copy()
    xy[nodes] = xy[nodes[leader]]
    return graph.moved(xy)


def _without_scraps(graph: Graph, gap_m: float) -> Graph:
    """Drop the tiny rings that merging leaves, and the stubs of lines that overshoot a junction."""
    for _pass in range(2):
        ends, length_m = graph.chains.ends, _chain_lengths_m(graph)
        degree = np.sort(graph.degree[ends], axis=1)
        ring = (ends[:, 0] == ends[:, 1]) & (length_m < _RING_GAPS * gap_m)
        stub = (degree[:, 0] == 1) & (degree[:, 1] > 2) & (length_m < _STUB_GAPS * gap_m)
        graph = graph.only(~(ring | stub)[graph.chains.of_edge])
    return graph


def _mark_flyovers(graph: Graph) -> Graph:
    chain, kind = graph.chains.of_edge, graph.kind.copy()
    structures = np.flatnonzero(kind["use"] == STRUCTURE)
    passing = structures[crossings(graph.segments[structures], graph.segments)[0]]
    node, edge, *_rest = pairs_within(graph.xy, graph.segments[structures], _TOUCH_M)
    above = ~np.isin(node, graph.ends[structures])  # a vertex of the other street right underneath
    passing = np.concatenate([passing, structures[edge[above]]])
    kind["use"][np.isin(chain, chain[passing])] = FLYOVER
    return replace(graph, kind=kind)
