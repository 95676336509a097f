"""From a GeoDataFrame to arrays."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Flags, Floats, Ints, offsets_of
from sangis_core.errors import InputError, Problem
from sangis_core.i18n import N_, _
from sangis_core.survey import compat
from sangis_core.survey.fields import is_level
from sangis_core.survey.model import Features, Log
from sangis_core.tables import Column, cell_text

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_KINDS = {"Point": N_("points"), "LineString": N_("lines"), "Polygon": N_("polygons")}
_NEAR_ZERO_M = 5.0
_FARTHEST = 1e9


@dataclass(frozen=True)
class Shapes:
    """The points, lines and polygon rings of a frame, in its own coordinates."""

    xyz: Floats
    offsets: Ints
    row: Ints
    dimension: Ints

    def only(self, kept: Flags) -> Shapes:
        counts = np.diff(self.offsets)
        xyz = self.xyz[np.repeat(kept, counts)]
        return Shapes(xyz, offsets_of(counts[kept]), self.row[kept], self.dimension[kept])


def _numbers(frame: GeoDataFrame) -> Ints:
    return frame.index.to_numpy(int) if frame.attrs.get("numbers") else np.arange(1, len(frame) + 1)


def shapes_of(frame: GeoDataFrame, source: str, kinds: Sequence[str], log: Log) -> Shapes:
    """Return the parts that are of the kinds asked for, and report the features that are left out."""
    parts, row, dimension = compat.single_parts(frame.geometry.values)
    shapes = Shapes(*compat.coordinates(parts), row, dimension)

    def name(row: int) -> str:
        return _("{file}, feature {number}", file=source, number=int(numbers[row]))

    numbers = _numbers(frame)
    for empty in np.flatnonzero(np.bincount(row, minlength=len(frame)) == 0).tolist():
        log.remark("geometry_empty", "warning", name(empty), _("It has no geometry and was left out."))
    wanted = np.isin(dimension, [list(_KINDS).index(kind) for kind in kinds])
    if not wanted.all():
        found = " / ".join(_(list(_KINDS.values())[other]) for other in np.unique(dimension[~wanted]))
        words = {"wanted": " / ".join(_(_KINDS[kind]) for kind in kinds), "found": found}
        if not wanted.any():
            message = N_("{file}: expected {wanted}, found {found}. Check that this is the right layer.")
            raise InputError(_(message, file=source, **words))
        message = _("Only its {wanted} were read; its {found} were left out.", **words)
        log.remark("geometry_other", "note", source, message)
        shapes = shapes.only(wanted)
    if (broken := ~(np.abs(shapes.xyz[:, :2]) < _FARTHEST).all(axis=1)).any():
        rows = np.unique(np.repeat(shapes.row, np.diff(shapes.offsets))[broken]).tolist()
        message = _("it has a vertex with no usable coordinates. Draw it again.")
        raise InputError(Problem(f"{name(row)}: {message}") for row in rows)
    return shapes


def features_of(
    frame: GeoDataFrame, source: str, shapes: Shapes, xy: Floats, columns: Sequence[Column], log: Log
) -> Features:
    """Give each part its feature's fields. A cell that cannot be used is logged and left empty."""
    features = Features(source, xy.copy(), shapes.offsets, {}, _numbers(frame)[shapes.row])
    rows, first_part, of_part = np.unique(shapes.row, return_index=True, return_inverse=True)
    headers = {str(name): name for name in frame.columns if name != frame.geometry.name}
    for column in columns:
        candidates = ((header, _cells(frame, headers[header], rows)) for header in column.matches(headers))
        header, cells = next(((h, cells) for h, cells in candidates if _says_any(column, cells)), ("", None))
        if cells is None:
            features.fields[column.name] = column.empty(len(features))
            continue
        if column.least > 0 or (column.name == "id" and cells.dtype != object):
            cells = _without_zeros(cells)
        values, faults = column.read(cells)
        log.record(source).read[column.name] = header
        if is_level(column):
            values = clear_zero_levels(values, f"{source}, {header}", log)
        features.fields[column.name] = values[of_part]
        log.problems += [features.problem(first_part[row], f"{header}: {fault}") for row, fault in faults]
    return features


def _cells(frame: GeoDataFrame, header: Hashable, rows: Ints) -> NDArray[Any]:
    series = frame.iloc[:, list(frame.columns).index(header)]
    cells = series.to_numpy()
    if cells.dtype.kind not in "fiub":
        cells = np.where(series.isna().to_numpy(), np.array(None), series.to_numpy(object))
    return cells[rows]


def _says_any(column: Column, cells: NDArray[Any]) -> bool:
    """Tell whether a field has been filled in. Programs leave a new one empty, or at zero."""
    zero_counts = not (column.kind == "text" or is_level(column))
    if cells.dtype != object:
        return bool((~np.isnan(cells.astype(float)) & ((cells != 0) | zero_counts)).any())
    return any(map(cell_text, cells))


def _without_zeros(cells: NDArray[Any]) -> NDArray[Any]:
    """A shapefile often has 0 for 'not given', which is plain where 0 is no possible value."""
    if cells.dtype == object:
        zero = [not cell_text(cell).strip("0.,") for cell in cells]
        return np.where(zero, np.array(None), cells)
    return np.where(cells == 0, np.nan, cells)


def zero_is_blank(levels: Floats) -> bool:
    """Tell whether zeros stand for 'not given' among levels: no other level comes near the datum."""
    return not (np.abs(levels[levels != 0]) <= _NEAR_ZERO_M).any()


def clear_zero_levels(levels: Floats, element: str, log: Log) -> Floats:
    """Return the levels without the zeros that cannot be meant, and report any zero."""
    if not (count := int((levels == 0).sum())):
        return levels
    if zero_is_blank(levels):
        message = _("Levels of exactly zero ({count}) were taken as not given.", count=count)
        log.remark("level_zero_ignored", "note", element, message)
        return np.where(levels == 0, np.nan, levels)
    message = _(
        "Levels of exactly zero ({count}) were kept, since others are near zero. Clear any that is not real.",
        count=count,
    )
    log.remark("level_zero_kept", "warning", element, message)
    return levels
