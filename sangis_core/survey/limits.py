"""The sizes past which an input is refused, before it can exhaust the memory."""

from typing import NamedTuple

from sangis_core.errors import InputError
from sangis_core.i18n import N_, _, number


class Most(NamedTuple):
    number: int
    things: str


STRETCHES = Most(2_000_000, N_("stretches"))
FEATURES = Most(5_000_000, N_("features"))
TERRAIN_POINTS = Most(10_000_000, N_("terrain points"))
TRIANGULATED_POINTS = Most(2_500_000, N_("terrain points near the network"))
IRREGULAR_LINES = Most(1_000_000, N_("lines that are filtered or are not all plain numbers"))
DRAWING_MEGABYTES = Most(250, N_("megabytes of drawing"))
RASTER_CELLS = Most(100_000_000_000, N_("raster cells"))
LONGEST_STEP_M = 50_000
"""Between two vertices of a line."""


def hold(source: str, count: float, limit: Most) -> None:
    """Raise if a count is over its limit."""
    if count > limit.number:
        message = _(
            "{file}: {count} {things}, over the limit of {limit}. Cut out the part that the project needs.",
            file=source,
            count=number(count, 0, grouped=True),
            things=_(limit.things),
            limit=number(limit.number, 0, grouped=True),
        )
        raise InputError(message)
