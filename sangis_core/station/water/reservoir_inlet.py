"""A borehole's main must reach the water of the reservoir that it fills."""

from collections.abc import Sequence

from sangis_core.i18n import _
from sangis_core.station.review import Limit, Review
from sangis_core.station.water.reservoir import Reservoir


def check_reservoir_inlet(reservoirs: Sequence[Reservoir], outlet_m: float, review: Review) -> None:
    """The boreholes fill the lowest tank, at least."""
    levels_m = [each.level_max_m for each in reservoirs if each.level_max_m is not None]
    if levels_m and len(levels_m) == len(reservoirs):
        review.rule("borehole", _("Outlet level, against the reservoir's highest water"), outlet_m).at_least(
            Limit(min(levels_m), "m"),
            "reservoir_above_outlet",
            "error",
            _("The pumps' head is too low to fill it. Raise force_main.outlet_level_m."),
        )
