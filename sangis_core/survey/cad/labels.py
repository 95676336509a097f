"""Levels that a flat drawing gives only as texts: beside points, or on contours."""

import re

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats, Ints
from sangis_core.survey.cad.drawing import Drawing
from sangis_core.survey.terrain import even_probes

_LEVEL = re.compile(
    r"[(+x×]?\s*(?:(?:cota|ct|tn|z|h|el|elev|alt)\.?\s*[=:]?\s*)?"
    r"([+-]?(?:\d{1,4}|\d\.\d{3}(?=,)))(?:[.,](\d{1,4}))?\s*m?\)?",
    re.IGNORECASE,
)
_REACH_LETTERS, _LEAST_REACH_M = 6, 1.5
"""How far a label stands from its point: in heights of its letters, or at least."""
_ON_LINE_LETTERS = 1.5
_CONTOUR_STEP_M = 0.5
_MOST_STEPS = 2000


def level_in(text: str, *, whole: bool = False) -> float:
    """Return the one level that a text states. A number with no decimals is a point's name, unless ``whole``.

    >>> [level_in(text) for text in ("598,25", "P12\\nZ=1.023,4\\nMF", "12", "12.5 x 30.0")]
    [598.25, 1023.4, nan, nan]
    """
    lines = (_LEVEL.fullmatch(line.strip()) for line in text.splitlines())
    found = [
        float(f"{each[1].replace('.', '')}.{each[2] or 0}") for each in lines if each and (whole or each[2])
    ]
    return found[0] if len(found) == 1 else np.nan


def pair_with_points(labels: Drawing, xy: Floats) -> tuple[Ints, Ints]:
    """Return the labels that belong to a point, and their points.

    A program puts every label at one offset from its point, and in a crowd that may be nearer to another.
    """
    if not (len(labels) and len(xy)):
        return np.empty(0, int), np.empty(0, int)
    places, tree = labels.first[:, :2], cKDTree(xy)
    reach_m = np.maximum(_REACH_LETTERS * labels.height, _LEAST_REACH_M)
    distance_m, nearest = tree.query(places, np.arange(min(4, len(xy))) + 1)
    if not len(offsets := (places[:, None] - xy[nearest])[distance_m <= reach_m[:, None]]):
        return np.empty(0, int), np.empty(0, int)
    distinct, counts = np.unique(offsets.round(1), axis=0, return_counts=True)
    usual = distinct[counts.argmax()] if counts.max() > max(len(places) / 4, 1) else np.zeros(2)
    distance_m, point = tree.query(places - usual)
    label = np.argsort(distance_m, kind="stable")
    label = label[distance_m[label] <= reach_m[label]]
    label = label[np.unique(point[label], return_index=True)[1]]
    return label, point[label]


def contour_levels(lines: Drawing, labels: Drawing) -> Floats:
    """Return the level that is written on each line; NaN where there is none, or two that differ."""
    values = np.array([level_in(text, whole=True) for text in labels.text], float)
    labels, values = labels.only(np.isfinite(values)), values[np.isfinite(values)]
    low, high = np.full(len(lines), np.inf), np.full(len(lines), -np.inf)
    if len(labels) and len(lines):
        start = np.flatnonzero(np.diff(lines.owner) == 0)
        xy, step = lines.xyz[:, :2], lines.xyz[start + 1, :2] - lines.xyz[start, :2]
        segment, fraction = even_probes(np.minimum(np.hypot(*step.T) / _CONTOUR_STEP_M, _MOST_STEPS))
        places = np.concatenate([xy, xy[start[segment]] + step[segment] * fraction[:, None]])
        distance_m, place = cKDTree(places, balanced_tree=False).query(labels.first[:, :2])
        on = distance_m <= _ON_LINE_LETTERS * labels.height + _CONTOUR_STEP_M / 2
        line = np.append(lines.owner, lines.owner[start[segment]])[place[on]]
        np.minimum.at(low, line, values[on])
        np.maximum.at(high, line, values[on])
    return np.where(low == high, low, np.nan)
