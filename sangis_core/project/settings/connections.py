"""``[connections]``: house connections. Their depth and slope are ``[gravity]``'s."""

from dataclasses import dataclass

from sangis_core.i18n import N_
from sangis_core.project.schema import setting


@dataclass(frozen=True, kw_only=True)
class ConnectionSettings:
    enabled: bool = setting(N_("Draw a connection for each building or lot"), True)
    buildings_are_blocks: bool | None = setting(N_("The layer of buildings holds blocks or census areas"))
    sill_above_ground_m: float = setting(
        N_("Height of a sill over the terrain, where none is given"), 0.0, least=-5, most=5
    )
    max_extra_depth_m: float = setting(
        N_("How much deeper a collector may go for low houses"), 0.0, least=0, most=10
    )
