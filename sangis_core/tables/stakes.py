"""Distances written as stakes: 12+5,30 is twelve stakes of 20 m and 5.30 m, and 1+245.30 is in kilometres."""

import re
from collections.abc import Sequence

from sangis_core.tables.numbers import as_growing

STAKE_M = 20.0
_KILOMETRE_M = 1000.0
_STAKE = re.compile(
    r"(?:(p?km?)|e(?:st(?:aca)?)?)?[\s.:-]*(\d+)(?:\s*\+\s*(\d+)(?:[.,](\d*))?\s*m?)?", re.IGNORECASE
)


def stakes_m(cells: Sequence[str]) -> list[float | None]:
    """Return the distance that each stake stands for, or ``None`` for any other text.

    >>> stakes_m(["0", "E12+5,30", "x"]), stakes_m(["0+020.00", "1+005"]), stakes_m(["1+35"])
    ([0.0, 245.3, None], [20.0, 1005.0], [None])
    """
    found: list[re.Match[str] | None] = []
    for cell in map(str.strip, cells):
        # A point between stakes is often written with its metres alone.
        whole = found[-1][2] if cell.startswith("+") and found and found[-1] else ""
        found.append(_STAKE.fullmatch(whole + cell))
    in_km = any(each and (each[1] or len(each[3] or "") == 3) for each in found)
    step_m = _KILOMETRE_M if in_km else STAKE_M
    distances: list[float | None] = []
    for each in found:
        rest_m = float(f"{each[3] or 0}.{each[4] or 0}") if each else 0.0
        distances.append(round(int(each[2]) * step_m + rest_m, 6) if each and rest_m <= step_m else None)
    return distances


def as_metres(cells: list[str]) -> list[str]:
    """Rewrite a column of distances along a line in plain metres."""
    if not any("+" in cell[1:] and "e+" not in cell.lower() for cell in cells):
        return as_growing(cells)
    return [
        cell if at_m is None else f"{at_m:.4f}" for cell, at_m in zip(cells, stakes_m(cells), strict=True)
    ]
