"""``[[supply.reservoir]]``: the tanks that hold a town's storage."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from sangis_core.i18n import N_, _
from sangis_core.project.schema import setting

ReservoirKind = Literal["ground", "elevated"]


@dataclass(frozen=True, kw_only=True)
class ReservoirSettings:
    """Equal tanks. Those whose sizes are left out share the storage that the others do not hold."""

    name: str = setting(N_("Name"), "")
    kind: ReservoirKind | None = setting(N_("Type"))
    count: int = setting(N_("Equal tanks"), 1, least=1, most=100)
    volume_m3: float | None = setting(N_("Useful volume of each tank"), least=0.1, most=1e6)
    diameter_m: float | None = setting(N_("Inner diameter"), least=0.3, most=300)
    length_m: float | None = setting(N_("Inner length"), least=0.3, most=500)
    width_m: float | None = setting(N_("Inner width"), least=0.3, most=500)
    height_m: float | None = setting(N_("Inner height of the tank"), least=0.3, most=50)
    freeboard_m: float = setting(N_("Freeboard over the water"), 0.3, least=0, most=5)
    shaft_m: float | None = setting(N_("Height of the tower"), above=0, most=100)
    ground_m: float | None = setting(N_("Ground level"), least=-500, most=9000)

    def problems(self) -> Iterator[tuple[str, str]]:
        if bool(self.length_m) != bool(self.width_m) or (self.length_m and self.diameter_m):
            yield "diameter_m", _("give diameter_m, or both length_m and width_m.")
        if self.volume_m3 and self.height_m and (self.diameter_m or self.length_m):
            yield "volume_m3", _("follows from the plan and the height. Leave one of them out.")
        if self.height_m and self.height_m <= self.freeboard_m:
            yield "height_m", _("must be greater than the freeboard.")
        if self.kind == "ground" and self.shaft_m:
            yield "shaft_m", _('does not apply to kind = "{kind}".', kind=self.kind)
