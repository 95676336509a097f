"""Levels that are far off their neighbours: a slip in typing, a symbol with a Z of its own, a roof.

The triangulation is cut wherever it jumps. A small island that then stands above or below all around it, by
much more than the ground there rises, is an outlier.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from sangis_core.arrays import Floats, Ints


class Jump(NamedTuple):
    """A rise that passes both a height and a slope."""

    least_m: float
    slope: float


IMPOSSIBLE, DOUBTFUL = Jump(5.0, 0.3), Jump(2.5, 0.1)
"""The first is left out. The second is kept, since a ditch or a bank may be as abrupt."""
_TIMES_USUAL = 3
_ALWAYS_M = 100.0
"""So great a rise to a few points is a jump at any distance."""
_FEW = 3
_CROWD_RISE_M, _CROWD_SLOPE, _CROWD_SHARE = 20.0, 1.0, 0.2
"""More than a few features are an outlier only past these, and if they are at most this share of all."""
_ONE_SIDED = 0.9


class Outlier(NamedTuple):
    features: Ints
    point: int
    """One of its points."""
    around_m: float
    """The level of its neighbours."""


def find_outliers(xyz: Floats, feature: Ints, edges: Ints, jump: Jump) -> list[Outlier]:
    """Return the outliers among triangulated points. Of two that touch, only the worse is returned."""
    one, other = edges
    z = xyz[:, 2]
    rise_m = np.abs(z[one] - z[other])
    if not (rise_m > jump.least_m).any():
        return []
    length_m = np.hypot(xyz[one, 0] - xyz[other, 0], xyz[one, 1] - xyz[other, 1])
    usual_m, usual_length_m = (np.median(values[rise_m > 0]) for values in (rise_m, length_m))
    # One long side, such as a sliver at the rim, would tie any island to the rest.
    reach_m = np.minimum(length_m, usual_length_m)
    cut = (rise_m > max(jump.least_m, _TIMES_USUAL * usual_m)) & (rise_m > jump.slope * reach_m)
    if not cut.any():
        return []
    links = coo_matrix((np.ones((~cut).sum(), bool), (one[~cut], other[~cut])), (len(z), len(z)))
    island = connected_components(links, directed=False)[1]
    cut &= island[one] != island[other]
    inner, outer = np.append(one[cut], other[cut]), np.append(other[cut], one[cut])
    size = np.bincount(island)
    above = np.bincount(island[inner], z[inner] > z[outer], len(size))
    rims = np.bincount(island[inner], minlength=len(size))
    suspect = (rims > 0) & (np.maximum(above, rims - above) >= _ONE_SIDED * rims)
    suspect[size.argmax()] = False

    nearby_m = np.zeros(len(z))
    sound = ~(suspect[island[one]] | suspect[island[other]])
    for ends in (one, other):
        np.maximum.at(nearby_m, ends[sound], rise_m[sound])
    members = dict(_grouped(island, suspect[island]))
    found, worst_m = {}, np.zeros(len(size))
    for number, rim in _grouped(island[inner], suspect[island[inner]]):
        step = xyz[inner[rim]] - xyz[outer[rim]]
        height_m, apart_m = np.abs(step[:, 2]), np.hypot(step[:, 0], step[:, 1])
        features = np.unique(feature[members[number]])
        if len(features) <= _FEW:
            least_m = np.minimum(jump.slope * apart_m, _ALWAYS_M)
        elif size[number] <= _CROWD_SHARE * len(z):
            least_m = np.maximum(_CROWD_SLOPE * apart_m, _CROWD_RISE_M)
        else:
            continue
        if (height_m > np.maximum(least_m, _TIMES_USUAL * nearby_m[outer[rim]])).mean() > 0.5:
            point = int(inner[rim[apart_m.argmin()]])
            found[number] = Outlier(features, point, float(np.median(z[outer[rim[np.argsort(apart_m)[:3]]]])))
            worst_m[number] = height_m.sum()
    beaten = set(island[inner][worst_m[island[outer]] > worst_m[island[inner]]].tolist())
    return [outlier for number, outlier in found.items() if number not in beaten]


def _grouped(keys: Ints, wanted: np.ndarray) -> Iterator[tuple[int, Ints]]:
    places = np.flatnonzero(wanted)
    places = places[np.argsort(keys[places], kind="stable")]
    distinct, first = np.unique(keys[places], return_index=True)
    return zip(distinct.tolist(), np.split(places, first[1:]), strict=False)
