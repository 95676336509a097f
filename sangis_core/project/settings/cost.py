"""``[cost]``: how the works are measured and priced."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from sangis_core.i18n import N_, _
from sangis_core.project.schema import setting


@dataclass(frozen=True, kw_only=True)
class CostSettings:
    prices: str | None = setting(N_("Price table"), path=True)
    trench_widths_m: tuple[tuple[float, float], ...] = setting(
        N_("Trench widths, as pairs of greatest depth and width"),
        ((2.0, 0.65), (3.0, 0.85), (4.0, 1.05)),
        above=0,
        most=200,
    )
    bedding_m: float = setting(N_("Thickness of the bedding"), 0.1, least=0, most=1)
    shoring_from_m: float = setting(N_("Depth beyond which trenches are shored"), 1.25, least=0, most=200)
    paved_fraction: float = setting(N_("Fraction of the length that is paved"), 1.0, least=0, most=1)
    haul_km: float = setting(N_("Haul distance of the spoil (km)"), 5.0, least=0, most=500)
    station_brl: float = setting(N_("Works of a lift station, fixed part"), 250_000.0, least=0)
    station_per_ls_brl: float = setting(N_("Works of a lift station, for each L/s"), 8000.0, least=0)
    kwh_price_brl: float = setting(N_("Price of a kWh"), 0.8, least=0, most=100)
    discount_rate: float = setting(N_("Yearly discount rate, as a fraction"), 0.08, least=0, most=0.99)

    def problems(self) -> Iterator[tuple[str, str]]:
        widths = self.trench_widths_m
        if not widths or any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(widths)):
            yield "trench_widths_m", _("give pairs of depth and width, in rising order of both.")
