"""A design's quantities and prices. ``plain(budget)`` is their entry in results.json."""

from dataclasses import dataclass

from sangis_core.catalogue.prices import Origin
from sangis_core.figures import figure, internal
from sangis_core.findings import Assumption, Finding
from sangis_core.i18n import N_

GROUP_LABELS = {
    "pipes": N_("Sewer pipes"),
    "earthworks": N_("Sewer trenches"),
    "paving": N_("Paving over sewers"),
    "manholes": N_("Manholes and drop pipes"),
    "force_mains": N_("Force mains"),
}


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
