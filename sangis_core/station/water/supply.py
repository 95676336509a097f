"""A town's water demand, and the reservoir that evens it out."""

from collections.abc import Iterator
from dataclasses import dataclass

from sangis_core.figures import figure, internal
from sangis_core.findings import Assumption, Finding
from sangis_core.hydraulics.constants import SECONDS_PER_DAY
from sangis_core.hydraulics.demand import mean_flow_ls
from sangis_core.i18n import N_, _
from sangis_core.project import SupplySettings
from sangis_core.station.water.reservoir import (
    Reservoir,
    design_reservoirs,
    is_fixed,
    reservoir_assumptions,
    useful_m3,
)


@dataclass(frozen=True, kw_only=True)
class Supply:
    population_initial: float = figure(N_("Initial population"), 0)
    growth_factor: float = figure(N_("Growth over the plan"), 4)
    population_final: float = figure(N_("Final population"), 0)
    mean_ls: float = figure(N_("Mean demand"), 3)
    max_day_ls: float = figure(N_("Demand of the peak day"), 3)
    max_hour_ls: float = figure(N_("Demand of the peak hour"), 3)
    pumped_ls: float = figure(N_("Flow to pump"), 3)
    source_ls: float = figure(N_("Flow of each borehole"), 3)
    required_reservoir_m3: float = figure(N_("Required volume"), 1)
    reservoir_m3: float = figure(N_("Reservoir volume"), 1)
    reservoirs: tuple[Reservoir, ...] = figure(N_("Reservoirs"))
    gross_m3: float = figure(N_("Gross volume of the tanks"), 1)
    useful_m3: float = figure(N_("Useful volume of the tanks"), 1)
    findings: tuple[Finding, ...] = internal()
    assumptions: tuple[Assumption, ...] = internal()
    settings: SupplySettings = internal()


def design_supply(settings: SupplySettings) -> Supply:
    """Project the population, P·(1 + i)ⁿ, and size the pumping, Q·k1·24/hours, and the storage.

    >>> supply = design_supply(SupplySettings(households=423, people_per_household=5, per_capita_l_day=100))
    >>> round(supply.population_final), round(supply.reservoir_m3, 1)
    (3143, 125.7)
    """
    initial = settings.population_initial or (settings.households or 0) * settings.people_per_household
    growth = (1 + settings.growth_rate) ** settings.horizon_years
    # A town that shrinks needs most water at the start.
    mean_ls = mean_flow_ls(initial * max(growth, 1), settings.per_capita_l_day)
    max_day_ls = mean_ls * settings.k1
    pumped_ls = max_day_ls * 24 / settings.pumping_hours
    required_m3 = max_day_ls * SECONDS_PER_DAY / 1000 * settings.reservoir_fraction
    tanks = design_reservoirs(settings.reservoir, settings.reservoir_m3 or required_m3)
    is_adopted = any(map(is_fixed, settings.reservoir))
    reservoir_m3 = settings.reservoir_m3 or (useful_m3(tanks) if is_adopted else required_m3)
    findings = []
    if (held_m3 := min(reservoir_m3, useful_m3(tanks))) < required_m3 - 1e-6:
        message = _(
            "The reservoir holds {value:.1f} m³ and the town needs {limit:.1f} m³. Enlarge it.",
            value=held_m3,
            limit=required_m3,
        )
        findings.append(Finding("reservoir_small", "error", "supply", message, held_m3, required_m3))
    return Supply(
        population_initial=initial,
        growth_factor=growth,
        population_final=initial * growth,
        mean_ls=mean_ls,
        max_day_ls=max_day_ls,
        max_hour_ls=max_day_ls * settings.k2,
        pumped_ls=pumped_ls,
        source_ls=pumped_ls / settings.sources,
        required_reservoir_m3=required_m3,
        reservoir_m3=reservoir_m3,
        reservoirs=tanks,
        gross_m3=sum(tank.count * tank.gross_m3 for tank in tanks),
        useful_m3=useful_m3(tanks),
        findings=tuple(findings),
        assumptions=(*_assumptions(settings), *reservoir_assumptions(settings.reservoir)),
        settings=settings,
    )


def _assumptions(settings: SupplySettings) -> Iterator[Assumption]:
    messages = {
        "per_capita_l_day": _(
            "Water use of {value:g} L a person a day, the default.", value=settings.per_capita_l_day
        ),
        "growth_rate": _("Growth of {value:.1%} a year, the default.", value=settings.growth_rate),
    }
    if settings.households:
        message = _("{value:g} people to a household, the default.", value=settings.people_per_household)
        messages["people_per_household"] = message
    for key, message in messages.items():
        if getattr(settings, key) == getattr(SupplySettings(), key):
            yield Assumption("", f"supply.{key}", message)
