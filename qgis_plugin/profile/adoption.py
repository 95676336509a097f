"""The strip under the profile in which a diameter or an invert is adopted."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QLabel, QLineEdit, QPushButton, QWidget

from sangis_core.workbench import N_, _, number

from ..draft import Draft
from ..editing.adopt import adopt, adopt_reach, read_value
from ..editing.history import History
from ..forms.text import show
from ..widgets import row

if TYPE_CHECKING:
    from sangis_core.workbench import Sewers, System

_LABELS = {"diameter_mm": N_("DN"), "invert_up_m": N_("Invert up"), "invert_down_m": N_("Invert down")}


class Adoption(QWidget):
    asked = pyqtSignal()

    def __init__(self, draft: Draft, history: History) -> None:
        super().__init__()
        self._draft, self._history = draft, history
        self._system: System | None = None
        self._station, self._place = "", 0
        self._shown: dict[str, str] = {}
        self.title, self.button = QLabel(), QPushButton(_("Adopt and run"))
        self.title.setTextFormat(Qt.TextFormat.PlainText)
        self.title.setStyleSheet("font-weight: bold")
        self.button.setToolTip(_("Empty a field to have it calculated again."))
        self.button.clicked.connect(self.asked)
        self.boxes = {name: QLineEdit() for name in _LABELS}
        self._labels = {name: QLabel(_(label)) for name, label in _LABELS.items()}
        for name, box in self.boxes.items():
            box.setFixedWidth(
                (6 if name == "diameter_mm" else 10) * self.fontMetrics().horizontalAdvance("0")
            )
            box.setAlignment(Qt.AlignmentFlag.AlignRight)
            box.returnPressed.connect(self.asked)
        pairs = [widget for name in _LABELS for widget in (self._labels[name], self.boxes[name])]
        self.setLayout(row(self.title, None, *pairs, self.button))
        self.layout().setSpacing(6)

    def typed(self) -> dict[str, str]:
        """Return the texts that the user has changed and not yet adopted."""
        return {
            name: text for name, shown in self._shown.items() if (text := self.boxes[name].text()) != shown
        }

    def forget(self) -> None:
        self._shown = {}

    def show_stretch(self, system: System, sewers: Sewers, stretch: int) -> None:
        self._system, self._station, self._place, sheet = system, "", stretch, sewers.stretches
        values = {name: float(getattr(sheet, name)[stretch]) for name in _LABELS}
        self._fill(_("Stretch {name}", name=sheet.id[stretch]), values, sheet.adopted[stretch].split(", "))

    def show_reach(self, system: System, name: str, reach: int) -> None:
        self._system, self._station, self._place = system, name, reach
        given = self._draft.station(name).get("force_main", {}).get("reach", [])[reach : reach + 1]
        values = {"diameter_mm": system.stations[name].force_main.reaches[reach].diameter_mm}
        self._fill(_("{name}, reach {number}", name=name, number=reach + 1), values, list(*given))

    def _fill(self, title: str, values: dict[str, float], adopted: list[str]) -> None:
        """A new run of the same element leaves what is being typed."""
        typed = self.typed() if title == self.title.text() else {}
        self.title.setText(title)
        self._shown = {
            name: show(round(value, 4)) if name in adopted else "" for name, value in values.items()
        }
        for name, box in self.boxes.items():
            box.setVisible(name in values)
            self._labels[name].setVisible(name in values)
        for name, value in values.items():
            self.boxes[name].setText(typed.get(name, self._shown[name]))
            is_calculated = name not in adopted and value == value
            self.boxes[name].setPlaceholderText(
                number(value, 3 * (name != "diameter_mm")) if is_calculated else ""
            )

    def apply(self) -> None:
        """Store what is typed: in the collectors' layer, or in the station's settings."""
        if self._system is None or not (typed := self.typed()):
            return
        values = {name: read_value(name, text) for name, text in typed.items()}
        if self._station:
            adopt_reach(self._history, self._draft, self._station, self._place, values["diameter_mm"])
        else:
            adopt(self._history, self._draft, self._system, {self._place: values})
        self._shown |= typed
