"""The memo as a Word document, with real styles, numbering, captions and equations.

The parts come from templates: a table of thousands of cells would take minutes through objects.
"""

from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.package import Package

from sangis_core.output.memo.content import Memo, Picture, Table
from sangis_core.output.memo.markup import printable, render

_PARTS = {
    "styles": (CONTENT_TYPE.WML_STYLES, RELATIONSHIP_TYPE.STYLES),
    "numbering": (CONTENT_TYPE.WML_NUMBERING, RELATIONSHIP_TYPE.NUMBERING),
    "settings": (CONTENT_TYPE.WML_SETTINGS, RELATIONSHIP_TYPE.SETTINGS),
    "header": (CONTENT_TYPE.WML_HEADER, RELATIONSHIP_TYPE.HEADER),
    "footer": (CONTENT_TYPE.WML_FOOTER, RELATIONSHIP_TYPE.FOOTER),
}
_LONGEST_PROPERTY = 255
_LONGEST_CELL = 80
_LONGEST_WORD = 22
_EMU_PER_TWIP = 635
_EMU_PER_CM = 360_000


class Page(NamedTuple):
    """An A4 sheet, in twentieths of a point."""

    width: int
    height: int
    left: int
    right: int
    character: int
    """The width of a digit in this page's tables."""
    padding: int

    @property
    def landscape(self) -> bool:
        return self.width > self.height

    @property
    def text_width(self) -> int:
        return self.width - self.left - self.right


PORTRAIT = Page(11906, 16838, 1701, 1134, 98, 70)
LANDSCAPE = Page(16838, 11906, 794, 794, 80, 35)


def write_docx(memo: Memo, path: Path) -> None:
    package = Package()
    document = _Document(PackURI("/word/document.xml"), CONTENT_TYPE.WML_DOCUMENT_MAIN, package=package)
    package.relate_to(document, RELATIONSHIP_TYPE.OFFICE_DOCUMENT)
    links: dict[str | int, str] = {}
    for name, (content_type, relation) in _PARTS.items():
        part = Part(PackURI(f"/word/{name}.xml"), content_type, render(f"{name}.xml", memo=memo), package)
        links[name] = document.relate_to(part, relation)
    for picture in (block for block in memo.blocks if isinstance(block, Picture)):
        part = Part(
            PackURI(f"/word/media/figure{picture.serial}.png"), CONTENT_TYPE.PNG, picture.png, package
        )
        links[picture.serial] = document.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
    sections = [(LANDSCAPE if landscape else PORTRAIT, blocks) for landscape, blocks in memo.sections]
    helpers = {"widths": column_widths, "extent": _extent, "front": PORTRAIT}
    document.xml = render("document.xml", memo=memo, sections=sections, links=links, **helpers)
    properties = package.core_properties
    properties.title = printable(f"{memo.title} – {memo.project}")[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = printable(memo.author)[:_LONGEST_PROPERTY]
    properties.language, properties.identifier, properties.version = memo.language, memo.digest, memo.version
    properties.created = datetime.now(UTC)
    package.save(str(path))


class _Document(Part):
    """The main part, whose text can only be written once it knows the other parts."""

    xml = b""

    @property
    def blob(self) -> bytes:
        return self.xml


def column_widths(table: Table, page: Page) -> list[int]:
    """Give each column room for its longest word, and share the rest among the texts that would wrap."""
    least, wanted = [], []
    for title, cells in zip(table.header, zip(*table.rows, strict=True), strict=True):
        texts = set(cells)
        words = [len(word) for text in texts for word in text.split(" ")]
        heading = max(map(len, title.replace("\n", " ").split(" "))) * 1.08
        least.append(max(heading, min(max(words), _LONGEST_WORD), 2) * page.character + 2 * page.padding)
        longest = min(max(*map(len, texts), 0 if "\n" in title else len(title) // 3), _LONGEST_CELL)
        wanted.append(max(longest * page.character + 2 * page.padding, least[-1]))
    if sum(wanted) <= page.text_width or wanted == least:
        spare = (page.text_width - sum(wanted)) / len(wanted)
        return [
            round(width + spare if spare > 0 else width * page.text_width / sum(wanted)) for width in wanted
        ]
    share = max((page.text_width - sum(least)) / (sum(wanted) - sum(least)), 0)
    widths = [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
    return [round(width * page.text_width / sum(widths)) for width in widths]


def _extent(picture: Picture, page: Page) -> tuple[int, int]:
    scale = min(_EMU_PER_CM, page.text_width * _EMU_PER_TWIP / picture.width_cm)
    return round(picture.width_cm * scale), round(picture.height_cm * scale)
