"""The border of a sheet, and the strip at its foot: legend, notes and title block."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from sangis_core.files import resolve
from sangis_core.i18n import _
from sangis_core.output.drawing import (
    LINE_MM,
    Box,
    Item,
    Key,
    Paper,
    Text,
    box,
    fitted,
    legend_items,
    pens,
    width_mm,
    wrapped,
)
from sangis_core.output.drawing_set.model import Sheet
from sangis_core.system import System
from sangis_core.version import __version__

if TYPE_CHECKING:
    from PIL.Image import Image

FOOT_MM, _BLOCK_MM = 56.0, 175.0
"""The title block's height and width. It stays on top when the sheet is folded to A4."""
LEGEND_MM = 230.0
"""The widest that legend and notes run, so that their lines stay easy to read."""
_INSET_MM = 5.0
_LOGO_MM, _LOGO_PIXELS = 45.0, 700
_SIZES_MM = 4.4, 3.6, 3.0, 2.5, 2.1


def room_of(paper: Paper) -> Box:
    """Return the part of a sheet that takes drawings."""
    return paper.border._replace(bottom=paper.border.bottom + FOOT_MM).grown(-_INSET_MM)


def foot_of(paper: Paper) -> Box:
    """Return the part of the strip that is left of the title block."""
    left, bottom, right, _top = paper.border
    return Box(left, bottom, right - _BLOCK_MM, bottom + FOOT_MM).grown(-2.5)


def explained(place: Box, keys: Sequence[Key], notes: Sequence[str]) -> list[Item]:
    """Return a legend with notes under it, from the top of a place down."""
    items: list[Item] = []
    y, right = place.top, min(place.right, place.left + LEGEND_MM)
    if keys:
        legend, height = legend_items(list(dict.fromkeys(keys)), place.left, right, y - 3.5)
        items += [Text(pens.LEGEND, place.left, y - 1.2, _("Legend"), 0, 2.8), *legend]
        y -= height + 4.5
    for line in (line for note in notes for line in wrapped(note, right - place.left)):
        items.append(Text(pens.LEGEND, place.left, y - LINE_MM / 2, line, 0))
        y -= LINE_MM
    return items


def read_logo(system: System, remarks: list[str]) -> "Image | None":
    """Return the logo on white. One that cannot be read is left out, with a remark."""
    if not (reference := system.settings.document.logo):
        return None
    from PIL import Image, ImageOps

    try:
        with Image.open(resolve(system.project.folder, reference)) as image:
            picture = (ImageOps.exif_transpose(image) or image).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError):
        message = _(
            "{file}: the logo cannot be read, and was left out. Give a PNG or JPEG file.", file=reference
        )
        remarks.append(message)
        return None
    picture.thumbnail((_LOGO_PIXELS, _LOGO_PIXELS))
    return Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")


def sign(sheets: Sequence[Sheet], system: System, paper: Paper, logo: "Image | None") -> None:
    """Give sheets their borders, and title blocks that number them in this order."""
    left, bottom, right, _top = paper.border
    block = Box(right - _BLOCK_MM, bottom, right, bottom + FOOT_MM)
    for number, sheet in enumerate(sheets, 1):
        sheet.items += [box(pens.FRAME, *paper.border), box(pens.FRAME, left, bottom, right, block.top)]
        sheet.items += _title_block(
            system, block, sheet, f"{number}/{len(sheets)}", paper, with_logo=bool(logo)
        )
        if logo:
            place = Box(block.left, block.top - 22, block.left + _LOGO_MM, block.top).grown(-1.5)
            fit = min(place.width / logo.width, place.height / logo.height) / 2
            x, y = place.left + place.width / 2, place.bottom + place.height / 2
            sheet.logo = Box(
                x - fit * logo.width, y - fit * logo.height, x + fit * logo.width, y + fit * logo.height
            )


def _title_block(
    system: System, block: Box, sheet: Sheet, number: str, paper: Paper, *, with_logo: bool
) -> Iterator[Item]:
    document, beside = system.settings.document, block.left + _LOGO_MM * with_logo
    # Each row: where it starts, its height, and the share, the heading and the text of each cell.
    rows = [
        (beside, 11, [(0.62, _("Client"), document.client), (0.38, _("Location"), document.location)]),
        (beside, 11, [(1.0, _("Project"), system.name)]),
        (block.left, 15, [(1.0, _("Drawing"), sheet.title)]),
        (
            block.left,
            10,
            [
                (0.5, _("Responsible engineer"), document.engineer),
                (0.25, "CREA", document.registration),
                (0.25, "ART", document.art),
            ],
        ),
        (
            block.left,
            9,
            [
                (0.2, _("Date"), document.date),
                (0.12, _("Revision"), document.revision),
                (0.28, _("Scale"), sheet.scale),
                (0.22, _("Paper"), f"{paper.name} · SanGIS {__version__}"),
                (0.18, _("Sheet"), number),
            ],
        ),
    ]
    yield box(pens.FRAME, *block)
    top = block.top
    for start, height, cells in rows:
        x, main = start, height == 15
        for share, heading, value in cells:
            cell = Box(x, top - height, x + share * (block.right - start), top)
            yield box(pens.TITLE, *cell)
            yield Text(pens.TITLE, x + 1.5, top - 2, heading, 0, 1.9)
            sizes_mm = _SIZES_MM if main or value is number else _SIZES_MM[1 + (height < 11) :]
            yield from _filled(value, cell, top - min(6.8, height - 3), sizes_mm)
            if main:
                yield from _filled(sheet.subtitle, cell, cell.bottom + 2.8, _SIZES_MM[3:])
            x = cell.right
        top -= height


def _filled(value: str, cell: Box, y: float, sizes_mm: Sequence[float]) -> Iterator[Text]:
    """Write a cell's text as large as fits, and in two lines before any of it is cut."""
    room_mm, whole = cell.width - 3, fitted(value, 1e4)
    size_mm = next((size for size in sizes_mm if width_mm(whole, size) <= room_mm), sizes_mm[-1])
    lines = wrapped(whole, room_mm, size_mm)
    if len(lines) > 1 and y - cell.bottom > 3:
        for line, above in ((lines[0], 1.5), (fitted(" ".join(lines[1:]), room_mm, size_mm), -1.1)):
            yield Text(pens.TITLE, cell.left + 1.5, y + above, line, 0, size_mm)
    elif whole:
        yield Text(pens.TITLE, cell.left + 1.5, y, fitted(whole, room_mm, size_mm), 0, size_mm)
