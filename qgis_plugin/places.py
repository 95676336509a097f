"""Between the design's coordinates and the map's."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas

if TYPE_CHECKING:
    from sangis_core.workbench import System

_CLOSE_UP_M = 90.0
_MOST_PEOPLED_ZONE = "EPSG:31983"
"""SIRGAS 2000 / UTM 23S, offered where the map is empty."""


def crs_from(wkt: str | None) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem.fromWkt(wkt or "")


def crs_named(name: str | int) -> QgsCoordinateReferenceSystem:
    """Return a coordinate system as a project file names it."""
    return QgsCoordinateReferenceSystem(f"EPSG:{name}" if str(name).isdigit() else name)


def crs_of(system: System) -> QgsCoordinateReferenceSystem:
    return crs_from(system.survey.crs_wkt)


def moved(
    point: QgsPointXY, source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem
) -> QgsPointXY | None:
    """Return a point in another coordinate system, or ``None`` where it has no place there."""
    try:
        return QgsCoordinateTransform(source, target, QgsProject.instance()).transform(point)
    except QgsCsException:
        return None


def local_crs(canvas: QgsMapCanvas) -> QgsCoordinateReferenceSystem:
    """Return the map's system if one can design in it, or else the UTM zone of the place in view."""
    crs = canvas.mapSettings().destinationCrs()
    is_metric = crs.isValid() and crs.mapUnits() == QgsUnitTypes.DistanceUnit.DistanceMeters
    if is_metric and crs.projectionAcronym() not in ("merc", "webmerc"):
        return crs
    centre = (
        moved(canvas.center(), crs, QgsCoordinateReferenceSystem("EPSG:4326")) if canvas.layers() else None
    )
    if centre is None or not crs.isValid():
        return QgsCoordinateReferenceSystem(_MOST_PEOPLED_ZONE)
    zone, is_south = int((centre.x() + 180) // 6) % 60 + 1, centre.y() < 0
    sirgas = (
        {zone: 31960 + zone for zone in range(17, 26)}
        if is_south
        else {zone: 31954 + zone for zone in range(17, 23)}
    )
    return QgsCoordinateReferenceSystem(f"EPSG:{sirgas.get(zone, (32700 if is_south else 32600) + zone)}")


def zoom_to(canvas: QgsMapCanvas, box: QgsRectangle, crs: QgsCoordinateReferenceSystem) -> None:
    transform = QgsCoordinateTransform(crs, canvas.mapSettings().destinationCrs(), QgsProject.instance())
    canvas.setExtent(transform.transformBoundingBox(box))
    canvas.refresh()


def zoom_to_layers(canvas: QgsMapCanvas, layers: list[QgsVectorLayer]) -> None:
    box = QgsRectangle()
    for layer in layers:
        if layer.featureCount():
            box.combineExtentWith(canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent()))
    if box.width() or box.height():
        box.scale(1.15)
        canvas.setExtent(box)
        canvas.refresh()


def point_out(canvas: QgsMapCanvas, x: float, y: float, crs: QgsCoordinateReferenceSystem) -> None:
    zoom_to(canvas, QgsRectangle(x - _CLOSE_UP_M, y - _CLOSE_UP_M, x + _CLOSE_UP_M, y + _CLOSE_UP_M), crs)
    canvas.flashGeometries([QgsGeometry.fromPointXY(QgsPointXY(x, y))], crs)
