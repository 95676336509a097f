"""Force mains along the streets, and a quick estimate of what a station and its main cost."""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import pairwise
from math import ceil, dist, inf

from sangis_core.costs import CostModel
from sangis_core.hydraulics.pressure import hazen_williams_gradient, pipe_velocity_ms
from sangis_core.layout.routes import Routes, StreetMap
from sangis_core.layout.town import Town
from sangis_core.project import ReachSettings, Settings
from sangis_core.station import bresse_k, possible_pipes, ranked

_PART_FULL = 1.5
"""A station counts for this much more where its main would run part full."""
_ROUTES_KEPT = 128


class Lifts:
    def __init__(self, town: Town, settings: Settings, costs: CostModel) -> None:
        network = town.network
        self._town, self._costs, self._demand = town, costs, settings.demand
        self._usual = settings.usual_station("")
        self._ground_m: list[float] = network.nodes.ground_m.tolist()
        self.xy: list[list[float]] = network.nodes.xy.tolist()
        receives = town.needed
        receives[town.clear_outlets] = True
        self._receives: list[bool] = receives.tolist()
        self._routes = lru_cache(_ROUTES_KEPT)(partial(Routes, StreetMap(network)))
        self._main_for = lru_cache(None)(self._size_main)
        self._profile = lru_cache(None)(self._survey_main)

    def targets(self, station: int) -> Iterator[tuple[int, float]]:
        """Yield the manholes that a station could pump to, nearest first, and the length to each."""
        return (each for each in self._routes(station).nearest_first() if self._receives[each[0]])

    def route(self, station: int, target: int) -> list[int]:
        """Return the nodes of a short way along the streets, with few bends."""
        return self._routes(station).to(target)

    def metre_brl(self, peak_ls: float) -> float:
        """Return the cost of a metre of main."""
        return self._main_for(ceil(10 * peak_ls) / 10)[1]

    def estimate(self, station: int, target: int, peak_ls: float, invert_m: float) -> tuple[float, float]:
        """Return the pumped flow, and the cost of the works, the main and the energy: ``inf`` with no way."""
        length_m, summit_m, descent = self._profile(station, target)
        if length_m == inf:
            return peak_ls, inf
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
        nodes, ground_m = self.route(station, target)[::-1], self._ground_m
        back_m = descent = 0.0
        for node, before in pairwise(nodes):
            back_m += dist(self.xy[node], self.xy[before])
            descent = max(descent, (ground_m[before] - ground_m[target]) / back_m)
        return back_m if nodes[-1] == station else inf, max(ground_m[node] for node in nodes), descent

    def _size_main(self, peak_ls: float) -> tuple[float, float, float]:
        """Return a default station's pumped flow, and the cost and the head loss of a metre of its main."""
        limits, main = self._usual.limits, self._usual.force_main
        pipes = possible_pipes(ReachSettings(), limits.min_diameter_mm, water=False)
        narrowest_mm = min(pipe.bore_mm for pipe in pipes)
        flow_ls = max(peak_ls, limits.min_velocity_ms / pipe_velocity_ms(1, narrowest_mm))
        pipe = ranked(pipes, flow_ls, bresse_k(main), limits)[0]
        flow_ls = max(flow_ls, limits.min_velocity_ms / pipe_velocity_ms(1, pipe.bore_mm))
        metre = self._costs.force_main(pipe.material, pipe.diameter_mm)
        gradient = hazen_williams_gradient(flow_ls, pipe.bore_mm, pipe.hazen_c or inf, main.hazen_williams)
        return flow_ls, metre.one(main.cover_m + pipe.outside_mm / 1000), gradient
