"""A borehole as the source of a pumping main."""

from sangis_core.i18n import _
from sangis_core.project import BoreholeSettings
from sangis_core.station.adoption import adopted, round_up
from sangis_core.station.review import Limit, Review, refusal
from sangis_core.station.water.results import Borehole


def describe_borehole(given: BoreholeSettings, ground_m: float | None, review: Review) -> Borehole:
    """Turn depths into levels, and hang the pump below the dynamic level."""
    if ground_m is None:
        raise refusal(review.name, "ground_m", _("a borehole needs this level, which its depths start from."))
    least_m = review.limits.min_borehole_submergence_m
    pump_depth_m = given.pump_depth_m or round_up(given.dynamic_level_m + least_m, 1.0)
    borehole = Borehole(
        dynamic_level_m=given.dynamic_level_m,
        static_level_m=given.static_level_m,
        pump_depth_m=pump_depth_m,
        submergence_m=pump_depth_m - given.dynamic_level_m,
        level_max_m=ground_m - adopted(given.static_level_m, given.dynamic_level_m),
        level_min_m=ground_m - given.dynamic_level_m,
    )
    review.rule("borehole", _("Submergence"), borehole.submergence_m).at_least(
        "min_borehole_submergence_m", "submergence_low", "warning", _("Hang the pump deeper.")
    )
    message = _(
        "The riser has the friction and celerity of the first reach. Its pressure class is not checked."
    )
    review.assume("borehole.riser_bore_mm", message)
    return borehole


def check_yield(given: BoreholeSettings, flow_ls: float, review: Review) -> None:
    if given.yield_ls is not None:
        review.rule("borehole", _("Flow drawn from the borehole"), flow_ls).at_most(
            Limit(given.yield_ls, "L/s"),
            "yield_low",
            "error",
            _("Pump for more hours a day, or share the flow among more boreholes."),
        )
