"""Many polylines at once: finding those near a window, and cutting them at its edge."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints, expand, offsets_of
from sangis_core.output.drawing.items import Box, Item, Stroke


@dataclass(frozen=True)
class Lines:
    """Line ``i`` has the vertices ``xy[offsets[i]:offsets[i + 1]]``, and at least one."""

    xy: Floats
    offsets: Ints

    @classmethod
    def of(cls, lines: list[Floats]) -> "Lines":
        return cls(
            np.concatenate([np.empty((0, 2)), *lines]), offsets_of(np.array(list(map(len, lines)), int))
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def line(self, i: int) -> Floats:
        return self.xy[self.offsets[i] : self.offsets[i + 1]]

    @cached_property
    def _corners(self) -> tuple[Floats, Floats]:
        return np.minimum.reduceat(self.xy, self.offsets[:-1]), np.maximum.reduceat(
            self.xy, self.offsets[:-1]
        )

    def near(self, window: Box) -> Ints:
        """Return the lines whose extent meets a window."""
        if not len(self):
            return np.empty(0, int)
        low, high = self._corners
        across = (low[:, 0] <= window.right) & (high[:, 0] >= window.left)
        return np.flatnonzero(across & (low[:, 1] <= window.top) & (high[:, 1] >= window.bottom))

    def take(self, lines: Ints) -> "Lines":
        counts = self.offsets[lines + 1] - self.offsets[lines]
        group, place = expand(counts)
        return Lines(self.xy[self.offsets[lines][group] + place], offsets_of(counts))

    def joined(self) -> Floats:
        """Return the vertices of a stroke, with a row of NaN after each line."""
        return np.insert(self.xy, self.offsets[1:], np.nan, axis=0)

    def chained(self) -> Floats:
        """As ``joined``, but a line runs on into the next where that starts at its end."""
        ends = self.offsets[1:-1]
        meets = (self.xy[ends - 1] == self.xy[ends]).all(axis=1)
        gaps = ends[meets] + np.flatnonzero(meets)
        return np.delete(self.joined(), np.concatenate([gaps, gaps + 1]), axis=0)

    def segments(self) -> tuple[Floats, Floats, Ints]:
        """Return the start, the end and the line of every segment."""
        line, place = expand(np.diff(self.offsets) - 1)
        first = self.offsets[line] + place
        return self.xy[first], self.xy[first + 1], line

    def longest(self) -> tuple[Floats, Floats]:
        """Return the ends of each line's longest segment."""
        start, end, line = self.segments()
        order = np.lexsort([np.hypot(*(end - start).T), line])
        chosen = order[np.searchsorted(line, np.arange(len(self)), "right") - 1]
        return start[chosen], end[chosen]


def clipped(items: Iterable[Item], window: Box) -> Iterator[Stroke]:
    """Yield the strokes in a window. Lines are cut at its edge; a filled shape stays whole or goes."""
    for item in (item for item in items if isinstance(item, Stroke)):
        outside = ~(window.holds(item.xy) | np.isnan(item.xy[:, 1]))
        xy = item.xy
        if outside.any():
            xy = _whole_shapes(xy, outside) if item.pen.fill else _cut(xy, window)
        if len(xy):
            yield Stroke(item.pen, xy)


def _whole_shapes(xy: Floats, outside: Flags) -> Floats:
    gap = np.isnan(xy[:, 1])
    shape = np.cumsum(gap) - gap
    return xy[np.bincount(shape, outside)[shape] == 0]


def _cut(xy: Floats, window: Box) -> Floats:
    """Liang and Barsky's clipping, of all segments at once.

    >>> _cut(np.array([(-1.0, 1), (1, 1), (1, 5)]), Box(0, 0, 2, 2)).tolist()[:3]
    [[0.0, 1.0], [1.0, 1.0], [1.0, 2.0]]
    """
    start, step = xy[:-1], np.diff(xy, axis=0)
    slant = np.where(step == 0, 1e-12, step)
    one, other = (np.array(window[:2]) - start) / slant, (np.array(window[2:]) - start) / slant
    near, far = np.minimum(one, other), np.maximum(one, other)
    enters = np.maximum(np.maximum(near[:, 0], near[:, 1]), 0)
    leaves = np.minimum(np.minimum(far[:, 0], far[:, 1]), 1)
    kept = np.flatnonzero(enters < leaves)
    points = np.full((len(kept), 3, 2), np.nan)
    points[:, 0] = start[kept] + step[kept] * enters[kept, None]
    points[:, 1] = start[kept] + step[kept] * leaves[kept, None]
    needed = np.ones((len(kept), 3), bool)
    needed[:-1, 1:] = ((np.diff(kept) > 1) | (leaves[kept[:-1]] < 1))[:, None]
    return points[needed]
