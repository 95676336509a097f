"""The profile's side of the map: its path, its cursor, and the tool that picks."""

from collections.abc import Sequence

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsPointXY, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint, QgsRubberBand, QgsVertexMarker
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QColor

from ..places import moved
from ..widgets import RED

_REACH_PIXELS = 12


class MapLink:
    """Takes and gives coordinates in ``crs``, the design's."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        self.canvas, self.tool = canvas, QgsMapToolEmitPoint(canvas)
        self.crs: QgsCoordinateReferenceSystem | None = None
        self.band = QgsRubberBand(canvas, QgsWkbTypes.GeometryType.LineGeometry)
        self.band.setColor(QColor(255, 200, 0, 110))
        self.band.setWidth(9)
        self.chosen = QgsRubberBand(canvas, QgsWkbTypes.GeometryType.LineGeometry)
        self.chosen.setColor(QColor(255, 127, 0, 170))
        self.chosen.setWidth(9)
        self.marker, self.start = QgsVertexMarker(canvas), QgsVertexMarker(canvas)
        for marker, colour in ((self.marker, RED), (self.start, "#e0a800")):
            marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
            marker.setColor(QColor(colour))
            marker.setIconSize(14)
            marker.setPenWidth(3)
            marker.hide()

    def release(self) -> None:
        self.canvas.unsetMapTool(self.tool)
        for item in (self.band, self.chosen, self.marker, self.start):
            self.canvas.scene().removeItem(item)
        sip.delete(self.tool)

    def show_path(self, xy: list[list[float]]) -> None:
        self.band.setToGeometry(QgsGeometry.fromPolylineXY([QgsPointXY(*point) for point in xy]), self.crs)

    def show_chosen(self, paths: list[list[list[float]]], *, pan: bool = False) -> None:
        """Mark some stretches, and bring them into view if asked and none is."""
        self.chosen.reset(QgsWkbTypes.GeometryType.LineGeometry)
        if paths:
            lines = QgsGeometry.fromMultiPolylineXY(
                [[QgsPointXY(*point) for point in path] for path in paths]
            )
            self.chosen.setToGeometry(lines, self.crs)
            shown = self.chosen.asGeometry()
            if pan and not shown.intersects(self.canvas.extent()):
                self.canvas.setCenter(
                    shown.constGet().boundingBox().center()
                    if len(paths) == 1
                    else QgsPointXY(shown.vertexAt(0))
                )
                self.canvas.refresh()

    def hide(self) -> None:
        self.band.reset(QgsWkbTypes.GeometryType.LineGeometry)
        self.marker.hide()
        self.start.hide()

    def put(self, marker: QgsVertexMarker, xy: Sequence[float] | None) -> None:
        point = (
            None
            if xy is None
            else moved(QgsPointXY(*xy), self.crs, self.canvas.mapSettings().destinationCrs())
        )
        marker.setVisible(point is not None)
        if point is not None:
            marker.setCenter(point)

    def locate(self, point: QgsPointXY) -> tuple[float, float, float] | None:
        """Return the x and y of a point of the map, and how far a click reaches there."""
        beside = QgsPointXY(point.x() + _REACH_PIXELS * self.canvas.mapUnitsPerPixel(), point.y())
        here, there = (
            moved(each, self.canvas.mapSettings().destinationCrs(), self.crs) for each in (point, beside)
        )
        return None if here is None or there is None else (here.x(), here.y(), here.distance(there))
