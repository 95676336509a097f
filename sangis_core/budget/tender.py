"""From costs to a tender's prices: BDI, rounding, lots and the ABC curve."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from sangis_core.budget.results import BudgetLine, Lot, LotCost

ABC_LIMITS = 0.80, 0.95
"""An item is A while the dearer ones add up to less than the first share, and B up to the second."""


class Ranked(NamedTuple):
    line: BudgetLine
    """The item's first line."""
    quantity: float
    tender_brl: float
    share: float
    running_share: float
    band: str


def rounded(amount: float) -> float:
    """Round to two decimals as a spreadsheet does, with halves going up.

    >>> rounded(2.675), rounded(0.125), rounded(1.004)
    (2.68, 0.13, 1.0)
    """
    return math.floor(float(f"{amount * 100:.14g}") + 0.5) / 100


def lot_costs(lines: Iterable[BudgetLine]) -> tuple[LotCost, ...]:
    totals: dict[Lot, float] = defaultdict(float)
    tenders: dict[Lot, float] = defaultdict(float)
    for line in lines:
        for lot, quantity in line.lots.items():
            totals[lot] += quantity * line.unit_price_brl
            tenders[lot] += line.tender_brl * quantity / line.quantity
    return tuple(LotCost(lot.basin, lot.stage, totals[lot], tenders[lot]) for lot in sorted(totals))


def abc_curve(lines: Iterable[BudgetLine]) -> list[Ranked]:
    """Rank the items by their total with BDI, over all the groups that hold them."""
    items: dict[str, list[BudgetLine]] = defaultdict(list)
    for line in lines:
        items[line.code].append(line)
    totals = {code: sum(line.tender_brl for line in same) for code, same in items.items()}
    whole, before, ranked = sum(totals.values()) or 1, 0.0, []
    for code in sorted(items, key=lambda code: -totals[code]):
        share, band = totals[code] / whole, "ABC"[sum(before >= limit for limit in ABC_LIMITS)]
        before += share
        quantity = sum(line.quantity for line in items[code])
        ranked.append(Ranked(items[code][0], quantity, totals[code], share, before, band))
    return ranked
