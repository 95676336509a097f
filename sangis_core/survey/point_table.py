"""Points from a table, as a total station or a spreadsheet gives them."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.i18n import N_, _
from sangis_core.survey import compat
from sangis_core.survey.model import Log
from sangis_core.tables import Column, Form, Rows, Tables, read_numbers, read_table

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

SUFFIXES = {".csv", ".txt", ".tsv", ".xyz", ".pts", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".ods"}


def _axis(name: str, label: str, *aliases: str) -> Column:
    names = [prefix + alias for alias in (name, *aliases) for prefix in ("", "coord ", "coordenada ", "utm ")]
    return Column(
        name, label, aliases=(*names, *(f"{n} m" for n in names)), required=True, least=-3e7, most=3e7
    )


_X = _axis(
    "x", N_("Easting"), "este", "leste", "east", "easting", "e (x)", "este (x)", "e", "lon", "longitude"
)
_Y = _axis("y", N_("Northing"), "norte", "north", "northing", "n (y)", "norte (y)", "n", "lat", "latitude")
_DECIMAL_COMMA = re.compile(r"(\d{4,}|\d+(\.\d{3})+),\d+")
_EASTINGS_M, _NORTHINGS_M = (1e5, 1e6), (1e6, 1.1e7)


def open_points(folder: Path, reference: str, log: Log) -> GeoDataFrame:
    """Return a table's points as a GeoDataFrame with no CRS, indexed by line."""
    rows, form = Tables(folder).rows(reference, (_X, _Y)), Form((_X, _Y))
    if form.header(rows) is None and (header := _utm_header(rows)):
        message = _("The table has no header. Its columns were read as: {names}.", names=", ".join(header))
        log.remark("columns_assumed", "note", reference, message)
        rows = [header, *rows[1:]]
    table = read_table(rows, reference, form)
    log.findings += table.findings
    log.record(reference).read |= table.record.read
    others = {name: table.source.cells(name) for name in table.record.left}
    points = compat.make_points(np.column_stack([table.values["x"], table.values["y"]]))
    frame = compat.make_frame(others, points, None).set_axis(table.lines)
    frame.attrs |= {"numbers": True, "marks": table.source.marks}
    return frame


def _utm_header(rows: Rows) -> list[str] | None:
    """Name the columns of a PNEZ or PENZ table. Only UTM's magnitudes tell the northing from the easting."""
    row = next((row for row in rows[1:] if any(map(str.strip, row))), [])
    mark = "," if any(_DECIMAL_COMMA.fullmatch(cell.strip()) for cell in row) else "."
    values = np.array([read_numbers([cell.strip()], marks=mark)[0][0] for cell in row])
    east, north = (
        np.flatnonzero((values >= low) & (values < top)) for low, top in (_EASTINGS_M, _NORTHINGS_M)
    )
    if len(east) != 1 or len(north) != 1 or abs(east[0] - north[0]) != 1:
        return None
    names = {0: "id", east[0]: "x", north[0]: "y", max(east[0], north[0]) + 1: "z"}
    return [names.get(place, f"#{place + 1}") for place in range(len(row))]
