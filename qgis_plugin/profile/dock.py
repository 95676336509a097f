"""The profile's dock: choose what to see, follow it on the map, adopt a value and export."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsPointXY
from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QFileDialog, QMessageBox, QSizePolicy

from sangis_core.workbench import SanGISError, _, file_names, using_language

from ..draft import Draft
from ..editing.adopt import adopt
from ..editing.history import History
from ..places import crs_of
from ..widgets import RED, Choice, StaleNote, column, hint_label, holder, row, tool_button
from .adoption import Adoption
from .canvas import ProfileCanvas
from .map_link import MapLink
from .paths import Subject, element_at, run_of, stretches_of, subjects

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from sangis_core.workbench import Handle, Network, ProfileView, System

_SHEET_INCHES = (420 / 25.4, 210 / 25.4)


class ProfileDock(QgsDockWidget):
    adopted = pyqtSignal()
    """A value was adopted, and the design should run again."""
    chosen = pyqtSignal(int)
    """The user picked this stretch, here or on the map."""

    def __init__(self, iface: QgisInterface, draft: Draft, history: History) -> None:
        super().__init__(_("SanGIS profile"))
        self.setObjectName("SanGISProfile")
        self._iface, self._draft, self._history = iface, draft, history
        self._system: System | None = None
        self._titles: dict[Subject, str] = {}
        self.subject: Subject | None = None
        self._first_manhole, self._stretch, self._at_m = "", "", 0.0
        self._is_in_sight = False
        self.canvas, self.adoption, self.link = (
            ProfileCanvas(),
            Adoption(draft, history),
            MapLink(iface.mapCanvas()),
        )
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
        self.stale = StaleNote()
        self.setWidget(holder(column(top, row(self.hint, self.stale), self.canvas, self.adoption, margin=4)))

        self.choice.activated.connect(self._choose)
        self.surge.toggled.connect(lambda: self._draw(keep_zoom=True))
        self.canvas.hovered.connect(self._follow_profile)
        self.canvas.clicked.connect(self._click)
        self.canvas.dropped.connect(self._drop)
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
        self.link.show_chosen([])
        if system is None:
            self.adoption.forget()
        elif system.sewers and self._stretch in (names := system.sewers.stretches.id.tolist()):
            # A collector that gained a new head, or lost its old one, is still the one in view.
            stretch = names.index(self._stretch)
            if subject and subject.kind == "run":
                subject = run_of(system.sewers.network, stretch)
            if subject and stretch in self._stretches(subject):
                self._at_m = self._middle_m(subject, stretch)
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
            bool(
                self._system
                and subject
                and subject.kind == "main"
                and subject.name in self._system.transients
            )
        )
        self._draw(keep_zoom=keep_zoom)

    def _stretches(self, subject: Subject) -> list[int]:
        sewers = self._system and self._system.sewers
        return stretches_of(sewers.network, subject) if sewers else []

    def _middle_m(self, subject: Subject, stretch: int) -> float:
        path, sewers = self._stretches(subject), self._system and self._system.sewers
        lengths_m = sewers.network.length_m[path[: path.index(stretch) + 1]] if sewers else [0]
        return float(sum(lengths_m) - lengths_m[-1] / 2)

    def show_stretches(self, stretches: list[int]) -> None:
        """Mark some stretches on the map, and show the first in its collector."""
        if self._system is None or (sewers := self._system.sewers) is None:
            return
        self.link.show_chosen([sewers.network.path(stretch).tolist() for stretch in stretches], pan=True)
        if stretches and self.adopt_typed():
            subject = self.subject
            if subject and subject.kind != "main" and stretches[0] in self._stretches(subject):
                self.select(self._middle_m(subject, stretches[0]))
            else:
                subject = run_of(sewers.network, stretches[0])
                self.show_subject(subject, self._middle_m(subject, stretches[0]))
            self._stretch = sewers.stretches.id[stretches[0]]

    def _drawn(self, system: System, subject: Subject, figure: Figure) -> ProfileView:
        from sangis_core.workbench import draw_main, draw_path

        with using_language(system.language):
            if subject.kind == "main":
                return draw_main(figure, system, subject.name, surge=self.surge.isChecked())
            return draw_path(figure, system, self._stretches(subject))

    def _appear(self, is_visible: bool) -> None:
        self._is_in_sight = is_visible
        if not is_visible:
            self.link.canvas.unsetMapTool(self.link.tool)
        self._draw(keep_zoom=True)

    def _draw(self, *, keep_zoom: bool) -> None:
        system, subject = self._system, self.subject if self._is_in_sight else None
        self.canvas.note = _("Run the design to see its results here.")
        self.canvas.draw(
            partial(self._drawn, system, subject) if system and subject else None, keep_zoom=keep_zoom
        )
        self.adoption.setVisible(subject is not None)
        self.link.hide()
        if (view := self.canvas.view) is not None:
            if view.point_at(0):
                self.link.show_path(view.xy.tolist())
            self.select(self._at_m)

    def select(self, at_m: float) -> int | None:
        """Offer the stretch or the reach at a distance for adoption. Return the stretch."""
        view, subject, system, self._at_m = self.canvas.view, self.subject, self._system, at_m
        if view is None or subject is None or system is None:
            return None
        self._at_m = min(max(at_m, 0.0), float(view.distance_m[-1]))
        if (stretch := view.stretch_at(self._at_m)) is not None and system.sewers:
            place, self._stretch = view.stretches.tolist().index(stretch), system.sewers.stretches.id[stretch]
            self.adoption.show_stretch(system, system.sewers, stretch)
            self.canvas.span_m = view.distance_m[place], view.distance_m[place + 1]
        else:
            reaches, self._stretch = system.stations[subject.name].force_main.reaches, ""
            place = sum(reach.end_m < self._at_m for reach in reaches[:-1])
            self.adoption.show_reach(system, subject.name, place)
            self.canvas.span_m = (reaches[place].start_m, reaches[place].end_m) if len(reaches) > 1 else None
        self.canvas.update()
        return stretch

    def _choose(self, index: int) -> None:
        subject = list(self._titles)[index]
        self.show_subject(subject if self.adopt_typed() else self.subject)

    def _click(self, at_m: float) -> None:
        if self.adopt_typed() and (stretch := self.select(at_m)) is not None:
            self.link.show_chosen([])
            self.chosen.emit(stretch)

    def adopt_typed(self) -> bool:
        """Adopt what is typed under the profile before it is replaced. Tell whether it was sound."""
        return self._reported(self.adoption.apply)

    def _adopt(self) -> None:
        if self.adopt_typed():
            self.canvas.setFocus()  # a text box would keep Ctrl+Z to itself
            self.adopted.emit()

    def _drop(self, handle: Handle, level_m: float) -> None:
        values = {handle.stretch: {f"invert_{handle.end}_m": level_m}}
        if self._system and self.subject and self.adopt_typed():
            self._click(self._middle_m(self.subject, handle.stretch))
            if self._reported(partial(adopt, self._history, self._draft, self._system, values)):
                self._adopt()

    def _reported(self, action: Callable[[], None]) -> bool:
        try:
            action()
        except SanGISError as error:
            QMessageBox.warning(self, "SanGIS", str(error))
            return False
        return True

    def _follow_profile(self, at_m: float | None) -> None:
        view = self.canvas.view
        if view is None or at_m is None or not 0 <= at_m <= view.distance_m[-1]:
            at_m = None
        self.canvas.set_cursor(at_m)
        self.link.put(self.link.marker, view.point_at(at_m) if view and at_m is not None else None)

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
        self.hint.setText(_("Click a stretch to adopt values, or drag an invert. The wheel zooms."))

    def _picked(self, point: QgsPointXY, *_button: Qt.MouseButton) -> None:
        first, self._first_manhole = self._first_manhole, ""
        self.link.start.hide()
        self.hint.setText(_("Click a stretch, a force main, or two manholes."))
        system, place = self._system, self.link.locate(point) if self._system else None
        if (
            system is None
            or place is None
            or not (element := element_at(system, *place))
            or not self.adopt_typed()
        ):
            return
        if element.kind == "manhole" and system.sewers:
            self._pick_manhole(system.sewers.network, first, element.row)
            return
        if element.kind == "stretch" and system.sewers:
            self.show_subject(run_of(system.sewers.network, element.row))
        else:
            self.show_subject(Subject("main", element.station))
        if self.canvas.view and (nearest := self.canvas.view.nearest(*place[:2])):
            self._click(nearest[0])

    def _pick_manhole(self, network: Network, first: str, node: int) -> None:
        nodes = network.nodes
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

        if self._system is None or self.canvas.view is None:
            return
        figure = Figure(_SHEET_INCHES)
        self._drawn(self._system, subject, figure).axes.set_xlim(self.canvas.view.axes.get_xlim())
        if not self.stale.isHidden():
            figure.text(0.5, 0.6, _("Out of date").upper(), size=60, color=RED, alpha=0.3, ha="center")
        try:
            figure.savefig(path, dpi=200)
        except OSError as error:
            QMessageBox.warning(
                self, "SanGIS", _("{file} cannot be written ({reason}).", file=str(path), reason=str(error))
            )
        else:
            self._iface.messageBar().pushSuccess("SanGIS", escape(_("Saved {file}.", file=str(path))))
