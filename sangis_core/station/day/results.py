"""A simulated day."""

from dataclasses import dataclass
from typing import Literal

from sangis_core.arrays import Floats
from sangis_core.figures import figure, internal
from sangis_core.i18n import N_
from sangis_core.station.force_main import Reach
from sangis_core.station.pumps import PumpCurve
from sangis_core.station.well import PumpLevels

Period = Literal["initial", "final"]


@dataclass(frozen=True, kw_only=True)
class PumpDay:
    starts: int = figure(N_("Starts in the day"), 0)
    hours: float = figure(N_("Hours of running"), 1)


@dataclass(frozen=True, kw_only=True)
class Plant:
    """What ran on a day, for a model of it."""

    duty: int
    flow_ls: float
    curve: PumpCurve | None
    levels: tuple[PumpLevels, ...]
    ramp_m: tuple[float, float]
    least_speed: float
    reaches: tuple[Reach, ...]


@dataclass(frozen=True, kw_only=True)
class Day:
    """The initial day has the first stage's pumps and new pipe; the final, the last pumps and old pipe."""

    period: Period = figure(N_("Period"))
    hourly_ls: Floats = figure(N_("Inflow in each hour"))
    inflow_m3: float = figure(N_("Inflow of the day"), 1)
    pumped_m3: float = figure(N_("Volume pumped"), 1)
    overflow_m3: float = figure(N_("Volume that overflows"), 1)
    starts: int = figure(N_("Starts of all pumps in the day"), 0)
    most_starts_per_hour: int = figure(N_("Most starts of one pump in an hour"), 0)
    hours: float = figure(N_("Hours with a pump running"), 1)
    longest_rest_min: float = figure(N_("Longest time with no pump running"), 0)
    energy_kwh: float = figure(N_("Energy of the day (kWh)"), 1)
    specific_energy: float = figure(N_("Energy for each m³ (kWh)"), 3)
    yearly_energy_kwh: float = figure(N_("Yearly energy (kWh)"), 0)
    level_highest_m: float = figure(N_("Highest level reached"), 3)
    well_retention_min: float = figure(N_("Mean retention in the well"), 0)
    main_retention_min: float = figure(N_("Mean retention in the main"), 0)
    main_longest_retention_min: float = figure(N_("Longest retention in the main"), 0)
    pumps: tuple[PumpDay, ...] = figure(N_("Each pump"))
    """Duty and standby."""
    time_s: Floats = internal()
    level_m: Floats = internal()
    flow_ls: Floats = internal()
    """The pumps' mean flow from each time to the next."""
    plant: Plant = internal()
