"""The levels that a vector file, a table or a drawing gives."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.arrays import Floats, Ints, texts
from sangis_core.errors import InputError
from sangis_core.files import parse_reference
from sangis_core.i18n import _
from sangis_core.survey import fields
from sangis_core.survey.cad import LAYER_FIELD, Drawing, Kind, Selection, ground_of, open_drawing
from sangis_core.survey.features import clear_zero_levels, rows_numbered
from sangis_core.survey.layer_reader import Layer, LayerReader
from sangis_core.survey.model import Log
from sangis_core.survey.terrain.bulk import read_many_points
from sangis_core.survey.terrain.remarks import description_fields, off_the_ground, report_other_levels
from sangis_core.survey.terrain.surface import Heights
from sangis_core.survey.terrain.tin import densify
from sangis_core.tables import Column, cell_text

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_KINDS = "LineString", "Point", "Polygon"
_CONVERTED = {"subclasses", "entityhandle", "entityhand", "entity", "linetype"}
"""Fields that QGIS and ArcGIS add, beside the layer's name, when they convert a drawing."""


def heights_in_file(reader: LayerReader, source: str, column: Column, *, alone: bool) -> Heights | None:
    """Read a file. Unless it is the terrain ``alone``, it may lack the ``column`` that the user named."""
    reference, log = parse_reference(reader.project.folder, source), reader.log
    given = reader.project.settings.input
    log.record(source, "terrain")
    if selection := open_drawing(reference):
        drawing = selection.drawing
        if len(drawing):
            xy = reader.place(None, source, drawing.xyz[:, :2])
            selection = selection._replace(
                drawing=replace(drawing, xyz=np.column_stack([xy, drawing.xyz[:, 2]]))
            )
        tag = replace(column, name=name, aliases=()) if (name := _mapped(reader)) else column
        return _from_drawing(selection, tag, source, log)
    if many := read_many_points(reference, source, column, given, log):
        xyz, lines, crs = many
        xy = reader.place(crs, source, xyz[:, :2])
        return _heights(
            source,
            np.column_stack([xy, _possible(xyz[:, 2], source, log)]),
            np.arange(len(xy) + 1),
            lines,
            log,
        )
    frame, source = reader.open("terrain", source, _KINDS, [column, fields.ELEVATION])
    return None if frame is None else heights_in_frame(reader, frame, source, column, alone=alone)


def heights_in_frame(
    reader: LayerReader, frame: GeoDataFrame, source: str, column: Column, *, alone: bool
) -> Heights | None:
    """Take the levels from the elevation field, unless Z alone tells or varies along lines."""
    headers, log = {str(name).lower(): name for name in frame.columns}, reader.log
    named = column != fields.ELEVATION and (alone or bool(column.find(map(str, frame.columns))))
    if not (layer := reader.layer(frame, source, _KINDS, [column if named else fields.ELEVATION])):
        return None
    features, z = layer.features, layer.z
    (values,) = features.fields.values()
    sloping = (np.abs(np.diff(z)) > 0)[np.diff(features.owner) == 0].any()
    from_field = named or bool(_mapped(reader)) or (np.nan_to_num(values).any() and not sloping)
    z = values[features.owner] if from_field else z
    if LAYER_FIELD.lower() in headers and not _CONVERTED.isdisjoint(headers):
        return _from_drawing(_as_drawing(frame, headers, layer, z, source), column, source, log)
    if not from_field:
        log.record(source).read.pop(fields.ELEVATION.name, None)
        z = _possible(z, source, log)
    rows, firsts = _rows(frame, layer), features.offsets[:-1]
    report_other_levels(
        rows, z[firsts], log.record(source).read.get(next(iter(features.fields)), "Z"), source, log
    )
    points = np.flatnonzero(layer.dimension == 0)
    described = {name: rows[name].iloc[points].tolist() for name in description_fields(rows.columns)}
    z = z.copy()
    z[firsts[points[off_the_ground(described, features.xy[firsts[points]], source, log)]]] = np.nan
    if not np.nan_to_num(z).any():
        message = _(
            "{file}: no elevations found. Give the geometry its Z, "
            "or set input.terrain_field to the field that holds them ({names}).",
            file=source,
            names=", ".join(map(str, frame.columns.drop(frame.geometry.name))),
        )
        raise InputError(message)
    return _heights(source, np.column_stack([features.xy, z]), features.offsets, features.numbers, log)


def _rows(frame: GeoDataFrame, layer: Layer) -> GeoDataFrame:
    """Return the row of each of a layer's parts."""
    return rows_numbered(frame, layer.features.numbers)


def _mapped(reader: LayerReader) -> str | None:
    return (reader.project.settings.input.fields.terrain or {}).get(fields.ELEVATION.name)


def _possible(z: Floats, source: str, log: Log) -> Floats:
    z = np.where((z > fields.LOWEST_M) & (z < fields.HIGHEST_M), z, np.nan)
    return clear_zero_levels(z, source, log) if np.nan_to_num(z).any() else z


def _heights(source: str, xyz: Floats, offsets: Ints, numbers: Ints, log: Log) -> Heights:
    if count := len(np.unique(np.searchsorted(offsets, np.flatnonzero(np.isnan(xyz[:, 2])), "right"))):
        message = _("Features with no elevation ({count}) were left out of the terrain.", count=count)
        log.remark("elevation_missing", "note", source, message)
    return Heights(source, *densify(xyz, offsets, source), numbers)


def _from_drawing(selection: Selection, column: Column, source: str, log: Log) -> Heights:
    drawing = selection.drawing
    values = drawing.attribute_columns()
    described = {name: values[name] for name in description_fields(values)}
    if (off := off_the_ground(described, drawing.first[:, :2], source, log)).any():
        selection = selection._replace(drawing=drawing.only(~off))
    ground = ground_of(selection, column, source, log)
    return Heights(source, *densify(ground.xyz, ground.offsets, source), ground.number, ground.layer)


def _as_drawing(
    frame: GeoDataFrame, headers: dict[str, str], layer: Layer, z: Floats, source: str
) -> Selection:
    """A drawing that was saved in a GIS format still holds all its line work."""
    features, count = layer.features, len(layer.features)
    rows = _rows(frame, layer)
    words = texts(map(cell_text, rows[headers["text"]].fillna("")) if "text" in headers else [""] * count)
    is_face = (layer.dimension == 2) & (np.diff(features.offsets) <= 5)
    drawing = Drawing(
        xyz=np.column_stack([features.xy, np.nan_to_num(z)]),
        offsets=features.offsets,
        kind=np.select(
            [is_face, layer.dimension > 0, words != ""], [Kind.FACE, Kind.LINE, Kind.TEXT], Kind.POINT
        ),
        layer=texts(map(cell_text, rows[headers[LAYER_FIELD.lower()]])),
        number=features.numbers,
        hidden=np.zeros(count, bool),
        text=words,
        height=np.zeros(count),
        attributes=texts([None] * count),
    )
    named = drawing.layers if len(drawing.layers) == 1 or "|subset=" in source else []
    return Selection(drawing, named, drawing.only(drawing.hidden), by_filter=True)
