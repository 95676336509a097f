"""A matplotlib figure in a widget, with a cursor, a selection and zoom along the distance.

It is painted from an Agg image, so it needs no Qt backend of matplotlib's, and the cursor redraws nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from qgis.PyQt.QtCore import QEvent, QPoint, QRectF, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor, QImage, QMouseEvent, QPainter, QPen, QWheelEvent
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ..widgets import RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from sangis_core.workbench import Handle, ProfileView

_DPI = 115
_REDRAW_MS = 30
_DRAG_PIXELS = 4
_NARROWEST_M = 5.0
_LEVEL_DECIMALS = 2
"""A dragged invert lands on a whole centimetre."""


class ProfileCanvas(QWidget):
    hovered = pyqtSignal(object)
    """The distance under the pointer, or ``None``."""
    clicked = pyqtSignal(float)
    dropped = pyqtSignal(object, float)
    """An invert was dragged to this level."""

    def __init__(self) -> None:
        super().__init__()
        self.view: ProfileView | None = None
        self._held: Handle | None = None
        self.cursor_m: float | None = None
        self.span_m: tuple[float, float] | None = None
        self.note = ""
        self._image: QImage | None = None
        self._whole_m = (0.0, 1.0)
        self._pressed: tuple[QPoint, tuple[float, float]] | None = None
        self._dragged = False
        self._redraw = QTimer(self)
        self._redraw.setSingleShot(True)
        self._redraw.setInterval(_REDRAW_MS)
        self._redraw.timeout.connect(self._render)
        self.setMouseTracking(True)
        self.setMinimumHeight(220)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def draw(self, drawer: Callable[[Figure], ProfileView] | None, *, keep_zoom: bool = False) -> None:
        """Show what ``drawer`` puts on a figure, or else the note."""
        earlier, self.view, self._held = self.view, None, None
        if drawer is not None:
            from matplotlib.backends.backend_agg import FigureCanvasAgg
            from matplotlib.figure import Figure

            self._agg = FigureCanvasAgg(Figure())
            self.view = drawer(self._agg.figure)
            whole_m, self._whole_m = self._whole_m, self.view.axes.get_xlim()
            if keep_zoom and earlier is not None and whole_m == self._whole_m:
                self.view.axes.set_xlim(earlier.axes.get_xlim())
        self._render()

    def _render(self) -> None:
        self._image = None
        if self.view is not None:
            figure, ratio = self._agg.figure, self.devicePixelRatioF()
            figure.set_dpi(_DPI * ratio)
            figure.set_size_inches(self.width() / _DPI, self.height() / _DPI)
            self._agg.draw()
            pixels = self._agg.buffer_rgba()
            height, width = pixels.shape[:2]
            self._image = QImage(bytes(pixels), width, height, QImage.Format.Format_RGBA8888).copy()
            self._image.setDevicePixelRatio(ratio)
        self.update()

    @property
    def _axes(self) -> Axes:
        if self.view is None:
            raise RuntimeError("Nothing is drawn.")
        return self.view.axes

    def _in_figure(self, event: QMouseEvent) -> tuple[float, float]:
        ratio = self.devicePixelRatioF()
        return event.pos().x() * ratio, (self.height() - event.pos().y()) * ratio

    def _plot(self) -> QRectF:
        left, bottom, width, height = (side / self.devicePixelRatioF() for side in self._axes.bbox.bounds)
        return QRectF(left, self.height() - bottom - height, width, height)

    def pixel_of(self, distance_m: float) -> float:
        (start_m, end_m), plot = self._axes.get_xlim(), self._plot()
        return plot.left() + plot.width() * (distance_m - start_m) / (end_m - start_m)

    def _distance_m(self, pixel: float) -> float:
        (start_m, end_m), plot = self._axes.get_xlim(), self._plot()
        return start_m + (end_m - start_m) * (pixel - plot.left()) / plot.width()

    def _show_range(self, start_m: float, width_m: float) -> None:
        first_m, last_m = self._whole_m
        width_m = min(max(width_m, _NARROWEST_M), last_m - first_m)
        start_m = min(max(start_m, first_m), last_m - width_m)
        self._axes.set_xlim(start_m, start_m + width_m)
        if not self._redraw.isActive():
            self._redraw.start()

    def set_cursor(self, distance_m: float | None) -> None:
        if distance_m != self.cursor_m:
            self.cursor_m = distance_m
            self.update()

    def paintEvent(self, _event: QEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor("white"))
        if self._image is None:
            painter.setPen(QColor("#777777"))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.note)
        else:
            painter.drawImage(0, 0, self._image)
            plot = self._plot()
            painter.setClipRect(plot)
            if self.span_m:
                left, right = map(self.pixel_of, self.span_m)
                painter.fillRect(
                    QRectF(left, plot.top(), right - left, plot.height()), QColor(255, 200, 0, 45)
                )
            if self.cursor_m is not None:
                painter.setPen(QPen(QColor(RED), 1))
                painter.drawRect(QRectF(self.pixel_of(self.cursor_m), plot.top(), 0, plot.height()))
        painter.end()

    def resizeEvent(self, _event: QEvent) -> None:
        self._redraw.start()

    def leaveEvent(self, _event: QEvent) -> None:
        self.hovered.emit(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.view is not None:
            start_m, end_m = self.view.axes.get_xlim()
            at_m, factor = self._distance_m(event.position().x()), 0.8 ** (event.angleDelta().y() / 120)
            self._show_range(at_m - (at_m - start_m) * factor, (end_m - start_m) * factor)

    def mouseDoubleClickEvent(self, _event: QEvent) -> None:
        if self.view is not None:
            self._show_range(self._whole_m[0], self._whole_m[1] - self._whole_m[0])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.view is not None:
            self._pressed, self._dragged = (event.pos(), self.view.axes.get_xlim()), False
            self._held = self.view.invert_at(*self._in_figure(event))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.view is None:
            return
        if self._pressed and (
            self._dragged or (event.pos() - self._pressed[0]).manhattanLength() > _DRAG_PIXELS
        ):
            self._dragged, (pixel, (start_m, end_m)) = True, self._pressed
            if self._held:
                self.view.preview(self._held, self._level_m(self.view, event))
            moved_m = 0 if self._held else self._distance_m(event.pos().x()) - self._distance_m(pixel.x())
            self._show_range(start_m - moved_m, end_m - start_m)
        else:
            is_on_invert = self.view.invert_at(*self._in_figure(event)) is not None
            self.setCursor(Qt.CursorShape.SizeVerCursor if is_on_invert else Qt.CursorShape.ArrowCursor)
            self.hovered.emit(self._distance_m(event.pos().x()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, held, self._pressed, self._held = self._pressed, self._held, None, None
        if not pressed or self.view is None:
            return
        if not self._dragged:
            self.clicked.emit(self._distance_m(event.pos().x()))
        elif held:
            self.view.preview(None)
            self._redraw.start()
            if self.rect().contains(event.pos()):  # letting go outside gives up
                self.dropped.emit(held, self._level_m(self.view, event))

    def _level_m(self, view: ProfileView, event: QMouseEvent) -> float:
        return round(view.level_at(self._in_figure(event)[1]), _LEVEL_DECIMALS)
