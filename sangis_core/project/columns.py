"""The columns of input tables and layers: how their names are matched and their cells are read."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import texts
from sangis_core.i18n import _

_YES = {"1", "s", "sim", "y", "yes", "t", "true", "v", "verdadeiro", "x"}
_NO = {"", "0", "n", "nao", "no", "f", "false", "falso"}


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

    def find(self, headers: Iterable[str]) -> str | None:
        """Return the header that names this column, whatever its case, accents and punctuation."""
        folded = {fold(header): header for header in headers}
        return next((folded[fold(name)] for name in (self.name, *self.aliases) if fold(name) in folded), None)

    def empty(self, count: int) -> NDArray[Any]:
        """Return the values of a column that the input lacks."""
        if self.kind == "text":
            return np.full(count, "", dtype=object)
        return np.full(count, np.nan) if self.kind == "number" else np.zeros(count, bool)

    def read(self, cells: Sequence[Any] | NDArray[Any]) -> tuple[NDArray[Any], list[tuple[int, str]]]:
        """Return the values, and the row and fault of each cell that cannot be used."""
        if self.kind == "text":
            return texts(map(_text, cells)), []
        if self.kind == "flag":
            words = [fold(_text(cell)) for cell in cells]
            unclear = [row for row, word in enumerate(words) if word not in _YES and word not in _NO]
            faults = [(row, _("'{cell}' is neither yes nor no.", cell=_text(cells[row]))) for row in unclear]
            return np.array([word in _YES for word in words], bool), faults
        values, faults = _numbers(cells)
        for row in np.flatnonzero((values < self.least) | (values > self.most) | np.isinf(values)):
            message = _(
                "{value:g} is outside the range {least:g} to {most:g}.",
                value=values[row],
                least=self.least,
                most=self.most,
            )
            faults.append((int(row), message))
        return values, faults


def fold(name: str) -> str:
    """Reduce a name to lower-case letters and digits.

    >>> fold(" Diâmetro (mm)")
    'diametromm'
    """
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", name).lower())


def _text(cell: Any) -> str:
    if isinstance(cell, float | np.floating):
        return "" if math.isnan(cell) else f"{cell:.15g}"
    return "" if cell is None else str(cell).strip()


def _numbers(cells: Sequence[Any] | NDArray[Any]) -> tuple[NDArray[Any], list[tuple[int, str]]]:
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu":
        return cells.astype(float), []
    values, faults = np.full(len(cells), np.nan), []
    for row, text in enumerate(map(_text, cells)):
        try:
            values[row] = float(text.replace(",", ".") or "nan")
        except ValueError:
            faults.append((row, _("'{cell}' is not a number.", cell=text)))
    return values, faults
