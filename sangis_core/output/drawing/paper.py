"""Sheets of paper, with their border and title block."""

from collections.abc import Iterator
from dataclasses import dataclass

from sangis_core.i18n import _
from sangis_core.output.drawing import pens
from sangis_core.output.drawing.glyphs import width_mm
from sangis_core.output.drawing.items import Box, Item, Text, box
from sangis_core.output.drawing.lettering import fitted
from sangis_core.system import System
from sangis_core.version import __version__

_BINDING_MM, _MARGIN_MM, _INSET_MM = 25.0, 7.0, 3.0
BLOCK_MM = 14.0


@dataclass(frozen=True)
class Paper:
    name: str
    width_mm: float
    height_mm: float

    @property
    def border(self) -> Box:
        return Box(_BINDING_MM, _MARGIN_MM, self.width_mm - _MARGIN_MM, self.height_mm - _MARGIN_MM)

    @property
    def room(self) -> Box:
        """The part inside the border and above the title block."""
        left, bottom, right, top = self.border
        return Box(left + _INSET_MM, bottom + BLOCK_MM + 1, right - _INSET_MM, top - _INSET_MM)


A4, A3 = Paper("A4", 297, 210), Paper("A3", 420, 297)
PAPERS = {
    paper.name: paper for paper in (Paper("A0", 1189, 841), Paper("A1", 841, 594), Paper("A2", 594, 420), A3)
}
"""Those that the drawing set may take."""


def title_block(
    system: System, place: tuple[float, float, float], title: tuple[str, str], scale: str, sheet: str
) -> Iterator[Item]:
    """Yield a strip at ``place`` (left, bottom, right). ``title`` is a name and a line under it."""
    document = system.settings.document
    cells = [
        (0.27, _("Project"), system.name, " – ".join(filter(None, [document.client, document.location]))),
        (0.30, _("Drawing"), *title),
        (0.20, _("Responsible engineer"), document.engineer, document.registration),
        (0.14, _("Scale"), scale, f"SanGIS {__version__}"),
        (0.09, _("Sheet"), sheet, ""),
    ]
    x, bottom, right = place
    whole = right - x
    for share, heading, first, second in cells:
        yield box(pens.FRAME, x, bottom, x + share * whole, bottom + BLOCK_MM)
        room_mm = share * whole - 3
        for text, y, sizes_mm in (
            (heading, 11.8, [1.9]),
            (first, 7.3, [3.4, 2.8, 2.3]),
            (second, 2.8, [2.3]),
        ):
            size_mm = next((size for size in sizes_mm if width_mm(text, size) <= room_mm), sizes_mm[-1])
            if shown := fitted(text, room_mm, size_mm):
                yield Text(pens.TITLE, x + 1.5, bottom + y, shown, 0, size_mm)
        x += share * whole
