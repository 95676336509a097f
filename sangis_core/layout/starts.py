"""First layouts: the tree that follows the ground, and the tree of shortest paths."""

from collections.abc import Iterable
from heapq import heapify, heappop, heappush
from math import inf

import numpy as np

from sangis_core.errors import InputError, Problem
from sangis_core.gravity import pipe_series
from sangis_core.i18n import _
from sangis_core.layout.arcs import Arcs
from sangis_core.layout.lifts import Lifts
from sangis_core.layout.tree import OUTLET, pump

_STATION = pump(0)


class Flood:
    """Raises a sloping sheet of water from the outlets. Each node drains to where the water came from.

    Where the sheet stands above the ground, a sewer that starts there must somewhere lie that much deeper
    than cover requires. With no ground and a slope of one, the sheet's level is the length of the path.
    """

    def __init__(self, arcs: Arcs, ground_m: list[float], slope: float) -> None:
        self._arcs, self._ground_m, self._slope = arcs, ground_m, slope
        self.level_m, self.out = [inf] * len(ground_m), [_STATION] * len(ground_m)
        self._settled: set[int] = set()
        self._allowed = {arc for choices in arcs.choices for arc in choices}
        self._allowed.update(2 * edge for edge in arcs.town.leaving.tolist() if edge >= 0)

    def excess_m(self, node: int) -> float:
        return self.level_m[node] - self._ground_m[node]

    def spread(self, sources: Iterable[int], way: int) -> None:
        """Let the water in at some more nodes, which take this way out."""
        arcs, level_m, queue = self._arcs, self.level_m, list[tuple[float, int]]()
        for node in sources:
            level_m[node], self.out[node] = self._ground_m[node], way
            self._settled.add(node)
            heappush(queue, (level_m[node], node))
        while queue:
            here_m, node = heappop(queue)
            for arc in arcs.entering[node] if here_m == level_m[node] else ():
                above = arcs.tail[arc]
                there_m = max(self._ground_m[above], here_m + self._slope * arcs.length_m[arc >> 1])
                if there_m < level_m[above] and arc in self._allowed and above not in self._settled:
                    level_m[above], self.out[above] = there_m, arc
                    heappush(queue, (there_m, above))

    def spread_from_drawn(self) -> None:
        """Start at the outlets and at the drawn stations, none of which may take back its own flow."""
        town = self._arcs.town
        self.spread(town.outlets, OUTLET)
        for outlet in set(town.outlets).difference(town.clear_outlets):  # mains reach it through these
            inlets = ((arc, self._arcs.tail[arc]) for arc in self._arcs.entering[outlet])
            self._settled.update(node for arc, node in inlets if self.out[node] == arc)
        waiting = {node: end for node, end in town.drawn_mains.items() if node not in town.outlets}
        while waiting:
            station = min(waiting, key=lambda node: self.level_m[waiting[node]])
            node = end = waiting.pop(station)
            while self.out[node] >= 0:
                self._settled.add(node)
                node = self._arcs.head[self.out[node]]
            self.spread([station], pump(end))


def spare_depth_m(arcs: Arcs) -> float:
    """Return how far the smallest pipe may sink below its least cover."""
    return arcs.rules.max_depth_m - arcs.rules.min_cover_m - pipe_series(arcs.rules)[0].bore_mm / 1000


def following_ground(arcs: Arcs, lifts: Lifts) -> list[int]:
    """Return ways out that go downhill and leave each hollow by its lowest pass, or by a station."""
    return _with_stations(
        arcs, lifts, Flood(arcs, arcs.ground_m, arcs.least_slope), max(spare_depth_m(arcs), 0.5)
    )


def shortest_paths(arcs: Arcs, lifts: Lifts) -> list[int]:
    """Return ways out along the shortest paths. Only what no sewer can leave takes a station."""
    return _with_stations(arcs, lifts, Flood(arcs, [0.0] * len(arcs.ground_m), 1.0), 1e12)


def _with_stations(arcs: Arcs, lifts: Lifts, flood: Flood, spare_m: float) -> list[int]:
    flood.spread_from_drawn()
    stations, sites = [], [node for node in np.flatnonzero(arcs.town.needed).tolist() if arcs.free[node]]
    for node in sorted(sites, key=lambda node: (arcs.ground_m[node], flood.level_m[node])):
        if flood.excess_m(node) > spare_m:
            stations.append(node)
            flood.spread([node], _STATION)
    out = flood.out
    for node in np.flatnonzero(np.isinf(flood.level_m)).tolist():  # on a flyover: it takes no flow
        out[node] = pump(arcs.town.outlets[0])
    _connect(arcs, lifts, out, stations)
    return out


def _connect(arcs: Arcs, lifts: Lifts, out: list[int], stations: list[int]) -> None:
    """Send each station, the shortest main first, to a manhole that already reaches an outlet."""
    after = np.array([arcs.head[way] if way >= 0 else pump(way) for way in out])
    last = np.where(after < 0, np.arange(len(out)), after)
    last[stations] = stations
    for _doubling in range(len(out).bit_length()):
        last = last[last]
    end_of = last.tolist()  # where each node's flow stops for now
    drained = set(np.flatnonzero(after < 0).tolist())
    targets = {station: lifts.targets(station) for station in stations}
    queue = [(0.0, station, station, True) for station in stations]
    waiting: dict[int, list[tuple[float, int, int, bool]]] = {}
    heapify(queue)
    while queue:
        length_m, station, target, is_last = heappop(queue)
        if station in drained:
            continue
        if end_of[target] in drained:
            out[station] = pump(target)
            drained.add(station)
            del targets[station]
            for option in waiting.pop(station, ()):
                heappush(queue, option)
            continue
        if end_of[target] != station:
            waiting.setdefault(end_of[target], []).append((length_m, station, target, False))
        if is_last and (found := next(targets[station], None)):
            heappush(queue, (found[1], station, found[0], True))
    if stranded := sorted(set(end_of) - drained):
        raise no_way_out(arcs, stranded[0])


def no_way_out(arcs: Arcs, node: int) -> InputError:
    message = _("No way was found from here to an outlet. Review the drawn collectors and mains.")
    return InputError(Problem(message, *arcs.town.network.nodes.xy[node].tolist()))
