"""Design a station together with its water-hammer study, since each needs the other's result."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import are_same
from sangis_core.costs import CostModel
from sangis_core.findings import Finding
from sangis_core.i18n import language
from sangis_core.progress import Progress, part, silent
from sangis_core.project import DemandSettings, StationSettings
from sangis_core.station import (
    Simulated,
    Site,
    Station,
    Supply,
    SurgeValve,
    after_surge,
    design_station,
    with_stronger_pipe,
)
from sangis_core.surge.results import Transient
from sangis_core.surge.study import simulate_all
from sangis_core.tables import Tables, Use

_MOST_COMPARED = 8
"""With more stations than this, looking for other remedies would take longer than the design."""
_MOST_PIPES = 3
"""The catalogue has no longer ladder of classes in one size."""
_SUM_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Given:
    """All that a station is made from, but for its own tables."""

    site: Site
    settings: StationSettings
    shared: tuple[object, ...]


@dataclass(frozen=True)
class _Study:
    transient: Transient | None
    findings: list[Finding]
    """Why the main was not simulated."""

    @property
    def simulated(self) -> Simulated | None:
        if (transient := self.transient) is None:
            return None
        valves = (SurgeValve(valve.chainage_m, valve.inflow_orifice_mm) for valve in transient.air_valves)
        at_m, max_m = transient.envelope.chainage_m, transient.envelope.max_m
        if first := transient.first_stage:
            max_m = np.maximum(max_m, np.interp(at_m, first.envelope.chainage_m, first.envelope.max_m))
        return Simulated(at_m, max_m, tuple(valves))


@dataclass(frozen=True, eq=False)
class Work:
    """A finished station with what it was made from, so that a later design can take it over."""

    given: _Given
    tables: list[Use]
    station: Station
    study: _Study


class StationWorks:
    """Designs one station after another, and keeps the latest work on each."""

    def __init__(
        self,
        demand: DemandSettings,
        supply: Supply | None,
        tables: Tables,
        costs: CostModel,
        *,
        stations: int = 1,
        earlier: Mapping[str, Work] | None = None,
    ) -> None:
        self._demand, self._supply, self._tables, self._costs = demand, supply, tables, costs
        self._compare, self._earlier = stations <= _MOST_COMPARED, earlier or {}
        prices = costs.rules, costs.prices.own, costs.prices.sinapi
        self._shared = language(), demand, supply and supply.settings, prices, self._compare
        self.done: dict[str, Work] = {}

    @property
    def transients(self) -> dict[str, Transient]:
        return {name: work.study.transient for name, work in self.done.items() if work.study.transient}

    @property
    def findings(self) -> list[Finding]:
        """Why a main was not simulated."""
        return [finding for work in self.done.values() for finding in work.study.findings]

    def design(self, site: Site, settings: StationSettings, progress: Progress = silent) -> Station:
        """Return a station whose pipes and thrust blocks hold what its simulation gives."""
        given = _Given(site, settings, self._shared)
        work = self.done[site.name] = self._done_before(given) or self._work(given, progress)
        return work.station

    def _done_before(self, given: _Given) -> Work | None:
        """Manholes added on steep ground leave most stations as they were, and so do most edits."""
        work = self.done.pop(given.site.name, None)
        if work and are_same(work.given, given, _SUM_ROUNDING):
            return work
        work = self._earlier.get(given.site.name)
        return work if work and are_same(work.given, given) and self._tables.repeat(work.tables) else None

    def _work(self, given: _Given, progress: Progress) -> Work:
        tables, first_use = self._tables, len(self._tables.uses)
        station = design_station(
            given.site,
            given.settings,
            demand=self._demand,
            supply=self._supply,
            tables=tables,
            costs=self._costs,
        )
        study = self._study(station, progress)
        for _pipe in range(_MOST_PIPES):
            if not (simulated := study.simulated) or not (stronger := with_stronger_pipe(station, simulated)):
                break
            station, study = stronger, self._study(stronger, part(progress, 1, 1))
        if simulated := study.simulated:
            station = after_surge(station, simulated)
        return Work(given, tables.uses[first_use:], station, study)

    def _study(self, station: Station, progress: Progress) -> _Study:
        transients, findings = simulate_all(
            {station.name: station}, progress, self._costs, compare=self._compare
        )
        return _Study(transients.get(station.name), findings)
