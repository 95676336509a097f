"""Where a table lies in a sheet: its header of one or more rows, and the rows that hold data."""

import re
from collections.abc import Callable, Iterator
from itertools import zip_longest
from typing import NamedTuple

from sangis_core.tables.cells import Rows
from sangis_core.tables.units import unit_named
from sangis_core.tables.words import fold, is_known

_TITLE_ROWS = 100
_MOST_HEADER_ROWS = 3
_SUMS = "total|totais|totales|totals|subtotal|subtotais|soma|somatorio|suma|sum|media|medias|average|mean"
_BESIDE_SUMS = "sub|geral|general|grand|extensao|comprimento|valor|parcial"
_SAYS_SOMETHING = re.compile(r"[^\W_]")
_TOTAL = re.compile(rf"(?:(?:{_BESIDE_SUMS}) )?(?:{_SUMS})(?: (?:{_BESIDE_SUMS}|(?:d[aeo]s?|of|del) .*))?")


class Header(NamedTuple):
    names: list[str]
    first: int
    last: int
    """The lines that it takes."""


class Row(NamedTuple):
    line: int
    cells: list[str]


def find_header(rows: Rows, fits: Callable[[list[str]], bool]) -> Header | None:
    """Return the first header that ``fits``, below any titles, joined to its sub-headings and units."""
    for first, row in enumerate(rows[:_TITLE_ROWS]):
        if not any(map(str.strip, row)):
            continue
        names, last = row, first
        for below in rows[first + 1 : first + _MOST_HEADER_ROWS]:
            if (
                below == row
                or not _continues_header(below)
                or (fits(below) and not _has_groups(names, below))
            ):
                break
            names, last = _joined(names, below), last + 1
        if fits(names):
            return Header([" ".join(name.split()) for name in names], first, last)
    return None


def _continues_header(row: list[str]) -> bool:
    cells = [cell for cell in row if fold(cell) or unit_named(cell)]
    return bool(cells) and all(
        unit_named(cell) or (is_known(cell) and not re.search(r"(?<![mM])\d", cell)) for cell in cells
    )


def _has_groups(above: list[str], below: list[str]) -> bool:
    """Tell a row of merged headings from a title, which is one cell."""
    return sum(map(bool, map(fold, above))) > 1 and above != below


def _joined(above: list[str], below: list[str]) -> list[str]:
    """A merged heading stands in the first of its columns alone."""
    names, heading = [], ""
    for upper, lower in zip_longest(above, below, fillvalue=""):
        heading = upper.strip() or (heading if fold(lower) else "")
        if unit_named(lower):
            names.append(
                heading
                if fold(heading).endswith(fold(lower) or "%")
                else f"{heading} ({lower.strip(' ()[]')})"
            )
        else:
            names.append(f"{heading} {lower}".strip() if fold(lower) else heading)
    return names


def body_of(rows: Rows, header: Header) -> Iterator[Row]:
    """Yield the rows below the header, but for empty ones, rules, comments and repeats of the header."""
    repeats = rows[header.first : header.last + 1]
    for line, row in enumerate(rows[header.last + 1 :], header.last + 1):
        if any(map(_SAYS_SOMETHING.search, row)) and row not in repeats and not row[0].startswith("# "):
            yield Row(line, row)


def is_total(row: Row) -> bool:
    """Tell whether a row's first words call it a sum or a mean.

    >>> [is_total(Row(1, ["", text, "5"])) for text in ("TOTAL GERAL:", "Total da rua", "Total 300", "12")]
    [True, True, False, False]
    """
    first = next(filter(str.strip, row.cells), "")
    return not first[:1].isdigit() and bool(
        _TOTAL.fullmatch(" ".join(filter(None, map(fold, first.split()))))
    )


def is_remark(row: Row) -> bool:
    """Tell whether a row is one cell of prose, such as a source or a date under the table."""
    cells = [cell for cell in row.cells if cell.strip()]
    return bool(re.match(r"\W*[^\W\d]{3,}", cells[0])) and (
        len(cells) == 1
        or cells[0].rstrip().endswith(":")
        or not any(re.search(r"\d", cell) for cell in cells)
    )
