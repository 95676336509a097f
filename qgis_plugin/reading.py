"""Which of a layer's fields the core reads as what, found out before any run."""

from __future__ import annotations

from copy import deepcopy
from typing import TYPE_CHECKING

from qgis.core import QgsFeatureRequest, QgsVectorLayer

from .draft import Draft
from .sources import Snapshot, columns_in

if TYPE_CHECKING:
    from sangis_core.workbench import Column, InputRecord

_SAMPLE_ROWS = 2000
_last: dict[str, tuple[object, InputRecord]] = {}
"""By input: what the reading depended on, and the reading. The map tools ask at every move of the pointer."""


def columns_of(key: str) -> dict[str, Column]:
    """Return the fields that an input may have."""
    from sangis_core.workbench import LAYER_FIELDS

    return {column.name: column for column in LAYER_FIELDS.get(key, ())}


def reading_of(draft: Draft, key: str, layer: QgsVectorLayer) -> InputRecord:
    from sangis_core.workbench import preview_fields

    names, mapping = layer.fields().names(), draft.mapping(key)
    ignored = draft.values.get("input", {}).get("ignore_fields", [])
    grounds = layer.id(), layer.source(), layer.dataProvider().featureCount(), names, mapping, ignored
    if key not in _last or _last[key][0] != grounds:
        request = QgsFeatureRequest().setLimit(_SAMPLE_ROWS)
        rows = [feature.attributes() for feature in layer.getFeatures(request)]
        cells = columns_in(rows, names)
        record = preview_fields(key, Snapshot(cells, [None] * len(rows), None).frame(), mapping, ignored)
        # A run passes over an empty field, and reads it by its name once it holds a value.
        empty = [name for name in cells if set(cells[name]) <= {None, ""} and name not in ignored]
        for name, column in columns_of(key).items():
            free = [each for each in empty if each not in record.read.values()]
            if name not in {*record.read, *mapping} and (header := column.find(free)):
                record.read[name] = header
        _last[key] = grounds, record
    return deepcopy(_last[key][1])


def factor_of(record: InputRecord, column: Column) -> float:
    """Return what turns a field's value into our unit."""
    from sangis_core.workbench import unit_factor

    return unit_factor(record.units.get(column.name, ""), column.unit) or 1.0
