"""The stretches of a design as rows, sorted and filtered on the arrays themselves."""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np
from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QFont

from sangis_core.workbench import N_, _, label_of, number

from ..editing.adopt import ADOPTABLE
from ..forms.text import show
from ..forms.wording import in_screen_words
from ..widgets import BLUE, SEVERITY_ICONS, icon

if TYPE_CHECKING:
    from sangis_core.workbench import Finding, Sewers

# What can be adopted comes first, with the figures that judge it, so that all show on a small screen.
HEADINGS = {
    "id": N_("Stretch"),
    "diameter_mm": N_("DN\n(mm)"),
    "slope": N_("Slope\n(m/m)"),
    "invert_up_m": N_("Invert\nup (m)"),
    "invert_down_m": N_("Invert\ndown (m)"),
    "depth_up_m": N_("Depth\nup (m)"),
    "depth_down_m": N_("Depth\ndown (m)"),
    "material": N_("Material"),
    "fill_final": N_("y/D\nfinal"),
    "shear_pa": N_("Shear\n(Pa)"),
    "velocity_final_ms": N_("V final\n(m/s)"),
    "critical_velocity_ms": N_("V critical\n(m/s)"),
    "flow_initial_ls": N_("Q initial\n(L/s)"),
    "flow_final_ls": N_("Q final\n(L/s)"),
    "length_m": N_("Length\n(m)"),
    "node_up": N_("Manhole\nup"),
    "node_down": N_("Manhole\ndown"),
    "ground_up_m": N_("Ground\nup (m)"),
    "ground_down_m": N_("Ground\ndown (m)"),
    "drop_m": N_("Step\n(m)"),
    "governed_by": N_("Governed by"),
}
NAMES = list(HEADINGS)
FILTERS = {
    "all": N_("All stretches"),
    "findings": N_("With findings"),
    "errors": N_("With errors"),
    "adopted": N_("With adopted values"),
}
_ROLE = Qt.ItemDataRole
_TINTS = {"error": QColor(198, 40, 40, 60), "warning": QColor(224, 138, 0, 30)}
_ADOPTED_TINT = QColor(31, 95, 158, 45)
_ROOT = QModelIndex()


class StretchModel(QAbstractTableModel):
    typed = pyqtSignal(int, str, str)
    """A cell was edited: the stretch, the field and the text."""

    def __init__(self) -> None:
        super().__init__()
        self.sewers: Sewers | None = None
        self.rows = np.empty(0, int)
        """The stretch of each row."""
        self._fields: dict[str, dataclasses.Field[object]] = {}
        self._findings: dict[str, list[Finding]] = {}
        self._filter, self._search, self._sorting = "all", "", (-1, Qt.SortOrder.AscendingOrder)

    def show_sewers(self, sewers: Sewers | None) -> None:
        self.sewers, self._findings = sewers, defaultdict(list)
        if sewers:
            self._fields = {field.name: field for field in dataclasses.fields(sewers.stretches)}
            broken = (finding for finding in sewers.findings if finding.severity != "note")
            for finding in sorted(broken, key=lambda finding: finding.severity != "error"):
                self._findings[finding.element].append(finding)
        self._arrange()

    def set_filter(self, kind: str, search: str) -> None:
        self._filter, self._search = kind, search.strip().casefold()
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order
        self._arrange()

    def _arrange(self) -> None:
        self.beginResetModel()
        self.rows = np.array(self._arranged(self.sewers) if self.sewers else [], int)
        self.endResetModel()

    def _arranged(self, sewers: Sewers) -> list[int]:
        from sangis_core.workbench import natural_key

        sheet, (place, order) = sewers.stretches, self._sorting
        rows = [row for row in range(len(sheet)) if self._passes(sewers, row)]
        if place >= 0:
            values = getattr(sheet, NAMES[place])
            keys = (
                list(map(natural_key, values))
                if values.dtype == object
                else np.nan_to_num(values, nan=-np.inf)
            )
            rows.sort(key=keys.__getitem__, reverse=order == Qt.SortOrder.DescendingOrder)
        return rows

    def _passes(self, sewers: Sewers, row: int) -> bool:
        sheet = sewers.stretches
        if self._search:
            names = sheet.id[row], sheet.node_up[row], sheet.node_down[row]
            if not any(name.casefold().startswith(self._search) for name in names):
                return False
        if self._filter == "adopted":
            return bool(sheet.adopted[row])
        return self._filter == "all" or self._severity(sheet.id[row]) in (
            "error",
            self._filter == "findings" and "warning",
        )

    def _severity(self, name: str) -> str:
        return self._findings[name][0].severity if name in self._findings else ""

    def rowCount(self, parent: QModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: QModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(NAMES)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole
    ) -> str | None:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _ROLE.ToolTipRole and self._fields:
            return label_of(self._fields[NAMES[section]])
        return _(HEADINGS[NAMES[section]]) if role == _ROLE.DisplayRole else None

    def flags(self, index: QModelIndex) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if NAMES[index.column()] in ADOPTABLE else flags

    def data(self, index: QModelIndex, role: int = _ROLE.DisplayRole) -> object:
        if self.sewers is None:
            return None
        sheet, row, name = self.sewers.stretches, self.rows[index.row()], NAMES[index.column()]
        value, is_adopted = getattr(sheet, name)[row], name in sheet.adopted[row].split(", ")
        if role == _ROLE.DisplayRole:
            return self._text(name, value)
        if role == _ROLE.EditRole:
            return (value if isinstance(value, str) else show(round(float(value), 6))) if is_adopted else ""
        if role == _ROLE.TextAlignmentRole and not isinstance(value, str):
            return int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        return _adopted_look(role) if is_adopted else self._finding_look(sheet.id[row], name, role)

    def _text(self, name: str, value: str | float) -> str:
        from sangis_core.workbench import RULE_LABELS, material_label

        if not isinstance(value, str):
            return number(value, self._fields[name].metadata["decimals"]) if value == value else ""
        if name == "governed_by":
            return _(RULE_LABELS.get(value, value)) if value else ""
        return material_label(value) if name == "material" and value else value

    def _finding_look(self, stretch: str, name: str, role: int) -> object:
        if not (severity := self._severity(stretch)):
            return None
        if role == _ROLE.ToolTipRole:
            return "\n".join(in_screen_words(finding.message) for finding in self._findings[stretch])
        if role == _ROLE.DecorationRole and name == "id":
            return icon(SEVERITY_ICONS[severity])
        return _TINTS[severity] if role == _ROLE.BackgroundRole else None

    def setData(self, index: QModelIndex, value: str, role: int = _ROLE.EditRole) -> bool:
        if value != self.data(index, _ROLE.EditRole):
            self.typed.emit(int(self.rows[index.row()]), NAMES[index.column()], value)
        return True


def _adopted_look(role: int) -> object:
    if role == _ROLE.FontRole:
        font = QFont()
        font.setBold(True)
        return font
    looks = {_ROLE.ForegroundRole: QColor(BLUE), _ROLE.BackgroundRole: _ADOPTED_TINT}
    return _("Adopted. Delete has it calculated again.") if role == _ROLE.ToolTipRole else looks.get(role)
