"""``[supply]``: the water that a town needs."""

from collections.abc import Iterator
from dataclasses import dataclass

from sangis_core.i18n import N_, _
from sangis_core.project.schema import setting
from sangis_core.project.settings.reservoir import ReservoirSettings


@dataclass(frozen=True, kw_only=True)
class SupplySettings:
    population_initial: float | None = setting(N_("Initial population"), above=0, most=1e9)
    households: float | None = setting(N_("Households"), above=0, most=1e9)
    people_per_household: float = setting(N_("People per household"), 4.0, above=0, most=100)
    growth_rate: float = setting(N_("Yearly growth, as a fraction"), 0.02, least=-0.2, most=0.2)
    horizon_years: int = setting(N_("Years of the plan"), 20, least=0, most=100)
    per_capita_l_day: float = setting(N_("Water use per person"), 150.0, above=0, most=5000)
    k1: float = setting(N_("Peak day coefficient k1"), 1.2, least=1, most=10)
    k2: float = setting(N_("Peak hour coefficient k2"), 1.5, least=1, most=10)
    pumping_hours: float = setting(N_("Hours of pumping a day"), 24.0, least=1, most=24)
    sources: int = setting(N_("Boreholes that share the flow"), 1, least=1, most=1000)
    reservoir_fraction: float = setting(N_("Fraction of the peak day in storage"), 1 / 3, above=0, most=10)
    reservoir_m3: float | None = setting(N_("Reservoir volume"), above=0)
    reservoir: tuple[ReservoirSettings, ...] = setting(N_("Reservoirs"), ())

    def problems(self) -> Iterator[tuple[str, str]]:
        if (self.population_initial is None) == (self.households is None):
            yield "households", _("give either households or population_initial.")
