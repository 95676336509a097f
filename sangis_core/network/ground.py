"""Ground levels at manholes and along pipes."""

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.network.model import Ground
from sangis_core.network.segments import Segments
from sangis_core.survey import Terrain

_SEGMENTS_AT_ONCE = 20_000


def node_levels(segments: Segments, surveyed_m: Floats, terrain: Terrain | None) -> tuple[Floats, Ints]:
    """Return each node's ground, and the added nodes whose ground had to be taken from their neighbours."""
    levels = surveyed_m.copy()
    if terrain is not None:
        levels = np.where(np.isnan(levels), terrain.levels(segments.xy), levels)
    first_added = len(levels) - len(segments.added_between)
    guessed = first_added + np.flatnonzero(np.isnan(levels[first_added:]))
    a, b = segments.added_between[guessed - first_added].T
    xy = segments.xy
    fraction = np.hypot(*(xy[guessed] - xy[a]).T) / np.hypot(*(xy[b] - xy[a]).T)
    levels[guessed] = levels[a] + (levels[b] - levels[a]) * fraction
    return levels, guessed


def ground_along(
    terrain: Terrain | None, xy: Floats, level_m: Floats, up: Ints, down: Ints, length_m: Floats
) -> tuple[Ground, Ints]:
    """Return the ground inside straight segments, and the segments in which the terrain has a gap.

    A surveyed level wins over the terrain, so the terrain is shifted to meet the levels at both ends.
    """
    if terrain is None:
        return Ground(np.empty(0, int), np.empty(0), np.empty(0)), np.empty(0, int)
    shift_m = np.nan_to_num(level_m - terrain.levels(xy))
    found, gaps = [], []
    for first in range(0, len(up), _SEGMENTS_AT_ONCE):
        a, b = up[first : first + _SEGMENTS_AT_ONCE], down[first : first + _SEGMENTS_AT_ONCE]
        segment, fraction = terrain.probes(xy[a], xy[b])
        levels = terrain.levels(xy[a][segment] + (xy[b] - xy[a])[segment] * fraction[:, None])
        levels += shift_m[a][segment] + (shift_m[b] - shift_m[a])[segment] * fraction
        known, segment = ~np.isnan(levels), segment + first
        found.append((segment[known], (fraction * length_m[segment])[known], levels[known]))
        gaps.append(np.unique(segment[~known]))
    return Ground(*(np.concatenate(part) for part in zip(*found, strict=True))), np.concatenate(gaps)
