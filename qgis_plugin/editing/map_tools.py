"""The pointer on the map: what it snaps to, what it shows, and when it acts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeyEvent

from sangis_core.workbench import number

from ..places import moved
from .sketch import Sketch, Spot

_REACH_PIXELS = 10
_DRAG_PIXELS = 5
_ORANGE = "#ff7f00"
_LINE, _POINT = QgsWkbTypes.GeometryType.LineGeometry, QgsWkbTypes.GeometryType.PointGeometry


class Act(Protocol):
    def __call__(self, *arguments: QgsPointXY | Sequence[QgsPointXY]) -> None: ...


class Tool(QgsMapTool):
    """Works in the coordinates of the collectors. ``sketch`` gives ``None`` where there are none to edit."""

    measured = pyqtSignal(str)
    SNAPS_TO_MANHOLES = True

    def __init__(self, canvas: QgsMapCanvas, sketch: Callable[[], Sketch | None], act: Act) -> None:
        super().__init__(canvas)
        self._sketch, self._act = sketch, act
        self._bands: dict[QgsWkbTypes.GeometryType, QgsRubberBand] = {}
        self.setCursor(Qt.CursorShape.CrossCursor)

    def activate(self) -> None:
        for kind in (_LINE, _POINT):
            band = self._bands[kind] = QgsRubberBand(self.canvas(), kind)
            band.setStrokeColor(QColor(_ORANGE))
            band.setFillColor(QColor(0, 0, 0, 0))
            band.setIconSize(14)
            band.setWidth(3)
        super().activate()

    def deactivate(self) -> None:
        self.reset()
        while self._bands:
            self.canvas().scene().removeItem(self._bands.popitem()[1])
        super().deactivate()

    def reset(self) -> None:
        for kind, band in self._bands.items():
            band.reset(kind)

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if found := self._locate(event):
            self.hover(*found)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            self.finish()
        elif found := self._locate(event):
            self.click(*found)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # The canvas treats a key that is left accepted as one that no tool wanted.
        if event.key() == Qt.Key.Key_Escape:
            self.reset()
            event.ignore()

    def hover(self, sketch: Sketch, point: QgsPointXY, spot: Spot | None) -> None:
        raise NotImplementedError

    def click(self, sketch: Sketch, point: QgsPointXY, spot: Spot | None) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        self.reset()

    def _locate(self, event: QgsMapMouseEvent) -> tuple[Sketch, QgsPointXY, Spot | None] | None:
        """Return the point as QGIS snaps it, and what of ours is under the pointer."""
        if (sketch := self._sketch()) is None:
            return None
        here, crs = event.originalMapPoint(), self.canvas().mapSettings().destinationCrs()
        beside = QgsPointXY(here.x() + _REACH_PIXELS * self.canvas().mapUnitsPerPixel(), here.y())
        points = [moved(each, crs, sketch.layer.crs()) for each in (here, beside, event.snapPoint())]
        if any(point is None for point in points):
            return None
        pointer, edge, snapped = points
        spot = sketch.spot(pointer, sketch.distance_m(pointer, edge), manholes=self.SNAPS_TO_MANHOLES)
        return sketch, snapped, spot

    def _show(
        self, sketch: Sketch, point: QgsPointXY | None, lines: Sequence[Sequence[QgsPointXY]] = ()
    ) -> None:
        Tool.reset(self)
        if point is not None:
            self._bands[_POINT].setToGeometry(QgsGeometry.fromPointXY(point), sketch.layer)
        if lines:
            self._bands[_LINE].setToGeometry(QgsGeometry.fromMultiPolylineXY(lines), sketch.layer)


class OnManhole(Tool):
    IS_MANHOLE = True

    def _target(self, spot: Spot | None) -> QgsPointXY | None:
        return spot.point if spot and spot.is_manhole == self.IS_MANHOLE else None

    def hover(self, sketch: Sketch, point: QgsPointXY, spot: Spot | None) -> None:
        self._show(sketch, self._target(spot))

    def click(self, sketch: Sketch, point: QgsPointXY, spot: Spot | None) -> None:
        if (target := self._target(spot)) is not None:
            self.reset()
            self._act(target)


class BetweenManholes(OnManhole):
    IS_MANHOLE = False


class OnStretch(Tool):
    SNAPS_TO_MANHOLES = False

    def hover(self, sketch: Sketch, point: QgsPointXY, spot: Spot | None) -> None:
        self._show(sketch, None, [[QgsPointXY(each) for each in spot.pipe.points]] if spot else [])

    def click(self, sketch: Sketch, point: QgsPointXY, spot: Spot | None) -> None:
        if spot:
            self.reset()
            self._act(spot.pipe.up, spot.pipe.down)


class Move(Tool):
    """Drag a manhole, or click it and then its new place."""

    def __init__(self, canvas: QgsMapCanvas, sketch: Callable[[], Sketch | None], act: Act) -> None:
        super().__init__(canvas, sketch, act)
        self._held: QgsPointXY | None = None
        self._neighbours: list[QgsPointXY] = []

    def reset(self) -> None:
        super().reset()
        self._held = None

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        if (
            self._held is None
            and event.button() == Qt.MouseButton.LeftButton
            and (found := self._locate(event))
        ):
            sketch, _point, spot = found
            if spot and spot.is_manhole:
                pieces = [
                    each for line in sketch.near(spot.point, sketch.same_m) for each in sketch.pieces(line)
                ]
                ways = [way for each in pieces for way in ((each.up, each.down), (each.down, each.up))]
                self._neighbours = [far for near, far in ways if sketch.is_same(near, spot.point)]
                self._held, self._pressed = spot.point, event.originalPixelPoint()

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if self._held is None:
            return
        is_click = (event.originalPixelPoint() - self._pressed).manhattanLength() <= _DRAG_PIXELS
        if not is_click or event.button() != Qt.MouseButton.LeftButton:
            super().canvasReleaseEvent(event)

    def hover(self, sketch: Sketch, point: QgsPointXY, spot: Spot | None) -> None:
        if self._held is None:
            self._show(sketch, spot.point if spot and spot.is_manhole else None)
        else:
            self._show(sketch, point, [[point, other] for other in self._neighbours])
            self.measured.emit("; ".join(_metres(sketch, point, other) for other in self._neighbours))

    def click(self, sketch: Sketch, point: QgsPointXY, spot: Spot | None) -> None:
        held = self._held
        self.reset()
        self._act(
            held, spot.point if spot and spot.is_manhole and not sketch.is_same(spot.point, held) else point
        )


class Draw(Tool):
    """A click for each point. The right button or Enter ends the line, and Backspace takes a point back."""

    def __init__(self, canvas: QgsMapCanvas, sketch: Callable[[], Sketch | None], act: Act) -> None:
        super().__init__(canvas, sketch, act)
        self._points: list[QgsPointXY] = []

    def reset(self) -> None:
        super().reset()
        self._points = []

    def _snapped(self, point: QgsPointXY, spot: Spot | None) -> QgsPointXY:
        return spot.point if spot else point

    def hover(self, sketch: Sketch, point: QgsPointXY, spot: Spot | None) -> None:
        point = self._snapped(point, spot)
        self._show(sketch, point if spot else None, [[*self._points, point]] if self._points else [])
        if self._points:
            self.measured.emit(_metres(sketch, self._points[-1], point))

    def click(self, sketch: Sketch, point: QgsPointXY, spot: Spot | None) -> None:
        if not self._points or not sketch.is_same(self._points[-1], self._snapped(point, spot)):
            self._points.append(self._snapped(point, spot))
        self.hover(sketch, point, spot)

    def finish(self) -> None:
        points = self._points
        self.reset()
        if len(points) > 1:
            self._act(points)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.finish()
        elif event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete) and self._points:
            self._points.pop()
            self._bands[_LINE].removeLastPoint()
        else:
            super().keyPressEvent(event)
            return
        event.ignore()


class DrawMain(Draw):
    def _snapped(self, point: QgsPointXY, spot: Spot | None) -> QgsPointXY:
        """A main often runs beside a collector, so only manholes draw it in."""
        return spot.point if spot and spot.is_manhole else point


def _metres(sketch: Sketch, one: QgsPointXY, other: QgsPointXY) -> str:
    return f"{number(sketch.distance_m(one, other), 1)} m"
