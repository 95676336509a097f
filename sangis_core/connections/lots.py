"""Which lot a point is in, and whether a line keeps out of the others."""

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Flags, Floats, Ints, expand, offsets_of
from sangis_core.network import crossings, point_at, steps
from sangis_core.survey import Features


class Lots:
    """The polygons of a layer of rings. A lot's holes and parts are among its sides."""

    def __init__(self, rings: Features) -> None:
        _numbers, self.first_ring, of_ring = np.unique(rings.numbers, return_index=True, return_inverse=True)
        sides, ring = steps(rings.xy, rings.owner)
        order = np.argsort(of_ring[ring], kind="stable")
        self.sides, self._lot = sides[order], of_ring[ring][order]
        self._offsets = offsets_of(np.bincount(self._lot, minlength=len(self.first_ring)))
        starts = self._offsets[:-1]
        self._low = np.minimum.reduceat(self.sides.min(axis=1), starts)
        self._high = np.maximum.reduceat(self.sides.max(axis=1), starts)

    def __len__(self) -> int:
        return len(self.first_ring)

    def sides_of(self, lots: Ints) -> tuple[Ints, Floats]:
        """Return the sides of some lots, each with its lot's place among them."""
        place, side = expand(np.diff(self._offsets)[lots])
        return place, self.sides[self._offsets[lots][place] + side]

    def holding(self, xy: Floats) -> tuple[Ints, Ints]:
        """Return each point that is inside a lot, and that lot. Where lots overlap, a point has several."""
        middle, half_m = (self._low + self._high) / 2, (self._high - self._low).max(axis=1) / 2
        found = cKDTree(xy).query_ball_point(middle, half_m, p=np.inf)
        lot = np.repeat(np.arange(len(self)), [len(each) for each in found])
        point = np.array([i for each in found for i in each], int)
        pair, sides = self.sides_of(lot)
        x = _cuts_at(sides, xy[point[pair], 1])
        inside = np.bincount(pair, x > xy[point[pair], 0], len(lot)) % 2 == 1
        return point[inside], lot[inside]

    def middles(self) -> Floats:
        """Return a point inside each lot: the middle of its widest span at half its height."""
        y = (self._low[:, 1] + self._high[:, 1]) / 2
        x = _cuts_at(self.sides, y[self._lot])
        cut = np.flatnonzero(~np.isnan(x))
        enters, leaves = cut[np.lexsort([x[cut], self._lot[cut]])].reshape(-1, 2).T
        widest_last = np.argsort(x[leaves] - x[enters], kind="stable")
        xy = (self._low + self._high) / 2
        xy[self._lot[enters[widest_last]], 0] = ((x[enters] + x[leaves]) / 2)[widest_last]
        return xy

    def trespass(self, lines: Floats, site: Ints, own: tuple[Ints, Ints]) -> Flags:
        """Tell which straight lines meet a lot that is not their site's. ``own`` pairs sites and lots."""
        line, side, _fraction = crossings(lines, self.sides, touching=True)
        foreign = ~np.isin(site[line] * len(self) + self._lot[side], own[0] * len(self) + own[1])
        return np.bincount(line[foreign], minlength=len(lines)) > 0

    def gates(self, lots: Ints) -> tuple[Ints, Floats]:
        """Return the middle of each side of some lots, with its lot's place among them."""
        place, sides = self.sides_of(lots)
        return place, point_at(sides, np.full(len(sides), 0.5))


def _cuts_at(sides: Floats, y: Floats) -> Floats:
    """Return the x at which each side passes a northing, or NaN."""
    (x0, y0), (x1, y1) = sides[:, 0].T, sides[:, 1].T
    return x0 + (y - y0) * (x1 - x0) / np.where((y0 > y) != (y1 > y), y1 - y0, np.nan)
