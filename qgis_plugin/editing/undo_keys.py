"""Give Ctrl+Z and its redo to SanGIS when the last edit was its own, whatever layer is active."""

from collections.abc import Callable

from qgis.PyQt.QtCore import QEvent, QObject
from qgis.PyQt.QtWidgets import QAction, QMainWindow, QShortcut

from .history import History, Step


class UndoKeys(QObject):
    def __init__(self, window: QMainWindow, history: History) -> None:
        super().__init__()
        self._keys = [
            _Key(window, "mActionUndo", lambda: history.done, history.undo),
            _Key(window, "mActionRedo", lambda: history.undone, history.redo),
        ]

    def release(self) -> None:
        for key in self._keys:
            key.release()


class _Key(QObject):
    """Hears the key through QGIS's action while that is enabled, and else through a shortcut.

    Two enabled shortcuts on one key would cancel each other.
    """

    def __init__(
        self, window: QMainWindow, name: str, steps: Callable[[], list[Step]], act: Callable[[], None]
    ) -> None:
        super().__init__()
        self._action, self._steps, self._act = window.findChild(QAction, name), steps, act
        self._shortcut = QShortcut(window)
        self._shortcut.activated.connect(self._take)
        self._action.installEventFilter(self)
        self._action.changed.connect(self._follow)
        self._follow()

    def release(self) -> None:
        self._action.removeEventFilter(self)
        self._action.changed.disconnect(self._follow)
        self._shortcut.setEnabled(False)
        self._shortcut.deleteLater()

    def _follow(self) -> None:
        self._shortcut.setKey(self._action.shortcut())
        self._shortcut.setEnabled(not self._action.isEnabled())

    def _take(self) -> bool:
        if is_ours := any(step.is_ours for step in self._steps()[-1:]):
            self._act()
        return is_ours

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        return event.type() == QEvent.Type.Shortcut and self._take()
