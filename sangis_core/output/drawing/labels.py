"""Put labels on a plan: upright, along their pipes or on leaders, and clear of all else."""

import math
from collections.abc import Sequence

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.output.drawing import pens
from sangis_core.output.drawing.glyphs import width_mm
from sangis_core.output.drawing.items import Item, Pen, Stroke, Text
from sangis_core.output.drawing.space import Patch, Space, line_patch, text_patch

# The last ones slip between flags that already stand all round a point.
_ANGLES_DEG = 45, 135, -45, -135, 15, 165, -15, -165, 75, -105, 89, -91, 1, 179
_DIRECTIONS = [(math.cos(angle), math.sin(angle)) for angle in map(math.radians, _ANGLES_DEG)]
_LINE = 1.2
_STEEPEST_DEG = 98
"""A little past the vertical, so that all the streets that run about north read the same way."""


class Labels:
    """``items`` are the labels placed so far, inside ``bounds`` (left, bottom, right, top)."""

    def __init__(self, size_mm: float, bounds: Sequence[float] = (-math.inf,) * 2 + (math.inf,) * 2) -> None:
        self.items: list[Item] = []
        self._size_mm, self._bounds = size_mm, bounds
        self._drawn, self._written = Space(), Space()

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
        angle_deg = _STEEPEST_DEG - (_STEEPEST_DEG - math.degrees(math.atan2(pipe.sin, pipe.cos))) % 180
        cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
        near = self._size_mm / 2 + 0.65
        step = _LINE * self._size_mm
        for above in dict.fromkeys([(len(lines) + 1) // 2, len(lines), 0]):
            offsets = [near + step * row for row in reversed(range(above))]
            offsets += [-near - step * row for row in range(len(lines) - above)]
            for slide in (0, spare / 2, -spare / 2):
                x, y = pipe.x + slide * cos, pipe.y + slide * sin
                texts = [
                    Text(pen, x - offset * sin, y + offset * cos, line, 0.5, self._size_mm, angle_deg)
                    for offset, line in zip(offsets, lines, strict=True)
                ]
                if self._claim(list(map(text_patch, texts))):
                    self.items += texts
                    return True
        return False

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
                middle_x, middle_y = (
                    tip_x + math.copysign(half_length, dx),
                    tip_y + math.copysign(half_width, dy),
                )
                leader = line_patch(x + dx, y + dy, tip_x, tip_y, 0.05)
                block = Patch(middle_x, middle_y, 1, 0, half_length, half_width)
                if not (self._written.is_free(leader) and self._claim([block])):
                    continue
                self._drawn.take([leader])
                shelf = [(x + dx, y + dy), (tip_x, tip_y), (2 * middle_x - tip_x, tip_y)]
                self.items.append(Stroke(pens.LEADER, np.array(shelf)))
                left, first = middle_x - half_length + 0.3, middle_y + half_width - step / 2
                for row, line in enumerate(lines):
                    self.items.append(Text(pen, left, first - row * step, line, 0, self._size_mm))
                return True
        return False

    def _claim(self, patches: list[Patch]) -> bool:
        if all(self._inside(p) and self._drawn.is_free(p) and self._written.is_free(p) for p in patches):
            self._written.take(patches)
            return True
        return False

    def _inside(self, patch: Patch) -> bool:
        left, bottom, right, top = self._bounds
        dx, dy = patch.reach(1, 0), patch.reach(0, 1)
        return left + dx <= patch.x <= right - dx and bottom + dy <= patch.y <= top - dy
