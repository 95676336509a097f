"""The quantities, and a budget whose totals follow any price or quantity that the engineer changes."""

import itertools
from collections.abc import Iterator

from sangis_core.budget import Budget
from sangis_core.i18n import _
from sangis_core.output.sheets.book import Book, Cell, Heading, Row
from sangis_core.output.words import word


def add_budget(book: Book, budget: Budget) -> None:
    item = [Heading(_("Code"), width=28), Heading(_("Description"), width=62), Heading(_("Unit"), width=10)]
    item.append(Heading(_("Quantity"), width=14, grouped=True))
    rows: Iterator[Row] = (
        [line.code, line.description, line.unit, line.quantity, word("group", line.group)]
        for line in budget.lines
    )
    book.add(_("Quantities"), [*item, Heading(_("Group"), width=36)], rows, filters=False)
    money = [Heading(f"{label} (R$)", width=18, grouped=True) for label in (_("Unit price"), _("Total"))]
    columns = [*item, *money, Heading(_("Origin of the price"), width=26)]
    book.add(_("Budget"), columns, _rows(budget), filters=False)


def _rows(budget: Budget) -> Iterator[Row]:
    row, subtotals, quantities = 2, [], _("Quantities")
    for group, members in itertools.groupby(enumerate(budget.lines, 2), key=lambda pair: pair[1].group):
        lines = list(members)
        subtotals.append(f"F{row}")
        yield _total(word("group", group), budget.groups_brl[group], f"=SUM(F{row + 1}:F{row + len(lines)})")
        for source, line in lines:
            row += 1
            quantity = Cell(line.quantity, formula=f"='{quantities}'!D{source}")
            total = Cell(line.total_brl, formula=f"=D{row}*E{row}")
            yield [
                line.code,
                line.description,
                line.unit,
                quantity,
                line.unit_price_brl,
                total,
                word("origin", line.origin),
            ]
        row += 1
    yield _total(_("Total"), budget.total_brl, "=" + "+".join(subtotals))
    yield []
    yield ["", budget.note]


def _total(label: str, total_brl: float, formula: str) -> Row:
    return ["", Cell(label, bold=True), "", "", "", Cell(total_brl, bold=True, formula=formula)]
