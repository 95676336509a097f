"""What QGIS loads and unloads: the provider, the menu and the docks."""

from functools import partial
from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction

from sangis_core.workbench import _, language, set_language

from . import environment
from .algorithms.provider import Provider
from .draft import Draft
from .language import NAMES, choose_language, screen_language
from .widgets import icon

_MENU = "&SanGIS"


class Plugin:
    def __init__(self, iface: QgisInterface) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self._actions: list[QAction] = []
        self._draft: Draft | None = None
        self.dock: Any = None
        set_language(screen_language())

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()
        self._draft = Draft(QgsProject.instance())
        if self._provider is not None:
            self._provider.draft = self._draft
        self._add_screens(self._draft)

    def unload(self) -> None:
        if self._draft is not None:
            self._remove_screens()
            self._draft.release()
        if self._provider is not None and not sip.isdeleted(self._provider):
            QgsApplication.processingRegistry().removeProvider(self._provider)
        environment.unload()

    def _add_screens(self, draft: Draft) -> None:
        from .dock.dock import Dock

        self.dock = Dock(self._iface, draft)
        for view in (self.dock.profile, self.dock.table):
            self._iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, view)
            view.hide()  # both at once would widen the window past a small screen
        self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        toggle = QAction(icon("sangis"), _("SanGIS panel"))
        self.dock.setToggleVisibilityAction(toggle)
        guide = QAction(icon("mActionHelpContents"), _("User guide"))
        guide.triggered.connect(self.dock.commands.show_guide)
        other = next(code for code in NAMES if code != language())
        switch = QAction(NAMES[other])
        switch.triggered.connect(partial(self.use_language, other), Qt.ConnectionType.QueuedConnection)
        self._actions = [toggle, guide, switch]
        self._iface.addToolBarIcon(toggle)
        for action in self._actions:
            self._iface.addPluginToMenu(_MENU, action)

    def _remove_screens(self) -> None:
        self._iface.removeToolBarIcon(self._actions[0])
        for action in self._actions:
            self._iface.removePluginMenu(_MENU, action)
        self.dock.release()
        for dock in (self.dock.profile, self.dock.table, self.dock):
            self._iface.removeDockWidget(dock)
            sip.delete(dock)
        self.dock, self._actions = None, []

    def use_language(self, code: str, *_checked: bool) -> None:
        choose_language(code)
        set_language(code)
        if self._draft is not None and self._provider is not None:
            self._remove_screens()
            self._add_screens(self._draft)
            self._provider.refreshAlgorithms()
