"""``[station.basket]`` and ``[station.flotation]``: what a wet well has only when it is asked for."""

from collections.abc import Iterator
from dataclasses import dataclass

from sangis_core.i18n import N_, _
from sangis_core.project.schema import setting


@dataclass(frozen=True, kw_only=True)
class BasketSettings:
    gap_mm: float = setting(N_("Gap between bars"), 25.0, least=1, most=200)
    bar_mm: float = setting(N_("Bar thickness"), 6.4, least=1, most=100)
    length_m: float | None = setting(N_("Length"), least=0.1, most=5)
    width_m: float | None = setting(N_("Width"), least=0.1, most=5)
    height_m: float | None = setting(N_("Height"), least=0.1, most=5)
    yield_m3_m3: float | None = setting(N_("Screenings per volume of sewage"), above=0, most=0.01)
    cleaning_days: float = setting(N_("Days between cleanings"), 1.0, above=0, most=60)


@dataclass(frozen=True, kw_only=True)
class FlotationSettings:
    water_table_m: float | None = setting(N_("Highest level of the groundwater"), least=-500, most=9000)
    water_depth_m: float | None = setting(N_("Depth of groundwater"), least=-20, most=200)
    wall_m: float = setting(N_("Wall thickness"), 0.25, least=0.02, most=3)
    cover_m: float = setting(N_("Thickness of the cover slab"), 0.15, least=0, most=3)
    slab_m: float | None = setting(N_("Thickness of the base slab"), least=0.05, most=20)
    toe_m: float | None = setting(N_("Toe of the base slab"), least=0, most=5)
    soil_kgf_m3: float = setting(N_("Specific weight of the soil"), 1800.0, above=1000, most=2600)
    safety: float = setting(N_("Least safety factor against flotation"), 1.2, least=1, most=2)

    def problems(self) -> Iterator[tuple[str, str]]:
        if (self.water_table_m is None) == (self.water_depth_m is None):
            yield "water_table_m", _("give either water_table_m or water_depth_m.")
