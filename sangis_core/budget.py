"""The quantities of a design, and their prices."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.catalogue.prices import Origin
from sangis_core.catalogue.sewers import material_label
from sangis_core.costs import measure
from sangis_core.costs.items import describe
from sangis_core.costs.model import CostModel, pipe_codes
from sangis_core.figures import figure, internal
from sangis_core.findings import Assumption, Finding
from sangis_core.gravity.manholes import KIND_LABELS
from sangis_core.gravity.sewerage import Sewers
from sangis_core.i18n import N_, _
from sangis_core.project.cost_settings import CostSettings
from sangis_core.pumping.main_results import ForceMain
from sangis_core.pumping.results import Station

GROUP_LABELS = {
    "pipes": N_("Sewer pipes"),
    "earthworks": N_("Sewer trenches"),
    "paving": N_("Paving over sewers"),
    "manholes": N_("Manholes and drop pipes"),
    "force_mains": N_("Force mains"),
}
_MOST_CODES_SHOWN = 12
_NOTHING = 1e-9


@dataclass(frozen=True)
class BudgetLine:
    code: str = figure(N_("Code"))
    """The item's code in a price table. Trench items recur among the force mains."""
    group: str = figure(N_("Group"))
    """A key of ``GROUP_LABELS``."""
    description: str = figure(N_("Description"))
    unit: str = figure(N_("Unit"))
    quantity: float = figure(N_("Quantity"))
    unit_price_brl: float = figure(N_("Unit price"))
    total_brl: float = figure(N_("Total"))
    origin: Origin = figure(N_("Origin of the price"))
    """A key of ``catalogue.prices.ORIGIN_LABELS``."""


@dataclass(frozen=True)
class StationCost:
    """A rough figure for comparing alternatives. It is no part of the budget's total."""

    name: str = figure(N_("Station name"))
    works_brl: float = figure(N_("Works"))
    energy_brl: float = figure(N_("Energy over the plan, at present worth"))


@dataclass(frozen=True)
class Budget:
    lines: tuple[BudgetLine, ...] = figure(N_("Quantities and prices"))
    """In the order of their groups. Nothing is rounded: a total is its quantity times its price."""
    groups_brl: dict[str, float] = figure(N_("Total of each group"))
    total_brl: float = figure(N_("Total, without stations"))
    indicative_brl: float = figure(N_("Part of the total at indicative prices"))
    stations: tuple[StationCost, ...] = figure(N_("Lift stations"))
    total_with_stations_brl: float = figure(N_("Total with the stations' works and energy"))
    note: str = figure(N_("Note"))
    """Where the prices come from and what the total leaves out. Show it beside the total."""
    findings: tuple[Finding, ...] = internal()
    assumptions: tuple[Assumption, ...] = internal()


def make_budget(model: CostModel, sewers: Sewers | None, stations: Iterable[Station]) -> Budget:
    """Measure and price a design. Existing pipes and manholes cost nothing."""
    bill, costs = _Bill(model), []
    if sewers:
        bill.add_sewers(sewers)
        bill.add_manholes(sewers)
        lifts = sewers.saving.lifts if sewers.saving else ()
        costs += [StationCost(lift.manhole, lift.works_brl, lift.energy_brl) for lift in lifts]
    for station in stations:
        bill.add_main(station.force_main)
        if station.wet_well:
            energy_brl = model.station_energy_brl(station.inflow.mean_ls, max(station.pumps.total_head_m, 0))
            costs.append(
                StationCost(station.name, model.station_works_brl(station.pumps.flow_ls), energy_brl)
            )
    lines = tuple(bill.lines())
    groups: dict[str, float] = {}
    for line in lines:
        groups[line.group] = groups.get(line.group, 0) + line.total_brl
    total_brl = float(sum(groups.values()))
    indicative_brl = float(sum(line.total_brl for line in lines if line.origin != "user"))
    return Budget(
        lines=lines,
        groups_brl=groups,
        total_brl=total_brl,
        indicative_brl=indicative_brl,
        stations=tuple(costs),
        total_with_stations_brl=total_brl + sum(cost.works_brl + cost.energy_brl for cost in costs),
        note=_note(lines),
        findings=tuple(_findings(model, lines)),
        assumptions=tuple(_assumptions(model.rules, bool(costs))) if lines else (),
    )


class _Bill:
    """Quantities being added up, by group and code."""

    def __init__(self, model: CostModel) -> None:
        self._model = model
        self._amounts: dict[tuple[str, str], float] = defaultdict(float)
        self._pipes: dict[str, str] = {}

    def add_sewers(self, sewers: Sewers) -> None:
        sheet, new = sewers.stretches, ~sewers.stretches.existing
        depth_m = (sheet.depth_up_m + sheet.depth_down_m) / 2
        laid = [np.flatnonzero(new & (sheet.pipe == pipe)) for pipe in np.unique(sheet.pipe[new])]
        for rows in sorted(laid, key=lambda rows: sheet.diameter_mm[rows[0]]):
            material, diameter_mm = sheet.material[rows[0]], float(sheet.diameter_mm[rows[0]])
            self._add_pipe(material, diameter_mm, sheet.length_m[rows], depth_m[rows], main=False)

    def add_manholes(self, sewers: Sewers) -> None:
        manholes, sheet = sewers.manholes, sewers.stretches
        for kind in KIND_LABELS:
            depth_m = manholes.depth_m[(manholes.kind == kind) & ~manholes.existing]
            for code, amount in measure.manhole(kind, depth_m):
                self._amounts["manholes", code] += float(amount.sum())
        self._amounts["manholes", "drop_pipe"] += float(sheet.drop_m[sheet.drop_pipe & ~sheet.existing].sum())

    def add_main(self, main: ForceMain) -> None:
        """Measure a main between the points of its profile."""
        at_m, known_m = main.profile.chainage_m, main.profile.ground_m - main.profile.pipe_m
        for reach in main.reaches:
            depth_m = np.nan_to_num(known_m, nan=measure.RULES["main_cover_m"] + reach.diameter_mm / 1000)
            length_m = np.diff(np.clip(at_m, reach.start_m, reach.end_m))
            mean_m = (depth_m[1:] + depth_m[:-1]) / 2
            self._add_pipe(reach.material, reach.diameter_mm, length_m, mean_m, main=True)
        self._amounts["force_mains", "air_valve"] += len(main.air_valves)
        self._amounts["force_mains", "drain"] += len(main.drains)
        concrete_m3 = sum(block.count * block.volume_m3 for block in main.thrust_blocks)
        self._amounts["force_mains", "thrust_concrete"] += concrete_m3

    def _add_pipe(
        self, material: str, diameter_mm: float, length_m: Floats, depth_m: Floats, *, main: bool
    ) -> None:
        texts = N_("Pipe, {material} DN {size:g}: supply"), N_("Pipe, {material} DN {size:g}: laying")
        for code, text in zip(pipe_codes(material, diameter_mm, main=main), texts, strict=True):
            self._pipes[code] = _(text, material=material_label(material), size=diameter_mm)
            self._amounts["force_mains" if main else "pipes", code] += float(length_m.sum())
        for code, amount in measure.trench(diameter_mm, depth_m, self._model.rules):
            group = "force_mains" if main else "paving" if code == "paving" else "earthworks"
            self._amounts[group, code] += (amount * length_m).sum()

    def lines(self) -> Iterator[BudgetLine]:
        groups = list(GROUP_LABELS)
        for group, code in sorted(self._amounts, key=lambda k: (groups.index(k[0]), k[1] not in self._pipes)):
            if (quantity := float(self._amounts[group, code])) > _NOTHING:
                text, unit = (self._pipes[code], "m") if code in self._pipes else describe(code)
                price = self._model.prices[code]
                yield BudgetLine(
                    code, group, text, unit, quantity, price.brl, quantity * price.brl, price.origin
                )


def _note(lines: tuple[BudgetLine, ...]) -> str:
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


def _findings(model: CostModel, lines: tuple[BudgetLine, ...]) -> Iterator[Finding]:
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


def _assumptions(rules: CostSettings, has_stations: bool) -> Iterator[Assumption]:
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
