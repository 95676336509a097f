"""From a project to a designed system."""

from dataclasses import replace
from math import inf

from sangis_core.budget import Budget, make_budget
from sangis_core.costs.model import cost_model
from sangis_core.errors import InputError, placed_in
from sangis_core.findings import SEVERITY_LABELS, Assumption
from sangis_core.gravity.assumptions import network_assumptions
from sangis_core.gravity.given import require_sizes
from sangis_core.i18n import _, language
from sangis_core.network.build import build_network
from sangis_core.network.mains import turned_mains
from sangis_core.network.model import Network
from sangis_core.progress import Progress, part, silent
from sangis_core.project.project import Project
from sangis_core.project.settings import Settings
from sangis_core.project.tables import Tables
from sangis_core.pumping.results import Station
from sangis_core.pumping.station import design_station
from sangis_core.pumping.supply import design_supply
from sangis_core.sites import Sites
from sangis_core.surge.results import Transient
from sangis_core.surge.study import simulate_all
from sangis_core.survey.model import Survey
from sangis_core.survey.read import read_survey
from sangis_core.system import System


def design_system(project: Project, progress: Progress = silent) -> System:
    """Read a project's layers and design it, in the language in use."""
    progress(0, _("Reading the layers"))
    return design_survey(project, read_survey(project), part(progress, 0.2, 1))


def check_system(project: Project, progress: Progress = silent) -> System:
    """Hold a network against the rules as it is given: no manhole is added and no pipe is sized."""
    progress(0, _("Reading the layers"))
    return design_survey(project, read_survey(project, check=True), part(progress, 0.2, 1), check=True)


def design_survey(
    project: Project, survey: Survey, progress: Progress = silent, *, check: bool = False
) -> System:
    """Design a project whose layers are already read."""
    with placed_in(survey.crs_wkt):
        return _design(project, survey, progress, check)


def _design(project: Project, survey: Survey, progress: Progress, check: bool) -> System:
    settings, tables = project.settings, Tables(project.folder, project.table_cells)
    costs = cost_model(settings, tables)
    progress(0, _("Building the network"))
    network = (_given_network if check else build_network)(survey, settings)
    sites = Sites(survey, network, settings, None if check else costs)
    supply = design_supply(settings.supply) if settings.supply else None
    if not (sites.sewerage or settings.station or supply):
        raise InputError(_("There is nothing to design. Set input.collectors, or describe a [[station]]."))

    stations: dict[str, Station] = {}
    tiers = list(sites.tiers())
    for tier, (basins, names) in enumerate(tiers):
        if sites.sewerage:
            sites.sewerage.size(
                basins, part(part(progress, 0.3, 0.6), tier / len(tiers), (tier + 1) / len(tiers))
            )
        for name in names:
            given = sites.settings(name)
            stations[name] = design_station(
                sites.site(name), given, demand=settings.demand, supply=supply, tables=tables
            )
            sites.discharge(name, stations[name])
    progress(0.6, _("Checking the rules"))
    sewers = sites.sewerage.finish() if sites.sewerage else None

    transients, not_simulated = simulate_all(stations, part(progress, 0.65, 1))

    budget = make_budget(costs, sewers, stations.values())
    findings, assumptions = (
        [*survey.findings, *turned_mains(sites.mains.values()), *not_simulated],
        list[Assumption](),
    )
    if sewers:
        findings += [*sewers.findings, *sites.outfalls(sewers)]
        assumptions += network_assumptions(settings.demand, survey.terrain is not None)
        assumptions += sewers.network.assumptions
    if supply:
        findings += supply.findings
        assumptions += supply.assumptions
    results: list[Station | Transient | Budget] = [*stations.values(), *transients.values(), budget]
    for result in results:
        findings += result.findings
        assumptions += result.assumptions
    findings.sort(key=lambda finding: list(SEVERITY_LABELS).index(finding.severity))
    project = replace(project, table_cells=tables.cells)
    return System(
        project,
        language(),
        survey,
        sewers,
        supply,
        stations,
        sites.mains,
        transients,
        budget,
        tuple(findings),
        tuple(assumptions),
        checked=check,
    )


def _given_network(survey: Survey, settings: Settings) -> Network | None:
    network = build_network(survey, replace(settings, gravity=replace(settings.gravity, max_spacing_m=inf)))
    if network and survey.collectors:
        require_sizes(network, survey.collectors)
    return network
