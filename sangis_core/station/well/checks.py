"""The rules that a wet well must meet."""

from sangis_core.i18n import _
from sangis_core.project import WetWellSettings
from sangis_core.station.review import Limit, Review
from sangis_core.station.well.layout import check_room
from sangis_core.station.well.results import WetWell


def check_well(well: WetWell, given: WetWellSettings, review: Review) -> None:
    cycle_min = min([well.cycle_min, *(case.cycle_min for case in well.curve_cycles)])
    check_cycle(cycle_min, _(", along the pump's curve") if well.curve_cycles else "", review)
    if well.layout:
        check_room(
            well.layout,
            well.diameter_m or well.length_m or 0,
            well.diameter_m or well.width_m or 0,
            "wet_well",
            review,
        )
    if well.detention_min is not None:
        check_detention(well.detention_min, given, review)
    review.rule("wet_well", _("Submergence"), well.submergence_m).at_least(
        Limit(well.required_submergence_m, "m"),
        "submergence_low",
        "warning",
        _("Lower the floor, or confirm the submergence with the pump's maker."),
    )
    review.rule(
        "wet_well",
        _("Height between a pump's start and stop") if well.spread_m else _("Useful height"),
        well.useful_height_m - well.spread_m,
    ).at_least(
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


def check_cycle(cycle_min: float, which: str, review: Review) -> None:
    enlarge = _("Enlarge the useful volume of the wet well.")
    review.rule("wet_well", _("Shortest cycle") + which, cycle_min).at_least(
        "min_cycle_min", "cycle_short", "error", enlarge
    )
    review.rule("wet_well", _("Starts an hour") + which, 60 / cycle_min).at_most(
        "max_starts_per_hour", "starts_high", "error", enlarge
    )


def check_detention(detention_min: float, given: WetWellSettings, review: Review) -> None:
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
