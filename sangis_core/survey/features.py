"""From a GeoDataFrame to arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints, offsets_of
from sangis_core.errors import InputError, Problem
from sangis_core.i18n import N_, _
from sangis_core.project import InputSettings
from sangis_core.survey import compat
from sangis_core.survey.attributes import Attributes, read_attributes
from sangis_core.survey.fields import OPTIONAL
from sangis_core.survey.model import Features, Log
from sangis_core.tables import Column, zero_is_blank

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_KINDS = {"Point": N_("points"), "LineString": N_("lines"), "Polygon": N_("polygons")}
_NO_LEVEL = -99.99, -99.9, -99, -9.99, -9, -1, 999, 999.9, 999.99
_NEAR_MARK_M, _FAR_FROM_MARK_M = 1.0, 100.0
_FARTHEST = 1e9
_LENGTH_UNITS_M = 1, 0.3048, 1000
_SAME_LENGTH, _SAME_LENGTH_M = 0.05, 2.0
"""A tape runs from wall to wall, and along the slope."""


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


def rows_numbered(frame: GeoDataFrame, numbers: Ints) -> GeoDataFrame:
    """Return the rows of the features that have these numbers."""
    return frame.loc[numbers] if frame.attrs.get("numbers") else frame.iloc[numbers - 1]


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
    frame: GeoDataFrame,
    source: str,
    shapes: Shapes,
    xy: Floats,
    columns: Sequence[Column],
    log: Log,
    *,
    given: InputSettings,
    check: bool,
) -> tuple[Features, Attributes]:
    """Give each part its feature's fields.

    A cell that cannot be used is left empty. It stops a design only where its field is surely ours.
    """
    features, record = (
        Features(source, xy.copy(), shapes.offsets, {}, _numbers(frame)[shapes.row]),
        log.record(source),
    )
    rows, first_part, of_part = np.unique(shapes.row, return_index=True, return_inverse=True)
    mapping = getattr(given.fields, record.key, None) or {}
    found = read_attributes(
        frame, rows, columns, record, mapping=mapping, ignored=given.ignore_fields, check=check
    )
    reading = found.reading
    for column in columns:
        if (values := reading.values.get(column.name)) is not None:
            if column.is_level:
                element = f"{source}, {record.read[column.name]}"
                values = clear_zero_levels(_without_marks(values, element, log), element, log)
            features.fields[column.name] = values[of_part]
        elif column.name not in OPTIONAL or record.key not in ("collectors", "manholes"):
            features.fields[column.name] = column.empty(len(features))
    log.findings += reading.findings
    log.problems += reading.problems
    if record.key in ("collectors", "force_mains"):
        for header, stated_m in found.lengths.items():
            _compare_lengths(features, of_part, header, stated_m, log)
    for fault in reading.faults:
        part, message = first_part[fault.row], f"{fault.header}: {fault.message}"
        # The terrain stands in for the sill of a building or a lot.
        is_spare = (
            record.key in ("buildings", "lots") and fault.column == "sill_m" and "sill_m" not in mapping
        )
        if fault.is_sure and not is_spare and not (check and record.key in ("collectors", "manholes")):
            log.problems.append(features.problem(part, message))
        else:
            message = " ".join([message, _("It was taken as not given.")])
            log.findings.append(features.finding(part, "value_unread", "warning", message))
    return features, found


def _compare_lengths(lines: Features, row_of: Ints, header: str, stated: Floats, log: Log) -> None:
    """Warn where a field contradicts the drawing in metres, feet and kilometres alike, as a sketch's does."""
    drawn_m = np.bincount(row_of, lines.lengths_m)
    options_m = np.outer(_LENGTH_UNITS_M, np.where(stated > 0, stated, np.nan))
    wrong = np.abs(options_m - drawn_m) > np.maximum(_SAME_LENGTH * drawn_m, _SAME_LENGTH_M)
    unit = int(wrong.sum(axis=1).argmin())
    if len(rows := np.flatnonzero(wrong[unit])):
        worst = rows[np.abs(options_m[unit] - drawn_m)[rows].argmax()]
        message = _(
            "{field} gives {stated:.2f} m for this line, which is drawn {drawn:.2f} m long. "
            "Lines that disagree: {count}. The drawn lengths were used. "
            "Mend the lines, or add the field to input.ignore_fields.",
            field=header,
            stated=float(options_m[unit, worst]),
            drawn=float(drawn_m[worst]),
            count=len(rows),
        )
        log.findings.append(
            lines.finding(int((row_of == worst).argmax()), "length_differs", "warning", message)
        )


def _without_marks(levels: Floats, element: str, log: Log) -> Floats:
    """Clear the figures that cadastres write for 'no level', where no true level comes near them."""
    if not (marked := np.isin(levels, _NO_LEVEL)).any():
        return levels
    others = levels[~marked & (levels != 0) & ~np.isnan(levels)]
    for mark in np.unique(levels[marked]).tolist() if len(others) else ():
        if np.abs(others - mark).min() > (_NEAR_MARK_M if mark < 0 else _FAR_FROM_MARK_M):
            message = _(
                "Levels of exactly {mark:g} ({count}) were taken as not given.",
                mark=mark,
                count=int((levels == mark).sum()),
            )
            log.remark("level_zero_ignored", "note", element, message)
            levels = np.where(levels == mark, np.nan, levels)
    return levels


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
