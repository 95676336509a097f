"""Ground levels from contours and spot heights, on a triangulated surface."""

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.survey import limits
from sangis_core.survey.terrain.probing import even_probes

_PROBE_SPACING_M = 1.0
_CONTOUR_SPACING_M = 5.0
_GAP_M, _GAP_SPACINGS = 100.0, 5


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

    def edges(self) -> Ints:
        """Return the two ends of each side of a triangle, once."""
        mesh = self._surface.tri
        triangle, corner = np.nonzero(mesh.neighbors < np.arange(len(mesh.neighbors))[:, None])
        return np.stack([mesh.simplices[triangle, (corner + step) % 3] for step in (1, 2)])

    def unsurveyed_m(self, xy: Floats) -> Floats:
        """Return the distance to the nearest point, where that is far past the usual spacing; else 0."""
        mesh, local = self._surface.tri, xy - self._origin
        triangle = mesh.find_simplex(local)
        distance_m = np.linalg.norm(mesh.points[mesh.simplices[triangle]] - local[:, None], axis=2).min(
            axis=1
        )
        corners = mesh.points[mesh.simplices[:: len(mesh.simplices) // 10_000 + 1]]
        usual_m = np.median(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1))
        return np.where((triangle >= 0) & (distance_m > max(_GAP_M, _GAP_SPACINGS * usual_m)), distance_m, 0)


def densify(xyz: Floats, offsets: Ints, source: str) -> tuple[Floats, Ints]:
    """Return the vertices with a level, more so that no triangle spans a line, and the feature of each."""
    feature = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    starts = np.flatnonzero(np.diff(feature) == 0)
    step = xyz[starts + 1] - xyz[starts]
    intervals = np.where(np.isnan(step[:, 2]), 0, np.hypot(step[:, 0], step[:, 1]) / _CONTOUR_SPACING_M)
    intervals[~(intervals < limits.LONGEST_STEP_M / _CONTOUR_SPACING_M)] = 0  # a vertex that strayed
    limits.hold(source, len(xyz) + np.floor(intervals).sum(), limits.TERRAIN_POINTS)
    if len(starts):
        segment, fraction = even_probes(intervals)
        xyz = np.concatenate([xyz, xyz[starts[segment]] + step[segment] * fraction[:, None]])
        feature = np.append(feature, feature[starts[segment]])
    known = ~np.isnan(xyz[:, 2])
    return (xyz, feature) if known.all() else (xyz[known], feature[known])


def cell_numbers(xyz: Floats, cell_m: float) -> Ints:
    """Return a number for the square of a grid that each point lies in."""
    column, row = (np.floor(xyz[:, axis] / cell_m).astype(np.int64) for axis in (0, 1))
    return (column << 32) + row


def one_per_cell(xyz: Floats, cell_m: float) -> Ints:
    """Return the first point in each square of a grid."""
    return np.unique(cell_numbers(xyz, cell_m), return_index=True)[1]
