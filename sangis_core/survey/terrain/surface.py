"""One triangulated surface from the points of every vector file, less those that are far or wrong."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats, Ints, offsets_of
from sangis_core.i18n import N_, _
from sangis_core.survey import limits
from sangis_core.survey.model import Features, Log
from sangis_core.survey.terrain.outliers import DOUBTFUL, IMPOSSIBLE, Outlier, find_outliers
from sangis_core.survey.terrain.probing import even_probes
from sangis_core.survey.terrain.tin import TinTerrain, cell_numbers, one_per_cell

_ALL_KEPT = 200_000
"""Up to this many points, thinning would save little."""
_POINTS_IN_CELL = 4
_NEAR_CELLS = 3
_ROUNDS = 5
_MOST_REPORTED = 50
_LEFT_OUT = N_(
    "A level of {level:.2f} m, where the ground around is at about {around:.2f} m, was left out of the "
    "terrain ({what}). Correct or delete it; if it is real, survey more points around it."
)
_KEPT = N_(
    "A level of {level:.2f} m, where the ground around is at about {around:.2f} m, was kept in the "
    "terrain ({what}). Check it."
)


class Heights(NamedTuple):
    """The points that one file gives."""

    source: str
    xyz: Floats
    feature: Ints
    """Of each point: its place in the next two."""
    numbers: Ints
    cad_layers: np.ndarray | None = None

    def describe(self, feature: int) -> str:
        if self.cad_layers is not None:
            return _("CAD layer {name}", name=self.cad_layers[feature])
        return _("feature {number}", number=int(self.numbers[feature]))


def triangulate(files: Sequence[Heights], drawn: Sequence[Features], log: Log) -> TinTerrain:
    """Return the surface. It is at its finest near what is ``drawn``."""
    source, starts = (
        ", ".join(each.source for each in files),
        offsets_of(np.array([len(f.numbers) for f in files])),
    )
    xyz = np.concatenate([each.xyz for each in files]) if files[1:] else files[0].xyz
    feature = np.concatenate([each.feature + start for each, start in zip(files, starts, strict=False)])
    if len(xyz) > _ALL_KEPT and drawn:
        kept = needed(xyz, drawn)
        xyz, feature = xyz[kept], feature[kept]
    limits.hold(source, len(xyz), limits.TRIANGULATED_POINTS)
    order = np.lexsort(xyz.T[::-1])
    xyz, feature = xyz[order], feature[order]
    remarks: list[tuple[str, Outlier, Floats]] = []
    for attempt in range(1, _ROUNDS + 1):
        repeated = np.append(False, np.all(xyz[1:, :2] == xyz[:-1, :2], axis=1))
        terrain = TinTerrain(xyz[~repeated], source)
        points = terrain.xyz, feature[~repeated], terrain.edges()
        wrong = find_outliers(*points, IMPOSSIBLE) if attempt < _ROUNDS else []
        remarks += [(_LEFT_OUT, each, terrain.xyz[each.point]) for each in wrong]
        if not wrong:
            remarks += [(_KEPT, each, terrain.xyz[each.point]) for each in find_outliers(*points, DOUBTFUL)]
            break
        sound = ~np.isin(feature, np.concatenate([each.features for each in wrong]))
        xyz, feature = xyz[sound], feature[sound]
    for message, outlier, place in remarks[:_MOST_REPORTED]:
        file = int(np.searchsorted(starts, outlier.features[0], "right")) - 1
        what = files[file].describe(outlier.features[0] - starts[file])
        what += f", +{len(outlier.features) - 1}" if len(outlier.features) > 1 else ""
        text = _(message, level=place[2], around=outlier.around_m, what=what)
        log.remark("terrain_outlier", "warning", files[file].source, text, place[:2])
    if others := [message for message, _outlier, _place in remarks[_MOST_REPORTED:]]:
        message = _(
            "{count} more levels are far off their neighbours, and {left} of them were left out. "
            "Give a terrain of the bare ground.",
            count=len(others),
            left=others.count(_LEFT_OUT),
        )
        log.remark("terrain_outlier", "warning", source, message)
    _report_doubles(xyz, repeated, source, log)
    return terrain


def _report_doubles(xyz: Floats, repeated: np.ndarray, source: str, log: Log) -> None:
    for i in np.flatnonzero(repeated & (np.diff(xyz[:, 2], prepend=0) > 0.01)).tolist():
        message = _(
            "Two levels at one place, {low:.2f} and {high:.2f} m. The lower was used; delete the wrong one.",
            low=xyz[i - 1, 2],
            high=xyz[i, 2],
        )
        log.remark("levels_disagree", "warning", source, message, xyz[i, :2])


def needed(xyz: Floats, drawn: Sequence[Features]) -> Ints:
    """Return every point near what is drawn, and fewer and fewer of those farther off.

    The far ones only close the triangles of a pipe that passes through a gap.
    """
    cell_m = _cell_m(xyz)
    cells = cell_numbers(xyz, cell_m)
    _cells, first, cell = np.unique(cells, return_index=True, return_inverse=True)
    del cells
    tree = cKDTree(np.concatenate([_along(each, cell_m) for each in drawn]), balanced_tree=False)
    # Any of its points stands for a cell, which is at most one diagonal across.
    rings = tree.query(xyz[first, :2], eps=0.1)[0] / (_NEAR_CELLS * cell_m)
    ring = np.ceil(np.log2(np.maximum(rings, 1))).astype(int)
    kept = [np.flatnonzero((ring == 0)[cell])]
    for number in range(1, ring.max() + 1):
        points = first[ring == number]
        kept.append(points[one_per_cell(xyz[points], cell_m * 2 ** (number - 1))])
    return np.concatenate(kept)


def _cell_m(xyz: Floats) -> float:
    """Return the side of a square that holds a few points, where they are."""
    sample = xyz[np.random.default_rng(0).choice(len(xyz), _ALL_KEPT // 4), :2]
    sample = np.unique(sample, axis=0)
    neighbours = 8
    radius_m = np.median(cKDTree(sample).query(sample[::50], [neighbours + 1])[0])
    return max(float(radius_m * np.sqrt(np.pi * _POINTS_IN_CELL * len(sample) / neighbours / len(xyz))), 0.25)


def _along(features: Features, step_m: float) -> Floats:
    xy, start = features.xy, np.flatnonzero(np.diff(features.owner) == 0)
    step = xy[start + 1] - xy[start]
    length_m = np.minimum(np.hypot(*step.T), limits.LONGEST_STEP_M)
    segment, fraction = even_probes(
        length_m / max(step_m, length_m.sum() / limits.TRIANGULATED_POINTS.number)
    )
    return np.concatenate([xy, xy[start[segment]] + step[segment] * fraction[:, None]])
