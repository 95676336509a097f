"""Take a layer of buildings or houses apart: each point or polygon of a feature stands for itself."""

from dataclasses import replace

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.survey.areas import to_points
from sangis_core.survey.layer_reader import Layer
from sangis_core.survey.model import Features


def footprints(layer: Layer) -> Features | None:
    """Return a feature for each point and polygon, with its ``area_m2``, which is NaN for a point.

    A layer of single points has nothing to add, and gives ``None``.
    """
    rings = layer.features
    if not layer.dimension.any() and np.diff(rings.numbers).all():
        return None
    outer = _outer_rings(layer)
    first, part = np.unique(outer, return_inverse=True)
    area_m2 = np.bincount(part, _areas_m2(rings) * np.where(outer == np.arange(len(rings)), 1, -1))
    apart = to_points(replace(layer, features=replace(rings, numbers=part)))
    fields = apart.fields | {"area_m2": np.where(layer.dimension[first] == 2, area_m2, np.nan)}
    return replace(apart, fields=fields, numbers=rings.numbers[first])


def _outer_rings(layer: Layer) -> Ints:
    """Return the ring that each hole is in; any other part is its own. Holes follow their polygon."""
    rings, outer = layer.features, np.arange(len(layer.features))
    follows = (np.diff(rings.numbers) == 0) & (layer.dimension[1:] == 2) & (layer.dimension[:-1] == 2)
    for i in (np.flatnonzero(follows) + 1).tolist():
        if _is_inside(rings.vertices(i), rings.vertices(outer[i - 1])):
            outer[i] = outer[i - 1]
    return outer


def _is_inside(ring: Floats, outer: Floats) -> bool:
    """Try the middles of a few sides, since a hole may touch its polygon at a corner."""
    x, y = ((ring[:-1] + ring[1:]) / 2)[:5].T[:, :, None]
    (x0, y0), (x1, y1) = outer[:-1].T, outer[1:].T
    cut_x = x0 + (y - y0) * (x1 - x0) / np.where((y0 > y) != (y1 > y), y1 - y0, np.nan)
    return bool(((cut_x > x).sum(axis=1) % 2).all())


def _areas_m2(rings: Features) -> Floats:
    owner = rings.owner
    x, y = (rings.xy - rings.xy[rings.offsets[owner]]).T
    return np.abs(np.bincount(owner[1:], x[:-1] * y[1:] - x[1:] * y[:-1], len(rings))) / 2
