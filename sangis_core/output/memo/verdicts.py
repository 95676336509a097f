"""A tested limit, as it is printed."""

import math
from dataclasses import replace
from typing import Literal, NamedTuple

from sangis_core.i18n import _
from sangis_core.output.memo.content import Verdict
from sangis_core.output.memo.values import Value, cell
from sangis_core.station import Check

Relation = Literal["≤", "≥"]


class Criterion(NamedTuple):
    """Like a station's ``Check``, for results that record only their broken rules."""

    label: str
    unit: str
    value: float
    relation: Relation
    limit: float
    met: bool
    source: str = ""


def verdict(check: Check | Criterion, decimals: int | None = None) -> Verdict:
    """Print a check, with the decimals that it takes for a broken limit to look broken."""
    if decimals is None:
        whole = check.unit in ("", "mm", "°") and all(
            float(x).is_integer() for x in (check.value, check.limit)
        )
        decimals = 0 if whole else 2
    decimals = max(Value("", x, decimals=decimals).rounded(2).decimals for x in (check.value, check.limit))
    if not math.isclose(round(check.limit, decimals), check.limit):
        decimals = max(decimals, 2)
    while not check.met and decimals < 6 and cell(check.value, decimals) == cell(check.limit, decimals):
        decimals += 1
    found = Value("", check.value, check.unit, decimals)
    limit = f"{check.relation}\N{NO-BREAK SPACE}{replace(found, amount=check.limit).text()}"
    word = _("Complies") if check.met else _("Does not comply")
    if not check.met and isinstance(check, Check) and check.advisory:
        word = _("See the notes")
    return Verdict(check.label, found.text(), limit, check.source, check.met, word)


def joined(verdicts: list[Verdict]) -> tuple[Verdict, ...]:
    """Make one verdict of the two ends of a range that one source gives."""
    if len(verdicts) != 2 or verdicts[0].source != verdicts[1].source:
        return tuple(verdicts)
    limits = _(
        "{least} and {most}", least=max(v.limit for v in verdicts), most=min(v.limit for v in verdicts)
    )
    return (min(verdicts, key=lambda each: each.met)._replace(limit=limits),)
