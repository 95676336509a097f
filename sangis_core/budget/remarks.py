"""What a budget says of itself: where its prices come from, and what is missing or assumed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from sangis_core.arrays import Flags
from sangis_core.budget.connections import people_per_connection
from sangis_core.budget.results import Budget, BudgetLine
from sangis_core.catalogue.prices import SINAPI
from sangis_core.costs import ALLOWANCE, PAVEMENT_LABELS, CostModel, unread_words
from sangis_core.findings import Assumption, Finding
from sangis_core.gravity import Sewers
from sangis_core.i18n import _
from sangis_core.project import CostSettings
from sangis_core.station import Station
from sangis_core.surge import Transient

_MOST_SHOWN = 12
_LISTED_VESSEL_BAR = 10


def price_note(model: CostModel, lines: Sequence[BudgetLine]) -> str:
    origins, sentences = {line.origin for line in lines}, []
    if "user" in origins:
        sentences.append(_("Prices from the project's table."))
    if "sinapi" in origins and model.prices.sinapi:
        relief = any(listing.relief for listing in model.prices.sinapi.listings)
        tables = _tables(line for line in lines if line.origin == "sinapi")
        sentences.append(
            _("Prices from {tables}, with payroll relief.", tables=tables)
            if relief
            else _("Prices from {tables}, without payroll relief.", tables=tables)
        )
    if "indicative" in origins:
        tables = _tables(line for line in lines if line.origin == "indicative")
        sentences.append(_("Indicative prices from {tables}: update them before a tender.", tables=tables))
    if origins & {"extrapolated", "assumed"}:
        sentences.append(_("Extrapolated and assumed prices need a quotation."))
    scope = _(
        "Site offices, local administration, land, treatment plants, boreholes and reservoirs are left out."
    )
    return " ".join([*sentences, scope])


def summary_lines(budget: Budget) -> Iterator[str]:
    """Yield the totals, with the part of the house connections and the tables that the prices cite."""
    yield _("Cost without stations: R$ {total:,.2f}", total=budget.total_brl)
    if budget.connections:
        brl = budget.groups_brl["connections"]
        yield "  " + _("House connections: {count}, for R$ {total:,.2f}", count=budget.connections, total=brl)
    totals: dict[str, float] = defaultdict(float)
    for line in budget.lines:
        public = line.origin in ("sinapi", "indicative")
        other = _("project's table") if line.origin == "user" else _("no public table")
        totals[_tables([line]) if public else other] += line.total_brl
    shares = sorted(
        ((100 * brl / (budget.total_brl or 1), name) for name, brl in totals.items()), reverse=True
    )
    if named := [f"{name} ({share:.0f} %)" for share, name in shares if share >= 1]:
        yield "  " + _("Prices: {tables}", tables=", ".join(named))
    yield _("Budget with stations and BDI: R$ {total:,.2f}", total=budget.tender_brl)


def _tables(lines: Iterable[BudgetLine]) -> str:
    names = (f"{line.source} {line.state} {'/'.join(line.month.split('-')[::-1])}".strip() for line in lines)
    return ", ".join(dict.fromkeys(names))


def price_findings(model: CostModel, lines: Sequence[BudgetLine]) -> Iterator[Finding]:
    prices, rules = model.prices, model.rules
    built_in = {line.code: line for line in lines if line.origin not in ("user", "sinapi")}
    table = rules.prices or ""
    if prices.sinapi:
        yield from _sinapi_findings(model, lines, list(built_in.values()))
    elif rules.state not in (None, "SP") and any(line.source == SINAPI for line in built_in.values()):
        message = _(
            "The built-in prices are not those of {state}. Give Caixa's files in cost.sinapi.",
            state=rules.state,
        )
        yield Finding("price_other_state", "warning", "cost.state", message)
    if table and not prices.sinapi and (missing := [code for code in built_in if not prices.entry(code)]):
        message = _(
            "The price table lacks these items, which took indicative prices: {codes}. Add them to it.",
            codes=_some(missing),
        )
        yield Finding("price_missing", "warning", table, message, len(missing))
    unfound = [
        f"{entry.reference} ({code})"
        for code in dict.fromkeys(line.code for line in lines)
        if (entry := prices.entry(code))
        and entry.reference
        and entry.brl is None
        and not prices.quote(entry.reference, code)
    ]
    if unfound:
        message = _(
            "No price was found for these references, so their items keep the usual one: {codes}. "
            "Give their prices, or Caixa's files that have them.",
            codes=_some(unfound),
        )
        yield Finding("price_missing", "warning", table, message, len(unfound))
    billed = {line.code for line in lines}
    renamed = [
        code
        for code, entry in prices.own.items()
        if code.startswith(ALLOWANCE) and entry.brl and code not in billed
    ]
    if unknown := prices.unknown() + renamed:
        message = _(
            "These codes of the price table name no item and were not used: {codes}. Check their spelling.",
            codes=_some(unknown),
        )
        yield Finding("price_unknown", "warning", table, message, len(unknown))


def _sinapi_findings(
    model: CostModel, lines: Sequence[BudgetLine], built_in: list[BudgetLine]
) -> Iterator[Finding]:
    if missing := [f"{line.reference} ({line.code})" for line in built_in if line.source == SINAPI]:
        message = _(
            "SINAPI's files have no price for these items, which took the built-in one: {codes}. "
            "Give the files of both compositions and inputs, or these prices in cost.prices.",
            codes=_some(missing),
        )
        yield Finding("price_missing", "warning", "cost.sinapi", message, len(missing))
    if others := [
        line.code for line in built_in if line.source != SINAPI and not model.prices.entry(line.code)
    ]:
        message = _(
            "These items have no SINAPI code and keep their built-in prices: {codes}. "
            "Quote them in cost.prices.",
            codes=_some(others),
        )
        yield Finding("price_not_sinapi", "note", "cost.sinapi", message, len(others))
    local = [line for line in lines if line.origin == "sinapi"]
    if (
        len({line.state for line in local} | {model.rules.state} - {None}) > 1
        or len({line.month for line in local}) > 1
    ):
        message = _(
            "The prices come from {tables}. Give files of one state and month.", tables=_tables(local)
        )
        yield Finding("price_other_state", "warning", "cost.sinapi", message)


def measure_findings(model: CostModel, sewers: Sewers | None, unmeasured: Flags) -> Iterator[Finding]:
    if sewers and unmeasured.any():
        names = sewers.stretches.id[unmeasured].tolist()
        message = _(
            "The budget leaves out these stretches, which lack a diameter or a depth: {names}. "
            "Complete them, or mark them as existing.",
            names=_some(names),
        )
        yield Finding("not_measured", "note", names[0], message, len(names))
    layers = [("input.collectors", sewers.network.fields)] if sewers else []
    for key, fields in layers + ([("input.zones", model.zones.fields)] if model.zones else []):
        for field, words in unread_words(fields):
            message = _(
                "These values of the field {field} were not understood, and were taken as blank: {values}. "
                "Use: {known}.",
                field=field,
                values=_some(words),
                known={
                    "pavement": _("asphalt, blocks, cobbles, concrete or none"),
                    "soil": _("ordinary, soft, hard or rock"),
                    "trenchless": _("yes or no"),
                }[field],
            )
            yield Finding("value_unknown", "warning", key, message, len(words))


def _some(names: list[str]) -> str:
    more = f" (+{len(names) - _MOST_SHOWN})" if len(names) > _MOST_SHOWN else ""
    return ", ".join(names[:_MOST_SHOWN]) + more


def cost_assumptions(
    model: CostModel, sewers: Sewers | None, lines: Sequence[BudgetLine], *, counted: bool
) -> Iterator[Assumption]:
    rules, usual = model.rules, CostSettings()
    groups, codes = {line.group for line in lines}, {line.code for line in lines}
    if rules.prices is None and not rules.sinapi:
        yield Assumption("", "cost.prices", _("Built-in prices, most of them SINAPI's for SP in 12/2024."))
    if (rules.bdi_works, rules.bdi_supplies) == (usual.bdi_works, usual.bdi_supplies):
        message = _(
            "BDI of {works:.2f} % on works and {supplies:.2f} % on supplies, as in one Sanepar budget.",
            works=100 * rules.bdi_works,
            supplies=100 * rules.bdi_supplies,
        )
        yield Assumption("", "cost.bdi_works", message)
    pavements = sewers.network.fields.get("pavement", np.array([""])) if sewers else np.array([""])
    if (rules.paved_fraction, rules.pavement) == (usual.paved_fraction, usual.pavement) and (
        pavements == ""
    ).any():
        message = _(
            "Where the layers give no pavement, every trench is under {pavement}, or concrete on a sidewalk.",
            pavement=_(PAVEMENT_LABELS[rules.pavement]),
        )
        yield Assumption("", "cost.paved_fraction", message)
    if not any(code.startswith(("rock_", "dewatering_")) for code in codes):
        yield Assumption("", "cost.rock_fraction", _("The trenches meet no rock and no water table."))
    if rules.haul_km == usual.haul_km:
        yield Assumption("", "cost.haul_km", _("Spoil is hauled {distance:g} km.", distance=rules.haul_km))
    if "connections" in groups and counted and rules.connection_m == usual.connection_m:
        message = _(
            "{length:g} m of each house connection lie in the street, and are in the budget.",
            length=rules.connection_m,
        )
        yield Assumption("", "cost.connection_m", message)
    if "connections" in groups and not counted and rules.connections is None:
        message = _(
            "One house connection, {length:g} m long, for every {people:g} people served "
            "when the sewer is built.",
            length=rules.connection_m,
            people=people_per_connection(model),
        )
        yield Assumption("", "cost.connections", message)
    if "station" in groups and rules.station_brl == usual.station_brl:
        message = _(
            "A lift station costs R$ {fixed:,.0f} plus R$ {rate:,.0f} for each L/s, after a Sabesp tender, "
            "and energy R$ {kwh:.2f} a kWh. Its walls and steel are assumed, "
            "and what is not measured is an allowance.",
            fixed=rules.station_brl,
            rate=rules.station_per_ls_brl,
            kwh=rules.kwh_price_brl,
        )
        yield Assumption("", "cost.station_brl", message)


def equipment_assumptions(station: Station, transient: Transient | None) -> Iterator[Assumption]:
    if station.wet_well and not station.emergency:
        message = _(
            "With no provision for an outage designed, the budget has a generator for the duty pumps."
        )
        yield Assumption(station.name, "emergency.provision", message)
    if transient and transient.vessel and transient.vessel.pressure_class_bar > _LISTED_VESSEL_BAR:
        message = _("The built-in price of a vessel is for PN 10, a lower class than this one needs.")
        yield Assumption(station.name, "cost.prices", message)
