"""All that has a level in a drawing, in groups of one layer and one form."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Flags, Floats
from sangis_core.i18n import N_, _, number
from sangis_core.survey.cad import labels, names
from sangis_core.survey.cad.drawing import MARKS, Drawing, Kind, joined
from sangis_core.survey.cad.layers import some
from sangis_core.survey.features import zero_is_blank
from sangis_core.survey.fields import HIGHEST_M, LOWEST_M
from sangis_core.tables import Column

_SAME_M = 0.005
_SYMBOL_M = 3.0
"""A line that fits in a square this wide is part of a symbol, or of a contour that was exploded."""
_PIECES_PER_LEVEL = 10
_MOST_CORNERS = 16
_SQUARE = 0.1
"""The cosine within which a corner is a right angle."""
_STRAYED_M = 200_000
_WALL_SHARE = 0.2
_REPEAT_M, _ROUNDING_M = 10.0, 0.06
"""A label this near to a point, and to its level, says nothing new."""


class Form(Enum):
    CONTOURS = N_("level lines")
    LABELLED_CONTOURS = N_("lines with the level in a text")
    POINTS = N_("points")
    LABELLED_POINTS = N_("points with the level in a text")
    FACES = N_("faces of a mesh")
    SLOPING = N_("3D lines")
    TEXTS = N_("texts alone")
    SYMBOLS = N_("symbols and outlines")


@dataclass(frozen=True)
class Group:
    form: Form
    drawing: Drawing
    """With its level as the Z of each vertex, or NaN."""
    label_layer: str | None = None

    @cached_property
    def layers(self) -> list[str]:
        return list(dict.fromkeys([*self.drawing.layers, *filter(None, [self.label_layer])]))

    @cached_property
    def levels(self) -> Floats:
        """The distinct ones, in order."""
        z = self.drawing.xyz[:, 2]
        return np.unique(z[~np.isnan(z)].round(2))

    @cached_property
    def interval_m(self) -> float:
        """The step between contours; 0 for anything else, and for levels that keep no step."""
        if self.form not in (Form.CONTOURS, Form.LABELLED_CONTOURS) or len(self.levels) < 3:
            return 0.0
        steps, counts = np.unique(np.diff(self.levels).round(2), return_counts=True)
        return float(steps[counts.argmax()]) if counts.max() >= max(2, counts.sum() / 2) else 0.0

    def __str__(self) -> str:
        return _(
            "{layers} ({form}: {count}; {low} to {high} m)",
            layers=some(self.layers),
            form=_(self.form.value),
            count=len(self.drawing),
            low=number(self.levels[0], 2),
            high=number(self.levels[-1], 2),
        )


def groups_of(drawing: Drawing, column: Column, named: list[str]) -> list[Group]:
    """Return what has levels. ``column`` finds the attribute that holds a block's level."""
    drawing = _with_levels(drawing, column)
    known = np.bincount(drawing.owner, ~np.isnan(drawing.xyz[:, 2]), len(drawing)) > 0
    texts = drawing.only(drawing.kind == Kind.TEXT)
    marks = np.isin(drawing.kind, MARKS)
    groups = list(_from_texts(texts, drawing.only(marks & ~known), drawing.only(marks & known), named))
    for layer in drawing.layers:
        here = (drawing.layer == layer) & (drawing.kind != Kind.TEXT)
        own = list(_forms(drawing.only(here & known)))
        if layer in named or names.suggests_ground(layer):
            own = _with_flat_lines(own, drawing.only(here & ~known & (drawing.kind == Kind.LINE)), texts)
        groups += own
    return _pooled([group for group in groups if len(group.drawing)])


def _with_levels(drawing: Drawing, column: Column) -> Drawing:
    """Zero is what a CAD program gives to all that has no level. An attribute is what the user sees."""
    z = drawing.xyz[:, 2].copy()
    tags: dict[tuple[str, ...], str | None] = {}
    for entity, values in enumerate(drawing.attributes.tolist()):
        if values:
            if (key := tuple(values)) not in tags:
                tags[key] = column.find(key)
            if (tag := tags[key]) and np.nan_to_num(level := labels.level_in(values[tag], whole=True)):
                z[drawing.offsets[entity] : drawing.offsets[entity + 1]] = level
    z[~((np.abs(z) > _SAME_M) & (z > LOWEST_M) & (z < HIGHEST_M))] = np.nan
    z[_have_strayed(drawing)] = np.nan
    return _at(drawing, z)


def _have_strayed(drawing: Drawing) -> Flags:
    """Tell the vertices that lie far from all else with a level, as one that was snapped to the origin."""
    xy = drawing.xyz[:, :2]
    if not (levelled := np.abs(drawing.xyz[:, 2]) > _SAME_M).any():
        return np.zeros(len(xy), bool)
    return levelled & ~(np.abs(xy - np.median(xy[levelled], axis=0)).max(axis=1) < _STRAYED_M)


def _at(drawing: Drawing, z: Floats) -> Drawing:
    return replace(drawing, xyz=np.column_stack([drawing.xyz[:, :2], z]))


def _forms(drawing: Drawing) -> Iterator[Group]:
    """Part one layer's entities, which all have a level."""
    if not len(drawing):
        return
    starts, line = drawing.offsets[:-1], drawing.kind == Kind.LINE
    size = np.maximum.reduceat(drawing.xyz, starts) - np.minimum.reduceat(drawing.xyz, starts)
    level, small = line & (size[:, 2] <= 2 * _SAME_M), line & (size[:, :2].max(axis=1) < _SYMBOL_M)
    z = drawing.first[:, 2].round(2)
    contour = level & ~small & ~_are_boxes(drawing)
    pieces = level & small
    if pieces.sum() >= _PIECES_PER_LEVEL * len(np.unique(z[pieces])):
        contour |= pieces
    contour |= pieces & np.isin(z, z[contour])
    sloping, faces = line & ~level & (size[:, :2].max(axis=1) > _SAME_M), drawing.kind == Kind.FACE
    if faces.any() and _are_walls(drawing.only(faces)).mean() > _WALL_SHARE:
        faces[:] = False
    points = np.isin(drawing.kind, MARKS)
    forms = {Form.CONTOURS: contour, Form.SLOPING: sloping, Form.FACES: faces, Form.POINTS: points}
    forms[Form.SYMBOLS] = ~(contour | sloping | faces | points)
    yield from (Group(form, drawing.only(kept)) for form, kept in forms.items() if kept.any())


def _are_boxes(drawing: Drawing) -> Flags:
    """Tell the closed lines whose corners are mostly square: buildings, lots and frames."""
    boxes = drawing.closed & (np.diff(drawing.offsets) <= _MOST_CORNERS + 1)
    for entity in np.flatnonzero(boxes).tolist():
        sides = np.diff(drawing.xyz[drawing.offsets[entity] : drawing.offsets[entity + 1], :2], axis=0)
        sides /= np.maximum(np.hypot(*sides.T), 1e-9)[:, None]
        boxes[entity] = (np.abs((sides * np.roll(sides, 1, axis=0)).sum(axis=1)) < _SQUARE).mean() > 0.7
    return boxes


def _are_walls(faces: Drawing) -> Flags:
    a, b, c = (faces.xyz[np.minimum(faces.offsets[:-1] + i, faces.offsets[1:] - 1)] for i in range(3))
    normal = np.cross(b - a, c - a)
    return np.abs(normal[:, 2]) < _SQUARE * np.linalg.norm(normal, axis=1)


def _with_flat_lines(groups: list[Group], flat: Drawing, texts: Drawing) -> list[Group]:
    """Give a ground layer's lines at zero their level: the shore's, or the one that is written on them."""
    if not len(flat := flat.only(~_are_boxes(flat))):
        return groups
    for place, group in enumerate(groups):
        if group.form == Form.CONTOURS:
            shore = group.interval_m and np.abs(group.levels).min() <= group.interval_m + _SAME_M
            if shore and not zero_is_blank(group.levels) and not _crosses(flat, group):
                whole = joined([group.drawing, _at(flat, np.zeros(len(flat.xyz)))])
                return [*groups[:place], Group(Form.CONTOURS, whole), *groups[place + 1 :]]
            return groups
    levels = labels.contour_levels(flat, texts)
    written = Group(Form.LABELLED_CONTOURS, _at(flat, levels[flat.owner]).only(np.isfinite(levels)))
    return [*groups, written] if written.interval_m else groups


def _crosses(flat: Drawing, contours: Group) -> bool:
    """The contour at zero has only the next one beside it. Streets that were left at zero have any."""
    nearest = cKDTree(contours.drawing.xyz[:, :2]).query(flat.xyz[:, :2])[1]
    return bool((np.abs(contours.drawing.xyz[nearest, 2]) > contours.interval_m + _SAME_M).mean() > 0.1)


def _from_texts(texts: Drawing, bare: Drawing, levelled: Drawing, named: list[str]) -> Iterator[Group]:
    """Yield each layer's texts that state levels: at the ``bare`` points beside them, or where they stand."""
    values = np.array([labels.level_in(text) for text in texts.text], float)
    texts = _at(texts, values).only((values > LOWEST_M) & (values < HIGHEST_M) & (values != 0))
    if len(levelled) and len(texts):
        scale = 1, 1, _REPEAT_M / _ROUNDING_M
        repeats = cKDTree(levelled.first * scale).query(texts.first * scale)[0] <= _REPEAT_M
        texts = texts.only(~repeats)
    for layer in texts.layers:
        own = texts.only(texts.layer == layer)
        points = bare.only(bare.on(named)) if named and layer not in named else bare
        label, point = labels.pair_with_points(own, points.first[:, :2])
        if 2 * len(label) > len(own):
            yield Group(Form.LABELLED_POINTS, _at(points.only(point), own.first[label, 2]), layer)
        else:
            yield Group(Form.TEXTS, own)


def _pooled(groups: list[Group]) -> list[Group]:
    """Some programs give each contour a layer of its own, with the level in its name."""
    families: dict[str, list[Group]] = {}
    for group in groups:
        if group.form == Form.CONTOURS and len(group.levels) == 1 and group.layers != ["0"]:
            families.setdefault(re.sub(r"[\d.,_-]+", "", group.layers[0]), []).append(group)
    for family in families.values():
        if (pool := Group(Form.CONTOURS, joined([each.drawing for each in family]))).interval_m:
            groups = [pool, *(group for group in groups if not any(group is each for each in family))]
    return groups
