"""Design a station together with its water-hammer study, since each needs the other's result."""

from sangis_core.costs import CostModel
from sangis_core.findings import Finding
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
from sangis_core.tables import Tables

_MOST_COMPARED = 8
"""With more stations than this, looking for other remedies would take longer than the design."""
_MOST_PIPES = 3
"""The catalogue has no longer ladder of classes in one size."""


class StationWorks:
    """Designs one station after another, and keeps the latest study of each."""

    def __init__(
        self,
        demand: DemandSettings,
        supply: Supply | None,
        tables: Tables,
        costs: CostModel,
        *,
        stations: int = 1,
    ) -> None:
        self._demand, self._supply, self._tables, self._costs = demand, supply, tables, costs
        self.compare = stations <= _MOST_COMPARED
        """Whether each study looks for other remedies too."""
        self.transients: dict[str, Transient] = {}
        self._not_simulated: dict[str, list[Finding]] = {}

    @property
    def findings(self) -> list[Finding]:
        """Why a main was not simulated."""
        return [finding for findings in self._not_simulated.values() for finding in findings]

    def design(self, site: Site, settings: StationSettings, progress: Progress = silent) -> Station:
        """Return a station whose pipes and thrust blocks hold what its simulation gives."""
        station = design_station(
            site, settings, demand=self._demand, supply=self._supply, tables=self._tables, costs=self._costs
        )
        simulated = self._simulate(station, progress)
        for _pipe in range(_MOST_PIPES):
            if simulated is None or (stronger := with_stronger_pipe(station, simulated)) is None:
                break
            station, simulated = stronger, self._simulate(stronger, part(progress, 1, 1))
        return after_surge(station, simulated) if simulated else station

    def _simulate(self, station: Station, progress: Progress) -> Simulated | None:
        transients, self._not_simulated[station.name] = simulate_all(
            {station.name: station}, progress, self._costs, compare=self.compare
        )
        self.transients.pop(station.name, None)
        self.transients |= transients
        if (transient := transients.get(station.name)) is None:
            return None
        valves = (SurgeValve(valve.chainage_m, valve.inflow_orifice_mm) for valve in transient.air_valves)
        return Simulated(transient.envelope.chainage_m, transient.envelope.max_m, tuple(valves))
