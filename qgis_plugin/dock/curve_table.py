"""A pump's curve as a small table, over its plot against the system's curve."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from qgis.PyQt.QtCore import QSignalBlocker, Qt, pyqtSignal
from qgis.PyQt.QtGui import QImage, QKeyEvent, QKeySequence, QPixmap, QResizeEvent
from qgis.PyQt.QtWidgets import (
    QApplication,
    QHeaderView,
    QLabel,
    QSizePolicy,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from sangis_core.workbench import InputError, _

from ..forms.form import Place
from ..forms.pasted import FLOW_UNITS, curve_points, typed_points
from ..forms.text import show
from ..forms.wording import in_screen_words
from ..widgets import RED, Choice, column, row, text_label, tool_button

if TYPE_CHECKING:
    from sangis_core.workbench import Station

_DPI = 100
_ROWS_SHOWN = 5


class _Cells(QTableWidget):
    paste = pyqtSignal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste.emit()
        elif event.matches(QKeySequence.StandardKey.Delete):
            with QSignalBlocker(self):
                for item in self.selectedItems():
                    item.setText("")
            self.cellChanged.emit(0, 0)
        else:
            super().keyPressEvent(event)


class CurveTable(QWidget):
    pasted = pyqtSignal()

    def __init__(self, place: Place, station: Callable[[], Station | None]) -> None:
        super().__init__()
        self._place, self._station = place, station
        self.cells, self.unit, self.plot = _Cells(0, 4), Choice(), QLabel()
        self.unit.addItems(list(FLOW_UNITS))
        self.unit.setToolTip(_("Unit of the flows, in the table and in cells pasted with no headings"))
        self.unit.activated.connect(self._fill)
        self.cells.verticalHeader().hide()
        self.cells.verticalHeader().setDefaultSectionSize(line := self.fontMetrics().height() + 4)
        self.cells.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.cells.setFixedHeight((_ROWS_SHOWN + 1) * line + 8)
        self.cells.cellChanged.connect(self._typed)
        self.cells.paste.connect(self._paste)
        self.fault = text_label(style=f"color: {RED}")
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.paste_button = tool_button("mActionEditPaste", _("Paste from Excel"), self._paste)
        clear = tool_button("mActionDeleteSelected", _("Clear"), lambda: self._adopt(None), labelled=False)
        self.setLayout(column(row(self.paste_button, self.unit, clear), self.cells, self.fault, self.plot))
        self._fill()

    def _fill(self, *_index: int) -> None:
        given, factor = self._place.read(), FLOW_UNITS[self.unit.currentText()]
        points = given if isinstance(given, list) else []
        self._say("")
        with QSignalBlocker(self.cells):
            self.cells.clear()
            self.cells.setHorizontalHeaderLabels(
                [f"Q ({self.unit.currentText()})", "H (m)", "η (%)", "NPSH (m)"]
            )
            self.cells.setRowCount(max(len(points) + 1, _ROWS_SHOWN))
            for place, (flow, *others) in enumerate(points):
                for across, value in enumerate(
                    [flow if isinstance(flow, str) else round(flow / factor, 4), *others]
                ):
                    self.cells.setItem(place, across, item := QTableWidgetItem(show(value)))
                    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

    def _say(self, fault: str) -> None:
        self.fault.setText(fault and in_screen_words(fault))
        self.fault.setVisible(bool(fault))

    def _typed(self, _row: int, _column: int) -> None:
        items = [
            [self.cells.item(down, across) for across in range(4)] for down in range(self.cells.rowCount())
        ]
        rows = [[item.text().strip() if item else "" for item in line] for line in items]
        if any(rows[-1]):
            self.cells.insertRow(len(rows))
        try:
            self._place.write(typed_points(rows, self.unit.currentText()) or None)
            self._say("")
        except InputError as error:
            # As in any field, what cannot be read is kept as typed, for a run to refuse.
            self._place.write([[cell for cell in cells if cell] for cells in rows if any(cells)])
            self._say(str(error))

    def _paste(self) -> None:
        try:
            self._adopt(curve_points(QApplication.clipboard().text(), self.unit.currentText()))
        except InputError as error:
            self._say(str(error))

    def _adopt(self, points: list[list[float]] | None) -> None:
        self._place.write(points)
        self._fill()
        self.pasted.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self.show_plot()

    def show_plot(self) -> None:
        """Draw the last run's curves."""
        if (station := self._station()) is None:
            self.plot.clear()
            return
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        from sangis_core.workbench import narrow_pump_plot

        figure, ratio = narrow_pump_plot(station, max(self.width(), 200) / _DPI), self.devicePixelRatioF()
        figure.set_dpi(_DPI * ratio)
        (canvas := FigureCanvasAgg(figure)).draw()
        pixels = canvas.buffer_rgba()
        image = QImage(bytes(pixels), pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888).copy()
        image.setDevicePixelRatio(ratio)
        self.plot.setFixedHeight(round(image.height() / ratio))
        self.plot.setPixmap(QPixmap.fromImage(image))
