"""``[drawing]``: the paper, the scales and the base map of the drawings."""

from dataclasses import dataclass
from typing import Literal

from sangis_core.i18n import N_
from sangis_core.project.schema import setting


@dataclass(frozen=True, kw_only=True)
class DrawingSettings:
    horizontal_scale: int | None = setting(N_("Horizontal scale of profiles, 1 to"), least=100, most=100_000)
    vertical_scale: int | None = setting(N_("Vertical scale of profiles, 1 to"), least=10, most=10_000)
    plan_scale: int | None = setting(N_("Scale of the plans, 1 to"), least=100, most=100_000)
    paper: Literal["A0", "A1", "A2", "A3"] = setting(N_("Paper of the drawing set"), "A1")
    streets: str | None = setting(N_("Streets, for their names on the plans"), path=True)
    base_layers: str | tuple[str, ...] | None = setting(N_("Layers to draw under the plans"), path=True)
