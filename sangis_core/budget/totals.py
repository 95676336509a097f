"""The quantities of a design, and their prices."""

from collections.abc import Iterable

from sangis_core.budget.bill import Bill
from sangis_core.budget.remarks import cost_assumptions, price_findings, price_note
from sangis_core.budget.results import Budget, StationCost
from sangis_core.costs import CostModel
from sangis_core.gravity import Sewers
from sangis_core.station import Station


def make_budget(model: CostModel, sewers: Sewers | None, stations: Iterable[Station]) -> Budget:
    """Measure and price a design. Existing pipes and manholes cost nothing."""
    bill, costs = Bill(model), []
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
        note=price_note(lines),
        findings=tuple(price_findings(model, lines)),
        assumptions=tuple(cost_assumptions(model.rules, bool(costs))) if lines else (),
    )
