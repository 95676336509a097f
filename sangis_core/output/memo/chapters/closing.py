"""Findings and the signature."""

from collections.abc import Iterator, Sequence

from sangis_core.findings import SEVERITY_LABELS, Finding
from sangis_core.i18n import _
from sangis_core.output.memo.content import Signature
from sangis_core.output.memo.settings_named import in_words
from sangis_core.output.memo.values import ABSENT
from sangis_core.output.memo.worksheet import Worksheet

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
        in_body=True,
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


def responsibility(sheet: Worksheet) -> None:
    sheet.heading(1, _("Technical responsibility"))
    sheet.blocks.append(Signature())
