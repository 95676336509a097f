"""Which points lie near which straight segments, and which segments cross."""

import itertools
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats, Ints, expand

_PIECE_M = 10.0
_CANDIDATES = 6
_POINTS_AT_ONCE = 200_000


class Near(NamedTuple):
    """Pairs of a point and a segment, with the fraction of the segment at which they are closest."""

    point: Ints
    segment: Ints
    fraction: Floats
    distance_m: Floats


def tree_of(xy: Floats) -> cKDTree:
    """Return a tree that is quick to build."""
    return cKDTree(xy, balanced_tree=False, compact_nodes=False)


def project(points: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Return the fraction of each segment at which it is closest to its point, and that distance.

    >>> [float(v) for v in project(np.array([1.0, 3.0]), np.zeros(2), np.array([4.0, 0.0]))]
    [0.25, 3.0]
    """
    along = end - start
    fraction = np.clip(((points - start) * along).sum(axis=-1) / (along**2).sum(axis=-1), 0, 1)
    return fraction, np.linalg.norm(start + along * fraction[..., None] - points, axis=-1)


def within(points: Floats, start: Floats, end: Floats, reach_m: float, *, inside: bool = False) -> Near:
    """Return every point and segment within reach of each other; ``inside`` leaves out segments' ends."""
    middle, half_m = (start + end) / 2, np.hypot(*(end - start).T) / 2
    tree, radius_m = tree_of(points), half_m + (-1e-3 if inside else reach_m)
    closest_m = tree.query(middle, distance_upper_bound=radius_m.max(initial=0) + 1)[0]
    segment = np.flatnonzero(closest_m <= radius_m)
    found = tree.query_ball_point(middle[segment], radius_m[segment]) if len(segment) else []
    point = np.fromiter(itertools.chain.from_iterable(found), int)
    segment = np.repeat(segment, np.array([*map(len, found)], int))
    fraction, distance_m = project(points[point], start[segment], end[segment])
    kept = distance_m <= reach_m
    return Near(point[kept], segment[kept], fraction[kept], distance_m[kept])


def _pieces(start: Floats, end: Floats, most_m: float) -> tuple[Floats, Ints]:
    """Cut segments into short pieces. Return their middles, and the segment of each."""
    counts = np.maximum(np.ceil(np.hypot(*(end - start).T) / most_m), 1).astype(int)
    segment, place = expand(counts)
    return start[segment] + (end - start)[segment] * ((place + 0.5) / counts[segment])[:, None], segment


def nearest(points: Floats, start: Floats, end: Floats) -> Near:
    """Return the nearest segment to each point."""
    middles, owner = _pieces(start, end, _PIECE_M)
    tree, ranks, found = tree_of(middles), list(range(1, min(_CANDIDATES, len(owner)) + 1)), []
    for some in np.array_split(points, len(points) // _POINTS_AT_ONCE + 1):
        segments = np.sort(owner[tree.query(some, ranks)[1]], axis=1)
        fraction, distance_m = project(some[:, None], start[segments], end[segments])
        best = np.arange(len(some)), distance_m.round(6).argmin(axis=1)
        found.append((segments[best], fraction[best], distance_m[best]))
    return Near(np.arange(len(points)), *(np.concatenate(part) for part in zip(*found, strict=True)))


def intersections(start: Floats, end: Floats) -> tuple[Ints, Floats]:
    """Return each pair of segments that cross or touch, lower index first, and the fraction of each there."""
    length_m = np.hypot(*(end - start).T)
    most_m = 1.001 * max(np.percentile(length_m, 95), length_m.mean())
    middles, owner = _pieces(start, end, most_m)
    one, other = owner[tree_of(middles).query_pairs(most_m, output_type="ndarray")].T
    # As complex numbers, the cross product of a and b is the imaginary part of conj(a)·b.
    origin, along = start[:, 0] + 1j * start[:, 1], (end - start) @ np.array([1, 1j])
    apart, first, second = (origin[other] - origin[one]).conj(), along[one], along[other]
    with np.errstate(divide="ignore", invalid="ignore"):
        turn = (first.conj() * second).imag
        fractions = np.column_stack([(apart * second).imag / turn, (apart * first).imag / turn])
    met = (np.abs(fractions - 0.5) <= 0.5 + 1e-9).all(axis=1) & (np.abs(turn) > 1e-6)
    once = np.unique(one[met] * len(start) + other[met], return_index=True)[1]
    return np.column_stack([one[met], other[met]])[once], fractions[met][once]
