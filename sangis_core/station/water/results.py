"""A designed borehole."""

from dataclasses import dataclass

from sangis_core.figures import figure
from sangis_core.i18n import N_


@dataclass(frozen=True, kw_only=True)
class Borehole:
    dynamic_level_m: float = figure(N_("Depth to the dynamic level"))
    static_level_m: float | None = figure(N_("Depth to the static level"))
    pump_depth_m: float = figure(N_("Depth of the pump"))
    submergence_m: float = figure(N_("Submergence"))
    level_max_m: float = figure(N_("Highest water level"), 3)
    level_min_m: float = figure(N_("Lowest water level"), 3)
