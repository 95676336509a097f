"""Numbers written as text, with either decimal mark and with or without thousands separators."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.i18n import _

_BLANKS = {"", "-", "--", "—", "–", "null", "none", "nan", "n/a", "n/d", "na", "<na>", "<null>"}
_BLANKS |= {"?", "nd", "n.d.", "n/i", "ni", "s/i", "s/d", "unknown", "unk", "desconhecido", "não informado"}
_PLAIN = re.compile(r"[+-]?(?:\d+([.,])?\d*|([.,])\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,\s'])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
"""A number such as 1.234, whose mark may part either decimals or thousands."""
_OTHER_MARK = {".": ",", ",": "."}


class _Number(NamedTuple):
    value: float
    mark: str
    """The decimal mark that the text proves, if any."""


def _parse(text: str) -> _Number | None:
    """Read one text. 1.234 is read as a decimal, and proves no mark."""
    if found := _PLAIN.fullmatch(text):
        mark = found[1] or found[2] or ""
        return _Number(float(text.replace(",", ".")), "" if TWO_WAYS.fullmatch(text) else mark)
    if found := _GROUPED.fullmatch(text):
        mark = found[2] or _OTHER_MARK.get(found[1], "")
        return _Number(float(text.replace(found[1], "").replace(",", ".")), mark)
    return None


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """Return the decimal marks that some texts are certain to use.

    >>> decimal_marks(["1.234", "12,5", "PV 3"])
    {','}
    """
    return {found.mark for text in texts if (found := _parse(text.strip()))} - {""}


def as_counts(texts: list[str]) -> list[str]:
    """Drop the thousands mark of a count such as 1.500, unless other cells show that it is decimal.

    >>> as_counts(["1.500", "40"]), as_counts(["1.500", "2.25"])
    (['1500', '40'], ['1.500', '2.25'])
    """
    decimal = decimal_marks(texts)
    marks = (found[1] if (found := TWO_WAYS.fullmatch(text)) else "" for text in texts)
    return [
        text if mark in decimal else text.replace(mark, "") for text, mark in zip(texts, marks, strict=True)
    ]


def as_growing(texts: list[str]) -> list[str]:
    """Drop the thousands marks of figures that grow only when they are read so.

    >>> as_growing(["0", "850", "1.200"]), as_growing(["0", "1.200", "850"])
    (['0', '850', '1200'], ['0', '1.200', '850'])
    """

    def grows(cells: list[str]) -> bool:
        return not (np.diff([found.value for cell in cells if (found := _parse(cell))]) < 0).any()

    return counts if grows(counts := as_counts(texts)) and not grows(texts) else texts


def read_numbers(
    texts: Sequence[str], unit: str = "", limits: tuple[float, float] = (-math.inf, math.inf), marks: str = ""
) -> tuple[Floats, list[tuple[int, str]]]:
    """Return a column's values, and the row and fault of each text that is no number or could be two.

    A text such as 1.234 is settled by the other cells, then by the decimal ``marks`` of the rest of its
    table, then by the limits.

    >>> read_numbers(["1.234", "12,5", "R$ 1.346,10", ""])[0].tolist()
    [1234.0, 12.5, 1346.1, nan]
    """
    affixes = re.compile(rf"^(?:R\$|DN|Ø|')\s*|\s*{re.escape(unit)}$", re.IGNORECASE)
    values, proven, faults = np.full(len(texts), np.nan), set(), []
    doubtful: dict[str, list[int]] = {}
    for row, cell in enumerate(texts):
        if not (found := _parse(text := cell)):
            if cell.lower() in _BLANKS:
                continue
            found = _parse(text := affixes.sub("", cell).replace("−", "-"))
        if not found:
            faults.append((row, _("'{cell}' is not a number.", cell=cell)))
            continue
        values[row] = found.value
        if found.mark:
            proven.add(found.mark)
        elif both := TWO_WAYS.fullmatch(text):
            doubtful.setdefault(both[1], []).append(row)
    for mark, rows in doubtful.items():
        if factor := _factor(values[rows], mark, proven or set(marks), limits, len(doubtful) == 1):
            values[rows] = values[rows] if factor == 1 else np.round(values[rows] * factor)
            continue
        for row in rows:
            message = _(
                "'{cell}' could be {small:g} or {large:.0f}. "
                "Write it with no thousands separator, or with one more decimal place.",
                cell=texts[row],
                small=values[row],
                large=values[row] * 1000,
            )
            faults.append((row, message))
        values[rows] = np.nan
    return values, faults


def _factor(values: Floats, mark: str, known: set[str], limits: tuple[float, float], alone: bool) -> int:
    """Return 1 where the mark is decimal, 1000 where it parts thousands, and 0 where nothing tells."""
    fitting = [f for f in (1, 1000) if ((values * f >= limits[0]) & (values * f <= limits[1])).all()]
    if len(fitting) == 1:
        return fitting[0]
    if len(known) == 1:
        return 1 if mark in known else 1000
    # A comma alone is Brazil's decimal mark; a point alone is as often its thousands separator.
    return int(not fitting or (mark == "," and alone and not known))
