"""A profile in metres of distance and level, before any scale or paper is chosen."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.gravity import estacas
from sangis_core.i18n import number
from sangis_core.output.drawing import Pen, pens, width_mm

CLEAR_MM = 1.6
"""Between one label and the next."""
TOUCH_M = 1e-6


@dataclass(frozen=True)
class Curve:
    """A line whose distances never fall, broken where a level is NaN. ``floor_m`` makes it a strip."""

    pen: Pen
    at_m: Floats
    level_m: Floats
    floor_m: Floats | None = None


@dataclass(frozen=True)
class Mark:
    """One of ``pens.SYMBOLS``. A shaft reaches down to ``foot_m``."""

    pen: Pen
    symbol: str
    at_m: float
    level_m: float
    foot_m: float | None = None
    label: str = ""
    """Its entry in the legend, in place of the pen's."""


@dataclass(frozen=True)
class Note:
    """Lines of text above the profile, with a leader down to a point."""

    at_m: float
    level_m: float
    lines: tuple[str, ...]
    pen: Pen = pens.NOTE
    rank: int = 2
    """Where there is no room for all, notes of higher rank give way."""

    @cached_property
    def width_mm(self) -> float:
        return max(map(width_mm, self.lines)) + 2 * CLEAR_MM


@dataclass(frozen=True)
class Row:
    """A row of the table: a cell at each post, or one between each pair of ``edges_m``."""

    label: str
    cells: list[str]
    edges_m: Floats | None = None
    rank: int = 9
    """A low view keeps the rows of lowest rank."""

    @cached_property
    def widths_mm(self) -> Floats:
        return np.array([width_mm(cell) for cell in self.cells]) + CLEAR_MM


@dataclass(frozen=True)
class Profile:
    title: str
    curves: list[Curve]
    marks: list[Mark]
    notes: list[Note]
    """In order of distance."""
    rows: list[Row]
    posts_m: Floats
    """The distances of the table's columns, from 0 to the whole length."""
    post_levels_m: Floats
    post_ranks: Ints | None = None
    """Columns of higher rank give way where there is no room. With ``None``, a sheet shows them all."""

    @property
    def length_m(self) -> float:
        return float(self.posts_m[-1])

    @cached_property
    def post_widths_mm(self) -> Floats:
        return np.array([row.widths_mm for row in self.rows if row.edges_m is None], float).max(axis=0)

    @cached_property
    def post_gaps_mm(self) -> Floats:
        """The room that each pair of neighbouring columns needs, with the cells between them."""
        between = [row.widths_mm for row in self.rows if row.edges_m is self.posts_m]
        return np.max([(self.post_widths_mm[:-1] + self.post_widths_mm[1:]) / 2, *between], axis=0)

    def level_range_m(self, start_m: float, end_m: float) -> tuple[float, float]:
        """Return the lowest and the highest of all that is drawn between two distances."""
        levels = [
            cut(curve.at_m, level_m, start_m, end_m)[:, 1]
            for curve in self.curves
            for level_m in (curve.level_m, curve.floor_m)
            if level_m is not None
        ]
        marks = [mark for mark in self.marks if within(mark.at_m, start_m, end_m)]
        levels.append(np.array([(mark.level_m, mark.foot_m) for mark in marks], float).ravel())
        known = (every := np.concatenate(levels))[~np.isnan(every)]
        return (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)


def within(at_m: float, start_m: float, end_m: float) -> bool:
    return start_m - TOUCH_M <= at_m <= end_m + TOUCH_M


def cut(at_m: Floats, level_m: Floats, start_m: float, end_m: float) -> Floats:
    """Return the points of a curve between two distances.

    >>> cut(np.array([0.0, 10, 20]), np.array([5.0, 4, 0]), 5, 15).tolist()
    [[5.0, 4.5], [10.0, 4.0], [15.0, 2.0]]
    """
    first = max(int(np.searchsorted(at_m, start_m, "right")) - 1, 0)
    last = int(np.searchsorted(at_m, end_m, "left")) + 1
    points = np.column_stack([at_m[first:last], level_m[first:last]])
    if len(points) < 2:
        return np.empty((0, 2))
    for end, pair, limit_m in ((0, slice(2), start_m), (-1, slice(-2, None), end_m)):
        if not start_m <= points[end, 0] <= end_m:
            points[end] = limit_m, np.interp(limit_m, *points[pair].T)
    return points


def estaca(at_m: float) -> str:
    """Write a distance as whole estacas of 20 m and the metres left over.

    >>> from sangis_core.i18n import using_language
    >>> with using_language("pt-BR"):
    ...     estaca(45.5), estaca(59.999)
    ('2+5,50', '3')
    """
    return estaca_cells(np.array([at_m]))[0]


def estaca_cells(at_m: Floats) -> list[str]:
    whole, rest_m = (part.tolist() for part in estacas(at_m))
    return [
        f"{count}+{number(rest)}" if rest else str(count) for count, rest in zip(whole, rest_m, strict=True)
    ]


def cells(values: Floats, decimals: int = 2) -> list[str]:
    """Write numbers for a row, leaving a blank for NaN."""
    known, spec = values.tolist(), f"z.{decimals}f"
    written = "\n".join([format(value, spec) if value == value else "" for value in known])
    return written.replace(".", number(0.5, 1)[1]).split("\n") if known else []
