"""Write adopted values into the collectors' layer, as one edit that the user can undo, save or discard."""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsGeometry,
    QgsPoint,
    QgsPointXY,
    QgsRectangle,
    QgsVectorLayer,
    QgsWkbTypes,
)

from sangis_core.workbench import COLLECTORS, LINE_ENDS, InputError, _

from ..places import crs_of, moved

if TYPE_CHECKING:
    from sangis_core.workbench import Network, System

COLUMNS = {column.name: column for column in (*COLLECTORS, *LINE_ENDS)}
_SHARED_OUT = ("invert_up_m", "invert_down_m")
_FIRST_ONLY = ("dry_head", "point_initial_ls", "point_final_ls")
_SHAPEFILE_LETTERS = 10
_SLACK_M = 0.05


def adopt(
    layer: QgsVectorLayer | None, system: System, stretch: int, values: Mapping[str, float | None]
) -> None:
    """Set a stretch's fields. A line that holds several stretches is first cut into one line for each."""
    sewers, collectors = system.sewers, system.survey.collectors
    if layer is None or sewers is None or collectors is None:
        raise InputError(_("Choose the collectors as a layer of the map, under Data, to adopt values here."))
    _require_own_layer(layer, system)
    network, crs = sewers.network, crs_of(system)
    numbers = collectors.numbers[network.feature]
    pieces = np.flatnonzero(numbers == numbers[stretch]).tolist()
    ends = {piece: _ends(network, piece, crs, layer.crs()) for piece in pieces}
    feature = _drawn_line(layer, system, network, stretch, ends)
    if len(pieces) > 1:
        _require_cuttable(system, network, pieces)
    _require(layer, layer.isEditable() or layer.startEditing())
    layer.beginEditCommand(_("Adopt values for stretch {name}", name=network.name[stretch]))
    try:
        places = {name: _field(layer, name, add=value is not None) for name, value in values.items()}
        adopted = {places[name]: value for name, value in values.items() if places[name] >= 0}
        if len(pieces) == 1 and not _is_reversed(feature.geometry(), *ends[stretch]):
            _require(layer, all(layer.changeAttributeValue(feature.id(), *each) for each in adopted.items()))
        else:
            _cut(layer, layer.getFeature(feature.id()), network, ends, {stretch: adopted})
    except InputError:
        layer.destroyEditCommand()
        raise
    layer.endEditCommand()
    layer.triggerRepaint()


def _require(layer: QgsVectorLayer, done: bool) -> None:
    if not done:
        raise InputError(
            _("{file}: the layer cannot be edited. Save a copy as a GeoPackage.", file=layer.name())
        )


def _ends(
    network: Network, stretch: int, source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem
) -> list[QgsPointXY]:
    places = network.nodes.xy[[network.up[stretch], network.down[stretch]]].tolist()
    return [moved(QgsPointXY(*xy), source, target) for xy in places]


def _drawn_line(
    layer: QgsVectorLayer, system: System, network: Network, stretch: int, ends: dict[int, list[QgsPointXY]]
) -> QgsFeature:
    """Return the one feature that lies along these stretches and no farther."""
    (up, down), length_m = ends[stretch], network.length_m[stretch]
    slack = (2 * system.settings.input.snap_m + _SLACK_M) * up.distance(down) / length_m
    length = sum(first.distance(last) for first, last in ends.values())
    points = [QgsGeometry.fromPointXY(point) for pair in ends.values() for point in pair]
    found = [
        feature
        for feature in layer.getFeatures(QgsFeatureRequest(QgsRectangle(up, down).buffered(slack)))
        if abs(feature.geometry().length() - length) <= slack * len(points)
        and all(feature.geometry().distance(point) <= slack for point in points)
    ]
    if len(found) != 1:
        raise InputError(
            _("No single line of the collectors matches this stretch now. Run the design again.")
        )
    return found[0]


def _require_own_layer(layer: QgsVectorLayer, system: System) -> None:
    from sangis_core.workbench import program_of

    if not system.checked and (program := program_of(SimpleNamespace(columns=layer.fields().names()))):
        message = _(
            "In a layer from {program}, diameters and inverts are results and are sized again. "
            "To adopt values, copy the lines into a new SanGIS project.",
            program=program,
        )
        raise InputError(message)


def _require_cuttable(system: System, network: Network, pieces: list[int]) -> None:
    if any(finding.code == "id_not_a_name" for finding in system.findings):
        raise InputError(
            _("This line must be cut, and its field id only counts the rows. Rename or delete that field.")
        )
    guessed = {finding.element for finding in system.findings if finding.code == "ground_interpolated"}
    if names := guessed.intersection(network.nodes.name[network.down[pieces]]):
        message = _(
            "Manhole {name} has no surveyed level. Add it to the manholes before adopting values here.",
            name=min(names),
        )
        raise InputError(message)


def _is_reversed(geometry: QgsGeometry, up: QgsPointXY, down: QgsPointXY) -> bool:
    start = QgsPointXY(geometry.vertexAt(0))
    return start.distance(down) < start.distance(up)


def _field(layer: QgsVectorLayer, name: str, *, add: bool = False) -> int:
    """Return the place of the field that the core reads as ``name``, or -1."""
    column = COLUMNS[name]
    header = column.find(layer.fields().names())
    if header is None and add:
        is_short = "shapefile" in layer.storageType().lower()
        names = (column.name, *column.aliases)
        header = next(each for each in names if not is_short or len(each) <= _SHAPEFILE_LETTERS)
        # Qt 5 and Qt 6 name field types differently; a provider's address does not.
        model = QgsVectorLayer(f"None?field={header}:double(12,4)", "", "memory")
        _require(layer, layer.addAttribute(QgsField(model.fields()[0])))
    return layer.fields().indexOf(header) if header else -1


def _cut(
    layer: QgsVectorLayer,
    line: QgsFeature,
    network: Network,
    ends: dict[int, list[QgsPointXY]],
    adopted: dict[int, Any],
) -> None:
    """Replace a line with its stretches, each with the share of the line's values that the core gave it."""
    for piece, points in ends.items():
        cells = dict.fromkeys(layer.primaryKeyAttributes())
        for name in (*_SHARED_OUT, *_FIRST_ONLY):
            value = network.fields[name][piece].item()
            if value is False or math.isnan(value):
                cells[_field(layer, name)] = None
            elif name in _SHARED_OUT:
                cells[_field(layer, name, add=True)] = round(value, 4)
        if network.fields["id"][piece]:
            cells |= _naming(layer, network.name[piece])
        cells |= _end_cells(layer, network, list(ends), piece) | adopted.get(piece, {})
        feature, known = QgsFeature(layer.fields()), dict(enumerate(line.attributes())) | cells
        feature.setAttributes([known.get(place) for place in range(layer.fields().count())])
        feature.setGeometry(_piece(layer, line.geometry(), points))
        _require(layer, layer.addFeature(feature))
    _require(layer, layer.deleteFeature(line.id()))


def _end_cells(layer: QgsVectorLayer, network: Network, pieces: list[int], piece: int) -> dict[int, Any]:
    """Return what a piece says of its manholes: what the line said, at the line's own ends alone."""
    cells, given = {}, network.nodes.fields
    for end, nodes, others in (("up", network.up, network.down), ("down", network.down, network.up)):
        node = nodes[piece]
        is_outer, ground_m = node not in others[pieces], given["ground_m"][node].item()
        cells[_field(layer, f"node_{end}")] = (is_outer and given["id"][node]) or None
        cells[_field(layer, f"ground_{end}_m")] = ground_m if is_outer and not math.isnan(ground_m) else None
    return cells


def _naming(layer: QgsVectorLayer, name: str) -> dict[int, str]:
    """Return the cell that names a piece. A field that cannot hold the name would rename it silently."""
    place = _field(layer, "id")
    field = layer.fields()[place]
    if field.isNumeric() or 0 < field.length() < len(name):
        message = _(
            "The field {field} cannot hold the name {name}. Make it a longer text field.",
            field=field.name(),
            name=name,
        )
        raise InputError(message)
    return {place: name}


def _piece(layer: QgsVectorLayer, line: QgsGeometry, points: list[QgsPointXY]) -> QgsGeometry:
    vertices = [QgsPoint(point) for point in points]
    if QgsWkbTypes.hasZ(layer.wkbType()):
        for vertex in vertices:
            along = line.lineLocatePoint(QgsGeometry(vertex.clone()))
            vertex.addZValue(line.interpolate(min(along, line.length())).vertexAt(0).z())
    return QgsGeometry.fromPolyline(vertices).coerceToType(layer.wkbType())[0]
