"""Join the network to the stations: what reaches each one, and where its pumps send it."""

from collections.abc import Callable, Iterator
from dataclasses import astuple, replace

import numpy as np

from sangis_core.arrays import Flags
from sangis_core.costs import CostModel
from sangis_core.errors import Problem, raise_any
from sangis_core.findings import Finding
from sangis_core.gravity import NetworkSizer, Sewers
from sangis_core.i18n import _
from sangis_core.network import EarlierNames, Main, Network, build_network, link_mains, with_drawn_pipes
from sangis_core.progress import Progress, part
from sangis_core.project import Settings, StationSettings
from sangis_core.spelling import suggestion
from sangis_core.station import Inflow, Route, Site, Station, Supply, Upstream, design_station
from sangis_core.survey import Log, Survey
from sangis_core.tables import Tables

_STEEP_ROUNDS = 4
"""A manhole at a break of slope leaves two stretches, each of which may need more."""

Designer = Callable[[Site, StationSettings, Progress], Station]


class Cascade:
    """The stations of a project in tiers: a tier needs only the pumped flows of the tiers before it."""

    def __init__(
        self,
        survey: Survey,
        network: Network | None,
        settings: Settings,
        costs: CostModel | None = None,
        *,
        earlier: EarlierNames | None = None,
    ) -> None:
        self._survey, self._project, self._costs, self._earlier = survey, settings, costs, earlier
        self._settings = {station.name: station for station in settings.station}
        self._demand = settings.demand
        self._start(network)

    def _start(self, network: Network | None) -> None:
        """Tie the mains to a network, with nothing sized yet."""
        settings, log = self._project, Log()
        described = {station.name for station in settings.station if _has_own_flow(station)}
        self.mains: dict[str, Main] = {}
        self.sizer: NetworkSizer | None = None
        with log.catching():
            mains = link_mains(self._survey, network, described, settings.input.snap_m, log)
            self.mains = {main.station: main for main in mains}
            raise_any(self._strays(described))
        with log.catching():
            self.sizer = NetworkSizer(network, settings, self._costs) if network else None
        raise_any(log.problems)
        self.findings = tuple(log.findings)
        """The repairs made to the mains."""
        self._inflows: list[Inflow] = []
        """What reaches each basin's outlet."""
        if self.sizer:
            initial, final = (loads.by_basin(self.sizer.network) for loads in self.sizer.loads)
            self._inflows = [Inflow(*astuple(a), *astuple(b)) for a, b in zip(initial, final, strict=True)]

    def _strays(self, described: set[str]) -> Iterator[Problem]:
        for name in self._settings if self.mains else ():
            if name not in self.mains and name not in described:
                message = _("station '{name}': no force main has this name, and it has no inflow.", name=name)
                yield Problem(f"{message} {suggestion(name, self.mains)}")

    def design(self, supply: Supply | None, tables: Tables, progress: Progress) -> dict[str, Station]:
        """Run with stations that are not simulated."""
        return self.run(
            lambda site, given, _progress: design_station(
                site, given, demand=self._demand, supply=supply, tables=tables
            ),
            progress,
        )

    def run(self, designer: Designer, progress: Progress) -> dict[str, Station]:
        """Size every basin and design every station. ``mains`` and ``sizer`` are final only after this."""
        stations = self._design(designer, progress)
        if network := self._stepped(stations):
            self._start(network)
            stations = self._design(designer, progress)
        return stations

    def _stepped(self, stations: dict[str, Station]) -> Network | None:
        """Return the network with the manholes that steep ground calls for, if it calls for any."""
        sizer, added, settings = self.sizer, np.empty((0, 2)), self._project
        network = None
        for _round in range(_STEEP_ROUNDS):
            if sizer is None or not len(wanted := sizer.manholes_wanted()):
                break
            added = np.concatenate([added, wanted])
            if not (network := build_network(self._survey, settings, earlier=self._earlier, added=added)):
                break
            sizer = NetworkSizer(network, settings)
            for main in link_mains(self._survey, network, stations, settings.input.snap_m):
                if main.end_node is not None and main.station in stations:
                    sent = _outflow(stations[main.station])
                    sizer.pour(main.end_node, sent.max_initial_ls, sent.max_ls)
            sizer.size(np.ones(len(network.outlets), bool))
        return network

    def _design(self, designer: Designer, progress: Progress) -> dict[str, Station]:
        stations: dict[str, Station] = {}
        tiers = list(self._tiers())
        for tier, (basins, names) in enumerate(tiers):
            whole = part(progress, tier / len(tiers), (tier + 1) / len(tiers))
            steps = len(names) + bool(self.sizer)
            if self.sizer:
                self.sizer.size(basins, part(whole, 0, 1 / steps))
            for step, name in enumerate(names, bool(self.sizer)):
                given = self._settings.get(name) or StationSettings(name=name)
                given, remarks = with_drawn_pipes(given, self.mains.get(name), self._survey)
                self.findings += tuple(remarks)
                own = part(whole, step / steps, (step + 1) / steps)
                stations[name] = designer(self._site(name), given, own)
                self._discharge(name, stations[name])
        return stations

    def _tiers(self) -> Iterator[tuple[Flags, list[str]]]:
        """Yield basins to size, and the stations to design after them. Free outfalls come last."""
        basins = np.arange(len(self._inflows))
        for tier in sorted({main.tier for main in self.mains.values()}):
            mains = [main for main in self.mains.values() if main.tier == tier]
            emptied = [main.basin for main in mains if main.basin is not None]
            yield np.isin(basins, emptied), [main.station for main in mains]
        emptied = [main.basin for main in self.mains.values() if main.basin is not None]
        yield ~np.isin(basins, emptied), [name for name in self._settings if name not in self.mains]

    def _site(self, name: str) -> Site:
        """Return what the map knows of a station whose basin is sized."""
        if (main := self.mains.get(name)) is None:
            return Site(name)
        route = Route(main.xy, main.chainage_m, main.ground_chainage_m, main.ground_m)
        ground_m = float(main.ground_m[0]) if 0 in main.ground_chainage_m[:1] else None
        if main.basin is None or self.sizer is None:
            return Site(name, ground_m=ground_m, route=route)
        upstream = Upstream(**self.sizer.storage(self.sizer.above(main.basin)))
        invert_m = self.sizer.outlet_invert_m(main.basin)
        return Site(name, self._inflows[main.basin], ground_m, invert_m, route, upstream)

    def _discharge(self, name: str, station: Station) -> None:
        """Send a station's flow on: its pumps' flow as the next peak, and its inflow as the next mean."""
        main = self.mains.get(name)
        if main and main.end_node is not None and self.sizer:
            sent = _outflow(station)
            self.sizer.pour(main.end_node, sent.max_initial_ls, sent.max_ls)
            basin = self.sizer.network.node_basin[main.end_node]
            self._inflows[basin] = _together(self._inflows[basin], sent)

    def outfalls(self, sewers: Sewers) -> Iterator[Finding]:
        """Say where flow leaves the system by gravity, since a gap in the drawing looks the same."""
        nodes, outlets = sewers.network.nodes, sewers.network.outlets
        emptied = {main.basin for main in self.mains.values()}
        for basin, node in enumerate(outlets.tolist()):
            if basin not in emptied:
                flow_ls = self._inflows[basin].max_ls
                message = _(
                    "Basin {basin} ends here in a free outfall of {flow:.2f} L/s. "
                    "If it should go on, join the lines or draw a force main.",
                    basin=basin + 1,
                    flow=flow_ls,
                )
                yield Finding(
                    "free_outfall",
                    "note",
                    nodes.name[node],
                    message,
                    flow_ls,
                    None,
                    "",
                    *nodes.xy[node].tolist(),
                )


def _outflow(station: Station) -> Inflow:
    """A station pumps only at the times of the plan when something reaches it."""
    inflow, pumps = station.inflow, station.pumps
    return replace(
        inflow,
        max_initial_ls=pumps.flow_initial_ls if inflow.max_initial_ls > 0 else 0.0,
        max_ls=pumps.flow_ls if inflow.max_ls > 0 else 0.0,
    )


def _together(one: Inflow, other: Inflow) -> Inflow:
    return Inflow(**{name: flow_ls + getattr(other, name) for name, flow_ls in vars(one).items()})


def _has_own_flow(station: StationSettings) -> bool:
    return station.inflow != StationSettings(name=station.name).inflow or station.borehole is not None
