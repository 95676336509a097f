"""A designed station. ``plain(station)`` is its entry in results.json."""

from dataclasses import dataclass
from typing import Literal

from sangis_core.arrays import Floats
from sangis_core.figures import figure, internal
from sangis_core.findings import Assumption, Finding
from sangis_core.i18n import N_
from sangis_core.project.station_settings import StationSettings
from sangis_core.pumping.main_results import Economics, ForceMain, SurgeEstimate
from sangis_core.pumping.pretreatment_results import Pretreatment
from sangis_core.pumping.site import Inflow, Site


@dataclass(frozen=True, kw_only=True)
class StationInflow(Inflow):
    """The flows that the station is sized for. For a borehole, its share of the town's demand."""

    origin: Literal["network", "population", "given", "supply"] = figure(N_("Origin of the flows"))
    """Where the flows that are not given come from."""
    population_initial: float | None = figure(N_("Initial population"), 0, default=None)
    population_final: float | None = figure(N_("Final population"), 0, default=None)
    infiltration_ls: float | None = figure(N_("Infiltration flow"), default=None)

    @property
    def peak_ls(self) -> float:
        """The greatest flow of the whole plan."""
        return max(self.max_ls, self.max_initial_ls)


@dataclass(frozen=True, kw_only=True)
class Cycle:
    inflow_ls: float = figure(N_("Inflow"))
    filling_min: float = figure(N_("Filling time"))
    emptying_min: float = figure(N_("Emptying time"))
    cycle_min: float = figure(N_("Cycle time"))


@dataclass(frozen=True, kw_only=True)
class WetWell:
    shape: Literal["circular", "rectangular"] = figure(N_("Shape"))
    diameter_m: float | None = figure(N_("Inner diameter"))
    length_m: float | None = figure(N_("Inner length"))
    width_m: float | None = figure(N_("Inner width"))
    area_m2: float = figure(N_("Plan area"))
    design_cycle_min: float = figure(N_("Least cycle time"), 1)
    required_volume_m3: float = figure(N_("Required volume"))
    required_height_m: float = figure(N_("Calculated useful height"))
    useful_height_m: float = figure(N_("Useful height"))
    useful_volume_m3: float = figure(N_("Useful volume"))
    freeboard_m: float = figure(N_("Drop from the inlet to the highest level"))
    required_submergence_m: float = figure(N_("Submergence against vortices"))
    submergence_m: float = figure(N_("Submergence"))
    inlet_invert_m: float = figure(N_("Invert of the wet well's inlet"), 3)
    level_max_m: float = figure(N_("Highest water level"), 3)
    level_min_m: float = figure(N_("Lowest water level"), 3)
    floor_m: float = figure(N_("Floor level"), 3)
    depth_m: float | None = figure(N_("Depth below the ground"))
    mean_height_m: float = figure(N_("Mean water height"))
    effective_volume_m3: float = figure(N_("Effective volume"))
    detention_min: float | None = figure(N_("Detention time"))
    """``None`` with no initial inflow."""
    cycle_min: float = figure(N_("Shortest cycle"))
    starts_per_hour: float = figure(N_("Starts an hour"))
    cycles: tuple[Cycle, ...] = figure(N_("Cycle times"))


@dataclass(frozen=True, kw_only=True)
class Borehole:
    dynamic_level_m: float = figure(N_("Depth to the dynamic level"))
    static_level_m: float | None = figure(N_("Depth to the static level"))
    pump_depth_m: float = figure(N_("Depth of the pump"))
    submergence_m: float = figure(N_("Submergence"))
    level_max_m: float = figure(N_("Highest water level"), 3)
    level_min_m: float = figure(N_("Lowest water level"), 3)


@dataclass(frozen=True, kw_only=True)
class PumpCurve:
    """One pump at its running speed, straight between points. What the maker does not give is NaN."""

    flow_ls: Floats = figure(N_("Flow"))
    head_m: Floats = figure(N_("Total head"))
    efficiency: Floats = figure(N_("Pump efficiency"))
    npsh_m: Floats = figure(N_("Required NPSH"))


@dataclass(frozen=True, kw_only=True)
class SystemCurve:
    """The head that the main asks for, with all duty pumps running, and the curves' common range."""

    flow_ls: Floats = figure(N_("Flow"))
    head_m: Floats = figure(N_("Head at the lowest water level"))
    head_high_level_m: Floats = figure(N_("Head at the highest water level"))
    fewer_pumps_m: tuple[Floats, ...] = internal(default=())
    """``head_m`` with one pump, two and so on, where each pump has a curve and a manifold of its own."""


@dataclass(frozen=True, kw_only=True)
class OperatingPoint:
    """Where pumps in parallel meet the system. The figures are ``None`` where the curves do not cross."""

    pumps: int = figure(N_("Pumps running"), 0)
    level: Literal["min", "max"] = figure(N_("Water level in the well"))
    flow_ls: float | None = figure(N_("Flow"), default=None)
    head_m: float | None = figure(N_("Total head"), default=None)
    flow_each_ls: float | None = figure(N_("Flow of each pump"), default=None)
    efficiency: float | None = figure(N_("Pump efficiency"), default=None)
    power_cv: float | None = figure(N_("Power of each pump, with no margin"), default=None)
    npsh_required_m: float | None = figure(N_("Required NPSH"), default=None)
    npsh_available_m: float | None = figure(N_("Available NPSH"), default=None)


@dataclass(frozen=True, kw_only=True)
class PumpCandidate:
    """A pump of the user's list, at the lowest water level."""

    model: str = figure(N_("Pump model"))
    duty: int = figure(N_("Duty pumps"), 0)
    flow_ls: float | None = figure(N_("Flow"))
    head_m: float | None = figure(N_("Total head"))
    efficiency: float | None = figure(N_("Pump efficiency"))
    power_kw: float | None = figure(N_("Electric power of the duty pumps"))
    suitable: bool = figure(N_("Meets flow, velocity and NPSH"))


@dataclass(frozen=True, kw_only=True)
class Pumps:
    duty: int = figure(N_("Duty pumps"), 0)
    standby: int = figure(N_("Standby pumps"), 0)
    model: str | None = figure(N_("Pump model"))
    required_flow_ls: float = figure(N_("Required flow"))
    flow_ls: float = figure(N_("Flow of all duty pumps"))
    flow_each_ls: float = figure(N_("Flow of each pump"))
    suction_level_m: float = figure(N_("Lowest water level"), 3)
    static_head_m: float = figure(N_("Static head"))
    total_head_m: float = figure(N_("Total head"))
    pump_efficiency: float = figure(N_("Pump efficiency"))
    motor_efficiency: float = figure(N_("Motor efficiency"))
    shaft_power_cv: float = figure(N_("Shaft power of each pump"))
    input_power_cv: float = figure(N_("Power of each pump, with no margin"))
    power_margin: float = figure(N_("Power margin, as a fraction"))
    power_cv: float = figure(N_("Power of each pump, with margin"))
    power_kw: float = figure(N_("Power of each pump, with margin"))
    required_motor_cv: float = figure(N_("Smallest commercial motor"))
    motor_cv: float = figure(N_("Motor rating"))
    speed_rpm: float | None = figure(N_("Running speed"), 0)
    curve_speed_rpm: float | None = figure(N_("Speed of the maker's curve"), 0)
    required_speed_rpm: float | None = figure(N_("Speed that gives the adopted or required flow"), 0)
    inertia_kgm2: float | None = figure(N_("Inertia of one pump and its motor"), 3)
    altitude_m: float = figure(N_("Altitude"), 0)
    temperature_c: float = figure(N_("Water temperature"), 0)
    atmospheric_head_m: float = figure(N_("Atmospheric head"), 3)
    vapour_head_m: float = figure(N_("Vapour head"), 3)
    axis_m: float = figure(N_("Level of the pump axis"), 3)
    suction_lift_m: float = figure(N_("Suction lift"))
    suction_loss_m: float = figure(N_("Suction loss"))
    npsh_available_m: float = figure(N_("Available NPSH"))
    npsh_required_m: float | None = figure(N_("Required NPSH"))
    curve: PumpCurve | None = figure(N_("Pump curve"))
    system_curve: SystemCurve = figure(N_("System curve"))
    operating_points: tuple[OperatingPoint, ...] = figure(N_("Operating points"))
    """One pump up to all duty pumps at the lowest level, then the same at the highest. Needs a curve."""
    candidates: tuple[PumpCandidate, ...] = figure(N_("Pumps compared"))


@dataclass(frozen=True)
class Check:
    """A rule that was tested, met or not. A broken one is also a finding with the same code."""

    code: str
    section: Literal["inflow", "pretreatment", "wet_well", "borehole", "pumps", "force_main", "surge"]
    label: str
    """Translated, and naming the reach or the screen where there are several."""
    unit: str
    value: float
    relation: Literal["≤", "≥"]
    limit: float
    met: bool
    source: str


@dataclass(frozen=True, kw_only=True)
class Station:
    """A lift station has a ``wet_well``; a water source has a ``borehole``."""

    name: str = figure(N_("Station name"))
    ground_m: float | None = figure(N_("Ground level"), 3)
    x: float | None = figure(N_("Easting"))
    y: float | None = figure(N_("Northing"))
    inflow: StationInflow = figure(N_("Inflow"))
    pretreatment: Pretreatment | None = figure(N_("Preliminary treatment"))
    wet_well: WetWell | None = figure(N_("Wet well"))
    borehole: Borehole | None = figure(N_("Borehole"))
    pumps: Pumps = figure(N_("Pumps"))
    force_main: ForceMain = figure(N_("Force main"))
    economics: Economics | None = figure(N_("Economic diameter"))
    surge_estimate: SurgeEstimate = internal()
    checks: tuple[Check, ...] = internal()
    findings: tuple[Finding, ...] = internal()
    assumptions: tuple[Assumption, ...] = internal()
    site: Site = internal()
    settings: StationSettings = internal()
