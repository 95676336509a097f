"""Findings, quantities and the signature."""

from collections.abc import Iterator, Sequence

from sangis_core.budget import GROUP_LABELS, Budget
from sangis_core.findings import SEVERITY_LABELS, Finding
from sangis_core.i18n import _
from sangis_core.output.memo.content import Signature
from sangis_core.output.memo.settings_named import in_words
from sangis_core.output.memo.values import ABSENT, cell, values
from sangis_core.output.memo.worksheet import Worksheet
from sangis_core.system import System

MOST_FINDINGS = 100
"""Beyond this many, each kind shows its first few and names the other elements."""
_SHOWN_OF_A_KIND = 5
_MOST_NAMES = 40


def findings(sheet: Worksheet, found: Sequence[Finding]) -> None:
    sheet.heading(1, _("Findings"))
    if not found:
        sheet.text(_("All the criteria that were checked are met."))
        return
    sheet.text(
        _(
            "An error is a criterion that is not met: it must be corrected or justified. A warning calls for "
            "the designer's judgement. A note records something that the calculation did."
        )
    )
    kinds: dict[tuple[str, str], list[Finding]] = {}
    for finding in found:
        kinds.setdefault((finding.severity, finding.code), []).append(finding)
    most = _SHOWN_OF_A_KIND if len(found) > MOST_FINDINGS else len(found)
    rows = [row for kind in kinds.values() for row in _rows(kind, most)]
    grouped = any(len(kind) > most for kind in kinds.values())
    sheet.table(
        _("Errors, warnings and notes"),
        [_("Severity"), _("Element"), _("Description"), _("Reference")],
        rows,
        "lllc",
        note=_("Repeated findings are grouped. The file design.xlsx lists every one.") if grouped else "",
    )


def _rows(kind: list[Finding], most: int) -> Iterator[list[str]]:
    severity, others = _(SEVERITY_LABELS[kind[0].severity]), kind[most:]
    for finding in kind[:most]:
        yield [severity, finding.element or ABSENT, in_words(finding.message), finding.source or ABSENT]
    if others:
        names = ", ".join(finding.element for finding in others[:_MOST_NAMES])
        names += ", …" if len(others) > _MOST_NAMES else "."
        message = _("Others of the same kind: {count}. In: {names}", count=len(others), names=names)
        yield [severity, ABSENT, message, others[0].source or ABSENT]


def quantities(sheet: Worksheet, system: System) -> None:
    budget, rules = system.budget, system.settings.cost
    if not budget.lines:
        return
    sheet.heading(1, _("Quantities and cost estimate"))
    sheet.text(
        _(
            "Trenches are measured at their mean depth, with the width set by the depth and the diameter. "
            "Excavation is divided into depth bands. Existing pipes and manholes are not measured."
        ),
        budget.note,
    )
    sheet.listing(
        _("Criteria of measurement"),
        values(rules, "bedding_m", "shoring_from_m", "paved_fraction", "haul_km"),
    )
    mixed = len({line.origin == "user" for line in budget.lines}) > 1
    bill = list(_bill(budget, mark=mixed))
    sheet.table(
        _("Quantities and prices"),
        [_("Item"), _("Description"), _("Unit"), _("Quantity"), _("Unit price (R$)"), _("Total (R$)")],
        [cells for cells, _stands_out in bill],
        "llc",
        strong=frozenset(i for i, (_cells, stands_out) in enumerate(bill) if stands_out),
        note=_("The totals come from the quantities before rounding.")
        + (" " + _("* Indicative price.") if mixed else ""),
    )
    _stations(sheet, budget)


def _stations(sheet: Worksheet, budget: Budget) -> None:
    note = _("These figures serve to compare alternatives, and are no part of the total.")
    sheet.records(
        _("Order of cost of the lift stations"),
        budget.stations,
        ["name", "works_brl", "energy_brl"],
        note=note,
    )


def _bill(budget: Budget, *, mark: bool) -> Iterator[tuple[list[str], bool]]:
    for number, (group, total_brl) in enumerate(budget.groups_brl.items(), 1):
        yield [str(number), _(GROUP_LABELS[group]), "", "", "", cell(total_brl)], True
        for item, line in enumerate((line for line in budget.lines if line.group == group), 1):
            text = line.description + (" *" if mark and line.origin != "user" else "")
            amounts = map(cell, (line.quantity, line.unit_price_brl, line.total_brl))
            yield [f"{number}.{item}", text, line.unit, *amounts], False
    yield ["", _("Total, without stations"), "", "", "", cell(budget.total_brl)], True


def responsibility(sheet: Worksheet) -> None:
    sheet.heading(1, _("Technical responsibility"))
    sheet.blocks.append(Signature())
