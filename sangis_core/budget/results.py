"""A design's quantities and prices. ``plain(budget)`` is their entry in results.json."""

from dataclasses import dataclass
from typing import NamedTuple

from sangis_core.arrays import Floats
from sangis_core.budget.working import Working
from sangis_core.catalogue.prices import Origin
from sangis_core.figures import figure, internal
from sangis_core.findings import Assumption, Finding
from sangis_core.i18n import N_

GROUP_LABELS = {
    "setting_out": N_("Setting out of the sewers"),
    "pipes": N_("Sewer pipes"),
    "earthworks": N_("Sewer trenches"),
    "paving": N_("Paving over sewers"),
    "manholes": N_("Manholes and drop pipes"),
    "connections": N_("House connections"),
    "force_mains": N_("Force mains"),
    "discharge_boxes": N_("Discharge boxes"),
    "surge": N_("Surge protection"),
    "station": N_("Lift station"),
}


class Lot(NamedTuple):
    """What is built in one basin at one stage. Basin 0 holds the stations that drain no drawn basin."""

    basin: int
    stage: int


@dataclass(frozen=True, kw_only=True)
class BudgetLine:
    code: str = figure(N_("Code"))
    """The item's code in a price table. An item may recur in several groups."""
    group: str = figure(N_("Group"))
    """A key of ``GROUP_LABELS``."""
    description: str = figure(N_("Description"))
    """SINAPI's own, where its files give the price."""
    unit: str = figure(N_("Unit"))
    quantity: float = figure(N_("Quantity"))
    unit_price_brl: float = figure(N_("Unit price"))
    total_brl: float = figure(N_("Total"))
    """Without BDI, and not rounded."""
    origin: Origin = figure(N_("Origin of the price"))
    """A key of ``catalogue.prices.ORIGIN_LABELS``."""
    reference: str = figure(N_("Reference"))
    """The table and its code, such as ``SINAPI 90695``. It and the next three may be empty."""
    source: str = figure(N_("Source"))
    state: str = figure(N_("State"))
    month: str = figure(N_("Month"))
    supply: bool = figure(N_("Supply only"))
    tender_price_brl: float = figure(N_("Unit price with BDI"))
    tender_brl: float = figure(N_("Total with BDI"))
    """Quantity, price and product are each rounded to two decimals."""
    title: str = internal()
    """A short description."""
    lots: dict[Lot, float] = internal()
    """The quantity in each lot."""


@dataclass(frozen=True, kw_only=True)
class StationCost:
    """A lift station without its main. It is no part of the budget's ``lines`` and ``total_brl``."""

    name: str = figure(N_("Station name"))
    works_brl: float = figure(N_("Works"))
    """The sum of its lines."""
    energy_brl: float = figure(N_("Energy over the plan, at present worth"))
    tender_brl: float = figure(N_("Total with BDI"))
    lines: tuple[BudgetLine, ...] = figure(N_("Quantities and prices"))


@dataclass(frozen=True)
class LotCost:
    """Stations included. A line's total with BDI is shared in proportion to its quantities."""

    basin: int = figure(N_("Basin"), 0)
    stage: int = figure(N_("Stage"), 0)
    total_brl: float = figure(N_("Total"))
    tender_brl: float = figure(N_("Total with BDI"))


@dataclass(frozen=True, kw_only=True)
class Budget:
    lines: tuple[BudgetLine, ...] = figure(N_("Quantities and prices"))
    """In the order of their groups."""
    groups_brl: dict[str, float] = figure(N_("Total of each group"))
    total_brl: float = figure(N_("Total, without stations"))
    indicative_brl: float = figure(N_("Part of the total at indicative prices"))
    """Those that come neither from the project's table nor from its SINAPI files."""
    sourced_brl: float = figure(N_("Part of the total at the prices of a public table"))
    stations: tuple[StationCost, ...] = figure(N_("Lift stations"))
    works_brl: float = figure(N_("Total with the stations' works"))
    total_with_stations_brl: float = figure(N_("Total with the stations' works and energy"))
    bdi_works: float = figure(N_("BDI on works, as a fraction"), 4)
    bdi_supplies: float = figure(N_("BDI on supplies, as a fraction"), 4)
    tender_brl: float = figure(N_("Total with the stations' works and BDI"))
    lots: tuple[LotCost, ...] = figure(N_("Totals by basin and stage"))
    connections: int = figure(N_("Number of house connections"), 0)
    note: str = figure(N_("Note"))
    """Where the prices come from and what the total leaves out. Show it beside the total."""
    stretch_brl: Floats = internal()
    """Of each row of ``sewers.stretches``, with its drop pipe and without its house connections."""
    manhole_brl: Floats = internal()
    working: tuple[Working, ...] = internal()
    findings: tuple[Finding, ...] = internal()
    assumptions: tuple[Assumption, ...] = internal()

    @property
    def every_line(self) -> tuple[BudgetLine, ...]:
        """The lines, and then those of each station."""
        return (*self.lines, *(line for station in self.stations for line in station.lines))
