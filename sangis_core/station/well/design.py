"""The wet well: its size, levels and cycles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sangis_core.hydraulics.pressure import circle_area_m2, circle_diameter_m
from sangis_core.hydraulics.pump import minutes_to_pass, useful_volume_m3, vortex_submergence_m
from sangis_core.i18n import _
from sangis_core.project import StationLimits, StationSettings, WetWellSettings
from sangis_core.station.adoption import adopted, round_up
from sangis_core.station.review import Limit, Review, refusal
from sangis_core.station.well.results import Age, CurveCycle, Cycle, WetWell

if TYPE_CHECKING:
    from sangis_core.station.trial import Trial

_WIDEST_CIRCLE_M = 4.0
_LENGTH_OVER_WIDTH = 1.5
_USUAL_MOST_HEIGHT_M = 2.0
_HEIGHT_OVER_CUBE = 0.6
"""The usual useful height, over the side of a cube of the same volume: a shallow well is cheaper to dig."""
_TALLER = (1, 1.5, 2, 3)
_CYCLE_FRACTIONS = (0.1, 0.25, 0.5, 0.75, 0.9)
_ASSUMED_INLET_DEPTH_M = 2.0


@dataclass(frozen=True)
class Well:
    """A wet well's adopted or chosen sizes."""

    diameter_m: float | None
    length_m: float | None
    width_m: float | None
    area_m2: float
    useful_height_m: float
    submergence_m: float
    level_max_m: float

    @property
    def level_min_m(self) -> float:
        return self.level_max_m - self.useful_height_m

    @property
    def mean_height_m(self) -> float:
        return self.useful_height_m / 2 + self.submergence_m

    def served_ls(self, limits: StationLimits) -> float:
        """Return the greatest constant flow of the pumps whose cycle is long enough."""
        return self.area_m2 * self.useful_height_m / useful_volume_m3(1.0, _design_cycle_min(limits))

    def detention_min(self, inflow_ls: float) -> float | None:
        return minutes_to_pass(self.area_m2 * self.mean_height_m, inflow_ls) if inflow_ls > 0 else None


def inlet_level_m(
    settings: StationSettings, sewer_m: float | None, ground_m: float | None, fall_m: float, review: Review
) -> float:
    """Return the invert of the well's inlet: adopted, or the sewer's less the fall through pretreatment."""
    if (inlet_m := settings.inlet_invert_m) is not None:
        if sewer_m is not None:
            drowned = inlet_m - settings.wet_well.freeboard_m > sewer_m
            review.rule("wet_well", _("Invert of the wet well's inlet"), inlet_m).at_most(
                Limit(round(sewer_m - fall_m, 3) + 0.001, "m"),
                "inlet_high",
                "error" if drowned else "warning",
                _("The sewer, less any preliminary treatment's losses, arrives lower. Lower the inlet."),
            )
        return inlet_m
    if sewer_m is None:
        if ground_m is None:
            raise refusal(settings.name, "inlet_invert_m", _("give this level, or ground_m."))
        sewer_m = ground_m - _ASSUMED_INLET_DEPTH_M
        message = _(
            "The sewer is taken to arrive {depth:g} m below the ground.", depth=_ASSUMED_INLET_DEPTH_M
        )
        review.assume("inlet_invert_m", message)
    return sewer_m - fall_m


def size_well(
    settings: StationSettings, inlet_m: float, flow_ls: float, flow_each_ls: float, mean_ls: float
) -> Well:
    """Size what is left out for the shortest cycle, taller and narrower where that spares detention."""
    given, limits = settings.wet_well, settings.limits
    volume_m3 = useful_volume_m3(flow_ls, _design_cycle_min(limits))
    submergence_m = adopted(given.submergence_m, round_up(_least_submergence_m(flow_each_ls, limits), 0.05))
    usual_m = max(
        min(_HEIGHT_OVER_CUBE * volume_m3 ** (1 / 3), _USUAL_MOST_HEIGHT_M), limits.min_useful_height_m
    )
    wells = []
    for factor in _TALLER:
        plan = _plan(given, volume_m3 / (given.useful_height_m or usual_m * factor), limits)
        height_m = given.useful_height_m or round_up(
            max(volume_m3 / plan[-1], limits.min_useful_height_m), 0.05
        )
        wells.append(Well(*plan, height_m, submergence_m, inlet_m - given.freeboard_m))
        if (wells[-1].detention_min(mean_ls) or 0) <= limits.max_detention_min:
            return wells[-1]
    return wells[0]


def _design_cycle_min(limits: StationLimits) -> float:
    return max(limits.min_cycle_min, 60 / limits.max_starts_per_hour)


def _least_submergence_m(flow_each_ls: float, limits: StationLimits) -> float:
    return max(vortex_submergence_m(flow_each_ls), limits.min_submergence_m)


def _plan(
    given: WetWellSettings, area_m2: float, limits: StationLimits
) -> tuple[float | None, float | None, float | None, float]:
    """Return the diameter, length, width and area of a plan with at least some area."""
    least_m, circle_m = limits.min_well_diameter_m, circle_diameter_m(area_m2)
    stated = (
        "circular" if given.diameter_m else "rectangular" if given.length_m or given.width_m else given.shape
    )
    if stated == "circular" or (stated is None and circle_m <= _WIDEST_CIRCLE_M):
        diameter_m = given.diameter_m or max(round_up(circle_m, 0.1), least_m)
        return diameter_m, None, None, circle_area_m2(diameter_m)
    across_m = area_m2 / given.length_m if given.length_m else math.sqrt(area_m2 / _LENGTH_OVER_WIDTH)
    width_m = given.width_m or max(round_up(across_m, 0.1), least_m)
    length_m = given.length_m or max(round_up(area_m2 / width_m, 0.1), least_m)
    return None, length_m, width_m, length_m * width_m


def describe_well(trial: "Trial", well: Well) -> WetWell:
    """Return a well's figures. An adopted flow gives the cycle as the memos do, beside those of the curve."""
    settings, ground_m, flow_ls, duty = trial.task.settings, trial.task.ground_m, trial.flow_ls, trial.duty
    design_min, useful_m3 = _design_cycle_min(settings.limits), well.area_m2 * well.useful_height_m
    on_curve = tuple(_curve_cycles(trial, useful_m3))
    cycling_ls = flow_ls
    if on_curve and not settings.pumps.flow_ls:
        cycling_ls = max(case.equivalent_flow_ls for case in on_curve)
    required_m3 = useful_volume_m3(cycling_ls, design_min)
    cycles = tuple(cycle_at(useful_m3, fraction * cycling_ls, cycling_ls) for fraction in _CYCLE_FRACTIONS)
    shortest_min = min(cycle.cycle_min for cycle in cycles)
    floor_m, mean_ls = well.level_min_m - well.submergence_m, trial.task.inflow.least_mean_ls
    return WetWell(
        shape="circular" if well.diameter_m else "rectangular",
        **vars(well),
        design_cycle_min=design_min,
        required_volume_m3=required_m3,
        required_height_m=required_m3 / well.area_m2,
        useful_volume_m3=useful_m3,
        freeboard_m=settings.wet_well.freeboard_m,
        required_submergence_m=_least_submergence_m(flow_ls / duty, settings.limits),
        inlet_invert_m=well.level_max_m + settings.wet_well.freeboard_m,
        level_min_m=well.level_min_m,
        floor_m=floor_m,
        depth_m=None if ground_m is None else ground_m - floor_m,
        mean_height_m=well.mean_height_m,
        effective_volume_m3=well.area_m2 * well.mean_height_m,
        detention_flow_ls=mean_ls,
        detention_min=well.detention_min(mean_ls),
        cycling_flow_ls=cycling_ls,
        cycle_min=shortest_min,
        starts_per_hour=60 / shortest_min,
        cycles=cycles,
        curve_cycles=on_curve,
    )


def _curve_cycles(trial: "Trial", useful_m3: float) -> Iterator[CurveCycle]:
    ages: tuple[tuple[Age, Trial], ...] = ("old", trial), ("new", trial.when_new)
    for age, aged in ages if trial.delivered_ls else ():
        if aged.cycling_ls:
            flows_ls = aged.flows_ls(trial.duty, trial.source.level_min_m, trial.source.level_max_m)
            cycle_min = 4 * minutes_to_pass(useful_m3, aged.cycling_ls)
            yield CurveCycle(
                age=age,
                flow_stop_ls=flows_ls[0],
                flow_start_ls=flows_ls[-1],
                equivalent_flow_ls=aged.cycling_ls,
                cycle_min=cycle_min,
                starts_per_hour=60 / cycle_min,
            )


def cycle_at(volume_m3: float, inflow_ls: float, pump_ls: float) -> Cycle:
    """Return the time to fill, V/Qin, and to empty, V/(Qpump − Qin)."""
    filling, emptying = minutes_to_pass(volume_m3, inflow_ls), minutes_to_pass(volume_m3, pump_ls - inflow_ls)
    return Cycle(
        inflow_ls=inflow_ls, filling_min=filling, emptying_min=emptying, cycle_min=filling + emptying
    )


def check_well(well: WetWell, given: WetWellSettings, review: Review) -> None:
    enlarge = _("Enlarge the useful volume of the wet well.")
    cycle_min = min([well.cycle_min, *(case.cycle_min for case in well.curve_cycles)])
    which = _(", along the pump's curve") if well.curve_cycles else ""
    review.rule("wet_well", _("Shortest cycle") + which, cycle_min).at_least(
        "min_cycle_min", "cycle_short", "error", enlarge
    )
    review.rule("wet_well", _("Starts an hour") + which, 60 / cycle_min).at_most(
        "max_starts_per_hour", "starts_high", "error", enlarge
    )
    if well.detention_min is not None:
        _check_detention(well.detention_min, given, review)
    review.rule("wet_well", _("Submergence"), well.submergence_m).at_least(
        Limit(well.required_submergence_m, "m"),
        "submergence_low",
        "warning",
        _("Lower the floor, or confirm the submergence with the pump's maker."),
    )
    review.rule("wet_well", _("Useful height"), well.useful_height_m).at_least(
        "min_useful_height_m",
        "useful_height_low",
        "warning",
        _("Leave more room between the level switches."),
    )
    side_m = min(filter(None, (well.diameter_m, well.length_m, well.width_m)))
    review.rule("wet_well", _("Least inner size of the wet well"), side_m).at_least(
        "min_well_diameter_m",
        "well_narrow",
        "warning",
        _("Confirm that the pumps fit and can be lifted out."),
    )
    if well.depth_m is not None:
        review.rule("wet_well", _("Depth of the wet well"), well.depth_m).at_most(
            "max_well_depth_m", "well_deep", "warning", _("Widen the well, or bring the sewer in higher.")
        )
        if (inlet_depth_m := well.depth_m - (well.inlet_invert_m - well.floor_m)) < 0:
            message = _(
                "The inlet is {value:.2f} m above the ground. Check both levels.", value=-inlet_depth_m
            )
            review.find("inlet_above_ground", "warning", message, -inlet_depth_m, 0.0)


def _check_detention(detention_min: float, given: WetWellSettings, review: Review) -> None:
    sizes = (given.diameter_m, given.length_m, given.width_m, given.useful_height_m, given.submergence_m)
    rule = review.rule("wet_well", _("Detention time"), detention_min)
    if any(size is not None for size in sizes):
        remedy = _("Make the well smaller, or provide against septic sewage.")
        rule.at_most("max_detention_min", "detention_high", "error", remedy)
    else:
        remedy = _(
            "No well that holds these pumps and their cycle is small enough for the initial flow. "
            "Start the pumps by timer, or provide against septic sewage."
        )
        rule.at_most("max_detention_min", "detention_high", "warning", remedy)
