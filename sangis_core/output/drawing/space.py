"""Keep track of the room that is taken on a plan, so that no label lands on another or on a pipe."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sangis_core.output.drawing.glyphs import width_mm
from sangis_core.output.drawing.items import Text

_CELL_MM = 16.0


class Patch(NamedTuple):
    """A rectangle: its centre, the direction of its length, and its half sizes."""

    x: float
    y: float
    cos: float
    sin: float
    half_length: float
    half_width: float

    def touches(self, other: "Patch") -> bool:
        """Two rectangles are apart when the direction of some side separates them."""
        dx, dy = other.x - self.x, other.y - self.y
        cos = abs(self.cos * other.cos + self.sin * other.sin)
        sin = abs(self.cos * other.sin - self.sin * other.cos)
        for a, b in ((other, self), (self, other)):
            if abs(dy * a.cos - dx * a.sin) >= a.half_width + b.half_length * sin + b.half_width * cos:
                return False
            if abs(dx * a.cos + dy * a.sin) >= a.half_length + b.half_length * cos + b.half_width * sin:
                return False
        return True


def text_patch(text: Text) -> Patch:
    cos, sin = math.cos(math.radians(text.angle_deg)), math.sin(math.radians(text.angle_deg))
    length = width_mm(text.text, text.size_mm)
    shift = (0.5 - text.align) * length
    return Patch(text.x + shift * cos, text.y + shift * sin, cos, sin, length / 2 + 0.2, text.size_mm / 2)


def line_patch(x0: float, y0: float, x1: float, y1: float, half_width: float) -> Patch:
    length = math.hypot(x1 - x0, y1 - y0) or 1e-9
    return Patch((x0 + x1) / 2, (y0 + y1) / 2, (x1 - x0) / length, (y1 - y0) / length, length / 2, half_width)


class Space:
    def __init__(self) -> None:
        self._cells: dict[tuple[int, int], list[tuple[float, float, float, float, Patch]]] = defaultdict(list)

    def take(self, patches: Iterable[Patch]) -> None:
        for patch in patches:
            entry = (*extent(patch), patch)
            for cell in set(_cells(patch)):
                self._cells[cell].append(entry)

    def is_free(self, patch: Patch) -> bool:
        left, bottom, right, top = extent(patch)
        for cell in _cells(patch):
            for low_x, low_y, high_x, high_y, other in self._cells.get(cell, ()):
                if (
                    low_x < right
                    and left < high_x
                    and low_y < top
                    and bottom < high_y
                    and patch.touches(other)
                ):
                    return False
        return True


def extent(patch: Patch) -> tuple[float, float, float, float]:
    x, y, cos, sin, half_length, half_width = patch
    cos, sin = abs(cos), abs(sin)
    dx, dy = half_length * cos + half_width * sin, half_length * sin + half_width * cos
    return x - dx, y - dy, x + dx, y + dy


def _cells(patch: Patch) -> Iterator[tuple[int, int]]:
    """Yield the cells under a patch, a piece at a time so that a long slanting one covers few."""
    pieces = int(patch.half_length / _CELL_MM) + 1
    half, cos, sin = patch.half_length / pieces, abs(patch.cos), abs(patch.sin)
    dx, dy = half * cos + patch.half_width * sin, half * sin + patch.half_width * cos
    for step in range(1 - pieces, pieces, 2):
        x, y = patch.x + step * half * patch.cos, patch.y + step * half * patch.sin
        for column in range(int((x - dx) // _CELL_MM), int((x + dx) // _CELL_MM) + 1):
            for row in range(int((y - dy) // _CELL_MM), int((y + dy) // _CELL_MM) + 1):
                yield column, row
