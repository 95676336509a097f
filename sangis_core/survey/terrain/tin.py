"""Ground levels from contours and spot heights, on a triangulated surface."""

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.survey import limits
from sangis_core.survey.terrain.probing import even_probes

_PROBE_SPACING_M = 1.0
_CONTOUR_SPACING_M = 5.0


class TinTerrain:
    """Linear on each triangle, and unknown outside the points' hull."""

    def __init__(self, xyz: Floats, source: str) -> None:
        from scipy.interpolate import LinearNDInterpolator
        from scipy.spatial import QhullError

        self.xyz, self._origin = xyz, xyz[:1, :2]
        try:
            self._surface = LinearNDInterpolator(xyz[:, :2] - self._origin, xyz[:, 2])
        except (QhullError, ValueError) as error:
            message = _("{file}: a terrain needs three levels that are not in one line.", file=source)
            raise InputError(message) from error

    def levels(self, xy: Floats) -> Floats:
        return self._surface(xy - self._origin)

    def probes(self, start: Floats, end: Floats) -> tuple[Ints, Floats]:
        return even_probes(np.hypot(*(end - start).T) / _PROBE_SPACING_M)


def densify(xyz: Floats, offsets: Ints, source: str) -> Floats:
    """Return the vertices that have a level, and more along contours so that no triangle spans one."""
    starts = np.setdiff1d(np.arange(len(xyz)), offsets[1:] - 1, assume_unique=True)
    step = xyz[starts + 1] - xyz[starts]
    intervals = np.where(np.isnan(step[:, 2]), 0, np.hypot(step[:, 0], step[:, 1]) / _CONTOUR_SPACING_M)
    limits.hold(source, len(xyz) + np.floor(intervals).sum(), limits.TERRAIN_POINTS)
    segment, fraction = even_probes(intervals)
    xyz = np.concatenate([xyz, xyz[starts[segment]] + step[segment] * fraction[:, None]])
    return xyz[~np.isnan(xyz[:, 2])]
