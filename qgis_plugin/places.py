"""Between the design's coordinates and the map's."""

from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
)

_CLOSE_UP_M = 90.0


def crs_from(wkt: str | None) -> Any:
    return QgsCoordinateReferenceSystem.fromWkt(wkt or "")


def crs_of(system: Any) -> Any:
    return crs_from(system.survey.crs_wkt)


def moved(point: Any, source: Any, target: Any) -> Any:
    """Return a point in another coordinate system, or ``None`` where it has no place there."""
    try:
        return QgsCoordinateTransform(source, target, QgsProject.instance()).transform(point)
    except QgsCsException:
        return None


def zoom_to(canvas: Any, box: Any, crs: Any) -> None:
    transform = QgsCoordinateTransform(crs, canvas.mapSettings().destinationCrs(), QgsProject.instance())
    canvas.setExtent(transform.transformBoundingBox(box))
    canvas.refresh()


def zoom_to_layers(canvas: Any, layers: list[Any]) -> None:
    box = QgsRectangle()
    for layer in layers:
        if layer.featureCount():
            box.combineExtentWith(canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent()))
    if box.width() or box.height():
        box.scale(1.15)
        canvas.setExtent(box)
        canvas.refresh()


def point_out(canvas: Any, x: float, y: float, crs: Any) -> None:
    zoom_to(canvas, QgsRectangle(x - _CLOSE_UP_M, y - _CLOSE_UP_M, x + _CLOSE_UP_M, y + _CLOSE_UP_M), crs)
    canvas.flashGeometries([QgsGeometry.fromPointXY(QgsPointXY(x, y))], crs)
