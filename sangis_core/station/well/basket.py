"""A basket that hangs under the inlet of a small station's well, and is hoisted to be emptied."""

import math

import numpy as np

from sangis_core.hydraulics.constants import SECONDS_PER_DAY
from sangis_core.i18n import _
from sangis_core.project import BasketSettings
from sangis_core.station.review import Limit, Review
from sangis_core.station.site import Inflow
from sangis_core.station.well.part_results import Basket
from sangis_core.station.well.results import WetWell

FULLEST = 0.5
"""The fraction of its height that the screenings may fill. The sewage leaves through the sides above."""
_GAPS_MM, _YIELDS_M3_M3 = (20, 25, 35, 40), (38e-6, 23e-6, 12e-6, 9e-6)
_SMALLEST_CM, _LARGEST_CM, _STEP_CM = 40, 150, 5
_GREATEST_FLOW_LS = 30.0
_GREATEST_VELOCITY_MS = 1.2
_SHARE_OF_THE_WELL = 0.5  # of its least width: the pumps must pass beside it


def design_basket(given: BasketSettings, inflow: Inflow, well: WetWell, review: Review) -> Basket:
    """Take the smallest square basket, from 0.40 m, that holds its screenings and passes the peak."""
    peak_ls, mean_ls = max(inflow.max_ls, inflow.max_initial_ls), max(inflow.mean_ls, inflow.mean_initial_ls)
    for side_cm in range(_SMALLEST_CM, _LARGEST_CM + 1, _STEP_CM):
        basket = _basket(given, side_cm / 100, well, peak_ls=peak_ls, mean_ls=mean_ls)
        if basket.screenings_m3 <= basket.capacity_m3 and basket.velocity_ms <= _GREATEST_VELOCITY_MS:
            break
    if given.yield_m3_m3 is None:
        message = _(
            "The basket retains {litres:.3f} L for each m³ of sewage.", litres=1000 * basket.yield_m3_m3
        )
        review.assume("basket.yield_m3_m3", message)
    _check(basket, well, peak_ls, review)
    return basket


def _basket(given: BasketSettings, side_m: float, well: WetWell, *, peak_ls: float, mean_ls: float) -> Basket:
    length_m, width_m = given.length_m or side_m, given.width_m or side_m
    above_low_water_m = (
        math.floor((well.inlet_invert_m - well.level_min_m) * 100 / _STEP_CM + 1e-9) * _STEP_CM / 100
    )
    height_m = given.height_m or min(side_m, max(above_low_water_m, _STEP_CM / 100))
    retained = given.yield_m3_m3 or float(np.interp(given.gap_mm, _GAPS_MM, _YIELDS_M3_M3))
    efficiency = given.gap_mm / (given.gap_mm + given.bar_mm)
    open_m2 = efficiency * 2 * (length_m + width_m) * height_m * (1 - FULLEST)
    return Basket(
        gap_mm=given.gap_mm,
        bar_mm=given.bar_mm,
        efficiency=efficiency,
        length_m=length_m,
        width_m=width_m,
        height_m=height_m,
        yield_m3_m3=retained,
        cleaning_days=given.cleaning_days,
        screenings_m3=retained * mean_ls / 1000 * SECONDS_PER_DAY * given.cleaning_days,
        capacity_m3=FULLEST * length_m * width_m * height_m,
        open_area_m2=open_m2,
        velocity_ms=peak_ls / 1000 / open_m2,
        top_m=well.inlet_invert_m,
        bottom_m=well.inlet_invert_m - height_m,
    )


def _check(basket: Basket, well: WetWell, peak_ls: float, review: Review) -> None:
    larger = _("Use a larger basket, or empty it more often.")
    review.rule("wet_well", _("Capacity of the basket"), basket.capacity_m3).at_least(
        Limit(basket.screenings_m3, "m³"), "basket_small", "warning", larger
    )
    review.rule("wet_well", _("Velocity through the basket"), basket.velocity_ms).at_most(
        Limit(_GREATEST_VELOCITY_MS, "m/s"), "basket_velocity_high", "warning", _("Use a larger basket.")
    )
    review.rule("wet_well", _("Peak flow for a basket"), peak_ls).at_most(
        Limit(_GREATEST_FLOW_LS, "L/s"),
        "basket_flow_high",
        "warning",
        _("A basket is emptied by hand. Use a bar screen in a channel."),
    )
    review.rule("wet_well", _("Level of the basket's bottom"), basket.bottom_m).at_least(
        Limit(well.level_min_m, "m"),
        "basket_submerged",
        "warning",
        _("It never drains. Use a shallower one."),
    )
    narrowest_m = well.diameter_m or min(well.length_m or 0, well.width_m or 0)
    review.rule("wet_well", _("Shorter side of the basket"), min(basket.length_m, basket.width_m)).at_most(
        Limit(_SHARE_OF_THE_WELL * narrowest_m, "m"),
        "basket_too_wide",
        "warning",
        _("It leaves no room to hoist the pumps. Widen the well."),
    )
