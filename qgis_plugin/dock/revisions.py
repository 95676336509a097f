"""Keep a design to compare with, and number it anew."""

import sqlite3
from contextlib import closing
from datetime import date
from html import escape
from pathlib import Path

from qgis.gui import QgisInterface
from qgis.PyQt.QtWidgets import QFileDialog, QMenu, QMessageBox, QWidget

from sangis_core.workbench import PACKAGE_FILE, InputError, SanGISError, _, same_file

from ..draft import Draft
from ..editing.beside import Beside
from ..editing.history import History
from ..editing.new_layers import is_editable
from ..editing.sketch import Sketch
from ..exchange import unwritten
from ..sources import free_path
from .runs import Runs

_FILES = "GeoPackage (*.gpkg)"


class RevisionMenu(QMenu):
    def __init__(
        self, iface: QgisInterface, draft: Draft, history: History, runs: Runs, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._iface, self._draft, self._history, self._runs = iface, draft, history, runs
        self.keep = self.addAction(_("Keep this revision to compare with…"), self._keep)
        self.compare = self.addAction(_("Compare with a kept revision…"), self._compare)
        self.forget = self.addAction(_("Compare with the last run"), lambda: self._use(None))
        self.addSeparator()
        self.renumber = self.addAction(_("Renumber manholes and stretches…"), self._renumber)
        self.aboutToShow.connect(self._enable)

    def _enable(self) -> None:
        self.keep.setEnabled(not self._runs.is_stale)
        self.renumber.setEnabled(self._runs.task is None)
        self.forget.setEnabled("baseline" in self._draft.values.get("input", {}))

    def _keep(self) -> None:
        suggested = free_path(
            self._draft.folder, _("revision {date}", date=date.today().isoformat()), ".gpkg"
        )
        file = QFileDialog.getSaveFileName(self.parent(), self.keep.text(), str(suggested), _FILES)[0]
        if not file or self._runs.outcome is None:
            return
        path = Path(file if file.lower().endswith(".gpkg") else f"{file}.gpkg")
        try:
            self._copy(self._runs.outcome.folder / PACKAGE_FILE, path)
        except SanGISError as error:
            QMessageBox.warning(self.parent(), "SanGIS", str(error))
            return
        self._iface.messageBar().pushSuccess("SanGIS", escape(_("Saved {file}.", file=str(path))))
        self._use(path)

    def _copy(self, package: Path, path: Path) -> None:
        """Copy through SQLite, since the file alone may lack what QGIS holds in its log."""
        used = [layer.source().partition("|")[0] for layer in self._draft.project.mapLayers().values()]
        if any(same_file(path, file) for file in [package, *used]):
            raise InputError(_("{file} is in use in this project. Choose another name.", file=path.name))
        try:
            with closing(sqlite3.connect(package)) as source, closing(sqlite3.connect(path)) as target:
                source.backup(target)
        except sqlite3.Error as error:
            raise unwritten(path, str(error)) from error

    def _compare(self) -> None:
        if file := QFileDialog.getOpenFileName(
            self.parent(), self.compare.text(), str(self._draft.folder), _FILES
        )[0]:
            self._use(Path(file))

    def _use(self, baseline: Path | None) -> None:
        self._draft.set_value("input.baseline", baseline and baseline.as_posix())
        self._runs.again()

    def _renumber(self) -> None:
        question = _(
            "Manholes and stretches get new numbers, and will not match the documents already issued. "
            "Stations, and the names typed in the layers, stay. Go on?"
        )
        if QMessageBox.question(self.parent(), "SanGIS", question) != QMessageBox.StandardButton.Yes:
            return
        try:
            if all(
                key in self._draft.layer_ids and is_editable(self._draft, key)
                for key in ("collectors", "force_mains")
            ):
                with self._history.step(_("Name the force mains")) as step:
                    Beside(self._draft, Sketch(self._draft, self._runs.system()), step).name_mains()
        except SanGISError as error:
            QMessageBox.warning(self.parent(), "SanGIS", str(error))
            return
        self._runs.run(check=self._draft.was_checked, renumber=True)
