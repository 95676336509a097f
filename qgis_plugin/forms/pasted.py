"""A pump curve as it is copied from a spreadsheet."""

import math
import re

from sangis_core.workbench import InputError, _

from .text import parse_number

FLOW_UNITS = {"L/s": 1.0, "m³/h": 1 / 3.6}


def curve_points(text: str, flow_unit: str) -> list[list[float]]:
    """Return rows of L/s, m, efficiency and NPSH. With no headings, the columns come in that order.

    >>> curve_points("0\\t30\\n36\\t25,5\\t70%\\n", "m³/h")
    [[0.0, 30.0], [10.0, 25.5, 70.0]]
    """
    rows = [[cell.strip() for cell in re.split(r"[\t;]", line)] for line in text.splitlines() if line.strip()]
    if not rows:
        raise InputError(_("Copy the curve's cells in the spreadsheet first."))
    if any(re.search(r"[^\W\d]", cell) for cell in rows[0]):
        from sangis_core.workbench import read_curve_cells

        return [_point(place, values) for place, values in enumerate(read_curve_cells(rows), 1)]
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


def _point(place: int, values: list[float]) -> list[float]:
    while values and math.isnan(values[-1]):
        values = values[:-1]
    if not 2 <= len(values) <= 4 or any(map(math.isnan, values)):
        fault = _("give the flow and the head, then the efficiency and the NPSH if known, with no gap.")
        raise InputError(_("Row {row}: {fault}", row=place, fault=fault))
    return [round(value, 6) for value in values]
