"""A pump curve as it is copied from a spreadsheet."""

import math
import re
from pathlib import Path

from sangis_core.workbench import InputError, _

from .text import parse_number

FLOW_UNITS = {"L/s": 1.0, "m³/h": 1 / 3.6}
_NAME = "curve.csv"


def curve_points(text: str, flow_unit: str) -> list[list[float]]:
    """Return rows of L/s, m, efficiency and NPSH. With no headings, the columns come in that order.

    >>> curve_points("0\\t30\\n36\\t25,5\\t70%\\n", "m³/h")
    [[0.0, 30.0], [10.0, 25.5, 70.0]]
    """
    rows = [[cell.strip() for cell in re.split(r"[\t;]", line)] for line in text.splitlines() if line.strip()]
    if not rows:
        raise InputError(_("Copy the curve's cells in the spreadsheet first."))
    if any(re.search(r"[^\W\d]", cell) for cell in rows[0]):
        return _under_headings(rows)
    return typed_points(rows, flow_unit)


def typed_points(rows: list[list[str]], flow_unit: str) -> list[list[float]]:
    points = []
    for place, cells in enumerate(rows, 1):
        try:
            values = [parse_number(cell.rstrip("% ")) if cell else math.nan for cell in cells]
        except ValueError as error:
            raise InputError(_("Row {row}: {fault}", row=place, fault=str(error))) from error
        if any(cells):
            points.append(_point(place, [values[0] * FLOW_UNITS[flow_unit], *values[1:]]))
    return points


def _under_headings(rows: list[list[str]]) -> list[list[float]]:
    """Read the cells as the core reads a table of curves, by the words and units of its headings."""
    from sangis_core.workbench import COLUMNS, Tables

    tables = Tables(Path(), {_NAME: rows})
    table = tables.read(_NAME, COLUMNS)
    if warnings := [finding.message for finding in tables.findings if finding.severity != "note"]:
        raise InputError(" ".join(warnings))
    if len(set(table["model"].tolist()) - {""}) > 1:
        raise InputError(_("These cells hold several pumps. Copy the curve of one."))
    columns = [table[name].tolist() for name in ("flow_ls", "head_m", "efficiency", "npsh_m")]
    return [_point(place, list(values)) for place, values in enumerate(zip(*columns, strict=True), 1)]


def _point(place: int, values: list[float]) -> list[float]:
    while values and math.isnan(values[-1]):
        values = values[:-1]
    if not 2 <= len(values) <= 4 or any(map(math.isnan, values)):
        fault = _("give the flow and the head, then the efficiency and the NPSH if known, with no gap.")
        raise InputError(_("Row {row}: {fault}", row=place, fault=fault))
    return [round(value, 6) for value in values]
