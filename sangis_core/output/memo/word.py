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

from sangis_core.output.memo.columns import Fit, fit_table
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
_EMU_PER_TWIP = 635
_EMU_PER_CM = 360_000


class Page(NamedTuple):
    """An A4 sheet, in twentieths of a point."""

    width: int
    height: int
    left: int
    right: int

    @property
    def landscape(self) -> bool:
        return self.width > self.height

    @property
    def text_width(self) -> int:
        return self.width - self.left - self.right


PORTRAIT = Page(11906, 16838, 1701, 1134)
LANDSCAPE = Page(16838, 11906, 794, 794)


def write_docx(memo: Memo, path: Path) -> None:
    package = Package()
    document = _Document(PackURI("/word/document.xml"), CONTENT_TYPE.WML_DOCUMENT_MAIN, package=package)
    package.relate_to(document, RELATIONSHIP_TYPE.OFFICE_DOCUMENT)
    links: dict[str | int, str] = {}
    for name, (content_type, relation) in _PARTS.items():
        part = Part(PackURI(f"/word/{name}.xml"), content_type, render(f"{name}.xml", memo=memo), package)
        links[name] = document.relate_to(part, relation)
    for picture in (block for block in (memo.logo, *memo.blocks) if isinstance(block, Picture)):
        part = Part(
            PackURI(f"/word/media/figure{picture.serial}.png"), CONTENT_TYPE.PNG, picture.png, package
        )
        links[picture.serial] = document.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
    sections = [(LANDSCAPE if landscape else PORTRAIT, blocks) for landscape, blocks in memo.sections]
    helpers = {"fit": _fit, "extent": _extent, "front": PORTRAIT}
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


def _fit(table: Table, page: Page) -> Fit:
    return fit_table(table, page.text_width, small=page.landscape)


def _extent(picture: Picture, page: Page) -> tuple[int, int]:
    scale = min(_EMU_PER_CM, page.text_width * _EMU_PER_TWIP / picture.width_cm)
    return round(picture.width_cm * scale), round(picture.height_cm * scale)
