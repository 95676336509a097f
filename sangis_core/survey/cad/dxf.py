"""Read a DXF file with ezdxf, which unlike GDAL tells frozen layers and keeps a block's attributes."""

from __future__ import annotations

import codecs
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sangis_core.arrays import Floats, offsets_of, texts
from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.survey import damage, limits
from sangis_core.survey.cad.drawing import Drawing, Kind

if TYPE_CHECKING:
    from ezdxf.document import Drawing as Document

Entity = Any
"""One of ezdxf's many classes, told by its ``dxftype``."""

_CHORD_ERROR_M = 0.02
_LARGEST_SYMBOL_M = 25.0
"""A block that reaches farther from its base point is a drawing that was pasted in, and is opened."""
_DEEPEST_NESTING = 8
_SPLINE_FRAME = 16
"""The flag of a vertex that steers a smoothed polyline, and is not on it."""
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(?:ANSI_|DOS)(\d+)", re.IGNORECASE)
_ENDING = re.compile(rb"\bEOF\b|ENDSEC$", re.IGNORECASE)
_FOREIGN = re.compile(r"AEC.*|ACAD_PROXY_ENTITY|3DSOLID|.*SURFACE")
_NAMED_NUMBER = re.compile(
    r"(?:[^\W\d][\w. ]*[=:]|(?:c\.?[ftn]|t\.?n|cota|prof|h|z)[. ]+)\s*(-?\d[\d.,]*)\s*m?", re.IGNORECASE
)


class _Row(NamedTuple):
    kind: Kind
    xyz: Floats
    text: str = ""
    height: float = 0.0
    attributes: dict[str, str] | None = None


def read_dxf(data: bytes, file: str) -> Drawing:
    """Return a file's model space. Hatches, dimensions, leaders and paper space are only annotation."""
    document = _document(data, file)
    reader = _Reader(document, file)
    for number, entity in enumerate(document.modelspace(), 1):
        reader.add(entity, number)
    rows = reader.rows
    return Drawing(
        xyz=np.concatenate([np.empty((0, 3)), *(row.xyz for row in rows)]),
        offsets=offsets_of(np.array([len(row.xyz) for row in rows], int)),
        kind=np.array([row.kind for row in rows], int),
        layer=texts(reader.layer),
        number=np.array(reader.number, int),
        hidden=np.array(reader.hidden, bool),
        text=texts(row.text for row in rows),
        height=np.array([row.height for row in rows], float),
        attributes=texts(row.attributes for row in rows),
        unread=dict(reader.unread),
    )


def _document(data: bytes, file: str) -> Document:
    import ezdxf
    from ezdxf import recover
    from ezdxf.document import Drawing as Document
    from ezdxf.lldxf.tagger import binary_tags_loader

    if data.startswith(b"AC10"):
        raise InputError(_("{file}: save the drawing as DXF.", file=file))
    if not _ENDING.search(data[-100_000:].rstrip(b"\0\x1a \t\r\n")[-1024:]) and b"SECTION" in data[:4096]:
        raise damage.cut_off(file)
    if data.startswith(b"AutoCAD Binary DXF"):
        return Document.load(binary_tags_loader(data))
    try:
        return ezdxf.read(io.TextIOWrapper(io.BytesIO(data), _encoding(data), errors="replace"))
    except Exception:  # other programs bend the format in many ways, which this slower reader allows
        return recover.read(io.BytesIO(data), errors="ignore")[0]


def _encoding(data: bytes) -> str:
    """Trust the bytes first: programs write UTF-8 in old versions of the format, and ANSI in new ones."""
    try:
        data.isascii() or data.decode()
    except UnicodeError:
        declared = _CODE_PAGE.search(data[:20_000])
        try:
            return codecs.lookup(f"cp{int(declared[1]) if declared else 1252}").name
        except LookupError:
            return "cp1252"
    return "utf-8-sig"


class _Reader:
    def __init__(self, document: Document, file: str) -> None:
        self._file = file
        self._names = {layer.dxf.name.lower(): _plain(layer.dxf.name) for layer in document.layers}
        self._off = {each.dxf.name.lower() for each in document.layers if each.is_off() or each.is_frozen()}
        self._reach: dict[str, float] = {}
        self._seen = 0
        self.rows: list[_Row] = []
        self.layer: list[str] = []
        self.number: list[int] = []
        self.hidden: list[bool] = []
        self.unread: Counter[str] = Counter()

    def add(
        self, entity: Entity, number: int, within: str = "0", hidden: bool = False, depth: int = 0
    ) -> None:
        """Inside a block, layer 0 stands for the layer that the block is on."""
        self._seen += 1
        limits.hold(self._file, self._seen, limits.FEATURES)
        if _FOREIGN.fullmatch(kind := entity.dxftype()):
            self.unread[kind] += 1
        if not entity.dxf.is_supported("layer"):
            return
        layer = within if entity.dxf.layer == "0" else entity.dxf.layer
        hidden = hidden or layer.lower() in self._off or bool(entity.dxf.get("invisible", 0))
        if kind == "INSERT" and (block := entity.block()) is not None:
            if block.block.is_xref and not len(block):
                self.unread[f"XREF {_plain(block.name)}"] += not hidden
                return
            if depth < _DEEPEST_NESTING and self._is_drawing(entity):
                for part in entity.virtual_entities():
                    self.add(part, number, layer, hidden, depth + 1)
                return
        for row in _rows(entity):
            self.rows.append(row)
            self.layer.append(self._names.setdefault(layer.lower(), _plain(layer)))
            self.number.append(number)
            self.hidden.append(hidden)

    def _is_drawing(self, insert: Entity) -> bool:
        placed = insert.attribs and (insert.dxf.insert.x or insert.dxf.insert.y)
        return not placed and self._reach_of(insert) > _LARGEST_SYMBOL_M

    def _reach_of(self, insert: Entity) -> float:
        if (block := insert.block()) is None:
            return 0.0
        if block.name not in self._reach:
            self._reach[block.name] = reach = 0.0  # a damaged block may hold itself
            base = np.array(block.block.dxf.base_point.xyz[:2])
            for entity in block:
                inner = self._reach_of(entity) if entity.dxftype() == "INSERT" else 0.0
                for row in _rows(entity):
                    reach = max(reach, float(np.abs(row.xyz[:, :2] - base).max()) + inner)
            self._reach[block.name] = reach
        return self._reach[block.name] * abs(insert.dxf.xscale)


def _rows(entity: Entity) -> Iterator[_Row]:
    dxf = entity.dxf
    match entity.dxftype():
        case "POINT":
            yield _Row(Kind.POINT, _array([dxf.location]))
        case "INSERT":
            values = {_plain(each.dxf.tag): _value(each.plain_text()) for each in entity.attribs}
            yield _Row(Kind.BLOCK, _array([entity.ocs().to_wcs(dxf.insert)]), attributes=values or None)
        case "CIRCLE":
            yield _Row(Kind.CIRCLE, _array([entity.ocs().to_wcs(dxf.center)]))
        case "TEXT":
            place = entity.ocs().to_wcs(entity.get_placement()[1])
            yield _Row(Kind.TEXT, _array([place]), _plain(entity.plain_text()), dxf.height)
        case "MTEXT":
            yield _Row(Kind.TEXT, _array([dxf.insert]), _plain(entity.plain_text()), dxf.char_height)
        case "LINE":
            yield _Row(Kind.LINE, _array([dxf.start, dxf.end]))
        case "3DFACE":
            yield _Row(Kind.FACE, _array(entity.wcs_vertices(close=True)))
        case "MESH":
            corners = _array(entity.vertices)
            yield from (_Row(Kind.FACE, corners[[*face, face[0]]]) for face in entity.faces if len(face))
        case "POLYLINE" if entity.is_poly_face_mesh or entity.is_polygon_mesh:
            yield from (row for face in entity.virtual_entities() for row in _rows(face))
        case "LWPOLYLINE" | "POLYLINE" | "ARC" | "ELLIPSE" | "SPLINE" | "MLINE":
            if len(xyz := _vertices(entity)) > 1:
                yield _Row(Kind.LINE, xyz)


def _vertices(line: Entity) -> Floats:
    from ezdxf.path import make_path

    kind, level = line.dxftype(), None
    upright = line.dxf.extrusion.isclose((0, 0, 1))
    if kind == "MLINE":
        return _array(line.get_locations())
    if kind == "LWPOLYLINE" and upright and not line.has_arc:
        xy = np.array(line.get_points("xy"), float).reshape(-1, 2)
        xyz = np.column_stack([xy, np.full(len(xy), line.dxf.elevation)])
    elif kind == "POLYLINE" and (line.is_3d_polyline or (upright and not line.has_arc)):
        xyz = _array(each.dxf.location for each in line.vertices if not each.dxf.flags & _SPLINE_FRAME)
        level = line.dxf.elevation.z if line.is_2d_polyline else None
    else:
        try:
            return _array(make_path(line).flattening(_CHORD_ERROR_M))
        except (ValueError, IndexError, ZeroDivisionError):  # a curve with too few points to be drawn
            return np.empty((0, 3))
    if level:  # some programs put a flat polyline's level on its vertices instead
        xyz[:, 2] = level
    return np.concatenate([xyz, xyz[:1]]) if line.is_closed and (xyz[:1] != xyz[-1:]).any() else xyz


def _array(points: Iterable[Iterable[float]]) -> Floats:
    return np.array([tuple(point) for point in points], float).reshape(-1, 3)


def _plain(text: str) -> str:
    r"""Old versions of the format write a letter outside their code page as ``\U+00E7``."""
    return re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda code: chr(int(code[1], 16)), text).strip()


def _value(text: str) -> str:
    """Return an attribute without the caption that is typed into it.

    >>> [_value(text) for text in ("CT=598,25", "C.F. 598.000", "h=2,00m", "PV-12", "H12")]
    ['598,25', '598.000', '2,00', 'PV-12', 'H12']
    """
    return found[1] if (found := _NAMED_NUMBER.fullmatch(text := _plain(text))) else text
