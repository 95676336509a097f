"""The profile's dock: choose what to see, follow it on the map, adopt a value and export."""

from __future__ import annotations

from functools import partial
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsPointXY
from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QFileDialog, QMessageBox, QSizePolicy

from sangis_core.workbench import SanGISError, _, file_names, using_language

from ..draft import Draft
from ..places import crs_of
from ..widgets import Choice, column, hint_label, holder, row, tool_button
from .adoption import Adoption
from .canvas import ProfileCanvas
from .map_link import MapLink
from .paths import NOTHING, Subject, element_at, run_of, stretches_of, subjects

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from sangis_core.workbench import ProfileView, System

_SHEET_INCHES = (420 / 25.4, 210 / 25.4)


class ProfileDock(QgsDockWidget):
    adopted = pyqtSignal()
    """A value was adopted, and the design should run again."""

    def __init__(self, iface: QgisInterface, draft: Draft) -> None:
        super().__init__(_("SanGIS profile"))
        self.setObjectName("SanGISProfile")
        self._iface, self._draft = iface, draft
        self._system: Any = None
        self._titles: dict[Subject, str] = {}
        self.subject: Subject | None = None
        self._first_manhole, self._at_m = "", 0.0
        self.canvas, self.adoption, self.link = ProfileCanvas(), Adoption(draft), MapLink(iface.mapCanvas())
        self.choice, self.surge, self.hint = Choice(), QCheckBox(_("Water hammer")), hint_label()
        self.choice.setMinimumContentsLength(22)
        self.choice.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.hint.setWordWrap(False)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.pick_button = tool_button("mActionSelect", _("Pick on the map"), self._start_picking)
        self.pick_button.setCheckable(True)
        export = tool_button("mActionSaveAsPDF", _("Export"), self._ask_file)
        top = row(self.choice, self.pick_button, self.surge, export)
        top.insertStretch(top.count() - 1)
        self.setWidget(holder(column(top, self.hint, self.canvas, self.adoption, margin=4)))

        self.choice.activated.connect(lambda index: self.show_subject(list(self._titles)[index]))
        self.surge.toggled.connect(lambda: self._draw(keep_zoom=True))
        self.canvas.hovered.connect(self._follow_profile)
        self.canvas.clicked.connect(self.select)
        self.adoption.asked.connect(self._adopt)
        self.link.tool.canvasClicked.connect(self._picked)
        self.link.tool.deactivated.connect(self._stop_picking)
        self.link.canvas.xyCoordinates.connect(self._follow_map)
        self.visibilityChanged.connect(self._appear)
        self._stop_picking()

    def release(self) -> None:
        self.visibilityChanged.disconnect(self._appear)
        self.link.canvas.xyCoordinates.disconnect(self._follow_map)
        self.link.release()

    def show_system(self, system: System | None) -> None:
        """Show a new run, at the same place where that still exists."""
        self._system, self._titles = system, subjects(system) if system else {}
        self.link.crs = crs_of(system) if system else None
        self._first_manhole, subject = "", self.subject
        if subject and (subject in self._titles or (subject.kind == "path" and self._stretches(subject))):
            self.show_subject(subject, self._at_m, keep_zoom=True)
        else:
            self.show_subject(next(iter(self._titles), None))

    def show_subject(self, subject: Subject | None, at_m: float = 0.0, *, keep_zoom: bool = False) -> None:
        if subject and subject.kind == "path":
            self._titles[subject] = _("Manhole {first} to {last}", first=subject.name, last=subject.end)
        self.subject, self._at_m = subject, at_m
        self.choice.clear()
        self.choice.addItems(list(self._titles.values()))
        self.choice.setCurrentIndex(list(self._titles).index(subject) if subject else -1)
        self.surge.setVisible(
            bool(subject and subject.kind == "main" and subject.name in self._system.transients)
        )
        self._draw(keep_zoom=keep_zoom)

    def _stretches(self, subject: Subject) -> list[int]:
        sewers = self._system and self._system.sewers
        return stretches_of(sewers.network, subject) if sewers else []

    def _drawn(self, subject: Subject, figure: Figure) -> ProfileView:
        from sangis_core.workbench import draw_main, draw_path

        with using_language(self._system.language):
            if subject.kind == "main":
                return draw_main(figure, self._system, subject.name, surge=self.surge.isChecked())
            return draw_path(figure, self._system, self._stretches(subject))

    def _appear(self, is_visible: bool) -> None:
        if not is_visible:
            self.link.canvas.unsetMapTool(self.link.tool)
        self._draw(keep_zoom=True)

    def _draw(self, *, keep_zoom: bool) -> None:
        subject = self.subject if self.isVisible() else None
        self.canvas.note = _("Run the design to see its results here.")
        self.canvas.draw(partial(self._drawn, subject) if subject else None, keep_zoom=keep_zoom)
        self.adoption.setVisible(subject is not None)
        self.link.hide()
        if (view := self.canvas.view) is not None:
            if view.point_at(0):
                self.link.show_path(view.xy.tolist())
            self.select(self._at_m)

    def select(self, at_m: float) -> None:
        """Offer the stretch or the reach at a distance for adoption."""
        view, subject = self.canvas.view, self.subject
        if view is None or subject is None:
            return
        self._at_m = min(max(at_m, 0.0), float(view.distance_m[-1]))
        if subject.kind == "main":
            reaches = self._system.stations[subject.name].force_main.reaches
            place = sum(reach.end_m < self._at_m for reach in reaches[:-1])
            self.adoption.show_reach(self._system, subject.name, place)
            self.canvas.span_m = (reaches[place].start_m, reaches[place].end_m) if len(reaches) > 1 else None
        else:
            stretch = view.stretch_at(self._at_m)
            place = view.stretches.tolist().index(stretch)
            self.adoption.show_stretch(self._system, stretch)
            self.canvas.span_m = view.distance_m[place], view.distance_m[place + 1]
        self.canvas.update()

    def _adopt(self) -> None:
        try:
            self.adoption.apply()
        except SanGISError as error:
            QMessageBox.warning(self, "SanGIS", str(error))
        else:
            self.adopted.emit()

    def _follow_profile(self, at_m: float | None) -> None:
        view = self.canvas.view
        is_on = view is not None and at_m is not None and 0 <= at_m <= view.distance_m[-1]
        self.canvas.set_cursor(at_m if is_on else None)
        self.link.put(self.link.marker, view.point_at(at_m) if is_on else None)

    def _follow_map(self, point: QgsPointXY) -> None:
        if (view := self.canvas.view) is not None and (place := self.link.locate(point)):
            nearest = view.nearest(*place[:2])
            self._follow_profile(nearest[0] if nearest and nearest[1] <= 2 * place[2] else None)

    def _start_picking(self) -> None:
        if not self.pick_button.isChecked():
            self.link.canvas.unsetMapTool(self.link.tool)
            return
        self.link.canvas.setMapTool(self.link.tool)
        self.hint.setText(_("Click a stretch, a force main, or two manholes."))

    def _stop_picking(self) -> None:
        self._first_manhole = ""
        self.link.start.hide()
        self.pick_button.setChecked(False)
        self.hint.setText(_("Click a stretch to adopt values. The wheel zooms."))

    def _picked(self, point: QgsPointXY, *_button: Qt.MouseButton) -> None:
        place: Any = self._system and self.link.locate(point)
        kind, which = element_at(self._system, *place) if place else NOTHING
        first, self._first_manhole = self._first_manhole, ""
        self.link.start.hide()
        self.hint.setText(_("Click a stretch, a force main, or two manholes."))
        if kind == "manhole":
            self._pick_manhole(first, which)
        elif kind:
            self.show_subject(
                Subject("main", which) if kind == "main" else run_of(self._system.sewers.network, which)
            )
            self.select(self.canvas.view.nearest(*place[:2])[0])

    def _pick_manhole(self, first: str, node: int) -> None:
        nodes = self._system.sewers.network.nodes
        subject = Subject("path", first, nodes.name[node])
        if first in ("", subject.end):
            self._first_manhole = subject.end
            self.link.put(self.link.start, nodes.xy[node].tolist())
            self.hint.setText(_("From manhole {name}: now click the other one.", name=subject.end))
        elif self._stretches(subject):
            self.show_subject(subject)
        else:
            self.hint.setText(_("Neither manhole drains to the other. Pick two again."))

    def _ask_file(self) -> None:
        if self.subject is None:
            return
        title = self._titles[self.subject]
        suggested = self._draft.results / f"{file_names([title])[title]}.pdf"
        file, kind = QFileDialog.getSaveFileName(
            self, _("Export"), str(suggested), "PDF (*.pdf);;PNG (*.png);;SVG (*.svg)"
        )
        if file:
            is_named = file.lower().endswith((".pdf", ".png", ".svg"))
            self._export(self.subject, Path(file if is_named else f"{file}.{kind[:3].lower()}"))

    def _export(self, subject: Subject, path: Path) -> None:
        """Save the range in view at the width of an A3 sheet."""
        from matplotlib.figure import Figure

        figure = Figure(_SHEET_INCHES)
        self._drawn(subject, figure).axes.set_xlim(self.canvas.view.axes.get_xlim())
        try:
            figure.savefig(path, dpi=200)
        except OSError as error:
            QMessageBox.warning(
                self, "SanGIS", _("{file} cannot be written ({reason}).", file=str(path), reason=str(error))
            )
        else:
            self._iface.messageBar().pushSuccess("SanGIS", escape(_("Saved {file}.", file=str(path))))
