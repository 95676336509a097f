"""``[layout]``: how collectors are laid out from streets."""

from dataclasses import dataclass
from typing import Literal

from sangis_core.i18n import N_
from sangis_core.project.schema import setting


@dataclass(frozen=True, kw_only=True)
class LayoutSettings:
    streets: str | None = setting(N_("Streets"), path=True)
    easements: str | None = setting(N_("Easements, used only where they pay"), path=True)
    outlets: str | tuple[tuple[float, float], ...] | None = setting(
        N_("Outlets: a layer of points, or pairs of x and y in the streets' coordinates"), path=True
    )
    boundary: str | None = setting(N_("Boundary of the area to serve"), path=True)
    position: Literal["centre", "sidewalks"] = setting(
        N_("Position of the collectors in the street"), "centre"
    )
    street_width_m: float = setting(
        N_("Width between kerbs, where the streets give none"), 8.0, least=2, most=80
    )
    min_station_population: float = setting(N_("Fewest people for a lift station"), 0.0, least=0, most=1e7)
    gap_m: float = setting(N_("Gaps between streets are closed up to"), 3.0, least=1.5, most=20)
    max_offset_m: float = setting(
        N_("Greatest distance from a pipe to the centre line"), 2.0, least=0.2, most=20
    )
