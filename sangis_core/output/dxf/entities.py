"""Entities as DXF text. ezdxf takes a fifth of a millisecond for each, and a town has a million."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from ezdxf.entities.point import Point
from ezdxf.lldxf.tagwriter import AbstractTagWriter

from sangis_core.arrays import Floats
from sangis_core.output.drawing import CAPITAL, Item, Pen, Stroke, Text

STYLE = "SANGIS"
_CODE_START = re.compile(r"%(?=[%<])|\\(?=[UuMm]\+|P)|\^")
_EVEN_DASHES = 128
_PALE = 0xA0
"""A fill with no channel darker than this only hides or tints what is under it, and is left open in CAD."""
_ARIAL = 0.97 * CAPITAL


def inert(text: str) -> str:
    r"""Put a space inside whatever CAD programs would read as a control code or a field, and end no line.

    >>> print(inert(r"5% %%c \U+0041 a^J"))
    5% % %c \ U+0041 a^ J
    """
    if not text.isprintable():
        text = "".join(character if character.isprintable() else " " for character in text)
    return _CODE_START.sub(r"\g<0> ", text) if "%" in text or "\\" in text or "^" in text else text


class Placing(NamedTuple):
    """Where the paper's origin lies in the drawing, and how many of its units a millimetre is."""

    x: float
    y: float
    per_mm: float


class Attribute(NamedTuple):
    tag: str
    text: Text
    shown: bool


class Written(Point):
    """Stands in a layout for many entities, and writes their text in its place."""

    chunks: Sequence[str] = ()

    def export_dxf(self, tagwriter: AbstractTagWriter) -> None:
        for chunk in self.chunks:
            tagwriter.write_str(chunk)


class Entities:
    """The entities of one layout. ``look`` gives a pen's tags: its layer, and any of its own."""

    def __init__(
        self, owner: str, new_handle: Callable[[], str], look: Callable[[Pen], str], *, on_paper: bool
    ) -> None:
        self.chunks: list[str] = []
        self._new_handle, self._look, self._owner = new_handle, look, owner
        self._space = "67\n1\n" if on_paper else ""

    def add(self, items: Iterable[Item], placing: Placing) -> None:
        written = []
        for item in items:
            if isinstance(item, Text):
                written.append(
                    f"{self._head('TEXT', item.pen)}{_lettering(item, placing)}100\nAcDbText\n73\n2\n"
                )
            else:
                written += self._stroke(item, placing)
        self.chunks.append("".join(written))

    def insert(
        self, block: str, pen: Pen, xy: Sequence[float], attributes: Iterable[Attribute], placing: Placing
    ) -> None:
        """Place a block, which is drawn in millimetres of paper, at a point of the drawing."""
        handle, size = self._new_handle(), placing.per_mm
        written = [
            f"{self._head('INSERT', pen, handle)}100\nAcDbBlockReference\n66\n1\n2\n{block}\n"
            f"10\n{xy[0]:.4f}\n20\n{xy[1]:.4f}\n30\n0.0\n41\n{size}\n42\n{size}\n43\n{size}\n"
        ]
        for tag, text, shown in attributes:
            head = self._head("ATTRIB", text.pen, owner=handle)
            written.append(
                f"{head}{_lettering(text, placing)}100\nAcDbAttribute\n2\n{tag}\n70\n{int(not shown)}\n74\n"
                "2\n"
            )
        self.chunks.append("".join([*written, self._head("SEQEND", pen, owner=handle)]))

    def _head(self, kind: str, pen: Pen, handle: str = "", owner: str = "") -> str:
        handle, owner = handle or self._new_handle(), owner or self._owner
        return f"0\n{kind}\n5\n{handle}\n330\n{owner}\n100\nAcDbEntity\n{self._space}{self._look(pen)}"

    def _stroke(self, stroke: Stroke, placing: Placing) -> list[str]:
        (east, north, per_mm), parts, points = placing, [], list[tuple[float, float]]()
        for x, y in [*stroke.xy.tolist(), (0, np.nan)]:
            if y == y:
                points.append((east + x * per_mm, north + y * per_mm))
            elif points:
                if len(points) > 1:
                    parts.append(self._outline(stroke.pen, points, per_mm))
                points = []
        return parts

    def _outline(self, pen: Pen, points: list[tuple[float, float]], per_mm: float) -> str:
        dashes = f"48\n{per_mm}\n" if pen.dashes_mm else ""
        if len(points) == 2:
            (x0, y0), (x1, y1) = points
            ends = f"10\n{x0:.4f}\n20\n{y0:.4f}\n11\n{x1:.4f}\n21\n{y1:.4f}\n"
            return f"{self._head('LINE', pen)}{dashes}100\nAcDbLine\n{ends}"
        closed = (
            len(points) > 3 and abs(points[0][0] - points[-1][0]) + abs(points[0][1] - points[-1][1]) < 1e-6
        )
        if closed and len(points) > 8 and (circle := _circle(np.array(points[:-1]))):
            return f"{self._head('CIRCLE', pen)}{dashes}100\nAcDbCircle\n{circle}"
        if closed and len(points) <= 5 and pen.fill and min(bytes.fromhex(pen.fill[1:])) < _PALE:
            corners = (points[0], points[1], points[-2], points[2])
            tags = "".join(f"1{i}\n{x:.4f}\n2{i}\n{y:.4f}\n" for i, (x, y) in enumerate(corners))
            return f"{self._head('SOLID', pen)}100\nAcDbTrace\n{tags}"
        kept = points[: len(points) - closed]
        tags = "".join([f"10\n{x:.4f}\n20\n{y:.4f}\n" for x, y in kept])
        shape = f"100\nAcDbPolyline\n90\n{len(kept)}\n70\n{_EVEN_DASHES + closed}\n"
        return f"{self._head('LWPOLYLINE', pen)}{dashes}{shape}{tags}"


def _lettering(text: Text, placing: Placing) -> str:
    x, y = f"{placing.x + text.x * placing.per_mm:.3f}", f"{placing.y + text.y * placing.per_mm:.3f}"
    turned = f"50\n{text.angle_deg:.2f}\n" if text.angle_deg else ""
    return (
        f"100\nAcDbText\n10\n{x}\n20\n{y}\n40\n{_ARIAL * text.size_mm * placing.per_mm:.4f}\n1\n"
        f"{inert(text.text)}\n"
        f"{turned}7\n{STYLE}\n72\n{int(2 * text.align)}\n11\n{x}\n21\n{y}\n"
    )


def _circle(xy: Floats) -> str:
    """Return the tags of the circle that a regular polygon stands for, so that CAD can snap to it."""
    centre = xy.mean(axis=0)
    radii = np.hypot(*(xy - centre).T)
    is_round = np.ptp(radii) < 0.01 * radii[0]
    return f"10\n{centre[0]:.4f}\n20\n{centre[1]:.4f}\n40\n{radii.mean():.4f}\n" if is_round else ""
