"""The panel: its buttons, its pages, and the run."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import Qgis, QgsApplication, QgsMessageLog
from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import (
    QBoxLayout,
    QMenu,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QTabWidget,
    QToolButton,
    QWidget,
)

from sangis_core.workbench import OUTPUTS, InputError, _

from ..draft import Draft
from ..exchange import samples
from ..forms.faults import require_sound
from ..forms.form import refresh_forms
from ..jobs import MAP_OUTPUTS, Job, Outcome
from ..places import crs_from, crs_of, zoom_to_layers
from ..print_layout import make_layout
from ..profile.dock import ProfileDock
from ..result_layers import result_layers, show_results
from ..widgets import BLUE, column, hint_label, holder, row, tool_button
from ..worker import Failed
from .commands import Commands
from .pages import DataPage, SettingsPage
from .results_page import ResultsPage
from .stations_page import StationsPage
from .task import DesignTask, Ending

if TYPE_CHECKING:
    from sangis_core.workbench import System

_RUN_STYLE = f"""
QPushButton {{ background: {BLUE}; color: white; font-weight: bold;
    border: none; border-radius: 4px; padding: 8px }}
QPushButton:hover, QPushButton:focus {{ background: #2a76c0 }}
QPushButton:disabled {{ background: #9db4c9 }}"""


class Dock(QgsDockWidget):
    def __init__(self, iface: QgisInterface, draft: Draft) -> None:
        super().__init__("SanGIS")
        self.setObjectName("SanGIS")
        self._iface = iface
        self.draft: Draft = draft
        self.outcome: Outcome | None = None
        self.task: DesignTask | None = None
        self.commands = Commands(iface, draft, self)
        self.profile = ProfileDock(iface, draft)
        self.profile.adopted.connect(self._run_adopted)
        self.data, self.settings = DataPage(draft, self.system), SettingsPage(draft, self.system)
        self.stations, self.results = StationsPage(draft, self.system), ResultsPage(iface.mapCanvas(), draft)
        self.tabs = QTabWidget()
        pages = {_("Data"): self.data, _("Settings"): self.settings, _("Stations"): self.stations}
        for title, page in (pages | {_("Results"): self.results}).items():
            self.tabs.addTab(page, title)
        self.tabs.setMinimumWidth(self.tabs.tabBar().sizeHint().width() + 24)
        self.setWidget(holder(column(self._top_row(), self.tabs, *self._bottom_rows(), margin=4)))
        draft.replaced.connect(self._start_over)
        self._start_over()

    def _top_row(self) -> QBoxLayout:
        commands, new, self.sample_menu = self.commands, QMenu(self), QMenu(self)
        new.addAction(_("Empty layers to draw on"), partial(commands.start, "new_project"))
        new.addAction(_("Layout from streets"), partial(commands.start, "layout"))
        new.addAction(_("Empty panel, for layers that you have"), commands.clear)
        self.sample_menu.aboutToShow.connect(self._list_samples)
        buttons = [
            _menu_button("mActionFileNew", _("New"), new),
            tool_button("mActionFileOpen", _("Open"), commands.open),
            tool_button("mActionFileSave", _("Save"), commands.save),
            _menu_button("sangis", _("Sample"), self.sample_menu),
            tool_button("mActionHelpContents", _("Guide"), commands.show_guide),
        ]
        buttons[1].setToolTip(_("Open a project.toml"))
        buttons[2].setToolTip(_("Save as a project.toml. The QGIS project keeps these settings too."))
        return row(*map(_stacked, buttons))

    def _bottom_rows(self) -> list[QWidget | QBoxLayout]:
        self.run_button, self.check_button = QPushButton(_("Run the design")), QPushButton(_("Check only"))
        self.run_button.setStyleSheet(_RUN_STYLE)
        self.run_button.clicked.connect(lambda: self.run())
        self.check_button.setToolTip(_("Check an existing network"))
        self.check_button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Minimum)
        self.check_button.clicked.connect(lambda: self.run(check=True))
        self.progress, self.cancel_button, self._step = QProgressBar(), QPushButton(_("Cancel")), hint_label()
        self.cancel_button.clicked.connect(self._cancel)
        self._idle = holder(row(self.run_button, self.check_button))
        self._busy = holder(column(self._step, row(self.progress, self.cancel_button)))
        self._idle.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.after = {
            "profile": tool_button("profile", _("Profile"), lambda: self.profile.setUserVisible(True)),
            "documents": tool_button("mActionSaveAsPDF", _("Documents"), self._export),
            "sheet": tool_button("mActionNewLayout", _("Plan sheet"), self._print),
            "folder": tool_button("mIconFolderOpen", _("Folder"), self._open_folder),
        }
        return [self._idle, self._busy, row(*map(_stacked, self.after.values()))]

    def system(self) -> System | None:
        return self.outcome.system if self.outcome else None

    def _was_checked(self) -> bool:
        return self.outcome is not None and self.outcome.system.checked

    def release(self) -> None:
        """Stop the work and let go of the map, before the docks are deleted."""
        self.draft.replaced.disconnect(self._start_over)
        if (task := self.task) is not None:
            self._abandon()
            task.waitForFinished(0)
        self.profile.release()

    def _abandon(self) -> None:
        if self.task is not None:
            self.task.on_end = None
            self.task.cancel()
        self.task = None

    def _start_over(self) -> None:
        self._abandon()
        self.outcome = None
        for page in (self.data, self.settings, self.stations):
            page.rebuild()
        self.results.reset()
        self.profile.show_system(None)
        self.tabs.setCurrentWidget(self.data)
        self._show_state()

    def _show_state(self) -> None:
        self._idle.setVisible(self.task is None)
        self._busy.setVisible(self.task is not None)
        self.profile.adoption.setEnabled(self.task is None)
        for name, button in self.after.items():
            button.setEnabled(self.outcome is not None and (self.task is None or name == "profile"))

    def _list_samples(self) -> None:
        if self.sample_menu.isEmpty():
            for name, folder in samples().items():
                self.sample_menu.addAction(name, partial(self._run_sample, folder))

    def _run_sample(self, folder: Path) -> None:
        if self.commands.open_sample(folder):
            self.run()

    def _run_adopted(self) -> None:
        self.stations.rebuild()
        self.run(check=self._was_checked())

    def run(self, outputs: Sequence[str] | None = MAP_OUTPUTS, *, check: bool = False) -> None:
        if self.task is not None:
            return
        try:
            if not self.draft:
                raise InputError(_("Choose the collectors under Data, or try a sample."))
            require_sound(self.draft.values)
            inputs = self.draft.inputs()
        except InputError as error:
            self._ended(Failed(error))
            return
        self.task = DesignTask(Job(self.draft.results, outputs, check), inputs, self._ended)
        self.task.progressChanged.connect(self._advance)
        self.task.stepped.connect(self._step.setText)
        self._step.setText(_("Reading the layers"))
        self.progress.setValue(0)
        self._show_state()
        QgsApplication.taskManager().addTask(self.task)

    def _advance(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _cancel(self) -> None:
        if self.task is not None:
            self.task.cancel()

    def _ended(self, ending: Ending) -> None:
        self.task = None
        if isinstance(ending, Outcome):
            self._show(ending)
        elif isinstance(ending, Failed):
            if ending.details:
                QgsMessageLog.logMessage(ending.details, "SanGIS", Qgis.MessageLevel.Critical)
            self.results.show_problems(ending.problems, crs_from(ending.crs_wkt))
            self.tabs.setCurrentWidget(self.results)
        else:
            self._iface.messageBar().pushInfo("SanGIS", _("Cancelled. Earlier results are untouched."))
        self._show_state()

    def _show(self, outcome: Outcome) -> None:
        project = self.draft.project
        is_first = not result_layers(project, outcome.folder)
        self.outcome = outcome
        show_results(project, outcome)
        if is_first:
            if not project.crs().isValid():
                project.setCrs(crs_of(outcome.system))
            zoom_to_layers(self._iface.mapCanvas(), list(result_layers(project, outcome.folder).values()))
        self.results.show_outcome(outcome)
        self.stations.refresh()
        refresh_forms(self.tabs)
        self.profile.show_system(outcome.system)
        has_errors = any(finding.severity == "error" for finding in outcome.system.findings)
        if has_errors or self.tabs.currentWidget() is not self.stations:
            self.tabs.setCurrentWidget(self.results)
        if set(outcome.outputs) - set(MAP_OUTPUTS):
            address = escape(QUrl.fromLocalFile(str(outcome.folder)).toString())
            link = f'<a href="{address}">{escape(str(outcome.folder))}</a>'
            self._iface.messageBar().pushSuccess("SanGIS", _("Results in {folder}", folder=link))

    def _export(self) -> None:
        if (documents := self.commands.ask_outputs()) is not None:
            outputs = [*MAP_OUTPUTS, *documents]
            self.run(None if set(outputs) == set(OUTPUTS) else outputs, check=self._was_checked())

    def _print(self) -> None:
        if self.outcome:
            with self.commands.reported():
                self._iface.openLayoutDesigner(make_layout(self.draft.project, self.outcome))

    def _open_folder(self) -> None:
        if self.outcome:
            QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.outcome.folder)))


def _menu_button(name: str, text: str, menu: QMenu) -> QToolButton:
    button = tool_button(name, text)
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


def _stacked(button: QToolButton) -> QToolButton:
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
    button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return button
