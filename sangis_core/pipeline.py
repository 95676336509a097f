"""From a project to a designed system."""

from collections.abc import Iterable
from dataclasses import replace
from math import inf
from typing import NamedTuple

from sangis_core.budget import Budget, make_budget
from sangis_core.cascade import Cascade
from sangis_core.costs import cost_model
from sangis_core.errors import InputError, placed_in
from sangis_core.findings import SEVERITY_LABELS, Assumption, Finding
from sangis_core.gravity import Sewers, network_assumptions, require_sizes
from sangis_core.i18n import _, language
from sangis_core.network import Network, build_network, turned_mains
from sangis_core.progress import Progress, part, silent
from sangis_core.project import Project, Settings
from sangis_core.station import Station, Supply, design_supply
from sangis_core.surge import Transient, simulate_all
from sangis_core.survey import Survey, read_survey
from sangis_core.system import System
from sangis_core.tables import Tables

# Where each step starts on the progress bar: rough shares of a run with stations.
_READ, _BUILT, _SIZED, _CHECKED = 0.2, 0.3, 0.6, 0.65


def design_system(project: Project, progress: Progress = silent) -> System:
    """Read a project's layers and design it, in the language in use."""
    progress(0, _("Reading the layers"))
    return design_survey(project, read_survey(project), part(progress, _READ, 1))


def check_system(project: Project, progress: Progress = silent) -> System:
    """Hold a network against the rules as it is given: no manhole is added and no pipe is sized."""
    progress(0, _("Reading the layers"))
    return design_survey(project, read_survey(project, check=True), part(progress, _READ, 1), check=True)


def design_survey(
    project: Project, survey: Survey, progress: Progress = silent, *, check: bool = False
) -> System:
    """Design a project whose layers are already read."""
    settings, tables = project.settings, Tables(project.folder, project.table_cells)
    with placed_in(survey.crs_wkt):
        costs = cost_model(settings, tables)
        network = _build(survey, settings, check, progress)
        cascade = Cascade(survey, network, settings, None if check else costs)
        supply = _supply(settings, network)
        stations = cascade.design(supply, tables, part(progress, _BUILT, _SIZED))
        sewers = _check_sewers(cascade, progress)
        transients, not_simulated = simulate_all(stations, part(progress, _CHECKED, 1))
        budget = make_budget(costs, sewers, stations.values())
        results: list[_Result | None] = [supply, *stations.values(), *transients.values(), budget]
        remarks = _gather(survey, settings, cascade, sewers, not_simulated, results)
    return System(
        project=replace(project, table_cells=tables.cells),
        language=language(),
        survey=survey,
        sewers=sewers,
        supply=supply,
        stations=stations,
        mains=cascade.mains,
        transients=transients,
        budget=budget,
        findings=remarks.findings,
        assumptions=remarks.assumptions,
        checked=check,
    )


def _build(survey: Survey, settings: Settings, check: bool, progress: Progress) -> Network | None:
    progress(0, _("Building the network"))
    if not check:
        return build_network(survey, settings)
    network = build_network(survey, replace(settings, gravity=replace(settings.gravity, max_spacing_m=inf)))
    if network and survey.collectors:
        require_sizes(network, survey.collectors)
    return network


def _supply(settings: Settings, network: Network | None) -> Supply | None:
    if not (network or settings.station or settings.supply):
        raise InputError(_("There is nothing to design. Set input.collectors, or describe a [[station]]."))
    return design_supply(settings.supply) if settings.supply else None


def _check_sewers(cascade: Cascade, progress: Progress) -> Sewers | None:
    progress(_SIZED, _("Checking the rules"))
    return cascade.sizer.finish() if cascade.sizer else None


_Result = Supply | Station | Transient | Budget


class _Remarks(NamedTuple):
    findings: tuple[Finding, ...]
    assumptions: tuple[Assumption, ...]


def _gather(
    survey: Survey,
    settings: Settings,
    cascade: Cascade,
    sewers: Sewers | None,
    not_simulated: Iterable[Finding],
    results: Iterable[_Result | None],
) -> _Remarks:
    """Collect what every step has to say, errors first."""
    findings = [*survey.findings, *turned_mains(cascade.mains.values()), *not_simulated]
    assumptions: list[Assumption] = []
    if sewers:
        findings += [*sewers.findings, *cascade.outfalls(sewers)]
        assumptions += network_assumptions(settings.demand, survey.terrain is not None)
        assumptions += sewers.network.assumptions
    for result in filter(None, results):
        findings += result.findings
        assumptions += result.assumptions
    findings.sort(key=lambda finding: list(SEVERITY_LABELS).index(finding.severity))
    return _Remarks(tuple(findings), tuple(assumptions))
