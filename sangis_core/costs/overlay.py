"""Cut straight lines where they cross the borders of polygons."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Floats, Ints, expand
from sangis_core.survey import Features

_PAIRS_AT_ONCE = 1_000_000
_SLIVER = 1e-6
"""A smaller share of a line is rounding, as where two zones have the same border."""


class Cut(NamedTuple):
    line: Ints
    share: Floats
    """Each piece's line, and its share of that line."""
    piece: Ints
    ring: Ints
    """A pair for each zone that holds a piece. The zone is given by its first ring."""


def cut_by_zones(ends: Floats, zones: Features | None) -> Cut:
    """Cut lines, given as [line, end, axis]. The rings of one feature count by the even-odd rule."""
    count, nothing = len(ends), np.zeros(0, int)
    if not zones or not count:
        return Cut(np.arange(count), np.ones(count), nothing, nothing)
    following = np.arange(1, len(zones.xy) + 1)
    following[zones.offsets[1:] - 1] = zones.offsets[:-1]
    edges = np.stack([zones.xy, zones.xy[following]], axis=1)
    line, at = map(np.concatenate, zip(*_crossings(ends, edges), strict=True))
    order = np.lexsort([at, line])
    line, at = line[order], at[order]
    kept = np.flatnonzero(np.diff(at) > _SLIVER)
    line, share, middle = line[kept], np.diff(at)[kept], (at[kept] + at[kept + 1]) / 2
    points = ends[line, 0] + (ends[line, 1] - ends[line, 0]) * middle[:, None]
    _numbers, first, of_ring = np.unique(zones.numbers, return_index=True, return_inverse=True)
    piece, ring = np.divmod(_holders(points, edges, first[of_ring][zones.owner], len(zones)), len(zones))
    return Cut(line, share / np.bincount(line, share)[line], piece, ring)


def _beside(y: Floats, low: Floats, high: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Yield the pairs of a point and a range that holds its y, the upper limit left out."""
    order = np.argsort(y)
    first, last = np.searchsorted(y[order], low), np.searchsorted(y[order], high)
    batch = np.cumsum(last - first) // _PAIRS_AT_ONCE
    for ranges in np.split(np.arange(len(low)), np.flatnonzero(np.diff(batch)) + 1):
        group, place = expand((last - first)[ranges])
        yield order[first[ranges][group] + place], ranges[group]


def _crossings(ends: Floats, edges: Floats) -> Iterator[tuple[Ints, Floats]]:
    """Yield lines and fractions along them: their ends, and where they cross an edge."""
    yield np.repeat(np.arange(len(ends)), 2), np.tile([0.0, 1.0], len(ends))
    along, side = ends[:, 1] - ends[:, 0], edges[:, 1] - edges[:, 0]
    reach, (low, high) = np.abs(along[:, 1]).max() / 2 + _SLIVER, np.sort(edges[:, :, 1]).T
    for line, edge in _beside(ends[:, :, 1].mean(axis=1), low - reach, high + reach):
        gap = edges[edge, 0] - ends[line, 0]
        with np.errstate(divide="ignore", invalid="ignore"):
            turn = _cross(along[line], side[edge])
            at, on_edge = _cross(gap, side[edge]) / turn, _cross(gap, along[line]) / turn
        meets = (at > 0) & (at < 1) & (on_edge >= -_SLIVER) & (on_edge <= 1 + _SLIVER)
        yield line[meets], at[meets]


def _holders(points: Floats, edges: Floats, zone: Ints, zones: int) -> Ints:
    """Return point × zones + zone, where a ray to the east crosses an odd number of a zone's edges."""
    odd, (low, high) = np.zeros(0, int), np.sort(edges[:, :, 1]).T
    for point, edge in _beside(points[:, 1], low, high):
        start, side = edges[edge, 0], edges[edge, 1] - edges[edge, 0]
        east = start[:, 0] + (points[point, 1] - start[:, 1]) * side[:, 0] / side[:, 1] > points[point, 0]
        keys, times = np.unique(np.concatenate([odd, (point * zones + zone[edge])[east]]), return_counts=True)
        odd = keys[times % 2 == 1]
    return odd


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
