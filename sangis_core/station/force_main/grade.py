"""The grade line of a buried main, and its summits and low points."""

import math
from itertools import pairwise

import numpy as np

from sangis_core.arrays import Floats

_SLOPE_NOISE = 1e-6
_SHORTEST_TOOTH_M = 100.0
"""The flow sweeps a shorter flat clear of air, and a tooth would cost two valves."""


def lay_under(chainage_m: Floats, ceiling_m: Floats, smoothing_m: float) -> tuple[Floats, Floats]:
    """Return a line of few straight grades that never rises above a ceiling, and cuts through low bumps.

    >>> [part.tolist() for part in lay_under(np.arange(5.0), np.array([0, 0.1, 0, 3, 6]), 0.5)]
    [[0.0, 2.0, 4.0], [0.0, 0.0, 6.0]]
    """
    if len(chainage_m) < 2:
        return chainage_m, ceiling_m
    breaks = _breaks(chainage_m, ceiling_m, smoothing_m / 2)
    at_m, level_m = chainage_m[breaks], ceiling_m[breaks]
    above_m = np.maximum.reduceat(np.interp(chainage_m, at_m, level_m) - ceiling_m, breaks[:-1])
    level_m = level_m - np.maximum(np.append(above_m, 0), np.append(0, above_m))
    summits = turning_points(level_m, smoothing_m)[0]
    for first, last in pairwise([0, *summits, len(level_m) - 1]):
        valley = level_m[first : last + 1]
        valley[:] = np.maximum(np.minimum.accumulate(valley), np.minimum.accumulate(valley[::-1])[::-1])
    return at_m, level_m


def turning_points(level_m: Floats, least_m: float) -> tuple[list[int], list[int]]:
    """Return the summits and the low points between the ends that stand out by ``least_m`` on both sides.

    >>> turning_points(np.array([0, 2, 1.99, 3, 1, 1, 4]), 0.05)
    ([3], [5])
    """
    levels = level_m.tolist()
    summits, lows = [], []
    high = low = direction = 0
    for point, level in enumerate(levels):
        high = point if level >= levels[high] else high
        low = point if level <= levels[low] else low
        if direction >= 0 and levels[high] - level >= least_m:
            summits += [high] if direction else []
            direction, low = -1, point
        elif direction <= 0 and level - levels[low] >= least_m:
            lows += [low] if direction else []
            direction, high = 1, point
    return summits, lows


def flat_runs(chainage_m: Floats, level_m: Floats, rising: float, falling: float) -> list[tuple[int, int]]:
    """Return the first and last point of each run of grades that are flatter than the least slopes.

    >>> flat_runs(np.arange(5) * 100.0, np.array([0, 1, 1.1, 0.8, 0]), 0.002, 0.004)
    [(1, 3)]
    """
    slope = np.diff(level_m) / np.diff(chainage_m)
    flat = (slope < rising - _SLOPE_NOISE) & (slope > -falling + _SLOPE_NOISE)
    edges = np.flatnonzero(np.diff(flat, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def sawtooth(
    chainage_m: Floats, level_m: Floats, rising: float, falling: float, longest_m: float
) -> tuple[Floats, Floats]:
    """Return a line that dips under each flat run, falling and rising at the least slopes.

    >>> [part.round(6).tolist() for part in sawtooth(np.array([0, 600.0]), np.zeros(2), 0.002, 0.004, 600)]
    [[0.0, 200.0, 600.0], [0.0, -0.8, 0.0]]
    """
    points = dict(zip(chainage_m.tolist(), level_m.tolist(), strict=True))
    for first, last in flat_runs(chainage_m, level_m, rising, falling):
        if (run_m := chainage_m[last] - chainage_m[first]) < _SHORTEST_TOOTH_M:
            continue
        for inner_m in chainage_m[first + 1 : last].tolist():
            del points[inner_m]
        tops_m = np.linspace(chainage_m[first], chainage_m[last], math.ceil(run_m / longest_m) + 1)
        high_m = np.interp(tops_m, chainage_m, level_m)
        down_m = (rising * np.diff(tops_m) - np.diff(high_m)) / (rising + falling)
        points |= zip(tops_m.tolist(), high_m.tolist(), strict=True)
        points |= zip((tops_m[:-1] + down_m).tolist(), (high_m[:-1] - falling * down_m).tolist(), strict=True)
    at_m = sorted(points)
    return np.array(at_m), np.array([points[at] for at in at_m])


def _breaks(chainage_m: Floats, level_m: Floats, tolerance_m: float) -> list[int]:
    """Douglas and Peucker's simplification, with the error measured vertically."""
    kept, spans = [0, len(level_m) - 1], [(0, len(level_m) - 1)]
    while spans:
        first, last = spans.pop()
        run_m, rise_m = (line[first : last + 1] - line[first] for line in (chainage_m, level_m))
        error_m = np.abs(rise_m - run_m * (rise_m[-1] / run_m[-1]))
        if error_m[worst := int(error_m.argmax())] > tolerance_m:
            kept.append(first + worst)
            spans += [(first, first + worst), (first + worst, last)]
    return sorted(kept)
