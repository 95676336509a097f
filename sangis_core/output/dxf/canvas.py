"""Render items as DXF entities, each on the layer of its pen."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from ezdxf import colors, units
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.lldxf.const import VALID_DXF_LINEWEIGHTS

from sangis_core.arrays import Floats
from sangis_core.i18n import _
from sangis_core.output.drawing import CAPITAL, Item, Pen, Stroke, Text
from sangis_core.output.plots import style

_STYLE = "SANGIS"
_ALIGNMENTS = {
    0: TextEntityAlignment.MIDDLE_LEFT,
    0.5: TextEntityAlignment.MIDDLE_CENTER,
    1: TextEntityAlignment.MIDDLE_RIGHT,
}
# Indexed colours that read on a black screen as well as on paper. Any other takes the nearest index.
_INDEXES = {
    style.INK: 7,
    style.PIPE: 150,
    style.GRID: 253,
    style.ALERT: 1,
    style.GROUND: 32,
    style.WATER: 140,
}
_CODE_START = re.compile(r"%(?=[%<])|\\(?=[UuMm]\+|P)|\^")
_ARIAL = 0.97 * CAPITAL


def inert(text: str) -> str:
    r"""Put a space inside whatever CAD programs would read as a control code or a field.

    >>> print(inert(r"5% %%c \U+0041 a^J"))
    5% % %c \ U+0041 a^ J
    """
    return _CODE_START.sub(r"\g<0> ", text)


class Canvas:
    """A drawing in metres. Its texts are TEXT entities, which have none of MTEXT's formatting codes."""

    def __init__(self) -> None:
        self.document = new("R2010", units=units.M)
        self.document.styles.add(_STYLE, font="arial.ttf")
        self.document.header["$PLINEGEN"] = 1
        self._space = self.document.modelspace()
        self._looks: dict[Pen, dict[str, Any]] = {}

    def add(self, items: Iterable[Item], origin: Floats, m_per_mm: float) -> None:
        """Draw items with the corner of their paper at ``origin``."""
        for item in items:
            if isinstance(item, Text):
                self._text(item, origin, m_per_mm)
            else:
                for part in Stroke(item.pen, (origin + item.xy * m_per_mm).round(4)).parts():
                    self._outline(item.pen, part, m_per_mm)

    def _text(self, text: Text, origin: Floats, m_per_mm: float) -> None:
        look = self._look(text.pen) | {"style": _STYLE}
        height = round(_ARIAL * text.size_mm * m_per_mm, 4)
        entity = self._space.add_text(
            inert(text.text), height=height, rotation=text.angle_deg, dxfattribs=look
        )
        place = round(origin[0] + text.x * m_per_mm, 4), round(origin[1] + text.y * m_per_mm, 4)
        entity.set_placement(place, align=_ALIGNMENTS[text.align])

    def _outline(self, pen: Pen, xy: Floats, m_per_mm: float) -> None:
        look = self._look(pen) | ({"ltscale": m_per_mm} if pen.dashes_mm else {})
        points = xy.tolist()
        closed = len(points) > 3 and points[0] == points[-1]
        if len(points) == 2:
            self._space.add_line(points[0], points[1], dxfattribs=look)
        elif closed and len(points) > 8 and (circle := _circle(xy[:-1])):
            self._space.add_circle(*circle, dxfattribs=look)
        elif closed and len(points) <= 5 and pen.fill not in (None, "#ffffff"):
            self._space.add_solid([points[0], points[1], points[-2], points[2]], dxfattribs=look)
        else:
            polyline = self._space.add_lwpolyline([], close=closed, dxfattribs=look)
            polyline.lwpoints.extend([(x, y, 0, 0, 0) for x, y in points[: len(points) - closed]])

    def _look(self, pen: Pen) -> dict[str, Any]:
        """Return an entity's layer, with whatever of its pen the layer does not already give it."""
        if pen not in self._looks:
            name, layers = f"SAN-{_(pen.layer)}{pen.suffix}", self.document.layers
            weight = min(VALID_DXF_LINEWEIGHTS, key=lambda weight: abs(weight - 100 * pen.width_mm))
            own: dict[str, Any] = {
                "color": _index(pen.colour),
                "linetype": self._linetype(pen),
                "lineweight": weight,
            }
            layer = layers.get(name) if name in layers else layers.add(name, **own)
            self._looks[pen] = {"layer": name} | {
                key: own[key] for key in own if layer.dxf.get(key) != own[key]
            }
        return self._looks[pen]

    def _linetype(self, pen: Pen) -> str:
        if not pen.dashes_mm:
            return "Continuous"
        name = "SAN-" + "-".join(f"{10 * length:.0f}" for length in pen.dashes_mm)
        if name not in self.document.linetypes:
            dashes = [-length if i % 2 else length for i, length in enumerate(pen.dashes_mm)]
            self.document.linetypes.add(name, [sum(pen.dashes_mm), *dashes])
        return name


def _circle(xy: Floats) -> tuple[list[float], float] | None:
    """Return the centre and the radius of a regular polygon, so that CAD can snap to it."""
    centre = xy.mean(axis=0)
    radii = np.hypot(*(xy - centre).T)
    return (centre.round(4).tolist(), round(radii.mean(), 3)) if np.ptp(radii) < 0.01 * radii[0] else None


def _index(colour: str) -> int:
    if colour in _INDEXES:
        return _INDEXES[colour]
    palette = np.array([colors.aci2rgb(index) for index in range(10, 255)])
    return 10 + int(((palette - list(bytes.fromhex(colour[1:]))) ** 2).sum(axis=1).argmin())
