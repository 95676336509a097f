"""Files that were copied or downloaded in part. GDAL reads what is left of some without a word."""

import struct
from collections.abc import Callable
from pathlib import Path, PurePath
from typing import NamedTuple

from sangis_core.errors import InputError
from sangis_core.files import exists
from sangis_core.i18n import _

HEAD_BYTES = 100
_SHAPE_HEADER, _INDEX_ENTRY = 100, 8


class Part(NamedTuple):
    """One file, on disk or in an archive."""

    name: str
    size: int
    head: bytes


def part_on_disk(path: Path) -> Part | None:
    """Return a file, whose suffix may be in either case."""
    for each in (path, path.with_suffix(path.suffix.upper())):
        if exists(each):
            with each.open("rb") as file:
                return Part(each.name, each.stat().st_size, file.read(HEAD_BYTES))
    return None


def cut_off(file: str) -> InputError:
    return InputError(_("{file}: the file is cut off. Copy, download or export it again.", file=file))


def check_shapefile(name: str, find: Callable[[str], Part | None]) -> None:
    """Raise unless the three files, which ``find`` gives by suffix, are whole and belong together."""
    shapes, index, table = (_required(name, suffix, find(suffix)) for suffix in (".shp", ".shx", ".dbf"))
    for part in (shapes, index):
        if part.size < _SHAPE_HEADER or part.size < 2 * struct.unpack_from(">I", part.head, 24)[0]:
            raise cut_off(part.name)
    rows, start, width = struct.unpack_from("<IHH", table.head.ljust(12, b"\xff"), 4)
    if table.size < start + rows * width:
        raise cut_off(table.name)
    count = (2 * struct.unpack_from(">I", index.head, 24)[0] - _SHAPE_HEADER) // _INDEX_ENTRY
    if rows != count and width > 1:
        message = _(
            "{file} has {shapes} shapes, but {table} has {rows} rows. "
            "Copy all the files of the shapefile together.",
            file=name,
            shapes=count,
            table=table.name,
            rows=rows,
        )
        raise InputError(message)


def check_package(path: Path) -> None:
    """Raise if a GeoPackage is shorter than its header says. With a journal beside it, it may well be."""
    part = part_on_disk(path)
    if part is None or any(exists(Path(f"{path}-{journal}")) for journal in ("wal", "journal")):
        return
    if part.size < HEAD_BYTES:
        raise cut_off(part.name)
    page, changes, pages = struct.unpack_from(">H6xII", part.head, 16)
    counted = part.head.startswith(b"SQLite") and changes == struct.unpack_from(">I", part.head, 92)[0]
    if counted and part.size < pages * (65536 if page == 1 else page):
        raise cut_off(part.name)


def _required(name: str, suffix: str, part: Part | None) -> Part:
    if part is None:
        message = _(
            "{file}: {companion} is missing. Copy all the files of the shapefile together.",
            file=name,
            companion=PurePath(name).with_suffix(suffix).name,
        )
        raise InputError(message)
    return part
