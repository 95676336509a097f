"""Snap the drawn lines together and cut them into straight stretches."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats, Ints, expand, offsets_of
from sangis_core.survey.model import Features


@dataclass(frozen=True)
class Segments:
    """Straight pieces of the drawn lines, in an order that depends on their coordinates alone."""

    xy: Floats
    up: Ints
    down: Ints
    length_m: Floats
    feature: Ints
    part: Ints
    """The piece's place in its line, from 0; -1 when it is the whole line."""
    fields: dict[str, NDArray[Any]]
    added_between: Ints
    """The last nodes were added for spacing. These are the two drawn nodes that each lies between."""


def snap(xy: Floats, tolerance_m: float) -> tuple[Floats, Ints]:
    """Return the distinct places, in order of x and y, and the place of each point.

    Points within the tolerance of each other move to where most of them already are.
    """
    distinct, place, uses = np.unique(xy[:, 0] + 1j * xy[:, 1], return_inverse=True, return_counts=True)
    places = np.column_stack([distinct.real, distinct.imag])
    pairs = cKDTree(places).query_pairs(tolerance_m, output_type="ndarray")
    links = coo_matrix((np.ones(len(pairs)), pairs.T), shape=(len(places),) * 2)
    cluster = connected_components(links, directed=False)[1]
    ranked = np.lexsort([-uses, cluster])
    kept = ranked[np.unique(cluster[ranked], return_index=True)[1]]
    return places[kept], cluster[place]


def cut(lines: Features, tolerance_m: float, max_spacing_m: float) -> Segments:
    """Put a manhole at every vertex, and more at equal steps where new pipe runs too far without one."""
    xy, node = snap(lines.xy, tolerance_m)
    owner = lines.owner
    start = np.flatnonzero((owner[:-1] == owner[1:]) & (node[:-1] != node[1:]))
    used, ends = np.unique(np.concatenate([node[start], node[start + 1]]), return_inverse=True)
    xy, (up, down), feature = xy[used], np.split(ends, 2), owner[start]

    length_m = np.hypot(*(xy[down] - xy[up]).T)
    existing = lines.fields["existing"] | (lines.fields["stage"] == 0)
    parts = np.where(existing[feature], 1, np.ceil(length_m / max_spacing_m - 1e-6)).astype(int)
    parts = np.maximum(parts, 1)
    by_place = np.lexsort([down, up])
    first_added = np.empty(len(up), int)
    first_added[by_place] = len(xy) + offsets_of(parts[by_place] - 1)[:-1]
    rank, step = expand(parts[by_place] - 1)
    cuts = by_place[rank]
    added_xy = xy[up[cuts]] + (xy[down[cuts]] - xy[up[cuts]]) * ((step + 1) / parts[cuts])[:, None]
    added_between = np.column_stack([up[cuts], down[cuts]])

    whole, step = expand(parts)
    up = np.where(step == 0, up[whole], first_added[whole] + step - 1)
    down = np.where(step == parts[whole] - 1, down[whole], first_added[whole] + step)
    feature, length_m = feature[whole], (length_m / parts)[whole]
    counts = np.bincount(feature, minlength=len(lines))
    part = np.where(counts[feature] == 1, -1, expand(counts)[1])
    fields = _share_fields(lines, feature, part, length_m) | {"existing": existing[feature]}

    order = np.lexsort([down, up])
    pieces = (values[order] for values in (up, down, length_m, feature, part))
    fields = {name: values[order] for name, values in fields.items()}
    up, down, length_m, feature, part = pieces
    return Segments(np.concatenate([xy, added_xy]), up, down, length_m, feature, part, fields, added_between)


def _share_fields(lines: Features, feature: Ints, part: Ints, length_m: Floats) -> dict[str, NDArray[Any]]:
    """Give each piece its line's values. What belongs to an end of the line goes to that piece alone."""
    fields = {name: values[feature] for name, values in lines.fields.items()}
    first, last = part <= 0, np.append(part[1:] <= 0, True)[: len(part)]
    fields["dry_head"] &= first
    for name in ("point_initial_ls", "point_final_ls"):
        fields[name] = np.where(first, fields[name], np.nan)

    top, bottom = fields["invert_up_m"], fields["invert_down_m"]
    total_m = np.bincount(feature, length_m, len(lines))
    end_m = np.cumsum(length_m) - (np.cumsum(total_m) - total_m)[feature]
    slope = (top - bottom) / total_m[feature]
    fields["invert_up_m"] = np.where(first, top, top - slope * (end_m - length_m))
    fields["invert_down_m"] = np.where(last, bottom, top - slope * end_m)
    return fields
