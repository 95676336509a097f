"""Render items as an SVG picture, for a page of a QGIS layout."""

import html
from collections.abc import Iterable

from sangis_core.output.drawing.items import CAPITAL, Item, Stroke, Text

_PER_MM = 20
"""Qt rounds the size of a font to whole units, so those are small."""
_ANCHORS = {0: "start", 0.5: "middle", 1: "end"}


def svg_bytes(items: Iterable[Item], width_mm: float, height_mm: float) -> bytes:
    across, down = width_mm * _PER_MM, height_mm * _PER_MM
    size = f'width="{width_mm}mm" height="{height_mm}mm" viewBox="0 0 {across} {down}"'
    drawn = (_text(item, height_mm) if isinstance(item, Text) else _stroke(item, height_mm) for item in items)
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *drawn, "</svg>"]).encode()


def _text(text: Text, height_mm: float) -> str:
    x, y = text.x * _PER_MM, (height_mm - text.y) * _PER_MM
    place = f"translate({x:.1f} {y:.1f}) rotate({-text.angle_deg:.2f})"
    font = (
        f'font-family="Arial" font-size="{text.size_mm * _PER_MM:.0f}" text-anchor="{_ANCHORS[text.align]}"'
    )
    down, words = CAPITAL * text.size_mm * _PER_MM / 2, html.escape(text.text)
    return f'<text transform="{place}" y="{down:.1f}" {font} fill="{text.pen.colour}">{words}</text>'


def _stroke(stroke: Stroke, height_mm: float) -> str:
    pen = stroke.pen
    parts = (
        " ".join(f"{x * _PER_MM:.1f},{(height_mm - y) * _PER_MM:.1f}" for x, y in part.tolist())
        for part in stroke.parts()
    )
    dashes = ",".join(f"{length * _PER_MM:g}" for length in pen.dashes_mm) or "none"
    look = f'stroke="{pen.colour}" stroke-width="{pen.width_mm * _PER_MM:g}" stroke-dasharray="{dashes}"'
    return f'<path d="{" ".join(f"M {part}" for part in parts)}" fill="{pen.fill or "none"}" {look}/>'
