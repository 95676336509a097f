"""``[demand]``: who is served, and how much sewage they give."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from sangis_core.i18n import N_, _
from sangis_core.project.schema import setting

_DEFAULT_HORIZON_YEARS = 20


@dataclass(frozen=True, kw_only=True)
class DemandSettings:
    population_initial: float | None = setting(N_("Initial population"), least=0, most=1e9)
    population_final: float | None = setting(N_("Final population"), least=0, most=1e9)
    people_per_household: float | None = setting(N_("People in a household"), above=0, most=100)
    year_initial: int | None = setting(N_("First year"), least=1900, most=2300)
    year_final: int | None = setting(N_("Last year"), least=1900, most=2300)
    growth: Literal["geometric", "arithmetic"] = setting(N_("Population growth"), "geometric")
    coverage_initial: float = setting(N_("Fraction served at the start"), 1.0, above=0, most=1)
    coverage_final: float = setting(N_("Fraction served at the end"), 1.0, above=0, most=1)
    per_capita_l_day: float = setting(N_("Water use per person"), 150.0, above=0, most=5000)
    return_coefficient: float = setting(N_("Return coefficient"), 0.8, above=0, most=1)
    k1: float = setting(N_("Peak day coefficient k1"), 1.2, least=1, most=10)
    k2: float = setting(N_("Peak hour coefficient k2"), 1.5, least=1, most=10)
    k3: float = setting(N_("Minimum hour coefficient k3"), 0.5, least=0, most=1)
    infiltration_ls_km: float = setting(N_("Infiltration rate"), 0.1, least=0, most=100)

    @property
    def horizon_years(self) -> int:
        if self.year_initial is None or self.year_final is None:
            return _DEFAULT_HORIZON_YEARS
        return self.year_final - self.year_initial

    def problems(self) -> Iterator[tuple[str, str]]:
        if self.horizon_years <= 0:
            yield "year_final", _("must come after year_initial.")
        if (self.population_initial is None) != (self.population_final is None):
            missing = "population_initial" if self.population_initial is None else "population_final"
            yield missing, _("give both the initial and the final population.")
