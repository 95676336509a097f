"""The plan as a QGIS print layout: A1 sheets with a legend, a scale and a title block."""

import itertools
import math
from typing import TYPE_CHECKING, TypeVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate, Qt
from qgis.PyQt.QtGui import QFont

from sangis_core.workbench import InputError, _, number, using_language

from .jobs import Outcome
from .places import crs_of
from .result_layers import result_layers

if TYPE_CHECKING:
    from sangis_core.workbench import System

Placed = TypeVar("Placed", bound=QgsLayoutItem)
# In mm. The left margin is for binding, and the column at the right holds the legend and the title block.
_PAPER = (841, 594)
_MAP = (25, 10, 628, 574)
_COLUMN_X, _COLUMN_WIDTH, _BOTTOM = 653, 178, 584
_SCALES = (500, 1000, 2000, 2500)
_TILED_SCALE = 2000
_OVERVIEW_SCALES = (5000, 10_000, 20_000, 50_000, 100_000, 250_000, 1_000_000)
_MOST_SHEETS = 30
_FILLED = 0.92


def make_layout(project: QgsProject, outcome: Outcome) -> QgsPrintLayout:
    """Add a new layout to the project. Earlier ones are left as the user made them."""
    layers = result_layers(project, outcome.folder)
    lines = [layers[name] for name in ("stretches", "force_mains") if name in layers]
    if not (outcome.system.survey.crs_wkt and lines):
        raise InputError(_("There is no plan to print. Run a design that has lines on the map."))
    with using_language(outcome.system.language):
        layout, manager = QgsPrintLayout(project), project.layoutManager()
        title = _("Plan: {name}", name=outcome.system.name)
        names = (f"{title} ({copy})" if copy > 1 else title for copy in itertools.count(1))
        layout.setName(next(name for name in names if manager.layoutByName(name) is None))
        scale, centres = _sheets(lines)
        for page, centre in enumerate(centres):
            sheet = _Sheet(layout, page)
            plan = sheet.add_map(centre, scale, crs_of(outcome.system))
            sheet.add_legend(plan, list(layers.values()))
            sheet.add_scale(plan, scale)
            sheet.add_title_block(outcome.system, scale, len(centres))
    manager.addLayout(layout)
    return layout


def _sheets(lines: list[QgsVectorLayer]) -> tuple[int, list[tuple[float, float]]]:
    """Return a scale at which the labels show and each sheet's centre, or else one sheet of everything."""
    box = QgsRectangle(lines[0].extent())
    box.combineExtentWith(lines[-1].extent())
    needed = 1000 * max(box.width() / _MAP[2], box.height() / _MAP[3]) / _FILLED
    scale = next((scale for scale in _SCALES if scale >= needed), _TILED_SCALE)
    width_m, height_m = (side * scale / 1000 * _FILLED for side in _MAP[2:])
    across, down = max(math.ceil(box.width() / width_m), 1), max(math.ceil(box.height() / height_m), 1)
    middle, centres = box.center(), []
    for j, i in itertools.product(range(down), range(across)):
        x, y = middle.x() + (i - (across - 1) / 2) * width_m, middle.y() - (j - (down - 1) / 2) * height_m
        tile = QgsFeatureRequest(
            QgsRectangle(x - width_m / 2, y - height_m / 2, x + width_m / 2, y + height_m / 2)
        )
        if any(list(layer.getFeatures(tile.setLimit(1))) for layer in lines):
            centres.append((x, y))
        if len(centres) > _MOST_SHEETS:
            return next((s for s in _OVERVIEW_SCALES if s >= needed), math.ceil(needed)), [
                (middle.x(), middle.y())
            ]
    return scale, centres


def _font(size_pt: int, *, bold: bool = False) -> QFont:
    font = QFont("Arial", size_pt)
    font.setBold(bold)
    return font


class _Sheet:
    def __init__(self, layout: QgsPrintLayout, page: int) -> None:
        self._layout, self._page = layout, page
        paper = QgsLayoutItemPage(layout)
        paper.setPageSize(QgsLayoutSize(*_PAPER))
        layout.pageCollection().addPage(paper)

    def _put(
        self, item: Placed, x: float, y: float, width: float, height: float, *, framed: bool = False
    ) -> Placed:
        self._layout.addLayoutItem(item)
        item.attemptResize(QgsLayoutSize(width, height))
        item.attemptMove(QgsLayoutPoint(x, y), page=self._page)
        item.setFrameEnabled(framed)
        return item

    def _text(self, text: str, font: QFont, *box: float, framed: bool = False) -> QgsLayoutItemLabel:
        label = QgsLayoutItemLabel(self._layout)
        # A user's text must not be read as an expression.
        label.setText(text.replace("[%", "[ %"))
        label.setFont(font)
        label.setMargin(2)
        return self._put(label, *box, framed=framed)

    def add_map(
        self, centre: tuple[float, float], scale: int, crs: QgsCoordinateReferenceSystem
    ) -> QgsLayoutItemMap:
        plan = self._put(QgsLayoutItemMap(self._layout), *_MAP, framed=True)
        (x, y), (half_x, half_y) = centre, (side * scale / 2000 for side in _MAP[2:])
        plan.setCrs(crs)
        plan.zoomToExtent(QgsRectangle(x - half_x, y - half_y, x + half_x, y + half_y))
        grid, kinds = plan.grid(), QgsLayoutItemMapGrid
        grid.setEnabled(True)
        grid.setStyle(kinds.GridStyle.Cross)
        grid.setIntervalX(scale / 10)
        grid.setIntervalY(scale / 10)
        grid.setAnnotationEnabled(True)
        grid.setAnnotationPrecision(0)
        grid.setAnnotationDirection(kinds.AnnotationDirection.Vertical, kinds.BorderSide.Left)
        grid.setAnnotationDisplay(kinds.DisplayMode.HideAll, kinds.BorderSide.Right)
        return plan

    def add_legend(self, plan: QgsLayoutItemMap, layers: list[QgsVectorLayer]) -> None:
        self._text("", _font(10), _COLUMN_X, _MAP[1], _COLUMN_WIDTH, _MAP[3], framed=True)
        legend = QgsLayoutItemLegend(self._layout)
        legend.setTitle(_("Legend"))
        legend.setLinkedMap(plan)
        legend.setAutoUpdateModel(False)
        root = legend.model().rootGroup()
        root.removeAllChildren()
        for layer in layers:
            QgsLegendRenderer.setNodeLegendStyle(root.addLayer(layer), QgsLegendStyle.Style.Subgroup)
        legend.setLegendFilterByMapEnabled(True)
        legend.setSymbolWidth(16)
        legend.setStyleFont(QgsLegendStyle.Style.Title, _font(16, bold=True))
        legend.setStyleFont(QgsLegendStyle.Style.Subgroup, _font(12, bold=True))
        legend.setStyleFont(QgsLegendStyle.Style.SymbolLabel, _font(11))
        self._put(legend, _COLUMN_X + 5, _MAP[1] + 5, _COLUMN_WIDTH - 10, 200)
        key = _(
            "Above a stretch: its name and length. Below it: diameter (mm) and slope (m/m).\n"
            "At a manhole: ground level (GL), invert level (IL) and depth (d), in metres."
        )
        self._text(key, _font(10), _COLUMN_X + 3, _BOTTOM - 165, _COLUMN_WIDTH - 6, 22)

    def add_scale(self, plan: QgsLayoutItemMap, scale: int) -> None:
        bar = QgsLayoutItemScaleBar(self._layout)
        bar.setLinkedMap(plan)
        bar.setUnitLabel("m")
        bar.setNumberOfSegments(4)
        bar.setNumberOfSegmentsLeft(0)
        bar.setUnitsPerSegment(scale / 50)
        self._put(bar, _COLUMN_X + 8, _BOTTOM - 128, 120, 14)
        north = QgsLayoutItemPicture(self._layout)
        north.setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg")
        north.setLinkedMap(plan)
        self._put(north, _COLUMN_X + 148, _BOTTOM - 138, 22, 28)

    def add_title_block(self, system: "System", scale: int, sheets: int) -> None:
        document, crs = system.settings.document, crs_of(system)
        rows = [
            {_("Project name"): system.name},
            {_("Client"): document.client, _("Location"): document.location},
            {_("Drawing"): _("Sewer network: plan"), _("Coordinate system"): crs.description()},
            {
                _("Responsible engineer"): document.engineer,
                _("Professional registration (CREA)"): document.registration,
            },
            {
                _("Scale"): f"1:{number(scale, 0, grouped=True)}",
                _("Date"): QDate.currentDate().toString("dd/MM/yyyy"),
                _("Sheet"): f"{self._page + 1}/{sheets}",
            },
        ]
        for line, cells in enumerate(rows):
            y, width = _BOTTOM - 20 * (len(rows) - line), _COLUMN_WIDTH / len(cells)
            for place, (heading, value) in enumerate(cells.items()):
                x = _COLUMN_X + place * width
                self._text(heading, _font(8), x, y, width, 20, framed=True)
                text = self._text(value, _font(12 if line else 20, bold=True), x, y + 4, width, 16)
                text.setVAlign(Qt.AlignmentFlag.AlignVCenter)
