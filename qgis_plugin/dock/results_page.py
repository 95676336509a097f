"""What a run found, or why it could not run. A click on a row shows its place on the map."""

from collections import Counter
from collections.abc import Iterable

from qgis.core import QgsCoordinateReferenceSystem, QgsMapLayerStyleManager
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QListView, QListWidget, QListWidgetItem, QWidget

from sangis_core.workbench import SEVERITY_LABELS, Problem, _

from ..draft import Draft
from ..jobs import Outcome
from ..places import crs_of, point_out
from ..result_layers import result_layers
from ..widgets import AMBER, GREEN, RED, Choice, clear, column, hint_label, icon, row, text_label
from .tiles import network_tiles, station_tiles

_MOST_ROWS = 300
_ICONS = {"error": "mIconCritical", "warning": "mIconWarning", "note": "mIconInfo"}
_PLACE = Qt.ItemDataRole.UserRole

Row = tuple[str, str, float | None, float | None]
"""A severity, a text, and x and y."""


class ResultsPage(QWidget):
    def __init__(self, canvas: QgsMapCanvas, draft: Draft) -> None:
        super().__init__()
        self._canvas, self._draft = canvas, draft
        self._crs: QgsCoordinateReferenceSystem | None = None
        self._outcome: Outcome | None = None
        self._top = column()
        self.verdict, self.rows, self.kinds, self.styles = text_label(), QListWidget(), Choice(), Choice()
        self.rows.setWordWrap(True)
        self.rows.setSpacing(2)
        self.rows.setResizeMode(QListView.ResizeMode.Adjust)
        self.rows.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.rows.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.rows.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.rows.itemClicked.connect(self._visit)
        self.rows.itemActivated.connect(self._visit)
        self.kinds.addItems([_("Findings"), _("Assumptions"), _("Summary")])
        self.kinds.currentIndexChanged.connect(self._list)
        self.styles.textActivated.connect(self._restyle)
        self._choices = QWidget()
        self._choices.setLayout(row(self.kinds, text_label(_("Map")), self.styles))
        self.setLayout(column(self.verdict, self._top, self._choices, self.rows, margin=6))
        self.reset()

    def reset(self, verdict: str = "", colour: str = RED) -> None:
        clear(self._top)
        self.rows.clear()
        self._choices.hide()
        self.verdict.setText(verdict)
        self.verdict.setVisible(bool(verdict))
        self.verdict.setStyleSheet(
            f"background: {colour}; color: white; font-weight: bold; padding: 6px; border-radius: 4px"
        )
        if not verdict:
            self._top.addWidget(hint_label(_("Run the design to see its results here.")))

    def show_outcome(self, outcome: Outcome) -> None:
        system = outcome.system
        counts = Counter[str](finding.severity for finding in system.findings)
        if counts["error"] or counts["warning"]:
            text = _(
                "Errors: {error}; warnings: {warning}; notes: {note}",
                **{n: counts[n] for n in SEVERITY_LABELS},
            )
            self.reset(text, RED if counts["error"] else AMBER)
        else:
            self.reset(_("No rule is broken."), GREEN)
        if system.sewers:
            self._top.addWidget(network_tiles(system.sewers))
        elif system.stations:
            self._top.addWidget(station_tiles(next(iter(system.stations.values()))))
        self._outcome, self._crs = outcome, crs_of(system)
        self.styles.clear()
        if (manager := self._style_manager()) is not None:
            self.styles.addItems(manager.styles())
            self.styles.setCurrentText(manager.currentStyle())
        self._choices.show()
        self._list()

    def show_problems(self, problems: Iterable[Problem], crs: QgsCoordinateReferenceSystem) -> None:
        self.reset(_("The design did not run. Mend this and run again."))
        self._crs = crs
        self._fill([("error", problem.message, problem.x, problem.y) for problem in problems])

    def _list(self, *_index: int) -> None:
        if (outcome := self._outcome) is None:
            return
        findings: list[Row] = [("warning", remark, None, None) for remark in outcome.remarks]
        findings += [(f.severity, f"{f.element}: {f.message}", f.x, f.y) for f in outcome.system.findings]
        assumed: list[Row] = [
            ("note", f"{a.element}: {a.message}", None, None) for a in outcome.system.assumptions
        ]
        summary: list[Row] = [
            ("", " ".join(line.split()), None, None) for line in outcome.summary.splitlines()
        ]
        self._fill((findings, assumed, summary)[self.kinds.currentIndex()])

    def _fill(self, rows: list[Row]) -> None:
        self.rows.clear()
        for severity, text, x, y in rows[:_MOST_ROWS]:
            item = QListWidgetItem(text, self.rows)
            if severity:
                item.setIcon(icon(_ICONS[severity]))
            if x is not None and y is not None:
                item.setData(_PLACE, (float(x), float(y)))
                item.setToolTip(_("Click to see it on the map"))
        if len(rows) > _MOST_ROWS:
            self.rows.addItem(_("... and {count} more.", count=len(rows) - _MOST_ROWS))

    def _visit(self, item: QListWidgetItem) -> None:
        if (place := item.data(_PLACE)) and self._crs is not None:
            point_out(self._canvas, place[0], place[1], self._crs)

    def _style_manager(self) -> QgsMapLayerStyleManager | None:
        layers = result_layers(self._draft.project, self._outcome.folder) if self._outcome else {}
        return layers["stretches"].styleManager() if "stretches" in layers else None

    def _restyle(self, name: str) -> None:
        if (manager := self._style_manager()) is not None:
            manager.setCurrentStyle(name)
