"""What a budget says of its prices: where they come from, and which are missing or assumed."""

from collections.abc import Iterator

from sangis_core.budget.results import BudgetLine
from sangis_core.costs import CostModel
from sangis_core.findings import Assumption, Finding
from sangis_core.i18n import _
from sangis_core.project import CostSettings

_MOST_CODES_SHOWN = 12


def price_note(lines: tuple[BudgetLine, ...]) -> str:
    origins = {line.origin == "user" for line in lines}
    if origins == {True}:
        prices = _("Prices from the project's table.")
    elif True in origins:
        prices = _("Prices from the project's table; those marked as indicative are not local prices.")
    else:
        prices = _("Indicative prices of mid-2025, for comparing alternatives. They are not a tender budget.")
    scope = _(
        "The total leaves out stations, surge protection, house connections, rock, dewatering and overheads."
    )
    return f"{prices} {scope}"


def price_findings(model: CostModel, lines: tuple[BudgetLine, ...]) -> Iterator[Finding]:
    if (table := model.rules.prices) is None:
        return
    if missing := list(dict.fromkeys(line.code for line in lines if not model.prices.lists(line.code))):
        message = _(
            "The price table lacks these items, which took indicative prices: {codes}. Add them to it.",
            codes=_some(missing),
        )
        yield Finding("price_missing", "warning", table, message, len(missing))
    if unknown := model.prices.unknown():
        message = _(
            "These codes of the price table name no item and were not used: {codes}. Check their spelling.",
            codes=_some(unknown),
        )
        yield Finding("price_unknown", "warning", table, message, len(unknown))


def _some(codes: list[str]) -> str:
    more = f" (+{len(codes) - _MOST_CODES_SHOWN})" if len(codes) > _MOST_CODES_SHOWN else ""
    return ", ".join(codes[:_MOST_CODES_SHOWN]) + more


def cost_assumptions(rules: CostSettings, has_stations: bool) -> Iterator[Assumption]:
    usual = CostSettings()
    if rules.prices is None:
        yield Assumption("", "cost.prices", _("Indicative prices of mid-2025, some of them extrapolated."))
    if rules.paved_fraction == usual.paved_fraction:
        yield Assumption("", "cost.paved_fraction", _("Every trench is under paving."))
    if rules.haul_km == usual.haul_km:
        yield Assumption("", "cost.haul_km", _("Spoil is hauled {distance:g} km.", distance=rules.haul_km))
    if has_stations and rules.station_brl == usual.station_brl:
        message = _(
            "A lift station costs R$ {fixed:,.0f} plus R$ {rate:,.0f} for each L/s, and energy R$ {kwh:.2f} "
            "a kWh: orders of magnitude, with no quotation.",
            fixed=rules.station_brl,
            rate=rules.station_per_ls_brl,
            kwh=rules.kwh_price_brl,
        )
        yield Assumption("", "cost.station_brl", message)
