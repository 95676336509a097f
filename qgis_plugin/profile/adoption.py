"""The strip under the profile in which a diameter or an invert is adopted."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QLabel, QLineEdit, QPushButton, QWidget

from sangis_core.workbench import N_, InputError, _, number

from ..draft import Draft
from ..forms.faults import require_sound
from ..forms.text import parse, show
from ..values import with_value
from ..widgets import row
from .adopt import COLUMNS, adopt

if TYPE_CHECKING:
    from sangis_core.workbench import System

_FIELDS = {
    "diameter_mm": (N_("DN"), 0),
    "invert_up_m": (N_("Invert up"), 3),
    "invert_down_m": (N_("Invert down"), 3),
}


class Adoption(QWidget):
    asked = pyqtSignal()

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self._system: Any = None
        self._station, self._place = "", 0
        self.title, self.button = QLabel(), QPushButton(_("Adopt and run"))
        self.title.setTextFormat(Qt.TextFormat.PlainText)
        self.title.setStyleSheet("font-weight: bold")
        self.button.setToolTip(_("Empty a field to have it calculated again."))
        self.button.clicked.connect(self.asked)
        self.boxes = {name: QLineEdit() for name in _FIELDS}
        self._labels = {name: QLabel(_(label)) for name, (label, _decimals) in _FIELDS.items()}
        for box in self.boxes.values():
            box.setFixedWidth(10 * self.fontMetrics().horizontalAdvance("0"))
            box.setAlignment(Qt.AlignmentFlag.AlignRight)
            box.returnPressed.connect(self.asked)
        pairs = [widget for name in _FIELDS for widget in (self._labels[name], self.boxes[name])]
        self.setLayout(row(self.title, None, *pairs, self.button))
        self.layout().setSpacing(8)

    def show_stretch(self, system: System, stretch: int) -> None:
        if system.sewers is None:
            return
        self._system, self._station, self._place = system, "", stretch
        sheet, given = system.sewers.stretches, system.sewers.network.fields
        self.title.setText(_("Stretch {name}", name=sheet.id[stretch]))
        self._fill({name: (given[name][stretch], getattr(sheet, name)[stretch]) for name in _FIELDS})

    def show_reach(self, system: System, name: str, reach: int) -> None:
        self._system, self._station, self._place = system, name, reach
        station = system.stations[name]
        given = [each.diameter_mm for each in station.settings.force_main.reach[reach:]]
        self.title.setText(_("{name}, reach {number}", name=name, number=reach + 1))
        adopted = given[0] if given and given[0] else math.nan
        self._fill({"diameter_mm": (adopted, station.force_main.reaches[reach].diameter_mm)})

    def _fill(self, values: dict[str, tuple[float, float]]) -> None:
        for name, box in self.boxes.items():
            box.setVisible(name in values)
            self._labels[name].setVisible(name in values)
        for name, (given, result) in values.items():
            is_given = not math.isnan(given)
            self.boxes[name].setText(show(round(float(given), 4)) if is_given else "")
            self.boxes[name].setPlaceholderText("" if is_given else number(result, _FIELDS[name][1]))

    def _read(self, name: str) -> float | None:
        try:
            value = parse(self.boxes[name].text(), float)
        except ValueError as error:
            raise InputError(f"{self._labels[name].text()}: {error}") from error
        for _row, fault in COLUMNS[name].read([value])[1] if not self._station else ():
            raise InputError(f"{self._labels[name].text()}: {fault}")
        return value

    def apply(self) -> None:
        """Store what is typed: in the collectors' layer, or in the station's settings."""
        if not self._station:
            values = {name: self._read(name) for name in _FIELDS}
            adopt(self._draft.layer("collectors"), self._system, self._place, values)
            return
        stations = {table["name"]: table for table in self._draft.values.get("station", [])}
        station = stations.get(self._station, {"name": self._station})
        reaches = list(station.get("force_main", {}).get("reach", []))
        reaches += [{}] * (self._place + 1 - len(reaches))
        reach, diameter_mm = reaches[self._place], self._read("diameter_mm")
        if diameter_mm != reach.get("diameter_mm"):
            # The bore and the wall were those of the pipe that is being replaced.
            reach = {key: value for key, value in reach.items() if key not in ("bore_mm", "wall_mm")}
        reaches[self._place] = with_value(reach, "diameter_mm", diameter_mm)
        stations[self._station] = with_value(station, "force_main.reach", reaches)
        settings = with_value(self._draft.values, "station", list(stations.values()))
        require_sound(settings)
        self._draft.set_values(settings)
