"""Give each column its field, in a layer or a table alike, and say what was guessed and what was left."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sangis_core.errors import Problem
from sangis_core.findings import Finding, Severity
from sangis_core.i18n import _
from sangis_core.spelling import suggestion
from sangis_core.tables.columns import Column, Fit, Match
from sangis_core.tables.evidence import (
    adds_up_to,
    belies,
    count_filled,
    depth_unit,
    differs,
    usual,
    without_zeros,
)
from sangis_core.tables.record import InputRecord
from sangis_core.tables.units import FLOWS_LS, unit_factor, unit_named
from sangis_core.tables.values import Values, cell_text, zero_is_blank
from sangis_core.tables.words import Name, fold, readings

_DEEPEST_M = 20.0
_STATED_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]+)[)\]]")
_NO_DATA = re.compile(r"-?9{3,}([.,][09]*)?|-99|-1")


class Fault(NamedTuple):
    """A cell that cannot be used."""

    column: str
    header: str
    row: int
    message: str
    is_sure: bool
    """False where the field was recognised by its words alone, or the cell is a mark for 'no data'."""


@dataclass(frozen=True)
class Source:
    """The fields of a layer or a table, with what the project says of them."""

    record: InputRecord
    """Where the outcome is written."""
    headers: Sequence[str]
    cells: Callable[[str], NDArray[Any]]
    mapping: Mapping[str, str] = field(default_factory=dict)
    ignored: Collection[str] = ()
    marks: str = ""
    """The decimal marks that its texts are known to use."""
    loose: Collection[str] = ()
    """The columns whose headers may hold unknown words, for want of any other."""
    needed: Collection[str] = ()
    """The columns that it cannot do without, whose faulty cells are faults and no sign of another meaning."""


@dataclass
class Reading:
    values: dict[str, NDArray[Any]] = field(default_factory=dict)
    """Of the columns that were found."""
    fits: dict[str, Fit] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    explained: set[str] = field(default_factory=set)
    """The fields left that need no further word: they are ignored, repeat another, or have a finding."""


class _Candidate(NamedTuple):
    header: str
    match: Match
    found: Values


def read_fields(source: Source, columns: Sequence[Column]) -> Reading:
    """Read the columns that a source has, and fill in its record."""
    matcher = _Matcher(source, columns)
    matcher.run()
    return matcher.reading


def mapping_line(record: InputRecord, name: str, header: str) -> str:
    """Return the setting that reads a file's field as one of ours."""
    return f'[input.fields.{record.key}] {name} = "{header}"'


def mapped_header(given: str, headers: Sequence[str]) -> tuple[str | None, str]:
    """Return the header that a mapping names, and the unit that it adds in brackets."""
    stated = _STATED_UNIT.fullmatch(given)
    for name, unit in [(given, ""), *([(stated[1], unit_named(stated[2]))] if stated else [])]:
        same = [h for h in headers if h == name] or [h for h in headers if fold(h) == fold(name) != ""]
        if same and (name == given or unit):
            return same[0], unit
    return None, ""


class _Matcher:
    def __init__(self, source: Source, columns: Sequence[Column]) -> None:
        self.source, self.columns, self.record, self.reading = source, columns, source.record, Reading()
        self.matches: dict[str, list[tuple[str, Match]]] = {column.name: [] for column in columns}
        self.used: set[str] = set()
        """The fields that are not left, though no column is read from them."""

    def run(self) -> None:
        ignored = set(map(fold, self.source.ignored))
        self.reading.explained |= {header for header in self.source.headers if fold(header) in ignored}
        taken = self._take_mapped() | self.reading.explained
        for header in self.source.headers:
            if header not in taken:
                self._offer(header)
        others = [(column, self._choose(column)) for column in self.columns]
        read = set(self.record.read.values())
        for column, candidates in others:
            for other in candidates:
                if other.header not in read:
                    self._weigh(column, other)
        self.record.left += [name for name in self.source.headers if name not in read | self.used]

    def _take_mapped(self) -> set[str]:
        taken = set()
        for column in self.columns:
            if not (given := self.source.mapping.get(column.name)):
                continue
            header, unit = mapped_header(given, self.source.headers)
            key = f"input.fields.{self.record.key}.{column.name}"
            if header is None:
                message = _("{file} has no field called '{name}'.", file=self.record.source, name=given)
                self._refuse(f"{key}: {message} {suggestion(given, self.source.headers)}")
            elif unit_factor(unit, column.unit) is None:
                self._refuse(f"{key}: " + _("{unit} is no unit of this field.", unit=unit))
            else:
                own = (name.unit for name in readings(header) if unit_factor(name.unit, column.unit))
                name = Name(frozenset(), unit or next(own, ""))
                self.matches[column.name].append((header, Match(Fit.MAPPED, 0, name)))
                taken.add(header)
        return taken

    def _offer(self, header: str) -> None:
        """Offer a field to the columns that it names best. One that reads two ways goes to none."""
        found = [
            (column.name, match)
            for column in self.columns
            if (match := column.match(header, self.source.headers))
            and (match.fit < Fit.LOOSE or column.name in self.source.loose)
        ]
        fit = min((match.fit for _name, match in found), default=None)
        best = [(name, match) for name, match in found if match.fit == fit]
        if fit == Fit.SPELLED or len({match.name.words for _name, match in best}) == 1:
            for name, match in best:
                if name in self.source.mapping:
                    self.reading.explained.add(header)
                else:
                    self.matches[name].append((header, match))

    def _candidate(self, column: Column, header: str, match: Match) -> _Candidate | None:
        """Read a field, unless it is empty or its cells show that it is something else."""
        cells = self.source.cells(header)
        if column.least > 0 or (column.name == "id" and cells.dtype != object):
            cells = without_zeros(cells)
        if not (filled := count_filled(column, cells)):
            if match.fit == Fit.SPELLED:  # one of ours, there to be filled in
                self.used.add(header)
            return None
        unit = match.name.unit or (depth_unit(cells) if column.name.startswith("depth") else "")
        found = column.convert(cells, self.source.marks, unit)
        is_open = match.fit > Fit.SPELLED and column.name not in self.source.needed
        return None if is_open and belies(column, match, found, filled) else _Candidate(header, match, found)

    def _ranked(self, column: Column) -> list[_Candidate]:
        """Return the fields that could be a column: by their names, and by their cells where those tie."""
        offered = sorted(self.matches[column.name], key=lambda pair: pair[1][:2])
        candidates = [each for pair in offered if (each := self._candidate(column, *pair))]
        if candidates and candidates[0].match.fit < Fit.LOOSE:
            candidates = [each for each in candidates if each.match.fit < Fit.LOOSE]
        tied = [each for each in candidates if each.match[:2] == candidates[0].match[:2]]
        if column.kind != "number" or len(tied) < 2 or tied[0].match.fit <= Fit.SPELLED:
            return candidates
        others = candidates[len(tied) :]
        tied.sort(key=lambda each: np.isnan(each.found.values).sum())
        if column.is_level:
            low, *_between, high = sorted(tied, key=lambda each: np.nan_to_num(usual(each.found.values)))
            low_m, high_m = usual(low.found.values), usual(high.found.values)
            # Of two bare levels at one place the ground is the higher, and a depth is no level at all.
            is_ground = column.name == "ground_m" and high.match.fit == Fit.GUESS
            if is_ground or 0 < low_m < _DEEPEST_M < high_m - low_m:
                return [high, *(each for each in tied if each is not high), *others]
        self._ask_if_apart(column, *tied)
        return [*tied, *others]

    def _choose(self, column: Column) -> list[_Candidate]:
        """Read the best field of a column, and return the others."""
        candidates = self._ranked(column)
        if not candidates:
            return []
        header, match, found = candidates[0]
        self.record.read[column.name], self.reading.fits[column.name] = header, match.fit
        self.reading.values[column.name] = found.values
        if found.unit is None or (column.needs_unit and not (found.unit or match[:2] == (Fit.SPELLED, 0))):
            self._ask_unit(column, header)
            return []
        self._tell(column, header, match, found.unit)
        cells = self.source.cells(header) if found.faults else np.empty(0)
        for row, message in found.faults:
            is_sure = match.fit <= Fit.SPELLED and not _NO_DATA.fullmatch(cell_text(cells[row]))
            self.reading.faults.append(Fault(column.name, header, row, message, is_sure))
        return candidates[1:]

    def _tell(self, column: Column, header: str, match: Match, unit: str) -> None:
        if unit_factor(unit, column.unit) != 1:
            self.record.units[column.name] = unit
            if unit != match.name.unit:
                names = {"m": _("metres"), "in": _("inches"), "cm": _("centimetres")}
                message = _(
                    "The values of {field} were read as {unit}.", field=header, unit=names.get(unit, unit)
                )
                self._find("unit_converted", "note", message)
        if match.fit == Fit.LOOSE or (match.fit == Fit.GUESS and column.unit == "mm"):
            message = _(
                "{field} was read as {name}, for want of a plainer name. Confirm it with {line}.",
                field=header,
                name=column.name,
                line=mapping_line(self.record, column.name, header),
            )
            self._find("field_guessed", "warning", message)

    def _ask_if_apart(self, column: Column, best: _Candidate, *others: _Candidate) -> None:
        """Two fields that differ in a few rows are one thing, of which ``_weigh`` warns."""
        for other in others:
            one, theirs = best.found.values, other.found.values
            if 2 * differs(column, one, theirs).sum() > (~np.isnan(one + theirs)).sum():
                message = _(
                    "{file}: {first} and {second} could both be {name}, and their values differ. "
                    "Say which, as in {line}.",
                    file=self.record.source,
                    first=best.header,
                    second=other.header,
                    name=column.name,
                    line=mapping_line(self.record, column.name, best.header),
                )
                return self._refuse(message)
        return None

    def _ask_unit(self, column: Column, header: str) -> None:
        one, other = ("L/s", "m³/h") if column.unit in FLOWS_LS else ("cm", "in")
        message = _(
            "{file}: the unit of {field} cannot be told. Add it to the name, as in '{field} ({one})' or "
            "'{field} ({other})', or state it with {line}.",
            file=self.record.source,
            field=header,
            one=one,
            other=other,
            line=mapping_line(self.record, column.name, f"{header} ({one})"),
        )
        self._refuse(message)

    def _weigh(self, column: Column, other: _Candidate) -> None:
        """Warn of a second field that disagrees with the one read. One that agrees fills its gaps."""
        if column.kind != "number" or other.found.unit is None:
            return
        values, used = self.reading.values[column.name], self.record.read[column.name]
        theirs = other.found.values
        if column.is_level:
            theirs = np.where(theirs == 0, np.nan, theirs)
        blank = np.isnan(values) | ((values == 0) & (column.is_level and zero_is_blank(values)))
        gaps = blank & ~np.isnan(theirs)
        self.reading.explained.add(other.header)
        if column.name == "chainage_m" and adds_up_to(theirs, values):
            return
        if gap := float(np.abs(values - theirs)[differs(column, values, theirs)].max(initial=0)):
            message = _(
                "{field} was not read. It differs by up to {gap:.4g} {unit} from {used}, which was read as "
                "{name}. To read it instead, set {line}; to leave it, add it to input.ignore_fields.",
                field=other.header,
                gap=gap,
                unit=column.unit,
                used=used,
                name=column.name,
                line=mapping_line(self.record, column.name, other.header),
            )
            self._find("field_unread", "warning", message)
        elif gaps.any() and (other.match.fit <= Fit.WORDS or self.reading.fits[column.name] > Fit.WORDS):
            values[gaps] = theirs[gaps]
            self.used.add(other.header)
            message = _(
                "Where {used} is empty ({count}), {field} was read.",
                used=used,
                count=int(gaps.sum()),
                field=other.header,
            )
            self._find("fields_merged", "note", message)
        elif gaps.any():
            self.reading.explained.discard(other.header)

    def _find(self, code: str, severity: Severity, message: str) -> None:
        self.reading.findings.append(Finding(code, severity, self.record.source, message))

    def _refuse(self, message: str) -> None:
        self.reading.problems.append(Problem(message))
