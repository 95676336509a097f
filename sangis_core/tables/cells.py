"""The cells of CSV, TXT and XLSX files, as text.

The first row returned is not the file's: like Excel's ``sep=;`` line it records the delimiter, which hints at
the decimal mark. Every other row therefore stands at its line number.
"""

import csv
import io
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from sangis_core.errors import InputError
from sangis_core.files import read_text, unreadable
from sangis_core.i18n import _
from sangis_core.spelling import suggestion
from sangis_core.tables.values import exact_text
from sangis_core.tables.words import fold

Rows = list[list[str]]
SEPARATOR = "sep="
_SAMPLE_LINES = 200
_WIDEST = 500


def read_sheets(path: Path, sheet: str | None) -> Iterator[Rows]:
    """Yield the rows of a text file, or of each visible sheet of a workbook."""
    if path.suffix.lower() in (".xls", ".ods", ".xlsb"):
        raise InputError(_("{file}: save this workbook as XLSX or CSV.", file=path.name))
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        yield from _workbook(path, sheet)
        return
    lines = io.StringIO(read_text(path), newline=None).readlines()
    try:
        delimiter = _delimiter(lines)
        yield [[SEPARATOR + delimiter], *_split(lines, delimiter)]
    except csv.Error as error:
        raise unreadable(path, error) from error


def _split(lines: list[str], delimiter: str) -> Rows:
    if delimiter == " ":
        lines = [line.strip().replace("\t", " ") for line in lines]
    return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))


def _delimiter(lines: list[str]) -> str:
    """Return the mark that cuts most lines into as many cells. The others win a tie with a comma."""
    sample = [line for line in lines[:_SAMPLE_LINES] if line.strip()]
    shares = {}
    for mark in ";\t|, ":
        widths = [len(row) for row in _split(sample, mark)]
        shares[mark] = sum(width > 1 for width in widths) / max(len(widths), 1)
        if mark in ", ":  # these also stand inside cells, so they must be regular to count
            commonest = Counter(width for width in widths if width > 1).most_common(1)
            shares[mark] = commonest[0][1] / len(widths) if commonest else 0
    if shares[best := max(";\t|", key=shares.__getitem__)] >= min(max(shares[","], 0.01), 0.5):
        return best
    cells = [cell.strip() for row in _split(sample[-1:], ",") for cell in row]
    decimal_commas = any(cell.replace(" ", "").isdigit() and " " in cell for cell in cells)
    return " " if shares[" "] and (decimal_commas or not shares[","]) else ","


def _workbook(path: Path, name: str | None) -> list[Rows]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            titles, sheets = book.sheetnames, []
            for sheet in book.worksheets:
                if fold(sheet.title) == fold(name) if name else sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # some programs record them wrongly
                    rows = sheet.iter_rows(values_only=True)
                    sheets.append([[SEPARATOR], *([exact_text(c) for c in row[:_WIDEST]] for row in rows)])
    except Exception as error:  # zip, XML and openpyxl each have their own classes
        raise unreadable(path, error) from error
    if name and not sheets:
        message = _("{file}: there is no sheet called '{name}'.", file=path.name, name=name)
        raise InputError(f"{message} {suggestion(name, titles)}")
    return sheets
