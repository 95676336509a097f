"""Water supply: a town's demand, its reservoir and its boreholes."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.station.water.borehole import check_yield, describe_borehole
    from sangis_core.station.water.reservoir import RESERVOIR_LABELS, Reservoir
    from sangis_core.station.water.reservoir_inlet import check_reservoir_inlet
    from sangis_core.station.water.results import Borehole
    from sangis_core.station.water.supply import Supply, design_supply
else:
    __getattr__ = door(__name__)
