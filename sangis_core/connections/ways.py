"""The lines that a connection may take: straight to a collector, or by the middle of a side of its lot."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Flags, Floats, Ints, expand
from sangis_core.connections.sites import Sites
from sangis_core.network import SERVICE_REACH_M, Network, crossings

_CLEAR_OF_MANHOLE_M = 1.0
_TIE_SPACING_M, _TIES_TRIED = 3.0, 48
_DETOUR, _DETOUR_M, _DETOUR_AMONG_LOTS_M = 1.4, 3.0, 15.0
"""A way may be this many times the shortest, plus a length. A longer one would cross a neighbour's land."""
_SITES_AT_ONCE = 5000


class Ways(NamedTuple):
    site: Ints
    stretch: Ints
    fraction: Floats
    bend: Floats
    """The site's own place, on a straight way."""
    tie: Floats
    length_m: Floats

    def only(self, kept: Flags | Ints) -> "Ways":
        return Ways(**{name: values[kept] for name, values in self._asdict().items()})


def joined(parts: list[Ways]) -> Ways:
    return Ways(*(np.concatenate(values) for values in zip(*parts, strict=True)))


class WayFinder:
    def __init__(self, sites: Sites, network: Network, serving: Ints) -> None:
        self._sites, self._network, self._serving = sites, network, serving
        self.shortest = self._ways(np.arange(len(sites)), sites.xy)
        """For each site, whatever it crosses and however long."""

    def direct(self) -> Ways:
        """Return the shortest ways, of those that are allowed."""
        return self._allowed(self.shortest)

    def shortest_allowed(self, sites: Ints) -> Ways:
        """Return one way for each of some sites that has any."""
        sites = sites[self.shortest.length_m[sites] <= SERVICE_REACH_M]
        ways = self._allowed(self.shortest.only(sites))
        if len(rest := np.setdiff1d(sites, ways.site)):
            ways = joined([ways, self.others(rest)])
        ranked = np.argsort(ways.length_m, kind="stable")
        return ways.only(ranked[np.unique(ways.site[ranked], return_index=True)[1]])

    def others(self, sites: Ints) -> Ways:
        """Return more ways for some sites: farther along their street, to a side street, or with a bend."""
        network, lots = self._network, self._sites.lots
        counts = np.ceil(network.length_m[self._serving] / _TIE_SPACING_M).astype(int) + 1
        group, place = expand(counts)
        stretch = self._serving[group]
        fraction = self._off_manholes(stretch, place / (counts[group] - 1))
        ties = cKDTree(network.point_on(stretch, fraction))
        most_m = _DETOUR * self.shortest.length_m + (_DETOUR_AMONG_LOTS_M if lots else _DETOUR_M)
        found = []
        for some in np.array_split(sites, len(sites) // _SITES_AT_ONCE + 1):
            xy = self._sites.xy[some]
            distance_m, tie = ties.query(xy, np.arange(min(_TIES_TRIED, ties.n)) + 1)
            row, column = np.nonzero(distance_m <= most_m[some, None])
            tie = tie[row, column]
            ways = Ways(
                some[row], stretch[tie], fraction[tie], xy[row], ties.data[tie], distance_m[row, column]
            )
            found.append(ways := self._allowed(ways))
            site, lot = self._sites.own_lots
            if lots and (shut := np.isin(site, np.setdiff1d(some, ways.site))).any():
                place, gates = lots.gates(lot[shut])
                found.append(self._allowed(self._ways(site[shut][place], gates)))
        return joined(found)

    def _ways(self, site: Ints, bend: Floats) -> Ways:
        near = self._network.legs.nearest(bend, self._serving)
        fraction = self._off_manholes(near.segment, near.fraction)
        tie = self._network.point_on(near.segment, fraction)
        length_m = np.hypot(*(bend - self._sites.xy[site]).T) + np.hypot(*(tie - bend).T)
        return Ways(site, near.segment, fraction, bend, tie, length_m)

    def _off_manholes(self, stretch: Ints, fraction: Floats) -> Floats:
        least = np.minimum(_CLEAR_OF_MANHOLE_M / self._network.length_m[stretch], 0.5)
        return np.clip(fraction, least, 1 - least)

    def _allowed(self, ways: Ways) -> Ways:
        """Keep the ways within reach that pass no other collector that serves houses, and no other lot."""
        ways, sites, legs = ways.only(ways.length_m <= SERVICE_REACH_M), self._sites, self._network.legs
        last = np.stack([ways.bend, ways.tie], axis=1)
        serves = np.isin(legs.stretch, self._serving)
        way, leg, _fraction = crossings(last, np.stack([legs.start, legs.end], axis=1)[serves])
        barred = np.bincount(way[legs.stretch[serves][leg] != ways.stretch[way]], minlength=len(last)) > 0
        if sites.lots:
            barred |= sites.lots.trespass(last, ways.site, sites.own_lots)
            barred |= sites.lots.trespass(
                np.stack([sites.xy[ways.site], ways.bend], axis=1), ways.site, sites.own_lots
            )
        return ways.only(~barred)
