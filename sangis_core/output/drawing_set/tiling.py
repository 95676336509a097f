"""Divide a map among sheets: as few as cover it, and none emptier than it need be."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.output.drawing import Box

_SHIFTS = 6
"""How many places are tried for the first strip's edge."""
Span = tuple[float, float]


def tiles(points: Floats, width: float, height: float) -> list[Box]:
    """Return boxes up to a size that cover the points and do not overlap, in reading order.

    They lie in strips, across or down, and each strip is divided by itself, as bricks are laid.

    >>> tiles(np.array([(0.0, 0), (90, 0), (110, 5), (120, 0)]), 100, 100)
    [Box(left=0.0, bottom=0.0, right=60.0, top=5.0), Box(left=60.0, bottom=0.0, right=120.0, top=5.0)]
    """
    across = ([Box(*box) for box in found] for found in _brickworks(points, width, height))
    down = (
        [Box(b, a, d, c) for a, b, c, d in found] for found in _brickworks(points[:, ::-1], height, width)
    )

    def emptiness(boxes: list[Box]) -> tuple[int, int]:
        return len(boxes), -min(int(box.holds(points).sum()) for box in boxes)

    options = [*across, *down]
    fewest = min(map(len, options))
    best = min((boxes for boxes in options if len(boxes) == fewest), key=emptiness)
    return sorted(best, key=lambda box: (-round((box.top + box.bottom) / height), box.left))


def owners(points: Floats, boxes: list[Box]) -> Ints:
    """Return the first box that holds each point, or -1."""
    found = np.full(len(points), -1)
    for place, box in reversed(list(enumerate(boxes))):
        found[box.grown(1e-6).holds(points)] = place
    return found


def borders(boxes: list[Box]) -> Iterator[tuple[int, int, Floats]]:
    """Yield each box, each neighbour, and the edge between them, which has the box on its left."""
    for (one, a), (other, b) in itertools.permutations(enumerate(boxes), 2):
        left, bottom = max(a.left, b.left), max(a.bottom, b.bottom)
        right, top = min(a.right, b.right), min(a.top, b.top)
        if min(right - left, top - bottom) > -1e-6 and max(right - left, top - bottom) > 1e-6:
            edge = np.array([(left, bottom), (right, top)])
            is_forward = b.left > a.left if top - bottom > right - left else b.top < a.top
            yield one, other, edge if is_forward else edge[::-1]


def _brickworks(
    points: Floats, length: float, depth: float
) -> Iterator[list[tuple[float, float, float, float]]]:
    points = points[np.argsort(points[:, 0], kind="stable")]
    x, y = points.T
    low, high = float(y.min()), float(y.max())
    count = max(math.ceil((high - low) / depth), 1)
    choices = [_cover(np.sort(y), depth), _evenly(low, high, count + 1)]
    for shift in np.arange(1, _SHIFTS) * depth / _SHIFTS if count > 1 else ():
        edges = np.clip(np.arange(low - shift, high + depth, depth), low, high).tolist()
        choices.append([(a, b) for a, b in itertools.pairwise(edges) if b > a])
    for strips in choices:
        yield [
            (left, bottom, right, top)
            for bottom, top in strips
            for left, right in _cover(x[(y >= bottom) & (y <= top)], length)
        ]


def _evenly(low: float, high: float, count: int) -> list[Span]:
    return list(itertools.pairwise(np.linspace(low, high, count + 1).tolist()))


def _cover(values: Floats, length: float) -> list[Span]:
    """Cover sorted values with the fewest spans, equal in length where they touch."""
    spans: list[Span] = []
    first = 0
    while first < len(values):
        last = int(np.searchsorted(values, values[first] + length, "right"))
        spans.append((float(values[first]), float(values[last - 1])))
        first = last
    covered: list[Span] = []
    while spans:
        # The longest run of spans that an even division covers with no more of them.
        count = max(n for n in range(1, len(spans) + 1) if spans[n - 1][1] - spans[0][0] <= n * length)
        covered += _evenly(spans[0][0], spans[count - 1][1], count)
        spans = spans[count:]
    return [(a, b) for a, b in covered if np.searchsorted(values, b, "right") > np.searchsorted(values, a)]
