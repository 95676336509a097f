"""The wet well: its size, levels and cycles."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.station.well.basket import FULLEST
    from sangis_core.station.well.cycling import shortest_cycle_min
    from sangis_core.station.well.design import Well, check_well, describe_well, inlet_level_m, size_well
    from sangis_core.station.well.flotation import WATER_KGF_M3
    from sangis_core.station.well.part_results import Basket, Flotation
    from sangis_core.station.well.results import WetWell
else:
    __getattr__ = door(__name__)
