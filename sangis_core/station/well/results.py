"""A designed wet well."""

from dataclasses import dataclass
from typing import Literal

from sangis_core.figures import figure
from sangis_core.i18n import N_

Age = Literal["old", "new"]


@dataclass(frozen=True, kw_only=True)
class Cycle:
    inflow_ls: float = figure(N_("Inflow"))
    filling_min: float = figure(N_("Filling time"))
    emptying_min: float = figure(N_("Emptying time"))
    cycle_min: float = figure(N_("Cycle time"))


@dataclass(frozen=True, kw_only=True)
class CurveCycle:
    """The shortest cycle, with the flow following the pump's curve between the levels."""

    age: Age = figure(N_("Pipe"))
    flow_stop_ls: float = figure(N_("Flow at the stop level"))
    flow_start_ls: float = figure(N_("Flow at the start level"))
    equivalent_flow_ls: float = figure(N_("Constant flow with the same cycle"))
    cycle_min: float = figure(N_("Shortest cycle"))
    starts_per_hour: float = figure(N_("Starts an hour"))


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
    detention_flow_ls: float = figure(N_("Least mean inflow of the plan"))
    detention_min: float | None = figure(N_("Detention time"))
    """``None`` with no inflow at any time."""
    cycling_flow_ls: float = figure(N_("Flow that sets the cycle"))
    """The design flow; with a curve and no adopted flow, the greatest of ``curve_cycles``."""
    cycle_min: float = figure(N_("Shortest cycle"))
    starts_per_hour: float = figure(N_("Starts an hour"))
    cycles: tuple[Cycle, ...] = figure(N_("Cycle times"))
    curve_cycles: tuple[CurveCycle, ...] = figure(N_("Cycles along the pump's curve"))
