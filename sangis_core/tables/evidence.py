"""What the cells of a field say of whether it is the column that its name suggests."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Flags, Floats
from sangis_core.tables.columns import Column, Fit, Match
from sangis_core.tables.numbers import read_numbers
from sangis_core.tables.values import Values, cell_text, exact_text

_SAME_LEVEL_M = 0.011
_SAME_SHARE = 0.02
"""Of other figures, which a second unit rounds differently."""
_LEAST_DISTINCT = 0.9
"""The share of different cells in a field that names its features."""
_MOST_CODES = 10
_SAMPLE = 200
_LEAST_DEPTH_CM, _LEAST_DEPTH_MM = 60, 800


def count_filled(column: Column, cells: NDArray[Any]) -> int:
    """Count the cells that are filled in. Programs leave a new field empty, or at zero."""
    zero_counts = not (column.kind == "text" or column.is_level)
    if cells.dtype != object:
        return int((~np.isnan(cells.astype(float)) & ((cells != 0) | zero_counts)).sum())
    return sum(map(bool, map(cell_text, cells)))


def without_zeros(cells: NDArray[Any]) -> NDArray[Any]:
    """A shapefile often has 0 for 'not given', which is plain where 0 is no possible value."""
    if cells.dtype == object:
        zero = [not cell_text(cell).strip("0.,") for cell in cells]
        return np.where(zero, np.array(None), cells)
    return np.where(cells == 0, np.nan, cells)


def belies(column: Column, match: Match, found: Values, filled: int) -> bool:
    """Tell whether a field's cells show that it is something else."""
    if 2 * len(found.faults) > filled and found.unit is not None:
        return True
    if column.name == "id":
        return len(set(found.values.tolist())) < _LEAST_DISTINCT * filled
    if column.kind == "text" and match.fit == Fit.GUESS:  # 'montante' holds a name or a level
        return bool((read_numbers(found.values[:_SAMPLE].tolist(), marks=".")[0] % 1 > 0).any())
    if column.is_level and "level" not in match.name.words:  # 'top' may number the kinds of cover
        known = found.values[~np.isnan(found.values)]
        is_few = match.fit == Fit.GUESS or ((known >= 0) & (known < _MOST_CODES)).all()
        return bool(is_few and (known % 1 == 0).all())
    if column.name == "shape":  # a 'section' in figures is a size
        return bool(
            np.nan_to_num(read_numbers(found.values[:_SAMPLE].tolist(), marks=".")[0]).max() > _MOST_CODES
        )
    if column.name == "slope" and not match.name.unit:  # a 'grade' may be one of condition
        return bool((np.nan_to_num(found.values) % 1 == 0).all())
    return False


def depth_unit(cells: NDArray[Any]) -> str:
    """Return the unit of depths that name none: whole numbers in the hundreds are not metres."""
    depths = read_numbers([exact_text(cell) for cell in cells[:_SAMPLE]], limits=(0, 100))[0]
    depth = 0 if (depths % 1 > 0).any() else usual(depths)
    return "mm" if depth >= _LEAST_DEPTH_MM else "cm" if depth >= _LEAST_DEPTH_CM else ""


def differs(column: Column, one: Floats, other: Floats) -> Flags:
    """Tell where two fields differ by more than rounding. A level of zero may stand for none."""
    slack = _SAME_LEVEL_M if column.unit == "m" else _SAME_SHARE * np.nan_to_num(one).max()
    return (np.abs(one - other) > slack) & ((one * other != 0) | (not column.is_level))


def adds_up_to(parts: Floats, running: Floats) -> bool:
    """Tell whether one field holds the steps of another."""
    total = np.nan_to_num(running).max()
    return bool(abs(np.nansum(parts) - total) < _SAME_SHARE * total)


def usual(values: Floats) -> float:
    """Return the median of the values that are given, or NaN."""
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else np.nan
