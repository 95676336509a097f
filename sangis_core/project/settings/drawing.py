"""``[drawing]``: the scales of profiles and plans."""

from dataclasses import dataclass

from sangis_core.i18n import N_
from sangis_core.project.schema import setting


@dataclass(frozen=True, kw_only=True)
class DrawingSettings:
    horizontal_scale: int | None = setting(N_("Horizontal scale of profiles, 1 to"), least=100, most=100_000)
    vertical_scale: int | None = setting(N_("Vertical scale of profiles, 1 to"), least=10, most=10_000)
    plan_scale: int = setting(N_("Scale of the DXF plan, 1 to"), 1000, least=100, most=100_000)
