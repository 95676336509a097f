"""Open a vector file as a GeoDataFrame: find the layer in it, and read its text in the right encoding.

The frame's ``attrs`` may hold ``numbers`` (True when its index is how users know the features) and
``encoding`` (the one that its text turned out to have).
"""

import codecs
import re
import sqlite3
import tempfile
import zipfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.errors import InputError
from sangis_core.files import exists, parse_reference, unreadable
from sangis_core.i18n import _
from sangis_core.spelling import suggestion
from sangis_core.survey import compat, damage, limits
from sangis_core.survey.odd_paths import readable
from sangis_core.tables import fold, matching

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import Series

_IN_ARCHIVES = (".shp", ".gpkg", ".geojson", ".kml", ".dxf")
_COUNTERS = {"fid", "ogcfid", "objectid"}
_LATIN = "ISO-8859-1"
_AS_WINDOWS = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 160)}
_UTF8_AS_LATIN = re.compile("[ÂÃâ][^\0-\x7f]")


def open_layer(
    folder: Path, reference: str, names: Sequence[str] = (), kinds: Sequence[str] = ()
) -> "GeoDataFrame":
    """Return a layer as a GeoDataFrame.

    Where the reference names none of a file's layers, it is the one called by any of ``names``, or else
    the only one with geometry of these ``kinds``.
    """
    path, layer, subset, geometry_type = parse_reference(folder, reference)
    if not exists(path):
        raise unreadable(path)
    if path.suffix.lower() == ".dwg":
        raise InputError(_("{file}: save the drawing as DXF.", file=path.name))
    if path.suffix.lower() in (".dbf", ".shx"):
        path = path.with_suffix(".shp")
    try:
        dataset = str(path)
        if path.suffix.lower() in (".zip", ".kmz"):
            member, layer = in_archive(path, layer, names)
            dataset = f"/vsizip/{{{path}}}/{member}"
        elif path.suffix.lower() == ".shp":
            damage.check_shapefile(path.name, lambda suffix: damage.part_on_disk(path.with_suffix(suffix)))
        elif path.suffix.lower() == ".gpkg":
            damage.check_package(path)
        with readable(dataset) as dataset:
            frame = _read(dataset, path.name, layer, names, kinds)
    except InputError:
        raise
    except Exception as error:  # each engine has its own classes
        raise unreadable(path, error) from error
    return filtered(frame, subset, geometry_type, path.name, any_case=not dataset.lower().endswith(".gpkg"))


def filtered(
    frame: "GeoDataFrame", subset: str | None, geometry_type: str | None, file: str, *, any_case: bool = True
) -> "GeoDataFrame":
    """Return the features that a reference's filters keep, still known by their numbers in the whole file."""
    kept = np.ones(len(frame), bool)
    if subset:
        names = [name for name in frame.columns if name != frame.geometry.name]
        columns = {str(name): _sql_cells(frame[name]) for name in names}
        kept = matching({"fid": frame.index.tolist()} | columns, len(frame), subset, file, any_case=any_case)
    if family := re.search("Point|LineString|Polygon", geometry_type or ""):
        kept &= frame.geom_type.str.contains(family[0], na=True).to_numpy(bool)
    if kept.all():
        return frame
    attributes = frame.attrs | {"numbers": True}
    frame = (frame if frame.attrs.get("numbers") else frame.set_axis(range(1, len(frame) + 1)))[kept].copy()
    frame.attrs = attributes
    return frame


def _sql_cells(series: "Series") -> list[object]:
    """Dates become the texts that a filter compares them with."""
    cells = zip(series.tolist(), series.isna().tolist(), strict=True)
    return [
        None
        if blank
        else cell
        if isinstance(cell, int | float | str)
        else str(cell).removesuffix(" 00:00:00")
        for cell, blank in cells
    ]


def in_archive(path: Path, layer: str | None, names: Sequence[str]) -> tuple[str, str | None]:
    """Return the file to read in a zip, and the layer that is then still to be found in it."""
    head = damage.part_on_disk(path)
    if head and head.head.startswith(b"PK") and not zipfile.is_zipfile(path):
        raise damage.cut_off(path.name)
    with zipfile.ZipFile(path) as archive:
        entries = {name.lower(): name for name in archive.namelist() if "__MACOSX" not in name}
        members = [PurePosixPath(name) for name in entries.values() if name.lower().endswith(_IN_ARCHIVES)]
        if len(members) != 1:
            unique = len({member.stem for member in members}) == len(members)
            by_name = {member.stem if unique else str(member): member for member in members}
            members, layer = [by_name[choose(path.name, dict.fromkeys(by_name, ""), layer, names)]], None

        def find(suffix: str) -> damage.Part | None:
            if (name := entries.get(str(members[0].with_suffix(suffix)).lower())) is None:
                return None
            with archive.open(name) as file:
                return damage.Part(name, archive.getinfo(name).file_size, file.read(damage.HEAD_BYTES))

        if members[0].suffix.lower() == ".shp":
            damage.check_shapefile(members[0].name, find)
    return str(members[0]), layer


def choose(
    file: str, layers: dict[str, str], wanted: str | None, names: Sequence[str], kinds: Sequence[str] = ()
) -> str:
    """Pick one of a file's layers, which are given with their geometry types."""
    if not layers:
        raise InputError(_("{file}: the file holds no layer.", file=file))
    if wanted:
        if found := [name for name in layers if name == wanted] or [
            n for n in layers if fold(n) == fold(wanted)
        ]:
            return found[0]
        message = _("{file}: there is no layer called '{name}'.", file=file, name=wanted)
        raise InputError(f"{message} {suggestion(wanted, layers)}")
    called = [name for name in layers if fold(name) in map(fold, names)]
    fitting = [
        name for name, kind in layers.items() if any(k in kind for k in (*kinds, "Unknown", "Geometry"))
    ]
    for group in (called, fitting, list(layers)):
        if len(group) == 1:
            return group[0]
    message = _(
        "{file} holds several layers: {names}. Name one, as in {file}|layername={first}.",
        file=file,
        names=", ".join(layers),
        first=(called or fitting or list(layers))[0],
    )
    raise InputError(message)


def _read(
    dataset: str, file: str, layer: str | None, names: Sequence[str], kinds: Sequence[str]
) -> "GeoDataFrame":
    suffix = PurePosixPath(dataset).suffix.lower()
    if suffix == ".kml":
        return _read_folders(dataset, file, layer)
    if suffix in (".geojson", ".json"):
        return _read_json(dataset)
    layer = None if suffix == ".shp" else choose(file, compat.list_layers(dataset), layer, names, kinds)
    if suffix in (".shp", ".gpkg"):
        limits.hold(file, compat.count_features(dataset, layer), limits.FEATURES)
    frame = _decoded(dataset, layer)
    if suffix == ".gpkg":
        frame.attrs["numbers"] = True
        if exists(Path(dataset)) and fold(key := _primary_key(Path(dataset), layer)) not in _COUNTERS:
            frame[key] = frame.index  # the user's own field, which GDAL takes for its feature id
    return frame


def _read_json(dataset: str) -> "GeoDataFrame":
    """GeoJSON must be UTF-8, and fiona reads no other. One that an editor saved as ANSI is copied to that."""
    data = Path(dataset).read_bytes() if exists(Path(dataset)) else b""
    if data.decode(errors="ignore").encode() == data:
        return _decoded(dataset, None)
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "copy.geojson")).write_text(data.decode("cp1252", "replace"), "utf-8")
        frame = compat.read_frame(copy, None)
    frame.attrs["encoding"] = "Windows-1252"
    return frame


def _primary_key(package: Path, layer: str | None) -> str:
    with closing(sqlite3.connect(package)) as db:
        row = db.execute("select name from pragma_table_info(?) where pk", [layer]).fetchone()
    return row[0] if row else "fid"


def _read_folders(dataset: str, file: str, layer: str | None) -> "GeoDataFrame":
    """Return one folder of a KML, or all of them together."""
    import pandas

    folders = compat.list_layers(dataset)
    chosen = [choose(file, folders, layer, ())] if layer or not folders else folders
    frames = [compat.read_frame(dataset, name) for name in chosen]
    frame = pandas.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
    # A placemark's XML id is not its name, and GDAL renames a data field that is also called so.
    if "altitudeMode" in frame and frame.columns[0] == "id":
        frame = frame.drop(columns="id").rename(columns={"id2": "id"})
    return frame


def _decoded(dataset: str, layer: str | None) -> "GeoDataFrame":
    """Read a layer whose text is UTF-8 or Windows-1252, whatever it declares."""
    try:
        frame = compat.read_frame(dataset, layer)
        texts = _accented(frame)
    except (UnicodeError, TypeError):  # fiona trips over text that it could not decode
        frame, texts = None, {"\ufffd"}
    if not texts:
        return frame
    refused = any("\ufffd" in text for text in texts)
    if refused or (dataset.lower().endswith(".shp") and any(map(_UTF8_AS_LATIN.search, texts))):
        frame = compat.read_frame(dataset, layer, _LATIN)  # every byte, as it is in the file
        texts = _accented(frame)
    mended = _as_utf8(texts)
    encoding = "UTF-8" if mended else "Windows-1252" if refused else None
    mended = mended or {text: text.translate(_AS_WINDOWS) for text in texts}
    for name in _text_columns(frame):
        frame[name] = [mended.get(cell, cell) if isinstance(cell, str) else cell for cell in frame[name]]
    frame = frame.rename(columns=mended)
    frame.attrs["encoding"] = encoding
    return frame


def _as_utf8(texts: set[str]) -> dict[str, str] | None:
    """Return what texts that were read as Latin-1 say in UTF-8, if they all are that."""
    # A name that is cut to fit its field may end in half a letter, which this decoder drops.
    decoder = codecs.getincrementaldecoder("utf-8")
    try:
        mended = {text: decoder().decode(text.encode(_LATIN)) for text in texts}
    except UnicodeError:
        return None
    return None if all(text.isascii() for text in mended.values()) else mended


def _text_columns(frame: "GeoDataFrame") -> list[str]:
    return [name for name, dtype in frame.dtypes.items() if dtype.kind == "O" and name != frame.geometry.name]


def _accented(frame: "GeoDataFrame") -> set[str]:
    columns = (frame.columns, *(frame[name] for name in _text_columns(frame)))
    return {
        text for cells in columns for text in cells.tolist() if isinstance(text, str) and not text.isascii()
    }
