"""Whether a group of levels lies on the same surface as those already taken for ground."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import Delaunay, QhullError, cKDTree

from sangis_core.arrays import Floats
from sangis_core.survey.cad.levels import Form, Group
from sangis_core.survey.terrain import densify, one_per_cell

_MOST_POINTS = 30_000
_CELL_M = 10.0
_NOISE_M = 0.5
"""Two surveys of the same ground differ by less. A pipe or a roof differs by more."""
_GAP_SLOPE, _OUTSIDE_SLOPE = 0.03, 0.3
"""How far the ground may stray for each metre from the nearest known point: among them, and beyond them."""
_ROUGH_SLOPE = 0.8
_ENOUGH = 8
"""The comparisons that can show a steady offset."""


@dataclass(frozen=True)
class Sample:
    """Points spread over a group, few enough to triangulate quickly."""

    group: Group
    xyz: Floats

    @cached_property
    def cells(self) -> int:
        """A measure of the area that it describes."""
        return len(one_per_cell(self.xyz, _CELL_M))

    @cached_property
    def is_rough(self) -> bool:
        """Tell numbers that are no surface, such as lots' measures or the stray Z of a flat drawing."""
        if (mesh := _mesh(self.xyz)) is None:
            return True
        step = self.xyz[mesh.simplices] - self.xyz[np.roll(mesh.simplices, 1, axis=1)]
        slope = (np.abs(step[..., 2]) / np.hypot(step[..., 0], step[..., 1]))[step[..., 2] != 0]
        return bool(len(slope) and np.median(slope) > _ROUGH_SLOPE)


@dataclass(frozen=True)
class Comparison:
    differs: bool
    overlaps: bool
    offset_m: float
    """The usual height of the group over the ground."""
    xy: Floats
    """A place where that shows."""


def sample_of(group: Group, source: str) -> Sample:
    drawing = group.drawing
    is_mesh = group.form == Form.FACES
    xyz = (
        drawing.xyz[~np.isnan(drawing.xyz[:, 2])]
        if is_mesh
        else densify(drawing.xyz, drawing.offsets, source)[0]
    )
    return Sample(group, _thinned(xyz))


def _thinned(xyz: Floats) -> Floats:
    cell_m = 0.25
    while len(xyz := xyz[one_per_cell(xyz, cell_m)]) > _MOST_POINTS:
        cell_m *= 2
    return xyz


def _mesh(xyz: Floats) -> Delaunay | None:
    try:
        return Delaunay(xyz[:, :2] - xyz[0, :2])
    except (QhullError, ValueError):
        return None


class Surface:
    """The ground so far."""

    def __init__(self, samples: list[Sample]) -> None:
        self._xyz = _thinned(np.concatenate([sample.xyz for sample in samples]))
        self._mesh, self._tree = _mesh(self._xyz), cKDTree(self._xyz[:, :2])
        self._interval_m = min(filter(None, (sample.group.interval_m for sample in samples)), default=0.0)

    def compare(self, sample: Sample) -> Comparison:
        xy, z = sample.xyz[:, :2], sample.xyz[:, 2]
        distance_m, nearest = self._tree.query(xy)
        over_m = z - self._xyz[nearest, 2]
        allowed_m = _NOISE_M + self._interval_m + _OUTSIDE_SLOPE * distance_m
        inside, steady = np.zeros(len(xy), bool), False
        if self._mesh is not None:
            triangle = self._mesh.find_simplex(local := xy - self._xyz[0, :2])
            inside = triangle >= 0
            corners, affine = (
                self._xyz[self._mesh.simplices[triangle[inside]], 2],
                self._mesh.transform[triangle[inside]],
            )
            weights = np.einsum("ijk,ik->ij", affine[:, :2], local[inside] - affine[:, 2])
            over_m[inside] = (
                z[inside] - corners[:, 2] - (weights * (corners[:, :2] - corners[:, 2:])).sum(axis=1)
            )
            # Contours say nothing of a summit or a hollow inside the last ring.
            rise_m = np.ptp(corners, axis=1)
            doubt_m = np.where(rise_m > 0, rise_m / 2, self._interval_m)
            allowed_m[inside] = _NOISE_M + doubt_m + _GAP_SLOPE * distance_m[inside]
            steady = _is_steady(over_m[inside][rise_m > 0], max(_NOISE_M, self._interval_m / 3))
        judged = inside if inside.sum() >= min(_ENOUGH, len(xy) / 2) else np.ones(len(xy), bool)
        off = np.abs(over_m[judged]) > allowed_m[judged]
        usual = np.flatnonzero(judged)[np.argsort(over_m[judged])[judged.sum() // 2]]
        return Comparison(steady or off.mean() > 1 / 3, bool(inside.any()), float(over_m[usual]), xy[usual])


def _is_steady(over_m: Floats, least_m: float) -> bool:
    """Tell whether nearly all lie on one side by about as much, as inverts or another datum do."""
    if len(over_m) < _ENOUGH:
        return False
    low, middle, high = np.percentile(over_m, [10, 50, 90])
    return bool(abs(middle) > least_m and min(low / middle, high / middle) > 1 / 3)
