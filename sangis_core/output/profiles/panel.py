"""Lay out a part of a profile: the plot, the notes above it and the legend."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.i18n import _, number
from sangis_core.output.drawing import (
    LINE_MM,
    TEXT_MM,
    Item,
    Key,
    Pen,
    Stroke,
    Text,
    box,
    pens,
    round_step,
    spread,
    strokes,
    thin,
)
from sangis_core.output.profiles.model import CLEAR_MM, Curve, Note, Profile, cut, within

KINK_MM = 4.0
"""The height in which a leader swerves to a label that had to move."""
_GRID_MM = 7.0
"""The least space between level lines."""
Metres = TypeVar("Metres", float, Floats)


@dataclass(frozen=True)
class Frame:
    """A plot's box on paper, and the distances and levels that it shows."""

    left: float
    bottom: float
    right: float
    top: float
    start_m: float
    end_m: float
    low_m: float
    high_m: float
    pad_mm: float = 0.0
    """Inside the box, before ``start_m``. The same or more is left after ``end_m``."""
    length_mm: float | None = None
    """From ``start_m`` to ``end_m``; the whole box when ``None``."""

    @property
    def mm_per_m(self) -> float:
        return (self.length_mm or self.right - self.left) / (self.end_m - self.start_m)

    def x(self, at_m: Metres) -> Metres:
        return self.left + self.pad_mm + (at_m - self.start_m) * self.mm_per_m

    def y(self, level_m: Metres) -> Metres:
        return self.bottom + (level_m - self.low_m) * (self.top - self.bottom) / (self.high_m - self.low_m)

    def shows(self, at_m: float) -> bool:
        return within(at_m, self.start_m, self.end_m)


def level_grid(frame: Frame) -> Iterator[Item]:
    """Yield the plot's outline, its level lines and their figures."""
    height = frame.top - frame.bottom
    step_m = round_step(max(min(_GRID_MM, height / 6), LINE_MM) * (frame.high_m - frame.low_m) / height)
    levels_m = step_m * np.arange(np.ceil(frame.low_m / step_m - 1e-9), frame.high_m / step_m + 1e-9)
    decimals = max(0, -int(np.floor(np.log10(step_m))))
    yield strokes(pens.GRID, [[(frame.left, y), (frame.right, y)] for y in frame.y(levels_m)])
    yield box(pens.BAND, frame.left, frame.bottom, frame.right, frame.top)
    for level_m in levels_m.tolist():
        yield Text(pens.FIGURES, frame.left - 1, frame.y(level_m), number(level_m, decimals), 1)
    yield Text(pens.FIGURES, frame.left - 13, (frame.bottom + frame.top) / 2, _("Level (m)"), angle_deg=90)


def plot(profile: Profile, frame: Frame) -> Iterator[Item]:
    """Yield the curves and the symbols."""
    for curve in profile.curves:
        yield from _curve(curve, frame)
    groups: dict[tuple[Pen, str], list[tuple[float, float, float]]] = {}
    for mark in profile.marks:
        if frame.shows(mark.at_m):
            foot_m = mark.level_m if mark.foot_m is None else mark.foot_m
            groups.setdefault((mark.pen, mark.symbol), []).append((mark.at_m, mark.level_m, foot_m))
    for (pen, symbol), places in sorted(groups.items(), key=lambda group: group[0][0] != pens.MANHOLE):
        at_m, level_m, foot_m = np.array(places).T[..., None]
        dx, dy, from_foot = pens.SYMBOLS[symbol].T
        x, y = frame.x(at_m) + dx, np.where(from_foot, frame.y(foot_m), frame.y(level_m)) + dy
        yield strokes(pen, np.stack([x, y], axis=-1))


def _curve(curve: Curve, frame: Frame) -> Iterator[Stroke]:
    def on_paper(level_m: Floats) -> Stroke:
        at_m, level_m = cut(curve.at_m, level_m, frame.start_m, frame.end_m).T
        return Stroke(curve.pen, np.column_stack([frame.x(at_m), frame.y(level_m)]))

    upper = on_paper(curve.level_m)
    if curve.floor_m is None:
        yield upper
        return
    lower = on_paper(curve.floor_m).xy
    pieces = np.flatnonzero(~np.isnan(upper.xy[:-1, 1] + upper.xy[1:, 1]))
    corners = lower[pieces], lower[pieces + 1], upper.xy[pieces + 1], upper.xy[pieces], lower[pieces]
    yield strokes(curve.pen, np.stack(corners, axis=1))


def notes_height_mm(notes: list[Note]) -> float:
    return KINK_MM + 1 + LINE_MM * max((len(note.lines) for note in notes), default=0)


def notes_above(notes: list[Note], frame: Frame, *, move: bool = True) -> Iterator[Item]:
    """Yield notes side by side. Where they may not move or cannot all fit, rank decides."""
    if not notes:
        return
    wanted, widths = frame.x(np.array([n.at_m for n in notes])), np.array([n.width_mm for n in notes])
    if move and widths.sum() <= frame.right - frame.left:
        gaps = (widths[:-1] + widths[1:]) / 2
        places = spread(wanted, gaps, frame.left + widths[0] / 2, frame.right - widths[-1] / 2)
        shown = list(range(len(notes)))
    else:
        places = np.clip(wanted, frame.left + widths / 2, frame.right - widths / 2)
        order = sorted(range(len(notes)), key=lambda i: (notes[i].rank, 0 < i < len(notes) - 1))
        shown = thin(places, widths, order)
    shelf, leaders = frame.top + KINK_MM, []
    for i in shown:
        note, half = notes[i], widths[i] / 2 - CLEAR_MM
        foot = min(max(frame.bottom, frame.y(note.level_m)), frame.top)  # an unknown level gives the bottom
        leaders.append([(wanted[i], foot), (wanted[i], frame.top), (places[i], shelf)])
        leaders.append([(places[i] + dx, shelf) for dx in (-half, 0, half)])
        for row, line in enumerate(reversed(note.lines)):
            yield Text(note.pen, places[i], shelf + 0.6 + TEXT_MM / 2 + row * LINE_MM, line)
    yield strokes(pens.LEADER, leaders)


def legend_keys(profile: Profile) -> list[Key]:
    """Return an entry for each kind of line and symbol that the profile has."""
    keys = {_(curve.pen.label): Key(_(curve.pen.label), curve.pen) for curve in profile.curves}
    for mark in profile.marks:
        label = mark.label or _(mark.pen.label)
        keys.setdefault(label, Key(label, mark.pen, mark.symbol))
    return list(keys.values())
