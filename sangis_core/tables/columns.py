"""The columns of input tables and layers: what each may be called, and how its cells are read."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import texts
from sangis_core.tables.units import unit_factor
from sangis_core.tables.values import Cells, Values, cell_text, exact_text, read_flags, read_measures
from sangis_core.tables.words import SHAPEFILE_NAME, UNKNOWN, Name, among, fold, plain_words, readings

LOWEST_M, HIGHEST_M = -500, 9000
"""The range of every level."""
_UNITS = {"m": "m", "mm": "mm", "ls": "L/s", "brl": "R$", "kw": "kW", "cv": "cv", "rpm": "rpm"}
_LINK = re.compile(r"[ _]d[aeo](?=[ _])", re.IGNORECASE)


class Fit(IntEnum):
    """How a header names a column, from the surest."""

    MAPPED = 0
    SPELLED = 1
    WORDS = 2
    GUESS = 3
    """By words that could also mean something else."""
    LOOSE = 4
    """By its words, among others that are not known."""


class Match(NamedTuple):
    fit: Fit
    order: int
    """Of the alias or the phrase."""
    name: Name


@dataclass(frozen=True)
class Column:
    """An input column. An empty cell reads as NaN, an empty text or false."""

    name: str
    label: str
    kind: Literal["number", "text", "flag"] = "number"
    aliases: tuple[str, ...] = ()
    """Other names, the best first. With no phrases, they are also matched by their words."""
    required: bool = False
    least: float = -math.inf
    most: float = math.inf
    phrases: tuple[str, ...] = ()
    """Meanings of ``vocabulary``, in any order, as in ``"invert up|start level?"``. ``|`` parts
    alternatives, ``?`` marks what may be left out, and a first ``~`` makes the phrase a guess."""
    measure: str = ""
    """The unit, where the name does not end in it."""
    needs_unit: bool = False
    """True where no unit is so usual that a header may leave it out."""
    rewrite: Callable[[list[str]], list[str]] | None = None
    """Turns a notation of the column's own into numbers."""

    @property
    def unit(self) -> str:
        return self.measure or _UNITS.get(self.name.rpartition("_")[2], "")

    @property
    def is_level(self) -> bool:
        """Whether it holds heights above the datum."""
        return (self.least, self.most) == (LOWEST_M, HIGHEST_M)

    def match(self, header: str, headers: Sequence[str] = ()) -> Match | None:
        """Return how a header names this column, if it does. The other ``headers`` may show its twin."""
        spelled = _spelled(self, header)
        by_words = _by_words(self, among(header, headers))
        if spelled is None:
            return by_words
        return Match(Fit.SPELLED, spelled, by_words.name if by_words else Name(frozenset(), ""))

    def find(self, headers: Iterable[str], worst: Fit = Fit.GUESS) -> str | None:
        """Return the header that best names this column, whatever its cells hold."""
        names = list(headers)
        found = [(match[:2], name) for name in names if (match := self.match(name, names))]
        return min(((rank, name) for rank, name in found if rank[0] <= worst), default=(0, None))[1]

    def empty(self, count: int) -> NDArray[Any]:
        """Return the values of a column that the input lacks."""
        if self.kind == "text":
            return np.full(count, "", dtype=object)
        return np.full(count, np.nan) if self.kind == "number" else np.zeros(count, bool)

    def read(self, cells: Cells, marks: str = "") -> tuple[NDArray[Any], list[tuple[int, str]]]:
        """Return the values, and the row and fault of each cell that cannot be used."""
        found = self.convert(cells, marks)
        return found.values, found.faults

    def convert(self, cells: Cells, marks: str = "", unit: str = "") -> Values:
        """Read cells that are in ``unit``. ``marks`` are the decimal marks of the rest of their table."""
        if self.kind == "text":
            return Values(texts(map(cell_text, cells)), [])
        if self.kind == "flag":
            return read_flags(cells)
        if self.rewrite and not (isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu"):
            cells = self.rewrite([exact_text(cell) for cell in cells])
        return read_measures(cells, unit=unit, wanted=self.unit, limits=(self.least, self.most), marks=marks)


@lru_cache(16384)
def _spelled(column: Column, header: str) -> int | None:
    """Return the place of the name that a header spells.

    Case, accents, punctuation and a linking 'de' do not count. A header may add the column's unit, and may
    be cut to the 10 characters of a shapefile.
    """
    spellings = _spellings(column)
    return spellings.get(fold(header), spellings.get(fold(_LINK.sub("", header))))


@cache
def _spellings(column: Column) -> dict[str, int]:
    found: dict[str, int] = {}
    for place, name in enumerate((column.name, *column.aliases)):
        cut = name[:SHAPEFILE_NAME], name.encode()[:SHAPEFILE_NAME].decode(errors="ignore")
        for form in filter(None, map(fold, (name, name + column.unit, *cut))):
            found.setdefault(form, place)
    return found


class _Phrase(NamedTuple):
    fit: Fit
    needed: tuple[frozenset[str], ...]
    allowed: frozenset[str]
    may_be_loose: bool


@cache
def _phrases(column: Column) -> tuple[_Phrase, ...]:
    found = []
    for text in column.phrases:
        slots = [(frozenset(slot.strip("~?").split("|")), slot.endswith("?")) for slot in text.split()]
        needed = tuple(words for words, optional in slots if not optional)
        allowed = frozenset().union(*(words for words, _optional in slots))
        found.append(_Phrase(Fit.GUESS if text[0] == "~" else Fit.WORDS, needed, allowed, text[0] != "~"))
    for alias in () if column.phrases else column.aliases:
        if len(alias) > 2 and (words := plain_words(alias)):
            found.append(_Phrase(Fit.WORDS, tuple(frozenset([word]) for word in words), words, False))
    return tuple(found)


@lru_cache(16384)
def _by_words(column: Column, header: str) -> Match | None:
    return min(_ways(column, header), key=lambda match: match[:2], default=None)


def _ways(column: Column, header: str) -> Iterator[Match]:
    for name in readings(header):
        if unit_factor(name.unit, column.unit) is None:
            continue
        for order, phrase in enumerate(_phrases(column)):
            if all(name.words & words for words in phrase.needed):
                if not (others := name.words - phrase.allowed):
                    yield Match(phrase.fit, order, name)
                elif phrase.may_be_loose and all(word[0] == UNKNOWN or word.isdigit() for word in others):
                    yield Match(Fit.LOOSE, order, name)
