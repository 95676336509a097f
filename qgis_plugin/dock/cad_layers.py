"""Choose which layers of a CAD drawing make an input."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from qgis.core import QgsCoordinateReferenceSystem
from qgis.gui import QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QTreeWidget, QTreeWidgetItem, QWidget

from sangis_core.workbench import Progress, _, label_of, number

from ..values import LAYER_FIELDS
from ..widgets import column, dialog_buttons, text_label
from ..worker import Failed, run_apart

if TYPE_CHECKING:
    from sangis_core.workbench import CadLayer

_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class CadChoice(NamedTuple):
    reference: str
    """The drawing with its ticked layers, as a project file names it."""
    crs: QgsCoordinateReferenceSystem


def choose_cad_layers(
    parent: QWidget, path: Path, key: str, crs: QgsCoordinateReferenceSystem
) -> CadChoice | None:
    """Ask for a drawing's layers, and for its coordinate system, which a DXF never states."""

    def read(_progress: Progress) -> list[CadLayer]:
        from sangis_core.workbench import list_cad_layers

        return list_cad_layers(path)

    try:
        layers = run_apart(read)
    except Failed as error:
        QMessageBox.warning(parent, "SanGIS", str(error))
        return None
    dialog, tree = QDialog(parent), _tree(layers, key)
    dialog.setWindowTitle(path.name)
    dialog.resize(620, 420)
    text = _("Tick the layers that hold: {name}.", name=label_of(LAYER_FIELDS[key]))
    if key == "terrain":
        text += " " + _("Those that look like the ground are ticked. Check them against their levels.")
    buttons, items = dialog_buttons(dialog), [tree.topLevelItem(place) for place in range(len(layers))]

    def ticked() -> list[str]:
        return [item.text(0) for item in items if item.checkState(0) == _TICKED]

    def enable() -> None:
        buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(ticked()))

    tree.itemChanged.connect(enable)
    enable()
    system = QgsProjectionSelectionWidget()
    system.setCrs(crs)
    label = text_label(_("Coordinate system of the drawing"))
    dialog.setLayout(column(text_label(text), tree, label, system, buttons, margin=10))
    accepted = dialog.exec()
    dialog.deleteLater()
    return CadChoice(f"{path.as_posix()}|layername={','.join(ticked())}", system.crs()) if accepted else None


def _tree(layers: list[CadLayer], key: str) -> QTreeWidget:
    tree = QTreeWidget()
    tree.setRootIsDecorated(False)
    tree.setHeaderLabels([_("Layer"), _("Points"), _("Lines"), _("Faces"), _("Levels (m)"), ""])
    for layer in layers:
        levels = " – ".join(number(level_m) for level_m in (layer.low_m, layer.high_m) if level_m is not None)
        counts = [str(count or "") for count in (layer.points, layer.lines, layer.faces)]
        item = QTreeWidgetItem(tree, [layer.name, *counts, levels, _("hidden") if layer.hidden else ""])
        item.setCheckState(0, _TICKED if key == "terrain" and layer.ground else _UNTICKED)
    for place in range(tree.columnCount()):
        tree.resizeColumnToContents(place)
    return tree
