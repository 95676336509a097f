"""Pipes from a table, as a spreadsheet or a modelling program lists them: one row for each."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.errors import InputError, Problem, raise_any
from sangis_core.i18n import N_, _
from sangis_core.spelling import suggestion
from sangis_core.survey import compat, fields
from sangis_core.survey.model import Features, Log
from sangis_core.tables import Column, Form, Table, Tables, read_table

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_WKT = (Column("geometry", N_("Geometry"), "text", ("wkt", "geom", "wkt_geom", "the_geom"), required=True),)
_AXES = tuple(
    Column(
        f"{axis}_{end}",
        "",
        required=True,
        least=-3e7,
        most=3e7,
        phrases=(f"{axis} {words} manhole?",),
        measure="m",
    )
    for end, words in (("up", "up|start|1"), ("down", "down|end|2"))
    for axis in "xy"
)
_NAMES = tuple(replace(column, required=True) for column in fields.LINE_ENDS if column.kind == "text")


class Places(NamedTuple):
    """The manhole points, by whose names a table may give the ends of its pipes."""

    points: Features | None
    crs_wkt: str | None


def open_lines(
    folder: Path, reference: str, mapping: dict[str, str], manholes: Callable[[], Places], log: Log
) -> GeoDataFrame:
    """Return a table's pipes, indexed by line: by WKT, the coordinates of their ends, or their manholes."""
    for columns in (_WKT, _AXES, _NAMES):
        form = Form(
            columns,
            mapping={column.name: mapping[column.name] for column in columns if column.name in mapping},
        )
        rows = Tables(folder).rows(reference, columns)
        if form.header(rows):
            break
    else:
        message = _(
            "{file}: a table of pipes needs their upstream and downstream manholes, the coordinates of their "
            "ends (x1, y1, x2, y2), or a column of WKT.",
            file=reference,
        )
        raise InputError(message)
    table, crs = read_table(rows, reference, form), None
    log.findings += table.findings
    kept = list(table.source.headers) if columns is _NAMES else table.record.left
    if columns is not _NAMES:
        log.record(reference).read |= table.record.read
    if columns is _WKT:
        lines = _from_text(table)
    else:
        if columns is _AXES:
            xy = np.column_stack([table.values[column.name] for column in _AXES]).reshape(-1, 2)
        else:
            points, crs = manholes()
            xy = _by_name(table, points)
        lines = compat.make_lines(xy, np.arange(0, len(xy) + 1, 2))
    frame = compat.make_frame({name: table.source.cells(name) for name in kept}, lines, crs).set_axis(
        table.lines
    )
    frame.attrs |= {"numbers": True, "marks": table.source.marks}
    return frame


def _where(table: Table, row: int, name: str) -> str:
    record = table.record
    return _(
        "{file}, line {line}, column {name}",
        file=record.source,
        line=table.lines[row],
        name=record.read[name],
    )


def _from_text(table: Table) -> compat.Geometries:
    from shapely import wkt
    from shapely.errors import ShapelyError

    lines, problems = [], []
    for row, text in enumerate(table.values["geometry"]):
        try:
            lines.append(wkt.loads(text))
        except ShapelyError:
            problems.append(Problem(f"{_where(table, row, 'geometry')}: " + _("this is not WKT.")))
    raise_any(problems)
    return lines


def _by_name(table: Table, points: Features | None) -> Floats:
    if not points or not any(points.fields["id"]):
        message = _(
            "{file}: the table names the ends of its pipes. "
            "Give input.manholes, with those names and their places.",
            file=table.record.source,
        )
        raise InputError(message)
    names = points.fields["id"].tolist()
    point_of = {name.casefold(): point for point, name in enumerate(names)}
    ends, problems = list[int](), list[Problem]()
    for row in range(len(table.lines)):
        for column in _NAMES:
            name = table.values[column.name][row]
            ends.append(point_of.get(name.casefold(), -1))
            if ends[-1] < 0:
                message = _("{file} has no manhole called '{name}'.", file=points.source, name=name)
                hint = suggestion(name, names)[:100] if not problems else ""
                problems.append(Problem(f"{_where(table, row, column.name)}: {message} {hint}".strip()))
    raise_any(problems)
    return points.xy[ends]
