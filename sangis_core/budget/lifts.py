"""Restate the least-cost method's saving with what its lifts cost as they were designed."""

from collections.abc import Mapping
from dataclasses import replace

from sangis_core.budget.totals import make_budget
from sangis_core.costs import CostModel
from sangis_core.gravity import Sewers, net_of
from sangis_core.station import Station
from sangis_core.surge import Transient


def with_priced_lifts(
    model: CostModel,
    sewers: Sewers | None,
    stations: Mapping[str, Station],
    transients: Mapping[str, Transient],
) -> Sewers | None:
    """Replace the estimates that placed each lift by its station's figures, its short main included."""
    if not (sewers and sewers.saving and sewers.saving.lifts):
        return sewers
    lifts = []
    for lift in sewers.saving.lifts:
        pumps, alone = (
            stations[lift.station].pumps,
            make_budget(model, None, [stations[lift.station]], transients),
        )
        lifts.append(
            replace(
                lift,
                flow_ls=pumps.flow_ls,
                head_m=pumps.total_head_m,
                works_brl=alone.works_brl,
                energy_brl=alone.total_with_stations_brl - alone.works_brl,
            )
        )
    return replace(sewers, saving=net_of(sewers.saving, tuple(lifts), sewers.stretches))
