"""``[cost]``: how the works are measured and priced."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from sangis_core.i18n import N_, _
from sangis_core.project.schema import setting

# In the order of SINAPI's columns.
State = Literal[
    "AC", "AL", "AM", "AP", "BA", "CE", "DF", "ES", "GO", "MA", "MG", "MS", "MT", "PA",
    "PB", "PE", "PI", "PR", "RJ", "RN", "RO", "RR", "RS", "SC", "SE", "SP", "TO",
]  # fmt: skip
Pavement = Literal["asphalt", "blocks", "cobbles", "concrete", "none"]
Soil = Literal["ordinary", "soft", "hard"]


@dataclass(frozen=True, kw_only=True)
class CostSettings:
    sinapi: str | tuple[str, ...] | None = setting(N_("SINAPI's files, as downloaded from Caixa"), path=True)
    state: State | None = setting(N_("State of the prices"))
    payroll_relief: bool | None = setting(N_("Prices with payroll relief (desoneração)"))
    bdi_works: float = setting(N_("BDI on works, as a fraction"), 0.2449, least=0, most=0.99)
    bdi_supplies: float = setting(N_("BDI on supplies, as a fraction"), 0.1299, least=0, most=0.99)
    prices: str | None = setting(N_("Price table"), path=True)
    trench_widths_m: tuple[tuple[float, float], ...] = setting(
        N_("Trench widths, as pairs of greatest depth and width"),
        ((2.0, 0.65), (3.0, 0.85), (4.0, 1.05)),
        above=0,
        most=200,
    )
    bedding_m: float = setting(N_("Thickness of the bedding"), 0.1, least=0, most=1)
    shoring_from_m: float = setting(N_("Depth beyond which trenches are shored"), 1.25, least=0, most=200)
    interference: Literal["high", "low"] = setting(N_("Level of interference at the trenches"), "high")
    soil: Soil = setting(N_("Soil, where the layers give none"), "ordinary")
    rock_fraction: float = setting(N_("Fraction of the excavation in rock"), 0.0, least=0, most=1)
    pavement: Pavement = setting(N_("Pavement, where the layers give none"), "asphalt")
    paved_fraction: float = setting(N_("Fraction of the length that is paved"), 1.0, least=0, most=1)
    asphalt_m: float = setting(N_("Thickness of the asphalt"), 0.05, least=0, most=0.5)
    asphalt_base_m: float = setting(N_("Thickness of the base under the asphalt"), 0.15, least=0, most=1)
    haul_km: float = setting(N_("Haul distance of the spoil (km)"), 5.0, least=0, most=500)
    connections: int | None = setting(N_("Number of house connections"), least=0, most=1e8)
    connection_m: float = setting(N_("Mean length of a house connection"), 5.0, above=0, most=100)
    # A line through Sabesp's stations of R$ 0.86 and 3.94 million, at 1 m/s in their DN 100 and 400 mains.
    station_brl: float = setting(N_("Works of a lift station, fixed part"), 655_000.0, least=0)
    station_per_ls_brl: float = setting(N_("Works of a lift station, for each L/s"), 26_000.0, least=0)
    kwh_price_brl: float = setting(N_("Price of a kWh"), 0.8, least=0, most=100)
    discount_rate: float = setting(N_("Yearly discount rate, as a fraction"), 0.08, least=0, most=0.99)

    def problems(self) -> Iterator[tuple[str, str]]:
        widths = self.trench_widths_m
        if not widths or any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(widths)):
            yield "trench_widths_m", _("give pairs of depth and width, in rising order of both.")
