"""Render items with matplotlib. One artist draws them all, many times faster than an artist for each."""

from collections.abc import Iterable
from os import PathLike
from typing import cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image

from sangis_core.output.drawing.glyphs import baseline, font, outline
from sangis_core.output.drawing.items import MM_PER_INCH, POINTS_PER_MM, Item, Pen, Stroke, Text, box

_UNMOVED = Affine2D()
_SHARP_DPI = 140
"""On coarser devices text is set by matplotlib, which is slower but fits the letters to the pixels."""


class Drawing(Artist):
    """Items on a figure, measured from its lower left corner."""

    def __init__(self, items: Iterable[Item]) -> None:
        super().__init__()
        self.items = list(items)

    def draw(self, renderer: RendererBase) -> None:
        paint(renderer, self.items)


def figure_of(items: Iterable[Item], width_mm: float, height_mm: float) -> Figure:
    """Return a sheet of paper with items on it."""
    figure = Figure((width_mm / MM_PER_INCH, height_mm / MM_PER_INCH), facecolor="white")
    figure.set_layout_engine("none")
    figure.add_artist(Drawing(items))
    return figure


def save_png(items: list[Item], width_mm: float, height_mm: float, file: PathLike[str], dpi: int) -> None:
    """Write a sheet in shades of its own colours, which is quicker and smaller than full colour."""
    size = round(width_mm / MM_PER_INCH * dpi), round(height_mm / MM_PER_INCH * dpi)
    renderer = RendererAgg(*size, dpi)
    paint(renderer, [box(Pen("", "#ffffff", fill="#ffffff"), -1, -1, width_mm + 1, height_mm + 1), *items])
    inks = sorted({colour for item in items for colour in (item.pen.colour, item.pen.fill) if colour})
    shades = 1 - np.linspace(0, 1, min(256 // len(inks), 10))[:, None, None] * (
        1 - to_rgba_array(inks)[:, :3]
    )
    shades[shades.min(axis=2) > 0.94] = 1
    palette = Image.new("P", (1, 1))
    palette.putpalette((255 * shades).round().astype(np.uint8).tobytes())
    image = Image.frombuffer("RGBX", size, renderer.buffer_rgba(), "raw", "RGBX", 0, 1).convert("RGB")
    image.quantize(palette=palette, dither=Image.Dither.NONE).save(
        file, "png", dpi=(dpi, dpi), compress_level=3
    )


def paint(renderer: RendererBase, items: Iterable[Item], clip: Bbox | None = None, zoom: float = 1.0) -> None:
    """Draw items in their order, inside the box ``clip`` if there is one."""
    for item in items:
        context = renderer.new_gc()
        context.set_foreground(item.pen.colour)
        context.set_clip_rectangle(clip)
        if isinstance(item, Stroke):
            _stroke(renderer, context, item, zoom * POINTS_PER_MM)
        else:
            _text(renderer, context, item, zoom * POINTS_PER_MM)
        context.restore()


def _pixels(renderer: RendererBase, points: float) -> float:
    return cast(float, renderer.points_to_pixels(points))


def _stroke(
    renderer: RendererBase, context: GraphicsContextBase, stroke: Stroke, points_per_mm: float
) -> None:
    pen, known = stroke.pen, ~np.isnan(stroke.xy[:, 1])
    if not known.any():
        return
    codes = np.where(np.append(False, known[:-1]), Path.LINETO, Path.MOVETO)
    context.set_linewidth(pen.width_mm * points_per_mm)
    context.set_joinstyle("round")
    if pen.dashes_mm:
        context.set_dashes(0, [length * points_per_mm for length in pen.dashes_mm])
    path = Path(stroke.xy[known] * _pixels(renderer, points_per_mm), codes[known])
    renderer.draw_path(context, path, _UNMOVED, to_rgba(pen.fill) if pen.fill else None)


def _text(renderer: RendererBase, context: GraphicsContextBase, text: Text, points_per_mm: float) -> None:
    dots_per_mm = _pixels(renderer, points_per_mm)
    if _pixels(renderer, 72) >= _SHARP_DPI:
        xy, codes = outline(text)
        context.set_linewidth(0)
        context.set_snap(False)
        renderer.draw_path(context, Path(xy * dots_per_mm, codes), _UNMOVED, to_rgba(text.pen.colour))
        return
    x, y = (value * dots_per_mm for value in baseline(text)[:2])
    if renderer.flipy():
        y = renderer.get_canvas_width_height()[1] - y
    renderer.draw_text(context, x, y, text.text, font(round(text.size_mm * points_per_mm, 2)), text.angle_deg)
