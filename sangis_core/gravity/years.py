"""The flows of the whole network, year by year."""

from dataclasses import dataclass

from sangis_core.figures import figure
from sangis_core.gravity.flows import Loads
from sangis_core.hydraulics.demand import arithmetic_population, geometric_population
from sangis_core.i18n import N_
from sangis_core.project import DemandSettings


@dataclass(frozen=True)
class Year:
    population: float = figure(N_("Population"), 0)
    served: float = figure(N_("People served"), 0)
    sewage_ls: float = figure(N_("Mean sewage flow"))
    infiltration_ls: float = figure(N_("Infiltration"))
    point_ls: float = figure(N_("Point flows"))
    min_ls: float = figure(N_("Minimum flow"))
    mean_ls: float = figure(N_("Mean flow"))
    max_ls: float = figure(N_("Peak flow"))


@dataclass(frozen=True)
class Demand:
    flow_initial_ls: float = figure(N_("Initial design flow"))
    flow_final_ls: float = figure(N_("Final design flow"))
    years: dict[int, Year] = figure(N_("Yearly flows"))
    """By calendar year, or from 0 when the project gives no years."""


def yearly_flows(demand: DemandSettings, initial: Loads, final: Loads) -> Demand:
    """Peak every year with k1·k2. Coverage, infiltration and point flows change linearly."""
    first = demand.population_initial or float(initial.people.sum()) / demand.coverage_initial
    last = demand.population_final or float(final.people.sum()) / demand.coverage_final
    geometric = demand.growth == "geometric" and first > 0 and last > 0
    grow = geometric_population if geometric else arithmetic_population
    infiltration_ls = [float(loads.infiltration_ls.sum()) for loads in (initial, final)]
    point_ls = [float(loads.point_ls.sum() + loads.node_point_ls.sum()) for loads in (initial, final)]
    horizon = demand.horizon_years
    first_year = demand.year_initial or (demand.year_final or horizon) - horizon
    years = {}
    for year in range(horizon + 1):
        ends = (demand.coverage_initial, demand.coverage_final), infiltration_ls, point_ls
        coverage, infiltration, point = (start + (end - start) * year / horizon for start, end in ends)
        population = grow(first, last, year / horizon)
        served = population * coverage
        flows = final.flows(served, infiltration + point)
        sewage_ls = served * final.mean_per_person_ls
        years[first_year + year] = Year(population, served, sewage_ls, infiltration, point, **vars(flows))
    return Demand(
        float(initial.along_ls.sum()) + point_ls[0], float(final.along_ls.sum()) + point_ls[1], years
    )
