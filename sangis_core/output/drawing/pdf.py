"""Render items as a PDF whose text can be searched and copied.

matplotlib takes a quarter of a second to set the figures of one sheet, and a town has hundreds of sheets.
Lines and one embedded font need little of the format, and are written here in a few milliseconds.
"""

import itertools
import math
import zlib
from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.path import Path

from sangis_core.output.drawing.glyphs import baseline, glyph
from sangis_core.output.drawing.items import POINTS_PER_MM, Item, Stroke, Text
from sangis_core.version import __version__

# A code is one byte, so more characters than these take more fonts.
_FIRST_CODE, _PER_FONT = 33, 200
_BOX = "-1100 -500 2000 1300"
_TO_UNICODE = (
    "/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /SanGIS def /CMapType 2 def\n"
    "1 begincodespacerange <00> <ff> endcodespacerange\n{}\n"
    "endcmap CMapName currentdict /CMap defineresource pop end end"
)


class Pdf:
    def __init__(self, title: str) -> None:
        self._objects: list[bytes] = []
        self._root, self._tree, self._fonts = (self._add("") for _unused in range(3))
        self._about = self._add(f"<</Title <feff{_hex(title)}> /Creator (SanGIS {__version__})>>")
        self._pages: list[int] = []
        self._codes: dict[str, int] = {}

    def add_page(self, items: Iterable[Item], width_mm: float, height_mm: float) -> None:
        drawn = (self._text(item) if isinstance(item, Text) else _stroke(item) for item in items)
        content = self._stream("\n".join([f"{POINTS_PER_MM:.7f} 0 0 {POINTS_PER_MM:.7f} 0 0 cm 1 j", *drawn]))
        size = f"/MediaBox [0 0 {width_mm * POINTS_PER_MM:.2f} {height_mm * POINTS_PER_MM:.2f}]"
        parts = f"/Parent {self._tree} 0 R /Resources <</Font {self._fonts} 0 R>> /Contents {content} 0 R"
        self._pages.append(self._add(f"<</Type /Page {size} {parts}>>"))

    def finish(self) -> bytes:
        """Return the file."""
        used = list(self._codes)
        fonts = [self._font(used[first : first + _PER_FONT]) for first in range(0, len(used), _PER_FONT)]
        pages = " ".join(f"{page} 0 R" for page in self._pages)
        for number, text in (
            (self._root, f"/Type /Catalog /Pages {self._tree} 0 R"),
            (self._tree, f"/Type /Pages /Count {len(self._pages)} /Kids [{pages}]"),
            (self._fonts, " ".join(f"/F{place} {font} 0 R" for place, font in enumerate(fonts))),
        ):
            self._objects[number - 1] = f"<<{text}>>".encode()
        file, table = bytearray(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"), ["0000000000 65535 f \n"]
        for number, body in enumerate(self._objects, 1):
            table.append(f"{len(file):010} 00000 n \n")
            file += b"%d 0 obj\n%b\nendobj\n" % (number, body)
        trailer = f"<</Size {len(table)} /Root {self._root} 0 R /Info {self._about} 0 R>>"
        end = f"xref\n0 {len(table)}\n{''.join(table)}trailer\n{trailer}\nstartxref\n{len(file)}\n%%EOF\n"
        return bytes(file) + end.encode()

    def _add(self, body: str | bytes) -> int:
        self._objects.append(body.encode() if isinstance(body, str) else body)
        return len(self._objects)

    def _stream(self, text: str) -> int:
        packed = zlib.compress(text.encode())
        return self._add(
            b"<</Length %d /Filter /FlateDecode>>\nstream\n%b\nendstream" % (len(packed), packed)
        )

    def _text(self, text: Text) -> str:
        x, y, cos, sin = baseline(text)
        codes = [divmod(self._codes.setdefault(c, len(self._codes)), _PER_FONT) for c in text.text]
        shown = " ".join(
            f"/F{font} {text.size_mm} Tf <{bytes(code + _FIRST_CODE for _font, code in run).hex()}> Tj"
            for font, run in itertools.groupby(codes, lambda pair: pair[0])
        )
        place = f"{cos:.5f} {sin:.5f} {-sin:.5f} {cos:.5f} {x:.3f} {y:.3f} Tm"
        return f"BT {_colour(text.pen.colour)} rg {place} {shown} ET"

    def _font(self, characters: list[str]) -> int:
        """Embed the outlines of some characters as a Type 3 font."""
        names = [f"/uni{ord(character):04X}" for character in characters]
        shapes = (f"{name} {self._stream(_shape(c))} 0 R" for name, c in zip(names, characters, strict=True))
        widths = (f"{1000 * glyph(character).advance:.1f}" for character in characters)
        meanings = (
            f"1 beginbfchar <{code:02x}> <{_hex(character)}> endbfchar"
            for code, character in enumerate(characters, _FIRST_CODE)
        )
        to_unicode = self._stream(_TO_UNICODE.format("\n".join(meanings)))
        return self._add(
            f"<</Type /Font /Subtype /Type3 /FontBBox [{_BOX}] /FontMatrix [0.001 0 0 0.001 0 0] "
            f"/FirstChar {_FIRST_CODE} /LastChar {_FIRST_CODE + len(names) - 1} /Widths [{' '.join(widths)}] "
            f"/Encoding <</Differences [{_FIRST_CODE} {' '.join(names)}]>> "
            f"/CharProcs <<{' '.join(shapes)}>> /ToUnicode {to_unicode} 0 R>>"
        )


def _hex(text: str) -> str:
    return text.encode("utf-16-be", "replace").hex()


@cache
def _colour(colour: str) -> str:
    return " ".join(f"{part:.3f}" for part in to_rgb(colour))


def _stroke(stroke: Stroke) -> str:
    pen, steps, joined = stroke.pen, [], False
    for x, y in stroke.xy.tolist():
        if not math.isnan(y):
            steps.append(f"{x:.3f} {y:.3f} {'l' if joined else 'm'}")
        joined = not math.isnan(y)
    look = f"{_colour(pen.colour)} RG {pen.width_mm} w [{' '.join(map(str, pen.dashes_mm))}] 0 d"
    fill = f"{_colour(pen.fill)} rg" if pen.fill else ""
    return f"{look} {fill} {' '.join(steps)} {'B' if pen.fill else 'S'}" if steps else ""


@cache
def _shape(character: str) -> str:
    letter = glyph(character)
    steps = list(_steps(Path(1000 * letter.xy, letter.codes))) if len(letter.xy) else []
    return " ".join([f"{1000 * letter.advance:.1f} 0 {_BOX} d1", *steps, "f" if steps else ""])


def _steps(path: Path) -> Iterator[str]:
    """Yield a path's operators. PDF has cubic curves only, so quadratic ones are raised a degree."""
    last = np.zeros(2)
    for points, code in path.iter_segments(simplify=False):
        if code == Path.CURVE3:
            control, end = points[:2], points[2:]
            points = np.concatenate([(last + 2 * control) / 3, (end + 2 * control) / 3, end])
        last, operator = points[-2:], {Path.MOVETO: "m", Path.LINETO: "l"}.get(code, "c")
        yield "h" if code == Path.CLOSEPOLY else " ".join([*(f"{value:.1f}" for value in points), operator])
