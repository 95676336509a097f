"""Small tables that settings name by path: profiles, pump curves, prices."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from sangis_core.errors import InputError, Problem, raise_any
from sangis_core.i18n import _
from sangis_core.project.columns import Column
from sangis_core.project.files import read_text, resolve


class Tables:
    """Reads a project's tables and keeps their cells, so that a result package can store them."""

    def __init__(self, folder: Path, cells: dict[str, list[list[str]]] | None = None) -> None:
        self.folder = folder
        self.cells = dict(cells or {})

    def read(
        self, reference: str, columns: Sequence[Column], *, sparse: bool = False
    ) -> dict[str, NDArray[Any]]:
        """Return every column by name. Those that the table lacks come back empty.

        In a ``sparse`` table a required column needs its header, but may have empty cells.
        """
        if reference not in self.cells:
            self.cells[reference] = _read_cells(resolve(self.folder, reference))
        rows = [(line, row) for line, row in enumerate(self.cells[reference], 1) if any(map(str.strip, row))]
        required = [column for column in columns if column.required]
        start = next((i for i, (_line, row) in enumerate(rows) if all(c.find(row) for c in required)), None)
        if start is None or start == len(rows) - 1:
            message = _(
                "{file}: the table needs a header with {names}, and rows below it.",
                file=reference,
                names=", ".join(column.name for column in required),
            )
            raise InputError(message)
        header, body = rows[start][1], rows[start + 1 :]
        table, problems = {}, []
        for column in columns:
            found = column.find(header)
            place = header.index(found) if found else None
            cells = [row[place] if place is not None and place < len(row) else "" for _line, row in body]
            table[column.name], faults = column.read(cells)
            if column.required and not sparse:
                faults += [(i, _("the cell is empty.")) for i, cell in enumerate(cells) if not cell.strip()]
            for i, fault in faults:
                where = _("{file}, line {line}, column {name}", file=reference, line=body[i][0], name=found)
                problems.append(Problem(f"{where}: {fault}"))
        raise_any(problems)
        return table


def _read_cells(path: Path) -> list[list[str]]:
    text = read_text(path)
    delimiter = next((mark for mark in ";\t" if mark in text), ",")
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
