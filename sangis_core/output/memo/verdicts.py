"""A tested limit, as it is printed."""

from dataclasses import replace
from typing import Literal, NamedTuple

from sangis_core.i18n import _
from sangis_core.output.memo.content import Verdict
from sangis_core.output.memo.values import Value, cell, given
from sangis_core.pumping.results import Check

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


def verdict(check: Check | Criterion) -> Verdict:
    """Print a check, with the decimals that it takes for a broken limit to look broken."""
    whole = check.unit in ("", "mm", "°") and all(float(x).is_integer() for x in (check.value, check.limit))
    decimals = 0 if whole else max(2, given("", check.limit).decimals if abs(check.limit) < 0.1 else 0)
    while not check.met and decimals < 6 and cell(check.value, decimals) == cell(check.limit, decimals):
        decimals += 1
    found = Value("", check.value, check.unit, decimals)
    limit = f"{check.relation}\N{NO-BREAK SPACE}{replace(found, amount=check.limit).text()}"
    word = _("Complies") if check.met else _("Does not comply")
    return Verdict(check.label, found.text(), limit, check.source, check.met, word)
