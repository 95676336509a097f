"""Tables on a sheet, continued in as many panels as their rows need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from sangis_core.i18n import _
from sangis_core.output.drawing import TEXT_MM, Box, Item, Text, box, fitted, pens, strokes, width_mm
from sangis_core.output.drawing_set.model import HEADING_MM, Panel

_PAD_MM = 1.5
_TITLE_MM = 6.5


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    sides: str
    """A letter for each column: ``l`` for words, ``r`` for figures."""
    size_mm: float = TEXT_MM
    widest_mm: float = 120.0
    """A longer cell loses its middle."""

    @property
    def row_mm(self) -> float:
        return round(1.7 * self.size_mm, 1)

    @cached_property
    def _cells(self) -> list[list[str]]:
        return [[fitted(cell, self.widest_mm, self.size_mm) for cell in row] for row in self.rows]

    @cached_property
    def _edges(self) -> list[float]:
        edges = [0.0]
        for column in zip(self.headings, *self._cells, strict=True):
            edges.append(edges[-1] + max(width_mm(cell, self.size_mm) for cell in column) + 2 * _PAD_MM)
        return edges

    def panels(self, tallest_mm: float, first: int = 0) -> Iterator[Panel]:
        """Yield the table from a row on, in parts no taller than this."""
        count = self.rows_in(tallest_mm)
        for start in range(first, len(self.rows), count):
            yield self._part(self._cells[start : start + count], continued=start > 0)

    def rows_in(self, tallest_mm: float) -> int:
        return max(int((tallest_mm - _TITLE_MM) / self.row_mm) - 1, 1)

    def _part(self, rows: list[list[str]], *, continued: bool) -> Panel:
        edges, step, bottom = self._edges, self.row_mm, -self.row_mm * (len(rows) + 1)
        title = _("{title} (continued)", title=self.title) if continued else self.title
        title = fitted(title, max(edges[-1], 110), HEADING_MM)
        lines = [[(0, -step * i), (edges[-1], -step * i)] for i in range(len(rows) + 2)]
        items: list[Item] = [
            box(pens.TABLE_HEAD, 0, -step, edges[-1], 0),
            strokes(pens.TABLE, lines + [[(x, 0), (x, bottom)] for x in edges]),
            Text(pens.TITLE, 0, _TITLE_MM / 2, title, 0, HEADING_MM),
        ]
        columns = [
            (edges[i + 1] - _PAD_MM, 1) if side == "r" else (edges[i] + _PAD_MM, 0)
            for i, side in enumerate(self.sides)
        ]
        for line, row in enumerate([self.headings, *rows]):
            y = -step * (line + 0.5)
            cells = zip(columns, row, strict=True)
            items += [
                Text(pens.TABLE_TEXT, x, y, cell, align, self.size_mm) for (x, align), cell in cells if cell
            ]
        return Panel(
            items, Box(0, bottom, max(edges[-1], width_mm(title, HEADING_MM)), _TITLE_MM), self.title
        )
