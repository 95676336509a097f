"""Put labels on a plan: upright, along their pipes or on leaders, and clear of all else."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.output.drawing import pens
from sangis_core.output.drawing.glyphs import width_mm
from sangis_core.output.drawing.items import Box, Item, Pen, Stroke, Text
from sangis_core.output.drawing.space import Patch, Space, extent, line_patch, text_patch

# The last ones slip between flags that already stand all round a point.
_ANGLES_DEG = 45, 135, -45, -135, 15, 165, -15, -165, 75, -105, 89, -91, 1, 179
_DIRECTIONS = [(math.cos(angle), math.sin(angle)) for angle in map(math.radians, _ANGLES_DEG)]
_LINE = 1.2
_STEEPEST_DEG = 98
"""A little past the vertical, so that all the streets that run about north read the same way."""
_STRAIGHT = 0.96
"""A text follows a line where the chord under it is at least this share of the way along."""
EVERYWHERE = Box(-math.inf, -math.inf, math.inf, math.inf)


class Labels:
    """``groups`` are the labels placed so far, each inside the ``bounds`` of its time."""

    def __init__(self, size_mm: float, bounds: Sequence[float] = EVERYWHERE) -> None:
        self.groups: list[list[Item]] = []
        self.bounds = Box(*bounds)
        self._size_mm = size_mm
        self._extents: list[tuple[float, float, float, float]] = []
        self._drawn, self._written = Space(), Space()

    @property
    def items(self) -> list[Item]:
        return [item for group in self.groups for item in group]

    def within(self, windows: Iterable[Box]) -> list[list[Item]]:
        """Return, for each window, the labels that lie wholly in it with their leaders."""
        corners = np.reshape(self._extents, (-1, 2, 2))
        inside = (np.flatnonzero(window.holds(corners).all(axis=1)).tolist() for window in windows)
        return [[item for i in found for item in self.groups[i]] for found in inside]

    def avoid_lines(self, start: Floats, end: Floats, half_width_mm: float) -> None:
        self._drawn.take(
            line_patch(x0, y0, x1, y1, half_width_mm) for x0, y0, x1, y1 in np.hstack([start, end]).tolist()
        )

    def avoid_points(self, xy: Floats, radius_mm: float) -> None:
        self._drawn.take(Patch(x, y, 1, 0, radius_mm, radius_mm) for x, y in xy.tolist())

    def along(self, pen: Pen, start: Sequence[float], end: Sequence[float], lines: Sequence[str]) -> bool:
        """Write lines along a pipe, half on each side if they can. Tell whether there was room."""
        pipe = line_patch(start[0], start[1], end[0], end[1], 0)
        spare = pipe.half_length - max(width_mm(line, self._size_mm) for line in lines) / 2 - 1
        if spare < 0:
            return False
        angle_deg, cos, sin = _upright(pipe)
        near = self._size_mm / 2 + 0.65
        step = _LINE * self._size_mm
        for above in dict.fromkeys([(len(lines) + 1) // 2, len(lines), 0]):
            offsets = [near + step * row for row in reversed(range(above))]
            offsets += [-near - step * row for row in range(len(lines) - above)]
            for slide in (0, spare / 2, -spare / 2):
                x, y = pipe.x + slide * cos, pipe.y + slide * sin
                texts: list[Text] = [
                    Text(pen, x - offset * sin, y + offset * cos, line, 0.5, self._size_mm, angle_deg)
                    for offset, line in zip(offsets, lines, strict=True)
                ]
                if self._write(texts):
                    return True
        return False

    def beside(self, look: Text, xy: Floats, offsets_mm: Sequence[float], tries: int = 7) -> Text | None:
        """Write a text once along a polyline, near its middle. ``look`` gives all but its place."""
        at = np.append(0, np.cumsum(np.hypot(*np.diff(xy, axis=0).T)))
        span = min(width_mm(look.text, look.size_mm), at[-1])
        shares = np.array(sorted(((np.arange(tries) + 0.5) / tries).tolist(), key=lambda s: abs(s - 0.5)))
        starts = shares * (at[-1] - span)
        chords = np.column_stack(
            [np.interp(ends, at, xy[:, i]) for ends in (starts, starts + span) for i in (0, 1)]
        )
        lines = [line_patch(x0, y0, x1, y1, 0) for x0, y0, x1, y1 in chords.tolist()]
        for offset in offsets_mm:
            for chord in (line for line in lines if 2 * line.half_length >= _STRAIGHT * span):
                angle_deg, cos, sin = _upright(chord)
                text = look._replace(x=chord.x - offset * sin, y=chord.y + offset * cos, angle_deg=angle_deg)
                if self._write([text]):
                    return text
        return None

    def flag(
        self, pen: Pen, point: Sequence[float], lines: Sequence[str], reaches_mm: Sequence[float]
    ) -> bool:
        """Write level lines at the nearest free place, with a leader. Tell whether there was room."""
        x, y = point
        step = _LINE * self._size_mm
        half_length = max(width_mm(line, self._size_mm) for line in lines) / 2 + 0.3
        half_width = step * len(lines) / 2
        for reach in reaches_mm:
            for dx, dy in _DIRECTIONS:
                tip_x, tip_y = x + reach * dx, y + reach * dy
                middle_x = tip_x + math.copysign(half_length, dx)
                middle_y = tip_y + math.copysign(half_width, dy)
                block = Patch(middle_x, middle_y, 1, 0, half_length, half_width)
                if not self._has_room(block):
                    continue
                if not self._written.is_free(leader := line_patch(x + dx, y + dy, tip_x, tip_y, 0.05)):
                    continue
                self._written.take([block])
                self._drawn.take([leader])
                shelf = [(x + dx, y + dy), (tip_x, tip_y), (2 * middle_x - tip_x, tip_y)]
                left, first = middle_x - half_length + 0.3, middle_y + half_width - step / 2
                texts = (
                    Text(pen, left, first - row * step, line, 0, self._size_mm)
                    for row, line in enumerate(lines)
                )
                self._keep([Stroke(pens.LEADER, np.array(shelf)), *texts], [block, leader])
                return True
        return False

    def _write(self, texts: list[Text]) -> bool:
        patches = []
        for text in texts:
            patches.append(text_patch(text))
            if not self._has_room(patches[-1]):
                return False
        self._written.take(patches)
        self._keep([*texts], patches)
        return True

    def _keep(self, items: list[Item], patches: list[Patch]) -> None:
        left, bottom, right, top = zip(*map(extent, patches), strict=True)
        self.groups.append(items)
        self._extents.append((min(left), min(bottom), max(right), max(top)))

    def _has_room(self, patch: Patch) -> bool:
        (left, bottom, right, top), bounds = extent(patch), self.bounds
        inside = (
            bounds.left <= left and right <= bounds.right and bounds.bottom <= bottom and top <= bounds.top
        )
        return inside and self._written.is_free(patch) and self._drawn.is_free(patch)


def _upright(line: Patch) -> tuple[float, float, float]:
    """Return the angle at which text reads along a line, with its cosine and sine."""
    angle_deg = _STEEPEST_DEG - (_STEEPEST_DEG - math.degrees(math.atan2(line.sin, line.cos))) % 180
    return angle_deg, math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
