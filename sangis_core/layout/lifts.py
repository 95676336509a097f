"""Force mains along the streets, and a quick estimate of what a station and its main cost."""

from functools import lru_cache
from math import inf, pi

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from sangis_core.arrays import Floats, Ints
from sangis_core.catalogue.pressure_pipes import preferred_materials
from sangis_core.costs.model import CostModel
from sangis_core.layout.town import Town
from sangis_core.project.settings import Settings

_WELL_M = 0.7


class Lifts:
    def __init__(self, town: Town, settings: Settings, costs: CostModel) -> None:
        network = town.network
        self._town, self._costs, self._demand = town, costs, settings.demand
        self._ground_m = network.nodes.ground_m
        ends = np.append(network.up, network.down), np.append(network.down, network.up)
        self._streets = coo_matrix((np.tile(network.length_m, 2), ends), (len(network.nodes),) * 2).tocsr()
        self._receives = town.needed
        self._receives[town.outlets] = True
        self._paths = lru_cache(256)(self._shortest_paths)
        self._mains: dict[tuple[int, int], tuple[float, float]] = {}

    def _shortest_paths(self, station: int) -> tuple[Floats, Ints]:
        return dijkstra(self._streets, indices=station, return_predecessors=True)

    def targets(self, station: int) -> tuple[Ints, Floats]:
        """Return the manholes that a station could pump to, nearest first, and the length to each."""
        length_m = self._paths(station)[0]
        nodes = np.flatnonzero(self._receives & (length_m > 0) & (length_m < inf))
        nodes = nodes[np.argsort(length_m[nodes], kind="stable")]
        return nodes, length_m[nodes]

    def route(self, station: int, target: int) -> list[int]:
        """Return the nodes of the shortest way along the streets."""
        before, nodes = self._paths(station)[1], [target]
        while nodes[-1] != station and before[nodes[-1]] >= 0:
            nodes.append(int(before[nodes[-1]]))
        return nodes[::-1]

    def estimate(self, station: int, target: int, peak_ls: float, invert_m: float) -> tuple[float, float]:
        """Return the pumped flow, and the cost of the works, the main and the energy."""
        if (station, target) not in self._mains:
            length_m = 0.0 if station in self._town.drawn_mains else float(self._paths(station)[0][target])
            self._mains[station, target] = length_m, float(self._ground_m[self.route(station, target)].max())
        length_m, summit_m = self._mains[station, target]
        sizes = preferred_materials(water=False)[0]
        size = min(sizes.sizes, key=lambda s: abs(s.bore_mm - 1200 * (peak_ls / 1000) ** 0.5))
        pumped_ls = max(peak_ls, 0.6 * pi / 4 * size.bore_mm**2 / 1000)
        head_m = max(summit_m - 1 - invert_m + _WELL_M, 0) + 0.01 * length_m
        main_brl = length_m * self._costs.force_main(sizes.name, size.diameter_mm).one(
            0.9 + size.diameter_mm / 1000
        )
        mean_ls = peak_ls / (self._demand.k1 * self._demand.k2)
        return pumped_ls, main_brl + self._costs.station_works_brl(
            pumped_ls
        ) + self._costs.station_energy_brl(mean_ls, head_m)
