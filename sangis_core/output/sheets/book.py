"""A workbook of plain tables: numbers stay numbers, and text is never read as a formula or a link."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from sangis_core.i18n import _

_MOST_ROWS = 1_048_575
_LONGEST_NAME = 31
_A3, _A4 = 8, 9
_LINE_PT = 15
_CAPITALS = 0.85
"""How many capitals fit where one digit does."""
_PROSE_WIDTH = 20
"""A column wider than this holds sentences, whose rows grow to fit them."""
_PAGE_WIDTH = 220
"""The characters across a landscape page that can still be read."""

Value = str | float | bool | None


@dataclass(frozen=True)
class Heading:
    label: str
    decimals: int = 2
    width: float = 13
    grouped: bool = False


@dataclass(frozen=True)
class Cell:
    """A cell that differs from its column. ``formula`` is ours, never a user's; ``value`` is its result."""

    value: Value
    decimals: int | None = None
    bold: bool = False
    formula: str = ""


Row = Sequence[Value | Cell]


class Book:
    """Rows go to disk as they come, so that a large network takes little memory."""

    def __init__(self, path: Path, title: str) -> None:
        self._book = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": path.parent})
        self._book.set_properties({"title": "".join(filter(str.isprintable, title))})
        self._formats: dict[tuple[int | None, bool, bool], Format] = {}

    def add(
        self, name: str, headings: Sequence[Heading], rows: Iterable[Row], *, filters: bool = True
    ) -> None:
        """Add a sheet with its header in the first row. Rows that a sheet cannot hold go on in another."""
        sheet, row = self._sheet(name, headings), 0
        numbers = [self._format(heading.decimals, heading.grouped) for heading in headings]
        text, wide = (
            self._format(None),
            [i for i, heading in enumerate(headings) if heading.width > _PROSE_WIDTH],
        )
        for count, cells in enumerate(rows):
            row = count % _MOST_ROWS + 1
            if count and row == 1:
                sheet = self._sheet(f"{name[: _LONGEST_NAME - 3]} {count // _MOST_ROWS + 1}", headings)
            if (
                wide
                and cells
                and (lines := max(_lines(cells[i], headings[i]) for i in wide if i < len(cells))) > 1
            ):
                sheet.set_row(row, _LINE_PT * lines)
            for column, value in enumerate(cells):
                if type(value) is float and math.isfinite(value):
                    sheet.write_number(row, column, value, numbers[column])
                elif isinstance(value, Cell):
                    decimals = headings[column].decimals if value.decimals is None else value.decimals
                    style = self._format(
                        None if isinstance(value.value, str) else decimals,
                        headings[column].grouped,
                        value.bold,
                    )
                    if value.formula:
                        sheet.write_formula(row, column, value.formula, style, value.value)
                    else:
                        _put(sheet, row, column, value.value, style)
                else:
                    _put(
                        sheet, row, column, value, text if isinstance(value, str | bool) else numbers[column]
                    )
        if filters and row:
            sheet.autofilter(0, 0, row, len(headings) - 1)

    def add_curve(self, name: str, title: str, x_column: int, y_column: int, rows: int) -> None:
        """Draw one column of the last sheet, a running share, against another, to the right of the table."""
        chart = self._book.add_chart({"type": "line"})
        chart.add_series(
            {"categories": [name, 1, x_column, rows, x_column], "values": [name, 1, y_column, rows, y_column]}
        )
        chart.set_title({"name": title})
        chart.set_legend({"none": True})
        chart.set_y_axis({"min": 0, "max": 100})
        sheet = self._book.worksheets()[-1]
        sheet.insert_chart(1, sheet.dim_colmax + 2, chart)

    def print_on_one_page_across(self) -> None:
        """Fit the last sheet to the width of an A3 page."""
        sheet = self._book.worksheets()[-1]
        sheet.set_paper(_A3)
        sheet.fit_to_pages(1, 0)

    def close(self) -> None:
        try:
            self._book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise OSError(str(error)) from error

    def _sheet(self, name: str, headings: Sequence[Heading]) -> Worksheet:
        sheet = self._book.add_worksheet(name[:_LONGEST_NAME])
        look = {"bold": True, "text_wrap": True, "align": "center", "valign": "vcenter", "border": 1}
        header = self._book.add_format(
            look | {"bg_color": "#1f4e79", "font_color": "white", "border_color": "white"}
        )
        sheet.set_row(0, _LINE_PT * (max(_lines(heading.label, heading) for heading in headings) + 1))
        for column, heading in enumerate(headings):
            sheet.set_column(column, column, heading.width)
            sheet.write_string(0, column, heading.label, header)
        sheet.freeze_panes(1, 1)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(math.ceil(sum(heading.width for heading in headings) / _PAGE_WIDTH), 0)
        sheet.repeat_rows(0)
        sheet.repeat_columns(0)
        sheet.set_footer("&L&A&R&P / &N")
        return sheet

    def _format(self, decimals: int | None, grouped: bool = False, bold: bool = False) -> Format:
        if (key := (decimals, grouped, bold)) not in self._formats:
            look: dict[str, str | int] = {"bold": bold, "valign": "top"}
            if decimals is None:
                look |= {"text_wrap": True, "align": "left", "indent": 1}
            else:
                look["num_format"] = ("#,##" if grouped else "") + f"0.{'0' * decimals}".rstrip(".")
            self._formats[key] = self._book.add_format(look)
        return self._formats[key]


def _lines(cell: Value | Cell, heading: Heading) -> int:
    text = cell.value if isinstance(cell, Cell) else cell
    if not isinstance(text, str):
        return 1
    width = int(heading.width * (_CAPITALS if text.isupper() else 1)) - 1
    return len(textwrap.wrap(text, width)) if len(text) > width else 1


def _put(sheet: Worksheet, row: int, column: int, value: Value, style: Format) -> None:
    if isinstance(value, bool):
        sheet.write_string(row, column, _("yes") if value else _("no"), style)
    elif isinstance(value, str):
        if value:
            sheet.write_string(row, column, value, style)
    elif value is not None and math.isfinite(value):
        sheet.write_number(row, column, value, style)
