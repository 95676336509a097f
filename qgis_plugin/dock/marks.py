"""Mark the places of faults on the map, and select the drawn features that are there."""

from collections.abc import Sequence

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsRectangle,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt.QtGui import QColor

from ..draft import Draft
from ..widgets import RED

_REACH_M = 0.5
_POINT = QgsWkbTypes.GeometryType.PointGeometry

Place = tuple[float, float]


class Marks:
    def __init__(self, canvas: QgsMapCanvas, draft: Draft) -> None:
        self._canvas, self._draft = canvas, draft
        self.band = QgsRubberBand(canvas, _POINT)
        self.band.setStrokeColor(QColor(RED))
        self.band.setFillColor(QColor(198, 40, 40, 50))
        self.band.setIconSize(26)
        self.band.setWidth(3)
        self._has_selected = False

    def release(self) -> None:
        self._canvas.scene().removeItem(self.band)

    def clear(self) -> None:
        self.band.reset(_POINT)
        if self._has_selected:
            self.select([], QgsCoordinateReferenceSystem())

    def mark(self, places: Sequence[Place], crs: QgsCoordinateReferenceSystem) -> None:
        self.band.reset(_POINT)
        if places:
            self.band.setToGeometry(QgsGeometry.fromMultiPointXY([QgsPointXY(*xy) for xy in places]), crs)

    def select(self, places: Sequence[Place], crs: QgsCoordinateReferenceSystem) -> None:
        self._has_selected = bool(places)
        for key, layer in self._draft.layers().items():
            if key != "terrain" and isinstance(layer, QgsVectorLayer):
                layer.selectByIds([fid for place in places for fid in _at(layer, place, crs)])


def _at(layer: QgsVectorLayer, place: Place, crs: QgsCoordinateReferenceSystem) -> list[int]:
    (x, y), request = place, QgsFeatureRequest().setDestinationCrs(crs, layer.transformContext())
    request.setFilterRect(QgsRectangle(x - _REACH_M, y - _REACH_M, x + _REACH_M, y + _REACH_M))
    point = QgsGeometry.fromPointXY(QgsPointXY(x, y))
    return [each.id() for each in layer.getFeatures(request) if each.geometry().distance(point) <= _REACH_M]
