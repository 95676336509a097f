"""Give each column its field, in a layer or a table alike, and say what was guessed and what was left."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Floats
from sangis_core.errors import Problem
from sangis_core.findings import Finding, Severity
from sangis_core.i18n import _
from sangis_core.spelling import suggestion
from sangis_core.tables.columns import Column, Fit, Match
from sangis_core.tables.record import InputRecord
from sangis_core.tables.units import FLOWS_LS, unit_factor, unit_named
from sangis_core.tables.values import Values, cell_text
from sangis_core.tables.words import Name, fold, readings

_SAME_LEVEL_M = 0.011
_SAME_SHARE = 0.02
"""Of other figures, which a second unit rounds differently."""
_LEAST_DISTINCT = 0.9
"""The share of different cells in a field that names its features."""
_MOST_CODES = 10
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
    """The columns that it cannot do without, whose headers may hold unknown words."""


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
        self.merged: set[str] = set()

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
        self.record.left += [name for name in self.source.headers if name not in read | self.merged]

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
            cells = _without_zeros(cells)
        if not (filled := _count_filled(column, cells)):
            return None
        found = column.convert(cells, self.source.marks, match.name.unit)
        if match.fit > Fit.SPELLED and column.name not in self.source.loose:
            if 2 * len(found.faults) > filled and not (column.unit == "mm" and found.unit is None):
                return None
            if (
                column.is_level
                and match.fit == Fit.WORDS
                and "level" not in match.name.words
                and _are_codes(found.values)
            ):
                return None
            if column.name == "id" and len(set(found.values.tolist())) < _LEAST_DISTINCT * filled:
                return None
        return _Candidate(header, match, found)

    def _choose(self, column: Column) -> list[_Candidate]:
        """Read the best field of a column, and return the others."""
        offered = sorted(self.matches[column.name], key=lambda pair: pair[1][:2])
        candidates = [each for pair in offered if (each := self._candidate(column, *pair))]
        if candidates and candidates[0].match.fit < Fit.LOOSE:
            candidates = [each for each in candidates if each.match.fit < Fit.LOOSE]
        if column.name == "ground_m" and candidates[1:] and candidates[0].match.fit == Fit.GUESS:
            # Of two bare levels at one place, the ground is the higher.
            candidates.sort(key=lambda each: -np.nanmedian(np.append(each.found.values, column.least)))
        elif column.kind == "number" and candidates and candidates[0].match.fit > Fit.SPELLED:
            self._ask_if_tied(column, *candidates)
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
        if match.fit == Fit.LOOSE:
            message = _(
                "{field} was read as {name}, though not all of its name is understood. Confirm "
                "it with {line}.",
                field=header,
                name=column.name,
                line=mapping_line(self.record, column.name, header),
            )
            self._find("field_guessed", "warning", message)

    def _ask_if_tied(self, column: Column, best: _Candidate, *others: _Candidate) -> None:
        for other in others:
            if other.match[:2] == best.match[:2] and _gap(column, best.found.values, other.found.values):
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
        gaps = np.isnan(values) & ~np.isnan(theirs)
        self.reading.explained.add(other.header)
        if column.name == "chainage_m" and abs(
            np.nansum(theirs) - np.nanmax(values)
        ) < _SAME_SHARE * np.nanmax(values):
            return  # the partial distances, beside their running sum
        if gap := _gap(column, values, theirs):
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
            self.merged.add(other.header)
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


def _gap(column: Column, one: Floats, other: Floats) -> float:
    """Return the greatest difference between two fields, or zero where they are the same but for rounding."""
    gaps = np.abs(one - other)
    slack = _SAME_LEVEL_M if column.unit == "m" else _SAME_SHARE * np.nan_to_num(one).max()
    return float(gaps[gaps > slack].max(initial=0))


def _are_codes(values: Floats) -> bool:
    """A field called 'top' or 'surface' may number kinds of cover or paving."""
    known = values[~np.isnan(values)]
    return bool(((known % 1 == 0) & (known >= 0) & (known < _MOST_CODES)).all())


def _count_filled(column: Column, cells: NDArray[Any]) -> int:
    """Count the cells that are filled in. Programs leave a new field empty, or at zero."""
    zero_counts = not (column.kind == "text" or column.is_level)
    if cells.dtype != object:
        return int((~np.isnan(cells.astype(float)) & ((cells != 0) | zero_counts)).sum())
    return sum(map(bool, map(cell_text, cells)))


def _without_zeros(cells: NDArray[Any]) -> NDArray[Any]:
    """A shapefile often has 0 for 'not given', which is plain where 0 is no possible value."""
    if cells.dtype == object:
        zero = [not cell_text(cell).strip("0.,") for cell in cells]
        return np.where(zero, np.array(None), cells)
    return np.where(cells == 0, np.nan, cells)
