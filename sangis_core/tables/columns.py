"""The columns of input tables and layers: how their names are matched and their cells are read."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import texts
from sangis_core.i18n import _
from sangis_core.tables.numbers import TWO_WAYS, read_numbers

_YES = {"1", "s", "sim", "y", "yes", "t", "true", "v", "verdadeiro", "x"}
_NO = {"", "0", "n", "nao", "no", "f", "false", "falso", "null"}
_UNITS = {"m": "m", "mm": "mm", "ls": "L/s", "brl": "R$", "kw": "kW", "cv": "cv"}
_SHAPEFILE_NAME = 10
_LINK = re.compile(r"[ _]d[aeo](?=[ _])", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """An input column. An empty cell reads as NaN, an empty text or false."""

    name: str
    label: str
    kind: Literal["number", "text", "flag"] = "number"
    aliases: tuple[str, ...] = ()
    required: bool = False
    least: float = -math.inf
    most: float = math.inf

    @property
    def unit(self) -> str:
        """The unit that the name ends in."""
        return _UNITS.get(self.name.rpartition("_")[2], "")

    def matches(self, headers: Iterable[str]) -> list[str]:
        """Return the headers that name this column, the best first.

        Case, accents, punctuation and a linking 'de' do not count. A header may add the column's unit, but no
        other, and may be cut to the 10 characters of a shapefile.
        """
        folded = [(fold(text), header) for header in headers for text in (header, _LINK.sub("", header))]
        found = []
        for name in (self.name, *self.aliases):
            whole = fold(name), fold(name + self.unit)
            found += [header for key, header in folded if key in whole]
            if len(name) > _SHAPEFILE_NAME:
                cut = name[:_SHAPEFILE_NAME], name.encode()[:_SHAPEFILE_NAME].decode(errors="ignore")
                found += [header for key, header in folded if key in map(fold, cut)]
        return list(dict.fromkeys(found))

    def find(self, headers: Iterable[str]) -> str | None:
        """Return the header that best names this column."""
        return next(iter(self.matches(headers)), None)

    def empty(self, count: int) -> NDArray[Any]:
        """Return the values of a column that the input lacks."""
        if self.kind == "text":
            return np.full(count, "", dtype=object)
        return np.full(count, np.nan) if self.kind == "number" else np.zeros(count, bool)

    def read(
        self, cells: Sequence[object] | NDArray[Any], marks: str = ""
    ) -> tuple[NDArray[Any], list[tuple[int, str]]]:
        """Return the values, and the row and fault of each cell that cannot be used.

        ``marks`` are the decimal marks that the rest of the table uses.
        """
        if self.kind == "text":
            return texts(map(cell_text, cells)), []
        if self.kind == "flag":
            return _flags(cells)
        if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu":
            values, faults = cells.astype(float), list[tuple[int, str]]()
        else:
            words = [exact_text(cell) for cell in cells]
            values, faults = read_numbers(words, self.unit, (self.least, self.most), marks)
        for row in np.flatnonzero((values < self.least) | (values > self.most) | np.isinf(values)):
            message = _(
                "{value:g} is outside the range {least:g} to {most:g}.",
                value=values[row],
                least=self.least,
                most=self.most,
            )
            faults.append((int(row), message))
            values[row] = np.nan
        return values, faults


@lru_cache(4096)
def fold(name: str) -> str:
    """Reduce a name to lower-case letters and digits.

    >>> fold(" Diâmetro (mm)")
    'diametromm'
    """
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", name).lower())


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


def _flags(cells: Sequence[object] | NDArray[Any]) -> tuple[NDArray[Any], list[tuple[int, str]]]:
    words = [cell_text(cell) for cell in (cells.tolist() if isinstance(cells, np.ndarray) else cells)]
    folded = {word: fold(re.sub(r"[.,]0+$", "", word)) for word in set(words)}
    unclear = {word for word, key in folded.items() if key not in _YES | _NO}
    faults = [
        (row, _("'{cell}' is neither yes nor no.", cell=word))
        for row, word in enumerate(words if unclear else ())
        if word in unclear
    ]
    return np.array([folded[word] in _YES for word in words], bool), faults
