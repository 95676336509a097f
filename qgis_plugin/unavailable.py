"""The plugin in a QGIS that cannot run it: one button, which says what to install."""

from __future__ import annotations

import sys

from qgis.gui import QgisInterface
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QMessageBox

from . import environment


class Unavailable:
    def __init__(self, iface: QgisInterface, complaint: str) -> None:
        self._iface, self.complaint = iface, complaint
        self._action: QAction | None = None

    def initProcessing(self) -> None:
        print(self.complaint, file=sys.stderr)

    def initGui(self) -> None:
        window = self._iface.mainWindow()
        self._action = QAction(QIcon(str(environment.FOLDER / "icons" / "sangis.svg")), "SanGIS")
        self._action.triggered.connect(lambda: QMessageBox.warning(window, "SanGIS", self.complaint))
        self._iface.addToolBarIcon(self._action)
        self._iface.messageBar().pushCritical("SanGIS", self.complaint)

    def unload(self) -> None:
        if self._action:
            self._iface.removeToolBarIcon(self._action)
        environment.unload()
