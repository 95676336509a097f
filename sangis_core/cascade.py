"""Join the network to the stations: what reaches each one, and where its pumps send it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import astuple, replace
from functools import partial

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Flags
from sangis_core.costs import CostModel
from sangis_core.errors import Problem, raise_any
from sangis_core.findings import Finding
from sangis_core.gravity import LIFT_PREFIX, Flows, NetworkSizer, PlanFlows, Section, Sewers, least_cover_m
from sangis_core.i18n import _
from sangis_core.network import EarlierNames, Main, Network, build_network, link_mains, with_drawn_pipes
from sangis_core.progress import Progress, part, silent
from sangis_core.project import Settings, StationSettings
from sangis_core.spelling import suggestion
from sangis_core.station import Inflow, Route, Site, Station, Upstream, flow_steps, lift_settings
from sangis_core.survey import Log, Survey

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
        self._lifts = {
            name: self._settings.pop(name)
            for name, station in list(self._settings.items())
            if settings.gravity.inline_lifts
            and name.startswith(LIFT_PREFIX)
            and not _has_own_flow(station)
            and not (survey.force_mains and name in survey.force_mains.fields["station"])
        }
        """What the project says of in-line lifts, which are not placed yet."""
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

    def _strays(self, described: set[str]) -> Iterator[Problem]:
        for name in self._settings if self.mains else ():
            if name not in self.mains and name not in described:
                message = _(
                    "station '{name}': no force main has this name, and it has no inflow. "
                    "Draw its main, or discard its values in [[station]].",
                    name=name,
                )
                # One that has another number, or values of its own, is another station and no misspelling.
                digits = re.findall(r"\d+", name)
                alike = [
                    each
                    for each in self.mains.keys() - self._settings.keys()
                    if re.findall(r"\d+", each) == digits
                ]
                yield Problem(f"{message} {suggestion(name, sorted(alike))}" if alike else message)

    def run(self, designer: Designer, progress: Progress) -> dict[str, Station]:
        """Size every basin and design every station. ``mains`` and ``sizer`` are final only after this."""
        stations = self._design(designer, progress)
        if network := self._stepped(stations, progress):
            self._start(network)
            stations = self._design(designer, part(progress, 1, 1))
        return stations

    def _stepped(self, stations: dict[str, Station], progress: Progress) -> Network | None:
        """Return the network with the manholes that steep ground calls for, if it calls for any."""
        sizer, added, settings = self.sizer, np.empty((0, 2)), self._project
        network, mains = None, [main for main in self.mains.values() if main.end_node is not None]
        ends = np.array([sizer.network.nodes.xy[main.end_node] for main in mains] if sizer else [])
        for _round in range(_STEEP_ROUNDS):
            if sizer is None or not len(wanted := sizer.manholes_wanted()):
                break
            added = np.concatenate([added, wanted])
            progress(1, _("Sizing the sewers"))
            if not (network := build_network(self._survey, settings, earlier=self._earlier, added=added)):
                break
            sizer = NetworkSizer(network, settings)
            nodes = cKDTree(network.nodes.xy).query(ends.reshape(-1, 2))[1].tolist()
            for main, node in zip(mains, nodes, strict=True):
                sizer.inflows.pour(node, _outflow(stations[main.station]))
            sizer.size(np.ones(len(network.outlets), bool))
        return network

    def _design(self, designer: Designer, progress: Progress) -> dict[str, Station]:
        stations: dict[str, Station] = {}
        tiers = list(self._tiers())
        for tier, (basins, names) in enumerate(tiers):
            whole = part(progress, tier / len(tiers), (tier + 1) / len(tiers))
            steps = len(names) + bool(self.sizer)
            if self.sizer:
                self.sizer.size(
                    basins, part(whole, 0, 1 / steps), partial(self._lift, self.sizer, designer, stations)
                )
            for step, name in enumerate(names, bool(self.sizer)):
                given = self._settings.get(name) or self._project.usual_station(name)
                given, remarks = with_drawn_pipes(given, self.mains.get(name), self._survey)
                self.findings += tuple(remarks)
                own = part(whole, step / steps, (step + 1) / steps)
                own(0, _("Designing the stations"))
                stations[name] = designer(self._site(name, stations), given, own)
                if (main := self.mains.get(name)) and main.end_node is not None and self.sizer:
                    self.sizer.inflows.pour(main.end_node, _outflow(stations[name]))
        for name in sorted(self._lifts.keys() - stations.keys()):
            message = _("No in-line lift was placed at this manhole, so its settings were not used.")
            self.findings += (Finding("setting_not_used", "warning", name, message),)
        return stations

    def _tiers(self) -> Iterator[tuple[Flags, list[str]]]:
        """Yield basins to size, and the stations to design after them. Free outfalls come last."""
        basins = np.arange(len(self.sizer.network.outlets) if self.sizer else 0)
        for tier in sorted({main.tier for main in self.mains.values()}):
            mains = [main for main in self.mains.values() if main.tier == tier]
            emptied = [main.basin for main in mains if main.basin is not None]
            yield np.isin(basins, emptied), [main.station for main in mains]
        emptied = [main.basin for main in self.mains.values() if main.basin is not None]
        yield ~np.isin(basins, emptied), [name for name in self._settings if name not in self.mains]

    def _site(self, name: str, designed: dict[str, Station]) -> Site:
        """Return what the map knows of a station whose basin is sized."""
        if (main := self.mains.get(name)) is None:
            return Site(name)
        route = Route(main.xy, main.chainage_m, main.ground_chainage_m, main.ground_m)
        ground_m = float(main.ground_m[0]) if 0 in main.ground_chainage_m[:1] else None
        if main.basin is None or self.sizer is None:
            return Site(name, ground_m=ground_m, route=route)
        site = self._fed_by(self.sizer, self.sizer.outlet_section(main.basin), name, designed)
        return replace(site, ground_m=ground_m, route=route)

    def _fed_by(self, sizer: NetworkSizer, section: Section, name: str, designed: dict[str, Station]) -> Site:
        """Return the site at the end of a section. What is pumped in above a lift reaches only that lift."""
        network, stretches = sizer.network, section.stretches
        lifted = np.isin(stretches, list(sizer.inflows.lifts))
        own = stretches[~lifted & (network.leaving[network.up[stretches]] == stretches)]
        nodes = {section.node, *network.up[own].tolist()}
        feeders = [main.station for main in self.mains.values() if main.end_node in nodes]
        feeders += [LIFT_PREFIX + network.nodes.name[node] for node in network.up[stretches[lifted]].tolist()]
        first, last = sizer.inflows.reaching(section)
        return Site(
            name,
            Inflow(*astuple(first), *astuple(last)),
            inlet_invert_m=sizer.inlet_invert_m(section),
            upstream=Upstream(**sizer.storage(stretches)),
            steps=tuple(step for feeder in feeders for step in flow_steps(designed[feeder])),
        )

    def _lift(
        self, sizer: NetworkSizer, designer: Designer, stations: dict[str, Station], section: Section
    ) -> PlanFlows:
        """Design the in-line lift at the end of a section. It discharges at the crown of the next pipe."""
        network, node = sizer.network, section.node
        name, ground_m = LIFT_PREFIX + network.nodes.name[node], float(network.nodes.ground_m[node])
        x, y = network.nodes.xy[node].tolist()
        site = replace(self._fed_by(sizer, section, name, stations), ground_m=ground_m, xy=(x, y))
        crown_m = ground_m - float(least_cover_m(network, self._project.gravity)[network.leaving[node]])
        given = lift_settings(
            self._lifts.get(name) or self._project.usual_station(name), site.inlet_invert_m or 0, crown_m
        )
        if given.surge.enabled is None:  # a few metres of pipe have no water hammer to speak of
            given = replace(given, surge=replace(given.surge, enabled=False))
        stations[name] = designer(site, given, silent)
        return _outflow(stations[name])

    def outfalls(self, sewers: Sewers) -> Iterator[Finding]:
        """Say where flow leaves the system by gravity, since a gap in the drawing looks the same."""
        nodes, outlets = sewers.network.nodes, sewers.network.outlets
        emptied = {main.basin for main in self.mains.values()}
        flows_ls = self.sizer.outflows_ls().tolist() if self.sizer else []
        for basin, (node, flow_ls) in enumerate(zip(outlets.tolist(), flows_ls, strict=True)):
            if basin not in emptied:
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


def _outflow(station: Station) -> PlanFlows:
    """Send on the pumps' flow as the peak, and the inflow as the mean. No inflow, no pumping."""
    inflow, pumps = station.inflow, station.pumps
    return (
        Flows(
            inflow.min_initial_ls, inflow.mean_initial_ls, pumps.initial_peak_ls * (inflow.max_initial_ls > 0)
        ),
        Flows(inflow.min_ls, inflow.mean_ls, pumps.flow_ls * (inflow.max_ls > 0)),
    )


def _has_own_flow(station: StationSettings) -> bool:
    return station.inflow != StationSettings(name=station.name).inflow or station.borehole is not None
