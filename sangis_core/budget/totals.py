"""The quantities of a design, and their prices."""

from collections.abc import Iterable, Mapping

import numpy as np

from sangis_core.arrays import Ints
from sangis_core.budget import remarks
from sangis_core.budget.bill import Bill
from sangis_core.budget.mains import add_main, add_protection
from sangis_core.budget.results import Budget, Lot
from sangis_core.budget.sewers import MeasuredSewers, add_sewers
from sangis_core.budget.stations import allowance_code, lift_cost, station_cost
from sangis_core.budget.tender import lot_costs, rounded
from sangis_core.costs import CostModel
from sangis_core.findings import Assumption
from sangis_core.gravity import Sewers
from sangis_core.network import Main
from sangis_core.station import Station
from sangis_core.surge import Transient

_LOCAL, _PUBLIC = ("user", "sinapi"), ("sinapi", "indicative")


def make_budget(
    model: CostModel,
    sewers: Sewers | None,
    stations: Iterable[Station],
    transients: Mapping[str, Transient] | None = None,
    mains: Mapping[str, Main] | None = None,
    houses: Ints | None = None,
) -> Budget:
    """Measure and price a design. Existing pipes, manholes and reaches cost nothing.

    ``houses`` holds the stretch of each building that is served, where every building is known.
    """
    bill, codes, transients = Bill(model), set[str](), transients or {}
    measured = (
        add_sewers(bill, sewers, houses)
        if sewers
        else MeasuredSewers(np.zeros(0), np.zeros(0), np.zeros(0, bool))
    )
    stations, lifts = list(stations), _lift_lots(sewers)
    working, costs = list(measured.working), []
    for lift in sewers.saving.lifts if sewers and sewers.saving else ():
        if all(station.name != lift.station for station in stations):  # only the sewers are being priced
            code = allowance_code(lift.manhole, codes)
            costs.append(
                lift_cost(model, lift.manhole, lifts[lift.station], code, lift.works_brl, lift.energy_brl)
            )
    equipment: list[Assumption] = []
    for station in stations:
        lot = lifts.get(station.name) or _lot_of(sewers, (mains or {}).get(station.name))
        working += add_main(bill, station, lot)
        equipment += remarks.equipment_assumptions(station, transients.get(station.name))
        if station.name in transients:
            add_protection(bill, station, transients[station.name], lot)
        if station.wet_well:
            costs.append(
                station_cost(model, station, station.wet_well, lot, allowance_code(station.name, codes))
            )
    lines = tuple(bill.lines())
    every_line = (*lines, *(line for cost in costs for line in cost.lines))
    groups: dict[str, float] = {}
    for line in lines:
        groups[line.group] = groups.get(line.group, 0) + line.total_brl
    total_brl = float(sum(groups.values()))
    works_brl = total_brl + sum(cost.works_brl for cost in costs)
    return Budget(
        lines=lines,
        groups_brl=groups,
        total_brl=total_brl,
        indicative_brl=float(sum(line.total_brl for line in lines if line.origin not in _LOCAL)),
        sourced_brl=float(sum(line.total_brl for line in lines if line.origin in _PUBLIC)),
        stations=tuple(costs),
        works_brl=works_brl,
        total_with_stations_brl=works_brl + sum(cost.energy_brl for cost in costs),
        bdi_works=model.rules.bdi_works,
        bdi_supplies=model.rules.bdi_supplies,
        tender_brl=rounded(sum(line.tender_brl for line in every_line)),
        lots=lot_costs(every_line),
        connections=measured.connections,
        note=remarks.price_note(model, every_line),
        stretch_brl=measured.stretch_brl,
        manhole_brl=measured.manhole_brl,
        working=tuple(working),
        findings=(
            *remarks.price_findings(model, every_line),
            *remarks.measure_findings(model, sewers, measured.unmeasured),
        ),
        assumptions=(
            *remarks.cost_assumptions(model, sewers, every_line, counted=houses is not None),
            *equipment,
        )
        if lines
        else (),
    )


def _lot_of(sewers: Sewers | None, main: Main | None) -> Lot:
    """A station is built with the first sewers of its basin."""
    if not sewers or not main or main.basin is None:
        return Lot(0, 1)
    return Lot(main.basin + 1, max(int(sewers.stretches.stage[sewers.network.basin == main.basin].min()), 1))


def _lift_lots(sewers: Sewers | None) -> dict[str, Lot]:
    """An in-line lift is built with the stretch that starts from it."""
    if not (sewers and sewers.saving):
        return {}
    sheet, network = sewers.stretches, sewers.network
    below = (network.leaving[chamber] for _well, chamber in network.lifts)
    return {
        lift.station: Lot(int(sheet.basin[i]), int(sheet.stage[i]))
        for lift, i in zip(sewers.saving.lifts, below, strict=True)
    }
