"""Tables that settings name by path: profiles, pump curves, prices, surveyed points."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from sangis_core.errors import InputError, Problem, raise_any
from sangis_core.files import split_reference
from sangis_core.findings import Finding
from sangis_core.i18n import N_, _
from sangis_core.tables.cells import SEPARATOR, Rows, read_sheets
from sangis_core.tables.columns import Column, fold
from sangis_core.tables.numbers import decimal_marks
from sangis_core.tables.record import InputRecord

_TITLE_ROWS = 100
_SAMPLE_ROWS = 1000
_UNITS = {"", "m", "mca", "cm", "mm", "km", "ft", "ls", "m3h", "m3s", "rpm", "r"}
_Body = list[tuple[int, list[str]]]


class Tables:
    """Reads a project's tables and keeps their cells, so that a result package can store them."""

    def __init__(
        self,
        folder: Path,
        cells: dict[str, Rows] | None = None,
        *,
        fields: Mapping[str, Mapping[str, str] | None] | None = None,
        ignored: Sequence[str] = (),
    ) -> None:
        self.folder, self._fields, self._ignored = folder, fields or {}, ignored
        self.inputs: list[InputRecord] = []
        self.findings: list[Finding] = []
        self.cells = dict(cells or {})

    def read(
        self, reference: str, columns: Sequence[Column], *, sparse: bool = False
    ) -> dict[str, NDArray[Any]]:
        """Return every column by name. Those that the table lacks come back empty.

        In a ``sparse`` table a required column needs its header, but may have empty cells.
        """
        return read_rows(self.rows(reference, columns), reference, columns, sparse=sparse)[0]

    def rows(self, reference: str, columns: Sequence[Column]) -> Rows:
        """Return a file's cells; of a workbook, those of the first sheet that has the required columns."""
        if reference not in self.cells:
            sheets = list(read_sheets(*split_reference(self.folder, reference))) or [[]]
            fitting = (rows for rows in sheets if header_line(rows, columns) is not None)
            self.cells[reference] = next(fitting, sheets[0])
        return self.cells[reference]


def header_line(rows: Rows, columns: Sequence[Column]) -> int | None:
    """Return the first row that names every required column, below any titles."""
    for line, row in enumerate(rows[:_TITLE_ROWS]):
        found = [column.find(row) is not None for column in columns]
        if any(found) and all(there for there, c in zip(found, columns, strict=True) if c.required):
            return line
    return None


def read_rows(
    rows: Rows, source: str, columns: Sequence[Column], *, sparse: bool = False
) -> tuple[dict[str, NDArray[Any]], list[int]]:
    """Return every column by name, and the line of each row."""
    delimiter = rows[0][0].removeprefix(SEPARATOR) if rows and rows[0] else ""
    start = header_line(rows, columns)
    header, body = ([], []) if start is None else (rows[start], list(_body(rows, start)))
    if body and all(fold(cell) in _UNITS for cell in body[0][1]):
        header = _with_units(source, header, body.pop(0)[1], columns)
    if not body:
        message = _(
            "{file}: the table needs a header with {names}, and rows below it.",
            file=source,
            names=", ".join(column.name for column in columns if column.required),
        )
        raise InputError(message)
    places = {column.name: header.index(found) for column in columns if (found := column.find(header))}
    numeric = [places[column.name] for column in columns if column.kind == "number" and column.name in places]
    sample = (row[place] for _line, row in body[:_SAMPLE_ROWS] for place in numeric if place < len(row))
    marks = "".join(decimal_marks(sample)) or ("." if delimiter == "," else "")
    table, problems = {}, list(_overflowing(source, header, body)) if delimiter == "," else []
    for column in columns:
        if (place := places.get(column.name)) is None:
            table[column.name] = column.empty(len(body))
            continue
        if [fold(name) for name in header].count(fold(header[place])) > 1:
            message = _(
                "{file}: two columns are called '{name}'. Rename one.", file=source, name=header[place]
            )
            problems.append(Problem(message))
        cells = [row[place] if place < len(row) else "" for _line, row in body]
        table[column.name], faults = column.read(cells, marks)
        if column.required and not sparse:
            faulty = {row for row, _fault in faults}
            blank = (
                i for i, value in enumerate(table[column.name].tolist()) if value != value or value == ""
            )
            faults += [(i, _("the cell is empty.")) for i in blank if i not in faulty]
        for i, fault in sorted(faults):
            where = _("{file}, line {line}, column {name}", file=source, line=body[i][0], name=header[place])
            problems.append(Problem(f"{where}: {fault}"))
    raise_any(problems)
    return table, [line for line, _row in body]


def _with_units(source: str, header: list[str], units: list[str], columns: Sequence[Column]) -> list[str]:
    """Return a header joined to the row of units below it. A column in another unit is refused."""
    joined = [
        name if fold(name).endswith(fold(unit)) else f"{name} {unit}"
        for name, unit in zip_longest(header, units, fillvalue="")
    ]
    message = N_("{file}, column {name}: this unit cannot be read. Convert the column to {unit}.")
    raise_any(
        Problem(_(message, file=source, name=joined[header.index(found)], unit=column.unit or column.name))
        for column in columns
        if (found := column.find(header)) and not column.find(joined)
    )
    return joined


def _body(rows: Rows, start: int) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows below the header, but for empty ones, comments and repeats of the header."""
    for line, row in enumerate(rows[start + 1 :], start + 1):
        if any(map(str.strip, row)) and row != rows[start] and not row[0].startswith("# "):
            yield line, row


def _overflowing(source: str, header: list[str], body: _Body) -> Iterator[Problem]:
    """A decimal comma in a table with commas between its cells moves every later cell along."""
    width = max(place for place, name in enumerate(header, 1) if name.strip())
    for line, row in body:
        if any(cell.strip() for cell in row[width:]):
            message = _(
                "{file}, line {line}: there are more cells than the header has names. "
                "With decimal commas, put semicolons between the cells.",
                file=source,
                line=line,
            )
            yield Problem(message)
