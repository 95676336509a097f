"""What changed against the earlier design."""

from collections.abc import Iterator

from sangis_core.figures import figures_of, label_of
from sangis_core.i18n import _
from sangis_core.output.sheets.book import Book, Cell, Heading, Row
from sangis_core.revision import CHANGE_LABELS, ELEMENT_LABELS, Changes, changes_line


def add_changes(book: Book, changes: Changes) -> None:
    columns = [Heading(_("Element"), width=20), Heading(_("Kind"), width=20), Heading(_("Change"), width=14)]
    columns += [Heading(_("What changed"), width=100), Heading(f"{_('Value')} (R$)", width=18, grouped=True)]
    book.add(_("Changes"), columns, _rows(changes))


def _rows(changes: Changes) -> Iterator[Row]:
    yield ["", "", "", Cell(changes_line(changes), bold=True)]
    for field in figures_of(Changes):
        if field.name.endswith("_brl"):
            yield ["", "", "", label_of(field, with_unit=False), getattr(changes, field.name)]
    for each in changes.elements:
        kind, change = _(ELEMENT_LABELS[each.kind]), _(CHANGE_LABELS[each.change])
        yield [each.element, kind, change, each.details, each.cost_change_brl]
