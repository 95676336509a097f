"""The table that says which field of each layer is read as what, and in which any can be mapped."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from sangis_core.workbench import SanGISError, _, label_of

from ..draft import Draft
from ..forms.wording import in_screen_words
from ..reading import columns_of, reading_of
from ..values import LAYER_FIELDS
from ..widgets import RED, Choice, column, hint_label, row, text_label

if TYPE_CHECKING:
    from sangis_core.workbench import InputRecord, System

_UNITS = {"mm": ("mm", "cm", "m", "in"), "m": ("m", "cm", "mm", "ft"), "L/s": ("L/s", "m3/h", "m3/s")}


class FieldsDialog(QDialog):
    """A layer of the map is read as it is now. Any other file is shown as the last run read it."""

    def __init__(self, draft: Draft, system: System | None, parent: QWidget) -> None:
        super().__init__(parent)
        self._draft, self._read = draft, {record.key: record for record in (system.inputs if system else ())}
        self._keys = [
            key
            for key in LAYER_FIELDS
            if isinstance(draft.layer(key), QgsVectorLayer)
            or (key in self._read and self._headers(self._read[key]))
        ]
        self.setWindowTitle(_("Which field holds what"))
        self.resize(680, 560)
        self.layers, self.table = Choice(), QTableWidget(0, 3)
        self.layers.addItems([label_of(LAYER_FIELDS[key]) for key in self._keys])
        self.layers.activated.connect(self._fill)
        self.table.setHorizontalHeaderLabels([_("Read as"), _("Field of the layer"), _("Unit")])
        self.table.verticalHeader().hide()
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.left, self.fault = hint_label(), text_label(style=f"color: {RED}")
        self.ignore_button = QPushButton(_("Do not warn of these"))
        self.ignore_button.setAutoDefault(False)
        self.ignore_button.clicked.connect(self._ignore)
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.reject)
        self.setLayout(
            column(self.layers, self.table, self.fault, self.left, row(self.ignore_button, close), margin=10)
        )
        self.fields: dict[str, Choice] = {}
        self.units: dict[str, Choice] = {}
        self._unread: list[str] = []
        self._fill()

    def _headers(self, record: InputRecord) -> list[str]:
        return sorted({*record.read.values(), *record.left})

    def _record(self, key: str) -> tuple[InputRecord | None, list[str]]:
        if not isinstance(layer := self._draft.layer(key), QgsVectorLayer):
            return self._read[key], self._headers(self._read[key])
        headers = [name for name in layer.fields().names() if name != "fid"]
        try:
            return reading_of(self._draft, key, layer), headers
        except SanGISError as error:
            self.fault.setText(in_screen_words(str(error)))
            return None, headers

    def _fill(self, *_index: int) -> None:
        self.table.setRowCount(0)
        self.fault.clear()
        self.ignore_button.hide()
        if not self._keys:
            self.left.setText(_("Choose the layers first. Their fields will be listed here."))
            return
        key = self._keys[self.layers.currentIndex()]
        (record, headers), mapping = self._record(key), self._draft.mapping(key)
        read, self.fields, self.units = record.read if record else {}, {}, {}
        columns = sorted(columns_of(key).values(), key=lambda each: each.name not in {*read, *mapping})
        self.table.setRowCount(len(columns))
        for place, ours in enumerate(columns):
            given, unit = _parted(mapping.get(ours.name), headers)
            found = read.get(ours.name) if given is None else None
            fields = self.fields[ours.name] = Choice()
            fields.addItem(
                _("{name} (automatic)", name=found)
                if found
                else _("(automatic)")
                if given is not None
                else "",
                None,
            )
            fields.addItem(_("(do not read)"), "")
            for header in dict.fromkeys([*headers, *([given] if given else [])]):
                fields.addItem(header, header)
            fields.setCurrentIndex(0 if given is None else fields.findData(given))
            fields.activated.connect(partial(self._map, key, ours.name), Qt.ConnectionType.QueuedConnection)
            item = QTableWidgetItem(_(ours.label))
            item.setToolTip(ours.name)
            self.table.setItem(place, 0, item)
            self.table.setCellWidget(place, 1, fields)
            if record and ours.name in read and ours.unit in _UNITS:
                units, shown = Choice(), unit or record.units.get(ours.name, ours.unit)
                units.addItems(list(dict.fromkeys([*_UNITS[ours.unit], shown])))
                units.setCurrentText(shown)
                units.activated.connect(partial(self._state_unit, key, ours.name, read[ours.name]))
                self.table.setCellWidget(place, 2, self.units.setdefault(ours.name, units))
        self._unread = [name for name in headers if name not in read.values()]
        self.left.setText(_("Not read: {names}", names=", ".join(self._unread)) if self._unread else "")
        self.ignore_button.setVisible(not set(self._unread) <= set(self._ignored()))
        self.fault.setVisible(bool(self.fault.text()))

    def _map(self, key: str, name: str, _index: int) -> None:
        self._draft.set_value(f"input.fields.{key}.{name}", self.fields[name].currentData())
        self._fill()

    def _state_unit(self, key: str, name: str, header: str, _index: int) -> None:
        self._draft.set_value(f"input.fields.{key}.{name}", f"{header} ({self.units[name].currentText()})")

    def _ignored(self) -> list[str]:
        return self._draft.values.get("input", {}).get("ignore_fields", [])

    def _ignore(self) -> None:
        self._draft.set_value("input.ignore_fields", list(dict.fromkeys([*self._ignored(), *self._unread])))
        self._fill()


def _parted(given: str | None, headers: list[str]) -> tuple[str | None, str]:
    """Return the field and the unit of a mapping such as ``DIAM (cm)``."""
    if not given or given in headers or not given.endswith(")"):
        return given, ""
    header, _bracket, unit = given[:-1].rpartition("(")
    return header.strip(), unit
