"""Line ends that miss their junction by a little: past it, or at the wall of its manhole."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.i18n import _
from sangis_core.network.edges import PIN_REACH_M, Edges, components, snap
from sangis_core.network.nearby import project, tree_of, within
from sangis_core.survey import Features, Log

_TAIL_M = 2.0
"""No real pipe passes under another and ends this close to it, with no manhole point or force main."""
_STUB_M = 1.0
_MANHOLE_WALL_M = 1.0
"""Some cadastres end each pipe at the wall of its manhole, not at the centre."""


class _Trim(NamedTuple):
    edge: int
    xy: Floats
    tail_m: float


def trim_tails(edges: Edges, lines: Features, pins: Floats, snap_m: float, log: Log) -> Edges:
    """End each line at the other line that it passes just before its dead end."""
    found = _tails(edges, lines, snap_m)
    if not (trims := [each for each in found if not _held(edges.xy[edges.down[each.edge]], each.xy, pins)]):
        return edges
    trimmed = np.array([trim.edge for trim in trims])
    places, place = snap(np.array([trim.xy for trim in trims]), snap_m)
    others = np.setdiff1d(np.concatenate([edges.up, edges.down]), edges.down[trimmed])
    distance_m, closest = tree_of(edges.xy[others]).query(places)
    node = np.where(distance_m <= snap_m, others[closest], len(edges.xy) + np.arange(len(places)))
    down = edges.down.copy()
    down[trimmed] = node[place]
    for trim in trims:
        _report(lines, edges.feature[trim.edge], trim.tail_m, trim.xy, log)
    return replace(edges, xy=np.concatenate([edges.xy, places]), down=down).only(edges.up != down)


def _tails(edges: Edges, lines: Features, snap_m: float) -> Iterator[_Trim]:
    xy, up, down = edges.xy, edges.up, edges.down
    tips = np.flatnonzero((edges.count(up) + edges.count(down))[down] == 1)
    if not len(tips):
        return
    near = within(xy[down[tips]], xy[up], xy[down], _TAIL_M)
    apart = tips[near.point] != near.segment
    if not apart.any():
        return
    own, other, gap_m = tips[near.point][apart], near.segment[apart], near.distance_m[apart]
    is_first, length_m = edges.is_first, edges.length_m[own]
    wet = ~(lines.fields["dry_head"][edges.feature] & is_first)
    piece = components(len(xy), up[wet], down[wet])
    foreign = piece[down[own]] != piece[down[other]]

    # The other line may start on this one, or cross it.
    starts_at, off_m = project(xy[up[other]], xy[up[own]], xy[down[own]])
    starts = (off_m <= snap_m) & wet[other] & (foreign | (up[own] == up[other]))
    crosses_at, on_other = _crossing(xy[up[own]], xy[down[own]], xy[up[other]], xy[down[other]])
    crosses = foreign & (np.abs(crosses_at - 0.5) < 0.5) & (np.abs(on_other - 0.5) <= 0.5)
    fraction = np.where(starts, starts_at, crosses_at)
    tail_m = (1 - fraction) * length_m
    whole_line = is_first[own] & (length_m - tail_m <= snap_m)
    found = (starts | crosses) & (tail_m > snap_m) & (tail_m <= _TAIL_M) & ~whole_line
    found &= ~np.isin(own, own[(gap_m <= snap_m) & ~starts & ~crosses & foreign])  # it ends on a third line
    best = np.flatnonzero(found)
    best = best[np.lexsort([tail_m[best], ~starts[best], own[best]])]
    for i in best[np.diff(own[best], prepend=-1) != 0].tolist():
        start, end = xy[up[own[i]]], xy[down[own[i]]]
        place = xy[up[other[i]]] if starts[i] else start + (end - start) * fraction[i]
        yield _Trim(int(own[i]), place, float(tail_m[i]))


def _crossing(start: Floats, end: Floats, other_start: Floats, other_end: Floats) -> tuple[Floats, Floats]:
    """Return the fraction of each of two segments at which their lines meet; -1 where they are parallel."""
    first, second, apart = (
        step @ np.array([1, 1j]) for step in (end - start, other_end - other_start, other_start - start)
    )
    turn = (first.conj() * second).imag
    turn[np.abs(turn) < 1e-6] = np.nan
    own, other = (apart.conj() * second).imag / turn, (apart.conj() * first).imag / turn
    return np.nan_to_num(own, nan=-1), np.nan_to_num(other, nan=-1)


def _held(end: Floats, junction: Floats, pins: Floats) -> bool:
    """Tell whether a manhole point or a force main shows that an end is meant."""
    to_end_m = np.hypot(*(pins - end).T)
    close = to_end_m <= _TAIL_M
    return bool((to_end_m[close] < np.hypot(*(pins[close] - junction).T)).any())


def trim_heads(edges: Edges, lines: Features, pins: Floats, snap_m: float, log: Log) -> Edges:
    """Start each line at the end of another that it passes just after its own free start."""
    xy, arriving, leaving = edges.xy, edges.count(edges.down), edges.count(edges.up)
    heads = np.flatnonzero(((arriving + leaving)[edges.up] == 1) & ~lines.fields["dry_head"][edges.feature])
    is_last = np.append(edges.is_first[1:], True)
    ends = np.unique(edges.down[is_last])
    if not len(heads):
        return edges
    tail_m, closest = tree_of(xy[ends]).query(xy[edges.up[heads]], distance_upper_bound=_STUB_M)
    heads, node, tail_m = (each[np.isfinite(tail_m)] for each in (heads, np.append(ends, 0)[closest], tail_m))
    start, own = xy[edges.up[heads]], node == edges.down[heads]
    passes = project(xy[node], start, xy[edges.down[heads]])[1] <= snap_m
    passes &= np.where(own, ~is_last[heads], leaving[node] == 0)
    up = edges.up.copy()
    for i in np.flatnonzero(passes).tolist():
        if not _held(start[i], xy[node[i]], pins):
            up[heads[i]] = node[i]
            _report(lines, edges.feature[heads[i]], tail_m[i], xy[node[i]], log)
    return replace(edges, up=up).only(up != edges.down) if passes.any() else edges


def _report(lines: Features, line: int, tail_m: float, xy: Floats, log: Log) -> None:
    message = _("It runs {length:.2f} m past its junction with another line, and was trimmed.", length=tail_m)
    log.findings.append(lines.finding(line, "line_trimmed", "note", message, xy))


def join_at_manholes(edges: Edges, lines: Features, points: Floats, log: Log) -> Edges:
    """Move loose ends to the manhole point that they stop short of, where a pipe needs them to be joined."""
    if not len(points):
        return edges
    arriving, leaving = edges.count(edges.down), edges.count(edges.up)
    is_end = np.zeros(len(edges.xy), bool)
    is_end[edges.up[edges.is_first]] = is_end[edges.down[np.append(edges.is_first[1:], True)]] = True
    ends = np.flatnonzero(is_end)
    distance_m, point = tree_of(points).query(edges.xy[ends], distance_upper_bound=_MANHOLE_WALL_M)
    ends, point = ends[np.isfinite(distance_m)], point[np.isfinite(distance_m)]
    count = np.bincount(point, minlength=len(points))
    unreached = tree_of(edges.xy).query(points)[0] > PIN_REACH_M
    broken = (_any_of(point, leaving[ends] == 0, len(points)) & (count > 1)) | (unreached & (count == 1))
    point_of = np.full(len(edges.xy), -1)
    point_of[ends] = point
    too_short = point_of[edges.up][point_of[edges.up] == point_of[edges.down]]
    broken[too_short[too_short >= 0]] = False
    moved = broken[point] & (arriving[ends] + leaving[ends] > 0)
    if not moved.any():
        return edges
    node = np.arange(len(edges.xy))
    node[ends[moved]] = len(edges.xy) + point[moved]
    xy = np.concatenate([edges.xy, points])
    for old in (edges.up, edges.down):
        shift_m = np.hypot(*(xy[node[old]] - xy[old]).T)
        for edge in np.flatnonzero(shift_m > 0.001).tolist():
            message = _(
                "An end was moved {distance:.2f} m to meet its manhole point.", distance=shift_m[edge]
            )
            where = xy[node[old[edge]]]
            log.findings.append(lines.finding(edges.feature[edge], "ends_joined", "note", message, where))
    return Edges(xy, node[edges.up], node[edges.down], edges.feature)


def _any_of(group: Ints, flags: Flags, count: int) -> Flags:
    return np.bincount(group[flags], minlength=count) > 0
