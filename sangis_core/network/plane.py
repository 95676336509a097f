"""Points and straight segments in the plane. A segment is a row of two points."""

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats, Ints, expand

_PIECE_M = 20.0


def lengths_m(segments: Floats) -> Floats:
    return np.hypot(*(segments[:, 1] - segments[:, 0]).T)


def point_at(segments: Floats, fraction: Floats) -> Floats:
    """Return a point on each segment, to the millimetre."""
    return (segments[:, 0] + (segments[:, 1] - segments[:, 0]) * fraction[:, None]).round(3)


def steps(xy: Floats, owner: Ints) -> tuple[Floats, Ints]:
    """Return the segments of lines given by their vertices, and the line of each."""
    start = np.flatnonzero(owner[:-1] == owner[1:])
    return np.stack([xy[start], xy[start + 1]], axis=1), owner[start]


def project_on(xy: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Return how far along each segment its nearest place to a point lies, and the distance to it.

    >>> [float(value) for value in project_on(np.array([1.0, 3.0]), np.zeros(2), np.array([4.0, 0.0]))]
    [0.25, 3.0]
    """
    along, away = end - start, xy - start
    fraction = np.clip((away * along).sum(axis=-1) / np.maximum((along**2).sum(axis=-1), 1e-12), 0, 1)
    return fraction, np.linalg.norm(away - along * fraction[..., None], axis=-1)


def sine(one: Floats, other: Floats) -> Floats:
    """Return the sine of the angle between segments, without its sign."""
    area = _cross(one[:, 1] - one[:, 0], other[:, 1] - other[:, 0])
    return np.abs(area) / np.maximum(lengths_m(one) * lengths_m(other), 1e-12)


def pairs_within(xy: Floats, segments: Floats, reach_m: float) -> tuple[Ints, Ints, Floats, Floats]:
    """Return each point and segment within reach of each other, with the fraction along and the distance.

    The pairs are in order of point, and then nearest first.
    """
    point, segment = _candidates(np.stack([xy, xy], axis=1), segments, reach_m + _PIECE_M / 2)
    fraction, distance_m = project_on(xy[point], segments[segment, 0], segments[segment, 1])
    order = np.lexsort([distance_m, point])
    order = order[distance_m[order] <= reach_m]
    return point[order], segment[order], fraction[order], distance_m[order]


def nearest_within(xy: Floats, segments: Floats, reach_m: float) -> tuple[Ints, Ints, Floats]:
    """Return the points that have a segment within reach, the nearest one and the fraction along it."""
    point, segment, fraction, _distance_m = pairs_within(xy, segments, reach_m)
    first = np.unique(point, return_index=True)[1]
    return point[first], segment[first], fraction[first]


def crossings(ones: Floats, others: Floats, *, touching: bool = False) -> tuple[Ints, Ints, Floats]:
    """Return the pairs of segments that cross, and the fraction along the first. Ends count if ``touching``.

    >>> one, other = np.array([[[0.0, 0.0], [4.0, 0.0]]]), np.array([[[1.0, -1.0], [1.0, 1.0]]])
    >>> crossings(one, other)[2].tolist()
    [0.25]
    """
    one, other = _candidates(ones, others, _PIECE_M)
    a, b = ones[one], others[other]
    first, second, apart = a[:, 1] - a[:, 0], b[:, 1] - b[:, 0], b[:, 0] - a[:, 0]
    area = _cross(first, second)
    area = np.where(np.abs(area) > 1e-9, area, np.nan)
    here, there = _cross(apart, second) / area, _cross(apart, first) / area
    half = 0.5 + (1e-6 if touching else -1e-9)
    inside = (np.abs(here - 0.5) < half) & (np.abs(there - 0.5) < half)
    return one[inside], other[inside], here[inside]


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _candidates(ones: Floats, others: Floats, radius_m: float) -> tuple[Ints, Ints]:
    """Return the pairs of segments that have short pieces whose middles lie within a radius."""
    if not (len(ones) and len(others)):
        return np.empty(0, int), np.empty(0, int)
    owners, trees = [], []
    for segments in (ones, others):
        pieces = (lengths_m(segments) // _PIECE_M).astype(int) + 1
        owner, place = expand(pieces)
        owners.append(owner)
        trees.append(cKDTree(point_at(segments[owner], (place + 0.5) / pieces[owner])))
    pairs = trees[0].sparse_distance_matrix(trees[1], radius_m + 0.01, output_type="ndarray")
    return np.divmod(np.unique(owners[0][pairs["i"]] * len(others) + owners[1][pairs["j"]]), len(others))
