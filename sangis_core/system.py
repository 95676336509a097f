"""A designed system: the one set of results that every writer and view formats."""

from dataclasses import dataclass

from sangis_core.budget import Budget
from sangis_core.findings import Assumption, Finding
from sangis_core.gravity.sewerage import Sewers
from sangis_core.network.mains import Main
from sangis_core.project.project import Project
from sangis_core.project.settings import Settings
from sangis_core.pumping.results import Station
from sangis_core.pumping.supply import Supply
from sangis_core.surge.results import Transient
from sangis_core.survey.model import Survey


@dataclass(frozen=True)
class System:
    project: Project
    """As given, with the cells of every table that was read."""
    language: str
    survey: Survey
    sewers: Sewers | None
    supply: Supply | None
    stations: dict[str, Station]
    """By name, upstream first."""
    mains: dict[str, Main]
    """The drawn main of each station that has one."""
    transients: dict[str, Transient]
    budget: Budget
    findings: tuple[Finding, ...]
    """Errors first, then warnings, then notes."""
    assumptions: tuple[Assumption, ...]
    checked: bool = False
    """True when the network was verified as given, and nothing in it was sized."""

    @property
    def settings(self) -> Settings:
        return self.project.settings

    @property
    def name(self) -> str:
        return self.settings.name or self.project.folder.name
