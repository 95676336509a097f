"""Render items with matplotlib. One artist draws them all, many times faster than an artist for each."""

import math
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from sangis_core.output.drawing.items import CAPITAL, Item, Stroke, Text
from sangis_core.output.drawing.lettering import FONT_FAMILY, width_mm

MM_PER_INCH = 25.4
_POINTS_PER_MM = 72 / MM_PER_INCH


class Drawing(Artist):
    """Items on a figure, measured from its lower left corner."""

    def __init__(self, items: Iterable[Item]) -> None:
        super().__init__()
        self.items = list(items)

    def draw(self, renderer: Any) -> None:
        paint(renderer, self.items)


def figure_of(items: Iterable[Item], width_mm: float, height_mm: float) -> Figure:
    """Return a sheet of paper with items on it."""
    figure = Figure((width_mm / MM_PER_INCH, height_mm / MM_PER_INCH), facecolor="white", layout="none")
    figure.add_artist(Drawing(items))
    return figure


def paint(renderer: Any, items: Iterable[Item], clip: Any = None) -> None:
    """Draw items in their order, inside the box ``clip`` if there is one."""
    dots_per_mm = renderer.points_to_pixels(_POINTS_PER_MM)
    for item in items:
        context = renderer.new_gc()
        context.set_foreground(item.pen.colour)
        context.set_clip_rectangle(clip)
        if isinstance(item, Stroke):
            _stroke(renderer, context, item, dots_per_mm)
        else:
            _text(renderer, context, item, dots_per_mm)
        context.restore()


def _stroke(renderer: Any, context: Any, stroke: Stroke, dots_per_mm: float) -> None:
    pen, known = stroke.pen, ~np.isnan(stroke.xy[:, 1])
    if not known.any():
        return
    codes = np.where(np.append(False, known[:-1]), Path.LINETO, Path.MOVETO)
    context.set_linewidth(pen.width_mm * _POINTS_PER_MM)
    context.set_joinstyle("round")
    if pen.dashes_mm:
        context.set_dashes(0, [length * _POINTS_PER_MM for length in pen.dashes_mm])
    path = Path(stroke.xy[known] * dots_per_mm, codes[known])
    renderer.draw_path(context, path, Affine2D(), to_rgba(pen.fill) if pen.fill else None)


def _text(renderer: Any, context: Any, text: Text, dots_per_mm: float) -> None:
    cos, sin = math.cos(math.radians(text.angle_deg)), math.sin(math.radians(text.angle_deg))
    back, down = text.align * width_mm(text.text, text.size_mm), CAPITAL * text.size_mm / 2
    x = (text.x - back * cos + down * sin) * dots_per_mm
    y = (text.y - back * sin - down * cos) * dots_per_mm
    if renderer.flipy():
        y = renderer.get_canvas_width_height()[1] - y
    renderer.draw_text(context, x, y, text.text, _font(text.size_mm), text.angle_deg)


@cache
def _font(size_mm: float) -> FontProperties:
    return FontProperties(
        family=[FONT_FAMILY], style="normal", weight="normal", size=size_mm * _POINTS_PER_MM
    )
