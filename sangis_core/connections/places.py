"""One layer's buildings, lots or houses: each once, with a point and a name."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats, Ints, Texts, texts
from sangis_core.connections.lots import Lots
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.network import Network
from sangis_core.survey import Features

_SAME_PLACE_M = 0.5


class Places(NamedTuple):
    name: Texts
    xy: Floats
    sill_m: Floats
    number: Ints
    """Of its feature in the layer."""


NOWHERE = Places(texts([]), np.empty((0, 2)), np.empty(0), np.empty(0, int))


def fronts(layer: Features, network: Network) -> Floats:
    """Return a point for each feature. Of a large building's many, it is the nearest to a collector."""
    if len(layer.xy) == len(layer):
        return layer.xy
    return layer.xy[np.lexsort([network.legs.nearest(layer.xy).distance_m, layer.owner])[layer.offsets[:-1]]]


def of_buildings(layer: Features, xy: Floats, sill_m: Floats, findings: list[Finding]) -> Places:
    """Two that stand on one spot are the same."""
    pairs = cKDTree(xy).query_pairs(_SAME_PLACE_M, output_type="ndarray")
    return _once(layer, np.arange(len(layer)), xy, sill_m, pairs, findings)


def of_lots(layer: Features, lots: Lots, middles: Floats, sill_m: Floats, findings: list[Finding]) -> Places:
    """Two lots that hold each other's middle are the same."""
    inner, outer = lots.holding(middles)
    mutual = (inner < outer) & np.isin(outer * len(lots) + inner, inner * len(lots) + outer)
    return _once(layer, lots.first_ring, middles, sill_m, np.column_stack([inner, outer])[mutual], findings)


def _once(
    layer: Features, rows: Ints, xy: Floats, sill_m: Floats, same: Ints, findings: list[Finding]
) -> Places:
    """Keep the first of those that are the same, with the lowest of their sills."""
    first = np.arange(len(rows))
    np.minimum.at(first, same[:, 1], same[:, 0])
    while (first[first] != first).any():
        first = first[first]
    np.fmin.at(sill_m := sill_m.copy(), first, sill_m.copy())
    kept = first == np.arange(len(rows))
    for i in np.flatnonzero(~kept).tolist():
        message = _(
            "It lies on feature {number}, and the two were given one connection. Delete one if it was drawn "
            "twice.",
            number=int(layer.numbers[rows[first[i]]]),
        )
        findings.append(layer.finding(rows[i], "connection_repeated", "warning", message, xy[i]))
    rows = rows[kept]
    return Places(_names(layer)[rows], xy[kept], sill_m[kept], layer.numbers[rows])


def _names(layer: Features) -> Texts:
    """A name that several features share, such as their kind, is told apart by the feature's number."""
    pairs = list(zip(layer.fields["id"], layer.numbers.tolist(), strict=True))
    uses = Counter(name for name, _number in set(pairs))
    return texts(name if name and uses[name] == 1 else f"{name} {number}".strip() for name, number in pairs)
