"""The cells of one column, as texts, flags or numbers in a unit."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Floats
from sangis_core.i18n import _
from sangis_core.tables.numbers import TWO_WAYS, read_numbers
from sangis_core.tables.units import diameter_unit, unit_factor, unit_named
from sangis_core.tables.words import fold

Cells = Sequence[object] | NDArray[Any]

_YES = {"1", "-1", "s", "sim", "si", "y", "yes", "t", "true", "v", "verdadeiro", "verdadero", "x", "ok"}
_YES |= set("✓✔☑☒✅√●■•*þ")  # þ is the ticked box of Wingdings
_NO = {"", "0", "n", "nao", "no", "f", "false", "falso", "null", "na", "nd", *"☐□○✗✘❌-–—"}
_WITH_UNIT = re.compile(r"(.*?\d)\s*([^\d\s.,].*)")
_DECIMALS = 9
_NEAR_ZERO_M = 5.0


class Values(NamedTuple):
    values: NDArray[Any]
    faults: list[tuple[int, str]]
    """The row and the fault of each cell that cannot be used, and is left empty."""
    unit: str | None = ""
    """The unit that the cells were in, where that is known; ``None`` where two fit."""


def cell_text(cell: object) -> str:
    """Return a cell as it would be typed."""
    if isinstance(cell, float | np.floating):
        return "" if math.isnan(cell) else f"{cell:.15g}"
    return "" if cell is None else str(cell).replace("\xa0", " ").strip().strip("\u200b\ufeff\0")


def exact_text(cell: object) -> str:
    """Like ``cell_text``, but a true number never looks as if it had a thousands separator.

    >>> exact_text(1.234), exact_text("1.234")
    ('1.2340', '1.234')
    """
    text = cell_text(cell)
    return text + "0" if not isinstance(cell, str) and TWO_WAYS.fullmatch(text) else text


def read_flags(cells: Cells) -> Values:
    """Read yes and no as they are written or ticked. A sign that is not known is a fault, not a no."""
    words = [cell_text(cell) for cell in (cells.tolist() if isinstance(cells, np.ndarray) else cells)]
    keys = {word: fold(re.sub(r"[.,]0+$", "", word)) or word[:1] for word in set(words)}
    unclear = {word for word, key in keys.items() if key not in _YES | _NO}
    faults = [
        (row, _("'{cell}' is neither yes nor no.", cell=word))
        for row, word in enumerate(words if unclear else ())
        if word in unclear
    ]
    return Values(np.array([keys[word] in _YES for word in words], bool), faults)


def read_measures(cells: Cells, *, unit: str, wanted: str, limits: tuple[float, float], marks: str) -> Values:
    """Return numbers in the ``wanted`` unit. A cell's own unit wins over its header's ``unit``.

    Millimetres are those of diameters, whose unit the values themselves tell.
    """
    least, most = limits
    own_units: dict[int, str] = {}
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu":
        values, faults = cells.astype(float), list[tuple[int, str]]()
    else:
        words = [exact_text(cell) for cell in cells]
        own_units = _take_units(words, wanted)
        factor = unit_factor(unit or next(iter(own_units.values()), ""), wanted) or 1
        values, faults = read_numbers(words, wanted, (least / factor, most / factor), marks)
    found: str | None = unit
    if wanted == "mm":
        found = diameter_unit(np.delete(values, list(own_units)), unit, least)
    factors = np.full(len(values), unit_factor(found or "", wanted) or 1.0)
    if wanted == "mm" and not unit:
        _mix(values, factors, least)
    for row, own in own_units.items():
        factors[row] = unit_factor(own, wanted)
    converted = np.where(factors == 1, values, np.round(values * factors, _DECIMALS))
    for row in np.flatnonzero((converted < least) | (converted > most) | np.isinf(converted)).tolist():
        message = _(
            "{value:g} is outside the range {least:g} to {most:g}.",
            value=values[row],
            least=least / factors[row],
            most=most / factors[row],
        )
        faults.append((row, message))
        converted[row] = np.nan
    if own_units and len(own_units) >= (~np.isnan(values)).sum():
        found = next(iter(own_units.values()))
    return Values(converted, faults, found)


def zero_is_blank(levels: Floats) -> bool:
    """Tell whether zeros stand for 'not given' among levels: no other level comes near the datum."""
    return not (np.abs(levels[levels != 0]) <= _NEAR_ZERO_M).any()


def _take_units(words: list[str], wanted: str) -> dict[int, str]:
    """Cut from each text a unit that can be converted, and return those by row."""
    units = {}
    for row, word in enumerate(words):
        if word and not word[-1].isdigit() and (found := _WITH_UNIT.fullmatch(word)):
            unit = unit_named(found[2])
            if unit and unit_factor(unit, wanted):
                words[row], units[row] = found[1], unit
    return units


def _mix(diameters: Floats, factors: Floats, least_mm: float) -> None:
    """Metres and millimetres may share a field: 0.15 can only be the one, and 150 among them the other."""
    factors[(diameters < 1) & (diameters * 1000 >= least_mm)] = 1000
    factors[(diameters >= least_mm) & (factors == 1000)] = 1
