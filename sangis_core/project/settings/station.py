"""``[[station]]``: a lift station or a borehole. A size that is left out is calculated."""

from collections.abc import Iterator
from dataclasses import MISSING, dataclass
from itertools import combinations
from typing import Any, Literal

from sangis_core.i18n import N_, _
from sangis_core.project.schema import setting
from sangis_core.project.settings.force_main import (
    EconomicsSettings,
    ForceMainSettings,
    ManifoldSettings,
    level,
)
from sangis_core.project.settings.limits import StationLimits
from sangis_core.project.settings.pretreatment import PretreatmentSettings
from sangis_core.project.settings.station_parts import (
    Curve,
    DryWellSettings,
    EmergencySettings,
    FirstStageSettings,
    curve_problems,
)
from sangis_core.project.settings.supply import SupplySettings
from sangis_core.project.settings.surge import SurgeSettings
from sangis_core.project.settings.well_parts import BasketSettings, FlotationSettings

__all__ = [
    "FLOW_KEYS",
    "BoreholeSettings",
    "InflowSettings",
    "PumpSettings",
    "StationSettings",
    "SupplySettings",
    "WetWellSettings",
]

Operation = Literal["together", "staged", "variable_speed"]
FLOW_KEYS = (("min_initial_ls", "mean_initial_ls", "max_initial_ls"), ("min_ls", "mean_ls", "max_ls"))


def _flow(label: str) -> Any:
    return setting(label, least=0, most=1e5)


@dataclass(frozen=True, kw_only=True)
class InflowSettings:
    """A flow that is given wins over a population's, and a population's over the network's."""

    min_initial_ls: float | None = _flow(N_("Minimum initial flow"))
    mean_initial_ls: float | None = _flow(N_("Mean initial flow"))
    max_initial_ls: float | None = _flow(N_("Peak initial flow"))
    min_ls: float | None = _flow(N_("Minimum final flow"))
    mean_ls: float | None = _flow(N_("Mean final flow"))
    max_ls: float | None = _flow(N_("Peak final flow"))
    population_initial: float | None = setting(N_("Initial population"), least=0, most=1e8)
    population_final: float | None = setting(N_("Final population"), least=0, most=1e8)
    sewer_length_m: float | None = setting(N_("Length of sewer, for infiltration"), least=0, most=1e8)

    def problems(self) -> Iterator[tuple[str, str]]:
        for keys in FLOW_KEYS:
            for lower, higher in combinations([key for key in keys if getattr(self, key) is not None], 2):
                if getattr(self, lower) > getattr(self, higher):
                    yield lower, _("must not exceed {other}.", other=higher)
        if self.population_initial is not None and self.population_final is None:
            yield "population_final", _("give both the initial and the final population.")
        if self.sewer_length_m is not None and self.population_final is None:
            yield (
                "sewer_length_m",
                _("goes with {other}. Give that too, or remove this.", other="population_final"),
            )


@dataclass(frozen=True, kw_only=True)
class WetWellSettings:
    shape: Literal["circular", "rectangular"] | None = setting(N_("Shape"))
    diameter_m: float | None = setting(N_("Inner diameter"), least=0.1, most=200)
    length_m: float | None = setting(N_("Inner length"), least=0.1, most=200)
    width_m: float | None = setting(N_("Inner width"), least=0.1, most=200)
    freeboard_m: float = setting(N_("Drop from the inlet to the highest level"), 0.2, least=0, most=20)
    useful_height_m: float | None = setting(N_("Useful height"), least=0.01, most=50)
    submergence_m: float | None = setting(N_("Submergence"), least=0, most=20)
    level_step_m: float = setting(N_("Step between the levels of successive pumps"), 0.2, least=0.02, most=5)
    level_alarm_m: float | None = level(N_("Alarm level"))
    level_overflow_m: float | None = level(N_("Overflow level"))

    def problems(self) -> Iterator[tuple[str, str]]:
        rectangular = self.shape == "rectangular" or self.length_m or self.width_m
        if rectangular and (self.shape == "circular" or self.diameter_m):
            key = "diameter_m" if self.diameter_m else "shape"
            yield key, _("a circular well takes diameter_m; a rectangular one, length_m and width_m.")


@dataclass(frozen=True, kw_only=True)
class BoreholeSettings:
    dynamic_level_m: float = setting(N_("Depth to the dynamic level"), MISSING, least=0, most=2000)
    static_level_m: float | None = setting(N_("Depth to the static level"), least=0, most=2000)
    pump_depth_m: float | None = setting(N_("Depth of the pump"), above=0, most=2000)
    riser_bore_mm: float | None = setting(N_("Bore of the riser"), least=10, most=2000)
    yield_ls: float | None = setting(N_("Tested yield"), above=0, most=1e4)

    def problems(self) -> Iterator[tuple[str, str]]:
        if self.static_level_m is not None and self.static_level_m > self.dynamic_level_m:
            yield "static_level_m", _("must not exceed {other}.", other="dynamic_level_m")
        if self.pump_depth_m is not None and self.pump_depth_m < self.dynamic_level_m:
            yield "pump_depth_m", _("the pump must lie below dynamic_level_m.")


@dataclass(frozen=True, kw_only=True)
class PumpSettings:
    duty: int | None = setting(N_("Duty pumps"), least=1, most=20)
    standby: int | None = setting(N_("Standby pumps"), least=0, most=20)
    flow_ls: float | None = setting(N_("Flow of all duty pumps"), least=0.001, most=1e5)
    flow_initial_ls: float | None = setting(N_("Flow of the first stage's pumps"), least=0.001, most=1e5)
    curve: Curve | None = setting(
        N_("One pump's curve: a table, or points [L/s, m, efficiency, NPSH]"), least=0, most=1e5, path=True
    )
    choose_from: str | None = setting(N_("Table of pumps to choose from"), path=True)
    model: str | None = setting(N_("Pump model"))
    curve_speed_rpm: float | None = setting(N_("Speed of the maker's curve"), least=50, most=20_000)
    speed_rpm: float | None = setting(N_("Running speed"), least=50, most=20_000)
    pump_efficiency: float | None = setting(N_("Pump efficiency"), least=0.01, most=1)
    motor_efficiency: float | None = setting(N_("Motor efficiency"), least=0.01, most=1)
    power_margin: float | None = setting(N_("Power margin, as a fraction"), least=0, most=2)
    motor_cv: float | None = setting(N_("Motor rating"), above=0, most=1e5)
    inertia_kgm2: float | None = setting(N_("Inertia of one pump and its motor"), least=0, most=1e5)
    axis_m: float | None = level(N_("Level of the pump axis"))
    suction_loss_m: float | None = setting(N_("Suction loss"), least=0, most=20)
    npsh_required_m: float | None = setting(N_("Required NPSH"), least=0, most=100)
    atmospheric_head_m: float | None = setting(N_("Atmospheric head"), least=3, most=12)
    vapour_head_m: float | None = setting(N_("Vapour head"), least=0, most=11)
    footprint_m: float | None = setting(N_("Room that one pump takes in plan"), least=0.1, most=10)
    operation: Operation = setting(N_("Operation of the pumps"), "together")
    alternate: bool = setting(N_("The pumps take turns, standby included"), True)
    min_speed_ratio: float | None = setting(
        N_("Least speed, as a fraction of the running speed"), least=0.1, most=1
    )
    first_stage: FirstStageSettings | None = setting(N_("First stage"))

    def problems(self) -> Iterator[tuple[str, str]]:
        if self.curve is not None and self.choose_from is not None:
            yield "choose_from", _("give curve or choose_from, not both.")
        if self.curve_speed_rpm is not None and self.curve is None and self.choose_from is None:
            yield "curve_speed_rpm", _("goes with {other}. Give that too, or remove this.", other="curve")
        if self.min_speed_ratio is not None and self.operation != "variable_speed":
            yield "min_speed_ratio", _('goes with operation = "variable_speed".')
        yield from curve_problems(self.curve)

    @property
    def first(self) -> FirstStageSettings | None:
        """The first stage, if the project asks for one."""
        return self.first_stage or (FirstStageSettings() if self.flow_initial_ls else None)


@dataclass(frozen=True, kw_only=True)
class StationSettings:
    name: str = setting(N_("Station name"), MISSING)
    ground_m: float | None = level(N_("Ground level"))
    inlet_invert_m: float | None = level(N_("Invert of the wet well's inlet"))
    altitude_m: float | None = setting(N_("Altitude"), least=-500, most=6000)
    temperature_c: float = setting(N_("Water temperature"), 20.0, least=0, most=80)
    inflow: InflowSettings = setting(N_("Inflow"), InflowSettings())
    hourly_pattern: tuple[float, ...] | None = setting(
        N_("Relative inflow in each of the 24 hours"), least=0, most=1e5
    )
    pretreatment: PretreatmentSettings | None = setting(N_("Preliminary treatment"))
    wet_well: WetWellSettings = setting(N_("Wet well"), WetWellSettings())
    basket: BasketSettings | None = setting(N_("Basket screen"))
    flotation: FlotationSettings | None = setting(N_("Flotation"))
    dry_well: DryWellSettings | None = setting(N_("Dry well"))
    emergency: EmergencySettings | None = setting(N_("Emergency tank or generator"))
    borehole: BoreholeSettings | None = setting(N_("Borehole"))
    pumps: PumpSettings = setting(N_("Pumps"), PumpSettings())
    manifold: tuple[ManifoldSettings, ...] | None = setting(N_("Manifold"))
    force_main: ForceMainSettings = setting(N_("Force main"), ForceMainSettings())
    economics: EconomicsSettings | None = setting(N_("Economic diameter"))
    surge: SurgeSettings = setting(N_("Water hammer"), SurgeSettings())
    limits: StationLimits = setting(N_("Limits"), StationLimits())

    def problems(self) -> Iterator[tuple[str, str]]:
        if not self.name.strip():
            yield "name", _("must not be empty.")
        if self.borehole is not None:
            sewage_only = {"pretreatment": None, "wet_well": WetWellSettings(), "inlet_invert_m": None}
            sewage_only |= dict.fromkeys(("dry_well", "emergency", "hourly_pattern", "basket", "flotation"))
            if self.pumps.first or self.pumps.operation != "together":
                yield "pumps", _("a borehole has one stage, and its pumps run together at one speed.")
            for key, left_out in sewage_only.items():
                if getattr(self, key) != left_out:
                    yield key, _("does not apply to a borehole.")
        if self.hourly_pattern is not None and not (
            len(self.hourly_pattern) == 24 and any(self.hourly_pattern)
        ):
            yield "hourly_pattern", _("give 24 values, not all of them zero.")
        count = len(self.force_main.reaches)
        if self.economics is not None and (self.economics.reach or 1) > count:
            yield "economics.reach", _("the main has only {count} reach(es).", count=count)
