"""The table's dock: filter, select, and adopt a value for one row or many."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from qgis.gui import QgsDockWidget, QgsFilterLineEdit
from qgis.PyQt.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt, pyqtSignal
from qgis.PyQt.QtGui import QKeyEvent, QKeySequence
from qgis.PyQt.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QMessageBox,
    QPushButton,
    QSizePolicy,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from sangis_core.workbench import SanGISError, _

from ..draft import Draft
from ..editing.adopt import ADOPTABLE, adopt, read_value
from ..editing.history import History
from ..widgets import Choice, StaleNote, column, hint_label, holder, row
from .model import FILTERS, HEADINGS, NAMES, StretchModel

if TYPE_CHECKING:
    from sangis_core.workbench import System

_ROWS_MEASURED = 60
_SELECT = QItemSelectionModel.SelectionFlag


def _offer_materials(box: QComboBox) -> None:
    from sangis_core.workbench import load, material_label

    for name in load("sewers")["material"]:
        box.addItem(material_label(name), name)


class _Materials(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, _option: QStyleOptionViewItem, _index: QModelIndex) -> QComboBox:
        box = QComboBox(parent)
        box.addItem(_("(automatic)"), "")
        _offer_materials(box)
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        box.activated.connect(lambda: (self.commitData.emit(box), self.closeEditor.emit(box)))
        return box

    def setEditorData(self, box: QComboBox, index: QModelIndex) -> None:
        box.setCurrentIndex(max(box.findData(index.data(Qt.ItemDataRole.EditRole)), 0))

    def setModelData(self, box: QComboBox, model: StretchModel, index: QModelIndex) -> None:
        model.setData(index, box.currentData())


class _View(QTableView):
    released = pyqtSignal()
    """Delete was pressed."""
    edited = pyqtSignal()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        self.edited.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Delete):
            self.released.emit()
        elif event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        else:
            super().keyPressEvent(event)

    def _copy(self) -> None:
        model, cells = self.model(), self.selectedIndexes()
        rows, columns = sorted({cell.row() for cell in cells}), sorted({cell.column() for cell in cells})
        lines = [[model.index(down, across).data() for across in columns] for down in rows]
        QApplication.clipboard().setText("\n".join("\t".join(line) for line in lines))


class TableDock(QgsDockWidget):
    adopted = pyqtSignal()
    chosen = pyqtSignal(list)
    """The user selected these stretches, the current one first."""

    def __init__(self, draft: Draft, history: History) -> None:
        super().__init__(_("SanGIS table"))
        self.setObjectName("SanGISTable")
        self._draft, self._history = draft, history
        self._system: System | None = None
        self._waiting: tuple[System | None] | None = None
        self._is_following = False
        self._kept: tuple[list[str], int] = [], 0
        self.model, self.view, self.stale = StretchModel(), _View(), StaleNote()
        self._set_up_view()
        self.filter, self.search, self.count = Choice(), QgsFilterLineEdit(), hint_label()
        self.filter.addItems([_(label) for label in FILTERS.values()])
        self.filter.currentIndexChanged.connect(self._filter)
        self.search.setPlaceholderText(_("Stretch or manhole"))
        self.search.textChanged.connect(self._filter)
        self.count.setWordWrap(False)
        self.field, self.value, self.button = Choice(), Choice(), QPushButton(_("Adopt and run"))
        self.field.addItems([_(label) for label in ADOPTABLE.values()])
        self.field.currentIndexChanged.connect(self._offer)
        self.button.setToolTip(_("Empty a field to have it calculated again."))
        self.button.clicked.connect(self._adopt_strip)
        for box, letters in ((self.filter, 18), (self.field, 18), (self.value, 8)):
            box.setMinimumContentsLength(letters)
            box.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        strip = row(self.count, None, self.field, self.value, self.button)
        self.setWidget(holder(column(row(self.filter, self.search, self.stale), self.view, strip, margin=4)))
        self.visibilityChanged.connect(self._appear)
        self._offer()
        self._count()

    def _set_up_view(self) -> None:
        view, self._materials = self.view, _Materials(self)
        view.setModel(self.model)
        view.setItemDelegateForColumn(NAMES.index("material"), self._materials)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.horizontalHeader().setHighlightSections(False)
        view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        view.setSortingEnabled(True)
        view.selectionModel().selectionChanged.connect(self._selected)
        view.released.connect(self._release_cells)
        self.model.typed.connect(self._typed)
        self.model.modelAboutToBeReset.connect(self._keep_selection)
        self.model.modelReset.connect(self._restore_selection)
        view.edited.connect(self._catch_up)

    def release(self) -> None:
        self.visibilityChanged.disconnect(self._appear)

    def show_system(self, system: System | None) -> None:
        """Show a new run once the table is in sight, and no cell is being typed in."""
        self._waiting = (system,)
        self._catch_up()

    def _appear(self, _is_visible: bool) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        is_typing = self.view.state() == QAbstractItemView.State.EditingState
        if self._waiting is None or (self._waiting[0] is not None and (is_typing or not self.isVisible())):
            return
        is_first, (self._system,), self._waiting = self.model.sewers is None, self._waiting, None
        self._keep_selection()
        self._is_following = True
        self.model.show_sewers(self._system.sewers if self._system else None)
        if is_first:
            self._fit_columns()

    def _fit_columns(self) -> None:
        """Qt would measure a heading of two lines as if it were one."""
        metrics, rows = self.fontMetrics(), range(min(len(self.model.rows), _ROWS_MEASURED))
        for place in range(len(NAMES)):
            texts = _(HEADINGS[NAMES[place]]).split("\n")
            texts += [f"{self.model.index(row, place).data()}0" for row in rows]  # with room for bold
            room = metrics.height() * (2 if place == 0 else 1)  # for the margins, and an icon
            self.view.setColumnWidth(place, max(map(metrics.horizontalAdvance, texts)) + room)

    def selection(self) -> list[int]:
        """Return the selected stretches, the current one first."""
        rows = {
            row
            for part in self.view.selectionModel().selection()
            for row in range(part.top(), part.bottom() + 1)
        }
        current = self.view.currentIndex().row()
        return self.model.rows[sorted(rows, key=lambda row: (row != current, row))].tolist()

    def select(self, stretches: Iterable[int], column: int | None = None) -> None:
        """Follow a choice that was made on the map or the profile."""
        stretches, selection, model = list(stretches), QItemSelection(), self.model
        row_of = {stretch: row for row, stretch in enumerate(model.rows.tolist())}
        rows = [row_of[stretch] for stretch in stretches if stretch in row_of]
        column = max(self.view.currentIndex().column(), 0) if column is None else column
        for run in np.split(places := np.sort(rows), np.flatnonzero(np.diff(places) > 1) + 1) if rows else ():
            selection.select(model.index(int(run[0]), column), model.index(int(run[-1]), column))
        self._is_following = True
        if rows:
            self.view.selectionModel().setCurrentIndex(model.index(rows[0], column), _SELECT.NoUpdate)
        self.view.selectionModel().select(selection, _SELECT.ClearAndSelect)
        self._is_following = False
        self._count()

    def _keep_selection(self) -> None:
        if (sewers := self.model.sewers) and not self._is_following:
            self._kept = (
                sewers.stretches.id[self.selection()].tolist(),
                max(self.view.currentIndex().column(), 0),
            )

    def _restore_selection(self) -> None:
        (names, column), sewers = self._kept, self.model.sewers
        stretch_of = {name: row for row, name in enumerate(sewers.stretches.id.tolist())} if sewers else {}
        self.select([stretch_of[name] for name in names if name in stretch_of], column)

    def _filter(self) -> None:
        self.model.set_filter(list(FILTERS)[self.filter.currentIndex()], self.search.text())

    def _selected(self) -> None:
        self._count()
        if not self._is_following:
            if (name := NAMES[self.view.currentIndex().column()]) in ADOPTABLE:
                self.field.setCurrentIndex(list(ADOPTABLE).index(name))
            if self._waiting is None:
                self.chosen.emit(self.selection())

    def _count(self) -> None:
        count = len(self.selection())
        self.count.setText(_("Selected: {count} of {total}", count=count, total=len(self.model.rows)))
        self.button.setEnabled(bool(count))

    def _offer(self) -> None:
        is_material = list(ADOPTABLE)[self.field.currentIndex()] == "material"
        self.value.clear()
        if is_material:
            self.value.setEditable(False)
            self.value.addItem(_("(automatic)"), "")
            _offer_materials(self.value)
        elif not self.value.isEditable():
            self.value.setEditable(True)
            self.value.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            self.value.lineEdit().returnPressed.connect(self.button.click)

    def _adopt_strip(self) -> None:
        text = self.value.currentText() if self.value.isEditable() else self.value.currentData()
        self._adopt(
            {stretch: [list(ADOPTABLE)[self.field.currentIndex()]] for stretch in self.selection()}, text
        )

    def _typed(self, stretch: int, name: str, text: str) -> None:
        """What is typed in one of several selected rows goes to them all."""
        selection = self.selection()
        self._adopt({each: [name] for each in (selection if stretch in selection else [stretch])}, text)

    def _release_cells(self) -> None:
        fields: dict[int, list[str]] = {}
        for cell in (cell for cell in self.view.selectedIndexes() if cell.data(Qt.ItemDataRole.EditRole)):
            fields.setdefault(int(self.model.rows[cell.row()]), []).append(NAMES[cell.column()])
        self._adopt(fields, "")

    def _adopt(self, fields: dict[int, list[str]], text: str) -> None:
        if self._system is None or not fields:
            return
        try:
            values = {row: {name: read_value(name, text) for name in names} for row, names in fields.items()}
            adopt(self._history, self._draft, self._system, values)
        except SanGISError as error:
            QMessageBox.warning(self, "SanGIS", str(error))
            return
        self.view.setFocus()
        self.adopted.emit()
