"""What a drawing is made of. Coordinates and sizes are millimetres on paper, with y upwards."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from sangis_core.arrays import Floats

MM_PER_INCH = 25.4
POINTS_PER_MM = 72 / MM_PER_INCH
TEXT_MM = 2.3
"""The usual size of lettering: its em, about 6.5 points."""
CAPITAL = 0.73
"""The height of a capital letter, in ems."""


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


@dataclass(frozen=True)
class Pen:
    """A look, and the CAD layer that carries it. ``layer`` and ``label`` are marked with ``N_``."""

    layer: str
    colour: str
    width_mm: float = 0.18
    label: str = ""
    """Its entry in a legend."""
    dashes_mm: tuple[float, ...] = ()
    fill: str | None = None
    suffix: str = ""
    """Follows the translated name of the layer."""


@dataclass(frozen=True)
class Stroke:
    """Polylines, with a row of NaN between one and the next. A pen with a fill closes each of them."""

    pen: Pen
    xy: Floats

    def parts(self) -> list[Floats]:
        known = np.concatenate([[False], ~np.isnan(self.xy[:, 1]), [False]])
        ends = np.flatnonzero(known[1:] != known[:-1]).reshape(-1, 2).tolist()
        return [self.xy[first:last] for first, last in ends if last - first > 1]


@dataclass(frozen=True)
class Text:
    """One line, taken literally. ``y`` is at half the height of its capitals."""

    pen: Pen
    x: float
    y: float
    text: str
    align: float = 0.5
    """Where ``x`` is along the line: 0 at its start, 0.5 in the middle, 1 at its end."""
    size_mm: float = TEXT_MM
    angle_deg: float = 0.0


Item: TypeAlias = Stroke | Text


def strokes(pen: Pen, lines: ArrayLike) -> Stroke:
    """Join polylines that have the same count of points, given as an array (line, point, xy)."""
    lines = np.asarray(lines, float)
    if not lines.size:
        return Stroke(pen, np.empty((0, 2)))
    return Stroke(pen, np.concatenate([lines, np.full((len(lines), 1, 2), np.nan)], axis=1).reshape(-1, 2))


def box(pen: Pen, left: float, bottom: float, right: float, top: float) -> Stroke:
    return Stroke(pen, np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]))
