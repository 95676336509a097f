"""Leave out the buildings, lots and houses that a layout does not serve.

The design gives each to any collector within reach, so those past the boundary or in a hollow that is left
for on-site treatment would still be counted and connected.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints, texts
from sangis_core.connections import Lots
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.project import Project
from sangis_core.survey import Features, Survey, compat, fields, original_shapes

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


def only_served(survey: Survey, serves: Callable[[Floats], Flags]) -> Survey:
    """Keep each feature that has a point which is served. Lots count only where there are no buildings."""
    kept: dict[str, Any] = {}
    for key, parts_key in (("buildings", "building_parts"), ("houses", "house_parts")):
        if layer := getattr(survey, key):
            numbers, parts = layer.numbers[layer.owner][serves(layer.xy)], getattr(survey, parts_key)
            if len(numbers) or key == "houses":  # with no building left, the network says what is wrong
                kept |= {key: _kept(layer, numbers), parts_key: parts and _kept(parts, numbers)}
    if (lots := survey.lots) and not survey.buildings:
        areas = Lots(lots)
        kept["lots"] = _kept(lots, lots.numbers[areas.first_ring][serves(areas.middles())])
    return replace(survey, **kept)


def _kept(layer: Features, numbers: Ints) -> Features | None:
    return layer.take(np.flatnonzero(np.isin(layer.numbers, numbers))) if len(numbers) else None


def with_homes_of(project: Project, read: Survey, served: Survey) -> tuple[Project, list[Finding]]:
    """Return the project with a copy of the served part of each layer that has lost features."""
    layers, given, findings = dict(project.layers), project.settings.input, []
    for key in ("buildings", "houses", "lots"):
        whole, part = getattr(read, key), getattr(served, key)
        if not whole or not len(left := np.setdiff1d(whole.numbers, part.numbers if part else [])):
            continue
        layers.pop(key, None)
        layers |= {key: _copy(project, key, part)} if part else {}
        unset: dict[str, Any] = {key: None}
        given = replace(given, fields=replace(given.fields, **unset), **unset)
        message = _(
            "Features outside the boundary, or left for on-site treatment: {count}. They are not counted or "
            "connected. The new project has a copy of the others, and no longer reads this layer.",
            count=len(left),
        )
        findings.append(Finding("homes_left_out", "note", whole.source, message, len(left)))
    return replace(project, layers=layers, settings=replace(project.settings, input=given)), findings


def _copy(project: Project, key: str, part: Features) -> "GeoDataFrame":
    """Return some features with their own shapes, and their fields as they were read, under our names."""
    numbers, first = np.unique(part.numbers, return_index=True)
    shapes = original_shapes(project, key, numbers)
    values = {column.name: part.fields[column.name][first] for column in fields.LAYER_FIELDS[key]}
    values["id"] = texts(own or str(number) for own, number in zip(values["id"], numbers, strict=True))
    filled = {
        name: cells for name, cells in values.items() if cells.dtype != float or not np.isnan(cells).all()
    }
    return compat.make_frame(filled, shapes.values, shapes.crs)
