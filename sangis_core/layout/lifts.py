"""Force mains along the streets, and a quick estimate of what a station and its main cost."""

from functools import lru_cache
from math import ceil, inf
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from sangis_core.arrays import Floats, Ints
from sangis_core.costs import CostModel
from sangis_core.hydraulics.pressure import hazen_williams_gradient, pipe_velocity_ms
from sangis_core.layout.town import Town
from sangis_core.project import ReachSettings, Settings, StationSettings
from sangis_core.station import bresse_k, possible_pipes, ranked

_RIGHT_ANGLE_M = 25.0
"""A main goes this far out of its way to save a bend."""
_PART_FULL = 1.5
"""A station counts for this much more where its main would run part full."""
_USUAL = StationSettings(name="")


class _Paths(NamedTuple):
    length_m: Floats
    """To each node."""
    last: Ints
    """The directed stretch that ends each node's path."""
    before: Ints
    """The directed stretch before each."""


class Lifts:
    def __init__(self, town: Town, settings: Settings, costs: CostModel) -> None:
        network = town.network
        self._town, self._costs, self._demand = town, costs, settings.demand
        self._ground_m = network.nodes.ground_m
        self._tail, self._head = np.append(network.up, network.down), np.append(network.down, network.up)
        self._length_m = np.tile(network.length_m, 2)
        self._turns = self._weigh_turns(network.nodes.xy)
        self._receives = town.needed
        self._receives[town.outlets] = True
        self._paths = lru_cache(256)(self._shortest_paths)
        self._main_for = lru_cache(None)(self._size_main)
        self._profile = lru_cache(None)(self._survey_main)

    def _weigh_turns(self, xy: Floats) -> csr_matrix:
        """Return the length from each directed stretch to the next, with an allowance for bends."""
        count = len(self._tail)
        into, out_of = (
            csr_matrix((np.ones(count), (np.arange(count), ends)), (count, len(xy)))
            for ends in (self._head, self._tail)
        )
        one, other = (into @ out_of.T).nonzero()
        heading = (xy[self._head] - xy[self._tail]) / self._length_m[:, None]
        bend = 1 - (heading[one] * heading[other]).sum(axis=1)
        return csr_matrix((self._length_m[one] + _RIGHT_ANGLE_M * bend, (one, other)), (count, count))

    def _shortest_paths(self, station: int) -> _Paths:
        first = np.flatnonzero(self._tail == station)
        start_m, before, _source = dijkstra(
            self._turns, indices=first, min_only=True, return_predecessors=True
        )
        end_m = start_m + self._length_m
        order = np.lexsort([end_m, self._head])
        last = order[np.unique(self._head[order], return_index=True)[1]]
        length_m = end_m[last]
        length_m[station] = 0
        return _Paths(length_m, last, before)

    def targets(self, station: int) -> tuple[Ints, Floats]:
        """Return the manholes that a station could pump to, nearest first, and the length to each."""
        length_m = self._paths(station).length_m
        nodes = np.flatnonzero(self._receives & (length_m > 0) & (length_m < inf))
        nodes = nodes[np.argsort(length_m[nodes], kind="stable")]
        return nodes, length_m[nodes]

    def route(self, station: int, target: int) -> list[int]:
        """Return the nodes of a short way along the streets, with few bends."""
        _length_m, last, before = self._paths(station)
        nodes, step = [target], last[target]
        while step >= 0:
            nodes.append(int(self._tail[step]))
            step = before[step]
        return nodes[::-1]

    def estimate(self, station: int, target: int, peak_ls: float, invert_m: float) -> tuple[float, float]:
        """Return the pumped flow, and the cost of the works, the main and the energy."""
        length_m, summit_m, descent = self._profile(station, target)
        pumped_ls, metre_brl, gradient = self._main_for(ceil(10 * peak_ls) / 10)
        # The well's water lies about as far below the inlet as the main does below the summit.
        head_m = max(summit_m - invert_m, 0) + gradient * length_m
        mean_ls = peak_ls / (self._demand.k1 * self._demand.k2)
        station_brl = self._costs.station_works_brl(pumped_ls) + self._costs.station_energy_brl(
            mean_ls, head_m
        )
        if descent > gradient:  # it would run part full past the summit, where it had better end
            station_brl *= _PART_FULL
        return pumped_ls, station_brl + metre_brl * length_m

    def _survey_main(self, station: int, target: int) -> tuple[float, float, float]:
        """Return a main's length, its highest ground and its steepest fall from any point to its end."""
        if station in self._town.drawn_mains:
            return 0.0, float(self._ground_m[target]), 0.0
        nodes = self.route(station, target)[::-1]
        ground_m = self._ground_m[nodes]
        back_m = np.cumsum(np.hypot(*np.diff(self._town.network.nodes.xy[nodes], axis=0).T))
        descent = ((ground_m[1:] - ground_m[0]) / back_m).max(initial=0)
        return float(self._paths(station).length_m[target]), float(ground_m.max()), float(descent)

    def _size_main(self, peak_ls: float) -> tuple[float, float, float]:
        """Return a default station's pumped flow, and the cost and the head loss of a metre of its main."""
        limits, main = _USUAL.limits, _USUAL.force_main
        pipes = possible_pipes(ReachSettings(), limits.min_diameter_mm, water=False)
        narrowest_mm = min(pipe.bore_mm for pipe in pipes)
        flow_ls = max(peak_ls, limits.min_velocity_ms / pipe_velocity_ms(1, narrowest_mm))
        pipe = ranked(pipes, flow_ls, bresse_k(main), limits)[0]
        flow_ls = max(flow_ls, limits.min_velocity_ms / pipe_velocity_ms(1, pipe.bore_mm))
        metre = self._costs.force_main(pipe.material, pipe.diameter_mm)
        gradient = hazen_williams_gradient(flow_ls, pipe.bore_mm, pipe.hazen_c or inf, main.hazen_williams)
        return flow_ls, metre.one(main.cover_m + pipe.outside_mm / 1000), gradient
