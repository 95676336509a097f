"""The budget's sheets, whose totals follow any quantity, price or BDI that the engineer changes.

Quantities are typed once, by basin and stage, and prices once, on the budget. All else is a formula.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sangis_core.budget import ABC_LIMITS, Budget, BudgetLine, Lot, Working, abc_curve
from sangis_core.i18n import _
from sangis_core.output.sheets.book import Book, Cell, Heading, Row, Value
from sangis_core.output.sheets.figures import column_rows, headings
from sangis_core.output.words import word

_FIRST_ROW = 2
_WORDY = "id", "excavation", "shoring", "pavement"


@dataclass(frozen=True)
class _Placed:
    """A line, with its rows on the sheets of quantities and of the budget."""

    line: BudgetLine
    group: str
    item: str
    number: int
    row: int

    def on_budget(self, column: str) -> str:
        return f"'{_('Budget')}'!{column}{self.row}"


def add_budget(book: Book, budget: Budget, *, working: bool = True) -> None:
    placed = list(_placed(budget))
    if working:
        rows = (row for table in budget.working for row in column_rows(table))
        columns = [
            Heading(
                column.label,
                column.decimals,
                20 if name in _WORDY else 11,
            )
            for name, column in zip(Working.__dataclass_fields__, headings(Working), strict=True)
        ]
        book.add(_("Working of the quantities"), columns, rows)
    book.add(
        _("Quantities"),
        [*_item_headings(), Heading(_("Group"), width=36)],
        _quantities(placed),
        filters=False,
    )
    columns = [Heading(_("Item"), width=8), *_item_headings()[1:], *_money(_("Total"), _("Total with BDI"))]
    columns += [
        Heading(_("Reference"), width=19),
        Heading(_("Basin"), 0, 8),
        Heading(_("Stage"), 0, 8),
        Heading(_("Line"), 0, 8),
    ]
    book.add(_("By basin and stage"), columns, _by_lot(budget, placed), filters=False)
    _add_abc(book, budget)
    columns = [
        *_item_headings(),
        *_money(_("Unit price"), _("Total")),
        Heading(_("Origin of the price"), width=25),
    ]
    columns += [
        Heading(_("Reference"), width=19),
        Heading(_("Source"), width=10),
        Heading(_("State"), width=7),
    ]
    columns += [Heading(_("Month"), width=10), Heading(_("BDI (%)"), width=8)]
    columns += [
        *_money(_("Unit price with BDI"), _("Total with BDI")),
        Heading(_("Item"), width=8),
        *_money(_("As exported")),
    ]
    book.add(_("Budget"), columns, _budget(budget, placed), filters=False)
    book.print_on_one_page_across()


def _item_headings() -> list[Heading]:
    names = [Heading(_("Code"), width=28), Heading(_("Description"), width=56), Heading(_("Unit"), width=11)]
    return [*names, Heading(_("Quantity"), width=14, grouped=True)]


def _money(*labels: str) -> list[Heading]:
    return [Heading(f"{label} (R$)", width=15, grouped=True) for label in labels]


def _placed(budget: Budget) -> Iterator[_Placed]:
    """On the budget each group has a heading, and the total without stations stands before theirs."""
    groups = [
        (word("group", group), list(lines))
        for group, lines in itertools.groupby(budget.lines, lambda line: line.group)
    ]
    stations = [
        (f"{word('group', 'station')} {cost.name}", list(cost.lines))
        for cost in budget.stations
        if cost.lines
    ]
    row, numbers = _FIRST_ROW, itertools.count(1)
    for place, (group, lines) in enumerate(groups + stations):
        row += 2 if place == len(groups) else 1
        for item, line in enumerate(lines, 1):
            yield _Placed(line, group, f"{place + 1}.{item}", next(numbers), row)
            row += 1


def _quantities(placed: Sequence[_Placed]) -> Iterator[Row]:
    lots = _("By basin and stage")
    for each in placed:
        quantity = Cell(each.line.quantity, formula=f"=SUMIF('{lots}'!J:J,{each.number},'{lots}'!D:D)")
        yield [each.line.code, each.line.description, each.line.unit, quantity, each.group]


def _by_lot(budget: Budget, placed: Sequence[_Placed]) -> Iterator[Row]:
    row, members = _FIRST_ROW, dict[Lot, list[_Placed]]()
    for each in placed:
        for lot in each.line.lots:
            members.setdefault(lot, []).append(each)
    for cost in budget.lots:
        lot = Lot(cost.basin, cost.stage)
        title = (
            _("Basin {basin}, stage {stage}", basin=lot.basin, stage=lot.stage)
            if lot.basin
            else _("Outside the basins")
        )
        sums = (f"=SUBTOTAL(9,{column}{row + 1}:{column}{row + len(members[lot])})" for column in "EF")
        yield ["", Cell(title, bold=True), "", "", *_bold((cost.total_brl, cost.tender_brl), sums)]
        for each in members[lot]:
            line, quantity, row = each.line, each.line.lots[lot], row + 1
            share = f"=IF(D{row}=0,0,D{row}/{each.on_budget('D')}*{each.on_budget('N')})"
            total = Cell(quantity * line.unit_price_brl, formula=f"=D{row}*{each.on_budget('E')}")
            tender = Cell(line.tender_brl * quantity / line.quantity, formula=share)
            yield [
                each.item,
                line.description,
                line.unit,
                quantity,
                total,
                tender,
                line.reference,
                *lot,
                each.number,
            ]
        row += 1
    sums = (f"=SUBTOTAL(9,{column}{_FIRST_ROW}:{column}{row - 1})" for column in "EF")
    yield ["", Cell(_("Total"), bold=True), "", "", *_bold((budget.works_brl, budget.tender_brl), sums)]


def _bold(values: Sequence[float], formulas: Iterator[str]) -> list[Cell]:
    return [Cell(value, bold=True, formula=formula) for value, formula in zip(values, formulas, strict=True)]


def _budget(budget: Budget, placed: Sequence[_Placed]) -> Iterator[Row]:
    def total(label: str, lines: Sequence[BudgetLine], first: int, last: int, item: str = "") -> Row:
        sums = (f"=SUBTOTAL(9,{column}{first}:{column}{last})" for column in "FN")
        cost, tender = _bold(
            (sum(line.total_brl for line in lines), sum(line.tender_brl for line in lines)), sums
        )
        return ["", Cell(label, bold=True), *[""] * 3, cost, *[""] * 7, tender, Cell(item, bold=True)]

    last_row, first_of = placed[-1].row, dict[str, _Placed]()
    bdi_rows = {False: last_row + 3, True: last_row + 4}
    for item, group in itertools.groupby(placed, lambda each: each.item.partition(".")[0]):
        members = list(group)
        if members[0].number == len(budget.lines) + 1:
            yield total(_("Total, without stations"), budget.lines, _FIRST_ROW, members[0].row - 3)
        yield total(members[0].group, [each.line for each in members], members[0].row, members[-1].row, item)
        for each in members:
            yield _line(budget, each, first_of.setdefault(each.line.code, each), bdi_rows[each.line.supply])
    yield total(_("Total"), budget.every_line, _FIRST_ROW, last_row)
    yield []
    for label, fraction in (
        (_("BDI on works (%)"), budget.bdi_works),
        (_("BDI on supplies (%)"), budget.bdi_supplies),
    ):
        yield ["", label, *[""] * 9, 100 * fraction]
    yield []
    yield ["", budget.note]


def _line(budget: Budget, each: _Placed, first: _Placed, bdi_row: int) -> Row:
    """An item that recurs takes its price and its reference from its first line."""
    line, row = each.line, each.row

    def typed_once(value: Value, column: str) -> Cell:
        return Cell(value, formula=f"={column}{first.row}" if first is not each and value != "" else "")

    return [
        line.code,
        line.description,
        line.unit,
        Cell(line.quantity, formula=f"='{_('Quantities')}'!D{each.number + _FIRST_ROW - 1}"),
        typed_once(line.unit_price_brl, "E"),
        Cell(line.total_brl, formula=f"=D{row}*E{row}"),
        word("origin", line.origin),
        typed_once(line.reference, "H"),
        line.source,
        line.state,
        line.month,
        Cell(100 * (budget.bdi_supplies if line.supply else budget.bdi_works), formula=f"=$L${bdi_row}"),
        Cell(line.tender_price_brl, formula=f"=ROUND(E{row}*(1+L{row}/100),2)"),
        Cell(line.tender_brl, formula=f"=ROUND(ROUND(D{row},2)*M{row},2)"),
        each.item,
        None if line.origin == "user" else line.unit_price_brl,
    ]


def _add_abc(book: Book, budget: Budget) -> None:
    """The order is that of the design's prices: a spreadsheet does not sort itself."""
    ranked, rows = abc_curve(budget.every_line), list[Row]()
    last, (first_limit, second_limit) = len(ranked) + _FIRST_ROW - 1, (100 * limit for limit in ABC_LIMITS)
    for row, item in enumerate(ranked, _FIRST_ROW):
        sums = (f"=SUMIF('{_('Budget')}'!A:A,B{row},'{_('Budget')}'!{column}:{column})" for column in "DN")
        before = f"H{row}-G{row}"
        rows.append(
            [
                row - _FIRST_ROW + 1,
                item.line.code,
                item.line.description,
                item.line.unit,
                *(
                    Cell(value, formula=text)
                    for value, text in zip((item.quantity, item.tender_brl), sums, strict=True)
                ),
                Cell(100 * item.share, formula=f"=100*F{row}/MAX(SUM(F${_FIRST_ROW}:F${last}),0.01)"),
                Cell(100 * item.running_share, formula=f"=SUM(G${_FIRST_ROW}:G{row})"),
                Cell(
                    item.band,
                    formula=f'=IF({before}<{first_limit:g},"A",IF({before}<{second_limit:g},"B","C"))',
                ),
                item.line.reference,
            ]
        )
    columns = [
        Heading(_("Rank"), 0, 8),
        *_item_headings(),
        *_money(_("Total with BDI")),
        Heading(_("Share (%)")),
    ]
    columns += [
        Heading(_("Running share (%)")),
        Heading(_("Class"), width=8),
        Heading(_("Reference"), width=19),
    ]
    book.add(_("ABC curve"), columns, rows, filters=False)
    book.add_curve(_("ABC curve"), _("Running share (%)"), 0, 7, len(rows))
