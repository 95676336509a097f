"""The plan as a QGIS print layout: the sheets of the drawing set, over the layers that the map shows."""

import base64
import io
import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QFont
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from sangis_core.workbench import InputError, _, using_language

from .jobs import Outcome
from .places import crs_of
from .print_layers import POINTS_PER_MM, plan_layers
from .result_layers import is_result
from .sources import reference_of

if TYPE_CHECKING:
    from sangis_core.workbench import Box, DrawingSet, Sheet, Text

Placed = TypeVar("Placed", bound=QgsLayoutItem)
_SCALES, _PAPERS = (500, 1000, 2000, 2500, 5000), ("A0", "A1", "A2", "A3")
_MOST_SHEETS = 40
"""The designer draws every page's map, and is slow beyond this."""


@dataclass(frozen=True)
class SheetChoice:
    paper: str
    scale: int | None = None
    """``None`` is 1:1000 or 1:2000, as the drawing set chooses."""


def ask_sheet(parent: QWidget, outcome: Outcome) -> SheetChoice | None:
    """Ask for the scale and the paper, offering those of the project."""
    _require_lines(outcome)
    given, dialog = outcome.system.settings.drawing, QDialog(parent)
    dialog.setWindowTitle(_("Plan sheet"))
    scales, papers, form = QComboBox(), QComboBox(), QFormLayout(dialog)
    scales.addItem(_("Automatic"), 0)
    for scale in sorted({*_SCALES, given.plan_scale or _SCALES[0]}):
        scales.addItem(f"1:{scale}", scale)
    scales.setCurrentIndex(scales.findData(given.plan_scale or 0))
    papers.addItems(_PAPERS)
    papers.setCurrentText(given.paper)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    form.addRow(_("Scale"), scales)
    form.addRow(_("Paper"), papers)
    form.addRow(buttons)
    choice = SheetChoice(papers.currentText(), scales.currentData() or None) if dialog.exec() else None
    dialog.deleteLater()
    return choice


def make_layout(
    project: QgsProject, outcome: Outcome, choice: SheetChoice | None = None, *, stale: bool = False
) -> QgsPrintLayout:
    """Add a new layout to the project. Earlier ones are left as the user made them."""
    from sangis_core.workbench import plans_alone

    _require_lines(outcome)
    system, manager = outcome.system, project.layoutManager()
    choice, crs = choice or SheetChoice(system.settings.drawing.paper), crs_of(system)
    with using_language(system.language):
        drawn = plans_alone(system, choice.paper, choice.scale, _MOST_SHEETS)
        layout, title = QgsPrintLayout(project), _("Plan: {name}", name=system.name)
        names = (f"{title} ({copy})" if copy > 1 else title for copy in itertools.count(1))
        layout.setName(next(name for name in names if manager.layoutByName(name) is None))
        under = _base_layers(project, outcome)
        own = plan_layers(project, drawn.site, outcome.folder, crs) if drawn.site else []
        group = project.layerTreeRoot().addGroup(layout.name())
        for layer in own:
            group.addLayer(project.addMapLayer(layer, False))
        group.setItemVisibilityChecked(False)
        group.setExpanded(False)
        layout.undoStack().blockCommands(True)
        for page, sheet in enumerate(drawn.sheets):
            _Page(layout, page, drawn).fill(sheet, [*own, *under], crs, stale=stale)
        layout.undoStack().blockCommands(False)
    manager.addLayout(layout)
    return layout


def _require_lines(outcome: Outcome) -> None:
    system = outcome.system
    if not (system.survey.crs_wkt and (system.sewers or system.mains)):
        raise InputError(_("There is no plan to print. Run a design that has lines on the map."))


def _base_layers(project: QgsProject, outcome: Outcome) -> list[QgsMapLayer]:
    """Return what the map shows, from the top down, but for the network that the plan draws itself."""
    given, folder, root = (
        outcome.system.settings.input,
        outcome.system.project.folder,
        project.layerTreeRoot(),
    )

    def key(reference: str) -> tuple[Path, str]:
        file, _mark, layer = reference.partition("|")
        return (folder / file).resolve(), layer

    network = {key(each) for each in (given.collectors, given.manholes, given.force_mains) if each}
    shown = (layer for layer in root.layerOrder() if root.findLayer(layer).isVisible())
    return [
        layer
        for layer in shown
        if not (
            is_result(layer) or "plan_sheets-" in layer.source() or key(reference_of(layer) or "") in network
        )
    ]


class _Page:
    """The core's sheets measure y upwards, and a layout's downwards."""

    def __init__(self, layout: QgsPrintLayout, page: int, drawn: "DrawingSet") -> None:
        self._layout, self._page, self._drawn, self._paper = layout, page, drawn, drawn.paper
        paper = QgsLayoutItemPage(layout)
        paper.setPageSize(QgsLayoutSize(drawn.paper.width_mm, drawn.paper.height_mm))
        layout.pageCollection().addPage(paper)

    def fill(
        self, sheet: "Sheet", layers: list[QgsMapLayer], crs: QgsCoordinateReferenceSystem, *, stale: bool
    ) -> None:
        """The title block and the legend are labels, to be edited. Lines and tables are one picture."""
        from sangis_core.workbench import Box, Text, moved, pens, svg_bytes

        fixed = []
        for placed in sheet.placed:
            if placed.panel.on_map and (site := self._drawn.site):
                plan = self._put(QgsLayoutItemMap(self._layout), placed.box)
                plan.setCrs(crs)
                plan.zoomToExtent(QgsRectangle(*site.plan.on_map(placed.panel.box)))
                plan.setLayers(layers)
                plan.setKeepLayerSet(True)
                plan.setId(sheet.subtitle)
                self._layout.setReferenceMap(plan if self._page == 0 else self._layout.referenceMap())
            else:
                fixed += moved(placed.panel.items, placed.dx, placed.dy)
        texts = [item for item in sheet.items if isinstance(item, Text) and item.align == 0]
        fixed += [item for item in sheet.items if not (isinstance(item, Text) and item.align == 0)]
        size_mm, border = (self._paper.width_mm, self._paper.height_mm), self._paper.border
        self._picture(
            svg_bytes(fixed, *size_mm), Box(0, 0, *size_mm), QgsLayoutItemPicture.Format.FormatSVG
        ).setLocked(True)
        if stale:
            warning = _("OUT OF DATE: the project changed after these results. Run the design again.")
            texts.append(Text(pens.BROKEN["error"], border.left + 12, border.top - 14, warning, 0, 7))
        for text in texts:
            self._label(text)
        if self._drawn.logo and sheet.logo:
            self._drawn.logo.save(buffer := io.BytesIO(), "png")
            self._picture(buffer.getvalue(), sheet.logo, QgsLayoutItemPicture.Format.FormatRaster)

    def _put(self, item: Placed, place: "Box") -> Placed:
        self._layout.addLayoutItem(item)
        item.attemptResize(QgsLayoutSize(place.width, place.height))
        item.attemptMove(QgsLayoutPoint(place.left, self._paper.height_mm - place.top), page=self._page)
        return item

    def _picture(self, data: bytes, place: "Box", kind: QgsLayoutItemPicture.Format) -> QgsLayoutItemPicture:
        picture = self._put(QgsLayoutItemPicture(self._layout), place)
        picture.setPicturePath(f"base64:{base64.b64encode(data).decode()}", kind)
        return picture

    def _label(self, text: "Text") -> None:
        from sangis_core.workbench import Box, width_mm

        label, font = QgsLayoutItemLabel(self._layout), QFont("Arial")
        # A user's text must not be read as an expression.
        label.setText(text.text.replace("[%", "[ %"))
        font.setPointSizeF(text.size_mm * POINTS_PER_MM)
        if hasattr(label, "setTextFormat"):  # from QGIS 3.24
            look = QgsTextFormat.fromQFont(font)
            look.setColor(QColor(text.pen.colour))
            label.setTextFormat(look)
        else:
            label.setFont(font)
            label.setFontColor(QColor(text.pen.colour))
        label.setMargin(0)
        label.setVAlign(Qt.AlignmentFlag.AlignVCenter)
        right = text.x + 1.1 * width_mm(label.text(), text.size_mm) + 1
        self._put(label, Box(text.x, text.y - text.size_mm, right, text.y + text.size_mm))
