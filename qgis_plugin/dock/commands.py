"""The buttons that start, open and save a design, and those that lead to other windows."""

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QColor, QImage
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QMessageBox,
    QTextBrowser,
    QWidget,
)

from sangis_core.workbench import OUTPUTS, PROJECT_FILE, SanGISError, _, language

from ..draft import Draft, documents_folder
from ..environment import FOLDER
from ..exchange import copy_sample, open_project, save_project
from ..forms.faults import require_sound
from ..jobs import MAP_OUTPUTS
from ..places import zoom_to_layers
from ..sources import free_path
from ..widgets import column, hint_label, text_label

_FILES = "SanGIS (*.toml)"
_PICTURE_PIXELS = 1000


class _Guide(QTextBrowser):
    def loadResource(self, kind: int, address: QUrl) -> object:
        picture = QImage(str(FOLDER / "docs" / "images" / address.fileName()))
        if picture.width() > _PICTURE_PIXELS:
            return picture.scaledToWidth(_PICTURE_PIXELS, Qt.TransformationMode.SmoothTransformation)
        return super().loadResource(kind, address)


def _open_dialog(algorithm: str, given: dict[str, Any]) -> None:
    """Open the dialog of an algorithm that makes a project, with a folder that will last."""
    import processing

    folder = free_path(documents_folder(), _("project"))
    processing.execAlgorithmDialog(f"sangis:{algorithm}", given | {"OUTPUT": str(folder)})


class Commands:
    def __init__(self, iface: QgisInterface, draft: Draft, parent: QWidget) -> None:
        self._iface, self._draft, self._parent = iface, draft, parent

    @contextmanager
    def reported(self) -> Iterator[None]:
        """Show an error of the user's in a box."""
        try:
            yield
        except SanGISError as error:
            QMessageBox.warning(self._parent, "SanGIS", str(error))

    def _may_replace(self) -> bool:
        question = _("This replaces the settings that are in the panel. Go on?")
        yes = QMessageBox.StandardButton.Yes
        return not self._draft or QMessageBox.question(self._parent, "SanGIS", question) == yes

    def start(self, algorithm: str) -> None:
        if self._may_replace():
            _open_dialog(algorithm, {})

    def clear(self) -> None:
        if self._may_replace():
            self._draft.replace({}, {})

    def open(self) -> None:
        kinds = f"{_FILES};;QEsg, RedBasica (*.qgs *.qgz)"
        file = QFileDialog.getOpenFileName(self._parent, _("Open"), str(self._draft.folder), kinds)[0]
        if file and self._may_replace():
            with self.reported():
                for remark in open_project(self._draft, Path(file)):
                    self._iface.messageBar().pushWarning("SanGIS", escape(remark))

    def open_sample(self, sample: Path) -> bool:
        """Open a copy of a sample, and tell whether there is now a design to run."""
        with self.reported():
            if not self._may_replace():
                return False
            folder = copy_sample(sample)
            open_project(self._draft, folder)
            return "layout" not in self._draft.values or self._lay_out(folder)
        return False

    def _lay_out(self, folder: Path) -> bool:
        streets = QgsVectorLayer(self._draft.values["layout"]["streets"], _("Streets"), "ogr")
        streets.renderer().symbol().setColor(QColor("#bbbbbb"))
        self._draft.project.addMapLayer(streets)
        zoom_to_layers(self._iface.mapCanvas(), [streets])
        given = {"STREETS": streets.id(), "TERRAIN": self._draft.layer_ids["terrain"]}
        demand = self._draft.values["demand"]
        given |= {key.upper(): demand[key] for key in ("population_initial", "population_final")}
        _open_dialog("layout", given | {"SETTINGS": str(folder / PROJECT_FILE)})
        return "collectors" in self._draft.layer_ids

    def save(self) -> None:
        with self.reported():
            require_sound(self._draft.values)
            suggested = str(self._draft.folder / PROJECT_FILE)
            if file := QFileDialog.getSaveFileName(self._parent, _("Save"), suggested, _FILES)[0]:
                path = Path(file).with_suffix(".toml")
                text = _("Saved {file}.", file=str(path))
                if copied := save_project(self._draft, path):
                    text += " " + _(
                        "It uses copies of these layers as they are now: {names}.", names=", ".join(copied)
                    )
                self._iface.messageBar().pushSuccess("SanGIS", escape(text))

    def ask_outputs(self) -> list[str] | None:
        """Return the documents that the user ticks."""
        dialog = QDialog(self._parent)
        dialog.setWindowTitle(_("Export documents"))
        boxes = {
            name: QCheckBox(_(label)) for name, (_module, label) in OUTPUTS.items() if name not in MAP_OUTPUTS
        }
        for box in boxes.values():
            box.setChecked(True)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(dialog.accept)
        buttons.rejected.connect(dialog.reject)
        where = hint_label(_("Results in {folder}", folder=str(self._draft.results)))
        dialog.setLayout(column(text_label(_("What to write")), *boxes.values(), where, buttons, margin=12))
        accepted = dialog.exec()
        dialog.deleteLater()
        return [name for name, box in boxes.items() if box.isChecked()] if accepted else None

    def show_guide(self, *_checked: bool) -> None:
        dialog, page = QDialog(self._parent), _Guide()
        dialog.setWindowTitle(_("User guide"))
        dialog.setLayout(column(page))
        dialog.resize(_PICTURE_PIXELS + 50, 700)
        page.setSource(
            QUrl.fromLocalFile(str(FOLDER / "docs" / ("guia.md" if language() == "pt-BR" else "guide.md")))
        )
        dialog.finished.connect(dialog.deleteLater)
        dialog.show()
