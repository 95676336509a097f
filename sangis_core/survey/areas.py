"""Stand for each building, block or census area by points that share it evenly."""

import numpy as np

from sangis_core.arrays import Floats, Ints, expand, offsets_of
from sangis_core.survey.layer_reader import Layer
from sangis_core.survey.model import Features

_ONE_POINT_M = 40.0
_POINTS_ACROSS = 10, 100
_SPACING_M = 25.0


def to_points(layer: Layer) -> Features:
    """Return one feature for each of the layer's: a small one's centre, or a grid inside a large one."""
    parts = layer.features
    _numbers, first, of_part = np.unique(parts.numbers, return_index=True, return_inverse=True)
    owner, count = of_part[parts.owner], len(first)
    low, high = np.full((count, 2), np.inf), np.full((count, 2), -np.inf)
    np.minimum.at(low, owner, parts.xy)
    np.maximum.at(high, owner, parts.xy)
    size_m, on_ring = (high - low).max(axis=1), layer.dimension[parts.owner] == 2

    edges = np.flatnonzero((np.diff(parts.owner) == 0) & (on_ring & (size_m[owner] > _ONE_POINT_M))[:-1])
    across = np.clip(np.ceil(size_m / _SPACING_M), *_POINTS_ACROSS)
    step = np.maximum(high - low, 1e-6) / across[:, None]
    grid = (parts.xy - low[owner]) / step[owner] - 0.5
    area, cell = _cells_inside(grid[edges], grid[edges + 1], owner[edges])

    group = np.concatenate([area, owner[~on_ring]])
    missed = np.flatnonzero(np.bincount(group, minlength=count) == 0)
    xy = np.concatenate([low[area] + (cell + 0.5) * step[area], parts.xy[~on_ring], (low + high)[missed] / 2])
    group = np.concatenate([group, missed])
    fields = {name: values[first] for name, values in parts.fields.items()}
    xy = xy[np.argsort(group, kind="stable")]
    return Features(parts.source, xy, offsets_of(np.bincount(group)), fields, parts.numbers[first])


def _cells_inside(start: Floats, end: Floats, area: Ints) -> tuple[Ints, Floats]:
    """Return the points with whole coordinates inside each area's edges, by the even-odd rule.

    >>> corners = np.array([[-0.5, -0.5], [1.5, -0.5], [1.5, 0.5], [-0.5, 0.5]])
    >>> _cells_inside(corners, np.roll(corners, -1, axis=0), np.zeros(4, int))[1].astype(int).tolist()
    [[0, 0], [1, 0]]
    """
    first_row, last_row = np.ceil(np.sort([start[:, 1], end[:, 1]], axis=0))
    edge, place = expand((last_row - first_row).astype(int))
    row, along = first_row[edge] + place, (end - start)[edge]
    x = start[edge, 0] + (row - start[edge, 1]) * along[:, 0] / along[:, 1]
    enters, leaves = np.lexsort([x, row, area[edge]]).reshape(-1, 2).T
    span, place = expand((np.ceil(x[leaves]) - np.ceil(x[enters])).astype(int))
    return area[edge[enters[span]]], np.column_stack([np.ceil(x[enters[span]]) + place, row[enters[span]]])
