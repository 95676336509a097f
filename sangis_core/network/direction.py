"""Turn the lines that are drawn against the flow, where the outlet leaves no doubt.

An edge that is the only link between some nodes and their outlet must run towards it. The outlet is the start
of a force main or a manhole marked as one. With neither, it is the lowest dead end, and a line is turned only
if it also climbs as drawn. The edges of a loop are never turned.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import depth_first_order

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.i18n import _
from sangis_core.network.edges import Edges, components
from sangis_core.network.nearby import tree_of
from sangis_core.network.tree import accumulate
from sangis_core.survey import Features, Log

MAIN_REACH_M = 2.0
"""A force main that starts or ends this close to a manhole does so at it."""
_CLIMB_M = 0.05
_FALL_M = 2.0
_DOUBTFUL_FALL_M = 0.5


def orient(
    edges: Edges,
    lines: Features,
    *,
    marked: Ints,
    settled: Flags,
    mains: Features | None,
    ground: Callable[[Floats], Floats],
    log: Log,
) -> tuple[Edges, Flags]:
    """Return the edges as the flow runs, and which lines were turned whole. ``settled`` lines stay."""
    is_wet = ~(lines.fields["dry_head"][edges.feature] & edges.is_first)
    wet = edges.only(is_wet)
    piece, leaving = components(len(edges.xy), wet.up, wet.down), wet.count(wet.up)
    dead_end = (leaving == 0) & (edges.count(edges.down) > 0)
    splits = np.bincount(piece, leaving > 1) > 0
    declared = np.union1d(marked, _station_nodes(edges, mains, dead_end, splits[piece])).astype(int)
    suspect = splits.copy()
    suspect[piece[declared[leaving[declared] > 0]]] = True
    turned = np.zeros(len(edges.up), bool)
    if suspect.any():
        level_m = np.full(len(edges.xy), np.nan)
        level_m[suspect[piece]] = ground(edges.xy[suspect[piece]])
        has_outlet = np.bincount(piece[declared], minlength=len(suspect)) > 0
        lowest = _lowest_ends(wet, piece, level_m, suspect & ~has_outlet)
        roots = np.concatenate([declared[suspect[piece[declared]]], lowest])
        wrong, rank = _against(wet, roots)
        fed = edges.count(edges.down) > 0
        wrong[wrong] = _certain(wet.only(wrong), rank, level_m, fed, dead_end, declared, has_outlet[piece])
        turned[is_wet] = wrong
        # Turning only part of a run would cut it in two.
        run = components(len(edges.xy), edges.up[turned], edges.down[turned])[edges.up]
        turned &= ~np.isin(run, run[turned & settled[edges.feature]])
    return _turn(edges, lines, turned, log)


def _station_nodes(edges: Edges, mains: Features | None, dead_end: Flags, in_doubt: Flags) -> Ints:
    """Return the nodes at which force mains start, but for mains that are themselves drawn backwards."""
    if not mains:
        return np.empty(0, int)
    nodes = np.full((len(mains), 2), -1)
    for among in map(np.flatnonzero, (edges.count(edges.up) + edges.count(edges.down), dead_end)):
        distance_m, closest = tree_of(edges.xy[among]).query(mains.ends)
        nodes[distance_m <= MAIN_REACH_M] = among[closest[distance_m <= MAIN_REACH_M]]
    start, end = nodes.T
    backwards = (end >= 0) & dead_end[end] & ~np.isin(end, start) & ~dead_end[start] & ~in_doubt[start]
    return start[(start >= 0) & ~backwards]


def station_nodes(edges: Edges, mains: Features | None) -> Ints:
    """Return the nodes at which force mains start."""
    dead_end = (edges.count(edges.up) == 0) & (edges.count(edges.down) > 0)
    return _station_nodes(edges, mains, dead_end, np.zeros(len(dead_end), bool))


def _lowest_ends(wet: Edges, piece: Ints, level_m: Floats, wanted: Flags) -> Ints:
    """Return the lowest dead end of some pieces. In one that only branches out, its start counts too."""
    arriving = wet.count(wet.down)
    fans_out = np.bincount(piece, arriving > 1) == 0
    is_end = (wet.count(wet.up) == 0) | (fans_out[piece] & (arriving == 0))
    ends = np.flatnonzero(is_end & wanted[piece] & ~np.isnan(level_m))
    ends = ends[np.lexsort([level_m[ends], piece[ends]])]
    return ends[np.diff(piece[ends], prepend=-1) != 0]


def _against(wet: Edges, roots: Ints) -> tuple[Flags, Ints]:
    """Return the edges that lead away from the roots and are on no loop, and the order of the search."""
    top = len(wet.xy)
    one, other = np.append(wet.up, np.full(len(roots), top)), np.append(wet.down, roots)
    graph = csr_matrix((np.ones(len(one)), (one, other)), shape=(top + 1, top + 1))
    order, parent = depth_first_order(graph, top, directed=False)
    rank = np.full(top + 1, -1)
    rank[order] = np.arange(len(order))
    # In a depth-first tree every other edge closes a loop with an ancestor. Count those that span each node.
    closing = (rank[one] >= 0) & (parent[one] != other) & (parent[other] != one)
    above, below = np.sort([rank[one[closing]], rank[other[closing]]], axis=0)
    change = np.bincount(below, minlength=len(order)) - np.bincount(above, minlength=len(order))
    following = np.append(-1, len(order) - 1 - rank[parent[order[1:]]])
    spanning = accumulate(change[::-1].astype(float), following[::-1])[::-1]
    return (parent[wet.down] == wet.up) & (spanning[rank[wet.down]] == 0), rank


def _certain(
    wrong: Edges, rank: Ints, level_m: Floats, fed: Flags, dead_end: Flags, declared: Ints, has_outlet: Flags
) -> Flags:
    """Let the ground decide for each run of wrong edges: one that falls as drawn may be another basin."""
    run = np.unique(components(len(wrong.xy), wrong.up, wrong.down)[wrong.up], return_inverse=True)[1]
    by_rank = np.argsort(rank[wrong.up], kind="stable")
    top, count = wrong.up[by_rank[np.unique(run[by_rank], return_index=True)[1]]], np.bincount(run)
    rise_m = level_m[wrong.down] - level_m[top][run]
    # As drawn, a run may be a second head at a ridge, or the pipe that goes on past a station.
    plausible = np.where(np.isin(top, declared), fed[top] | (count > 1), ~fed[top])
    most_fall_m = np.where(plausible, np.where(count > 2, 0, _DOUBTFUL_FALL_M), _FALL_M)
    falls = -np.bincount(run, rise_m) / np.maximum(count, 1) > most_fall_m
    ends = dead_end[wrong.down]
    climbs = (np.bincount(run, ends) > 0) & (np.bincount(run, ends & ~(rise_m > _CLIMB_M)) == 0)
    return np.where(has_outlet[top], ~falls, climbs)[run]


def _turn(edges: Edges, lines: Features, turned: Flags, log: Log) -> tuple[Edges, Flags]:
    counts = np.bincount(edges.feature, turned, len(lines))
    if not turned.any():
        return edges, counts > 0
    whole = (counts > 0) & (counts == np.bincount(edges.feature, minlength=len(lines)))
    some, first = np.unique(edges.feature[turned], return_index=True)
    for line, edge in zip(some.tolist(), np.flatnonzero(turned)[first].tolist(), strict=True):
        message = (
            _("It is drawn against the flow, and was turned towards the outlet. Confirm it.")
            if whole[line]
            else _("Part of it is drawn against the flow, and was turned towards the outlet. Confirm it.")
        )
        log.findings.append(lines.finding(line, "line_turned", "warning", message, edges.middle(edge)))
    up, down = np.where(turned, edges.down, edges.up), np.where(turned, edges.up, edges.down)
    place = np.arange(len(up)) * np.where(whole[edges.feature], -1, 1)
    return Edges(edges.xy, up, down, edges.feature).only(np.lexsort([place, edges.feature])), whole
