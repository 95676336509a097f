"""Files of very many points, read straight into arrays.

The usual reader takes their first rows, and so decides what each field is. It takes the whole file where
anything is odd, since only it can explain that.
"""

import codecs
import io
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.files import Reference, exists, unreadable
from sangis_core.project import LAYER_NAMES, InputSettings
from sangis_core.survey import compat, damage, limits, point_table
from sangis_core.survey.features import features_of, shapes_of
from sangis_core.survey.model import Features, Log
from sangis_core.survey.odd_paths import readable
from sangis_core.survey.sources import choose
from sangis_core.survey.terrain.remarks import description_fields, report_other_levels
from sangis_core.tables import Column

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame
    from pyproj import CRS

_SampleReader = Callable[["GeoDataFrame"], Features | None]
_TEXT_SUFFIXES = point_table.SUFFIXES - {".xlsx", ".xlsm", ".xls", ".ods"}
_LARGE_BYTES, _BLOCK_BYTES = 1_000_000, 1 << 22
_SAMPLE_ROWS, _LARGE_LAYER = 300, 50_000
_ROW_BYTES = 100
"""About what a point takes in a package."""
_DIALECTS = [
    (mark, decimal) for mark, decimal in product((";", "\t", ",", r"\s+", "|"), ".,") if mark != decimal
]


class Cloud(NamedTuple):
    xyz: Floats
    numbers: Ints
    crs: "CRS | None" = None


def read_many_points(
    reference: Reference, source: str, column: Column, given: InputSettings, log: Log
) -> Cloud | None:
    """Return a file's points and levels, or ``None`` if the usual reader should serve."""
    path, trial = reference.path, Log()
    if not exists(path) or path.stat().st_size < _LARGE_BYTES:
        return None
    trial.key, suffix = "terrain", path.suffix.lower()

    def levels_of(frame: "GeoDataFrame") -> Features | None:
        shapes = shapes_of(frame, path.name, ["Point"], trial)
        xy = shapes.xyz[:, :2]
        points = features_of(frame, path.name, shapes, xy, [column], trial, given=given, check=False)[0]
        if points and not trial.problems:
            used = trial.record(path.name).read.get(column.name, "Z")
            levels = (
                points.fields[column.name]
                if column.name in trial.record(path.name).read
                else shapes.xyz[:, 2]
            )
            report_other_levels(frame.iloc[shapes.row], levels, used, path.name, trial)
        cells = (cell for name in description_fields(frame.columns) for cell in frame[name])
        described = any(isinstance(cell, str) and not cell.strip().isdigit() for cell in cells)
        # Only the usual reader heeds descriptions. A survey that has them is never near its limit.
        return None if trial.problems or (described and count <= limits.IRREGULAR_LINES.number) else points

    cloud, count = None, path.stat().st_size // _ROW_BYTES
    if suffix in _TEXT_SUFFIXES:
        count = _count_lines(path)
        limits.hold(source, count - 1, limits.TERRAIN_POINTS)
        with trial.catching():
            cloud = None if reference.subset else _from_text(path, levels_of, trial)
        limits.hold(source, 0 if cloud else count, limits.IRREGULAR_LINES)
    elif suffix in (".shp", ".gpkg") and not reference.subset:
        with suppress(Exception), readable(path) as dataset:  # each engine has its own classes
            cloud = _from_layer(dataset, reference, column, levels_of, trial)
    if cloud:
        log.findings += [
            replace(f, element=source) for f in trial.findings if not f.code.startswith("level_zero")
        ]
        log.record(source).read |= trial.record(path.name).read
        log.record(source).left += trial.record(path.name).left
    return cloud


def _count_lines(path: Path) -> int:
    try:
        with path.open("rb") as file:
            return sum(block.count(b"\n") for block in iter(lambda: file.read(_BLOCK_BYTES), b""))
    except OSError as error:
        raise unreadable(path, error) from error


def _from_layer(
    dataset: str, reference: Reference, column: Column, levels_of: _SampleReader, trial: Log
) -> Cloud | None:
    path, layer = reference.path, None
    if is_package := path.suffix.lower() == ".gpkg":
        names = "terrain", *LAYER_NAMES["terrain"]
        layer = choose(
            path.name, compat.list_layers(dataset), reference.layer, names, ("Point", "Line", "Poly")
        )
    else:
        damage.check_shapefile(path.name, lambda suffix: damage.part_on_disk(path.with_suffix(suffix)))
    if not _LARGE_LAYER <= compat.count_features(dataset, layer) <= limits.FEATURES.number:
        return None
    frame = compat.read_frame(dataset, layer, most=_SAMPLE_ROWS)
    is_drawing = "layer" in map(str.lower, frame.columns)
    if is_drawing or (frame.geom_type != "Point").any() or not (points := levels_of(frame)):
        return None
    values = np.nan_to_num(points.fields[column.name])
    field = trial.record(path.name).read[column.name] if values.any() else None
    if field and (frame[field].dtype.kind not in "fi" or not np.allclose(frame[field].fillna(0), values)):
        return None
    if (field or frame.has_z.all()) and (found := compat.read_points(dataset, layer, field)):
        return (
            Cloud(found[0], found[1] + (not is_package), frame.crs)
            if np.isfinite(found[0][:, :2]).all()
            else None
        )
    return None


def _from_text(path: Path, levels_of: _SampleReader, trial: Log) -> Cloud | None:
    import pandas

    with path.open("rb") as file:
        head = b"".join(islice(file, _SAMPLE_ROWS))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, path.name).write_bytes(head)
        points = levels_of(point_table.open_points(Path(folder), path.name, trial))
    if not points or b"\0" in head:
        return None
    xyz, first = np.column_stack([points.xy, *points.fields.values()]), int(points.numbers[0])
    mark_bytes = len(codecs.BOM_UTF8) * head.startswith(codecs.BOM_UTF8)
    for mark, decimal in _DIALECTS:
        options: dict[str, object] = {"sep": mark, "decimal": decimal, "header": None, "encoding": "latin-1"}
        options |= {"skiprows": first - 1, "skip_blank_lines": False}
        with suppress(ValueError), path.open("rb") as file:
            table = pandas.read_csv(io.BytesIO(head[mark_bytes:]), **options)
            if places := _places(table.reindex(points.numbers - first), xyz):
                file.seek(mark_bytes)
                values = pandas.read_csv(file, usecols=places, dtype=float, **options)[places].to_numpy()
                there = ~np.isnan(values).all(axis=1)
                if np.isfinite(values[:, :2]).all(axis=1)[there].all():
                    return Cloud(values if there.all() else values[there], first + np.flatnonzero(there))
    return None


def _places(table: "DataFrame", xyz: Floats) -> list[int] | None:
    """Return the columns that hold these values."""
    numeric = {place: cells.to_numpy() for place, cells in table.items() if cells.dtype.kind in "fi"}
    places = [
        [place for place, cells in numeric.items() if np.allclose(np.nan_to_num(cells), values, 0, 1e-7)]
        for values in np.nan_to_num(xyz).T
    ]
    return [found[0] for found in places] if all(len(found) == 1 for found in places) else None
