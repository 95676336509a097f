"""The side of ``qgis_desktop`` that runs inside QGIS: install the zip, then act as a user would."""

import faulthandler
import os
import runpy
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import qgis.utils
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QKeySequence, QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QLabel, QWidget

iface = qgis.utils.iface
HOME = Path.home()
ROOT = Path(os.environ["SANGIS_ROOT"])
_PATIENCE_S = 30
uncaught: list[str] = []
"""Exceptions raised in slots, which QGIS would show in a box."""


def start(script: str) -> None:
    faulthandler.enable()
    QTimer.singleShot(0, lambda: _run(script))


def _run(script: str) -> None:
    sys.excepthook = lambda *error: uncaught.append("".join(traceback.format_exception(*error)))
    qgis.utils.showException = lambda *error, **_options: sys.excepthook(*error[:3])
    watchdog = QTimer()
    watchdog.timeout.connect(_close_forgotten_dialog)
    watchdog.start(1000 * _PATIENCE_S)
    try:
        iface.mainWindow().resize(1366, 700)  # what a screen of 1366x768 leaves to a window
        install()
        dock()  # fails here, once, if the plugin did not start
        runpy.run_path(script, run_name="__main__")
        if not uncaught:
            (HOME / "finished").touch()
    except BaseException:
        traceback.print_exc()
    print(*uncaught, flush=True)
    new_project()
    QTimer.singleShot(0, iface.actionExit().trigger)


def _close_forgotten_dialog() -> None:
    """A dialog that nobody answers fails the script, where it would otherwise wait for ever."""
    if (dialog := QgsApplication.activeModalWidget() or QgsApplication.activePopupWidget()) is not None:
        if dialog.property("seen"):
            texts = [label.text() for label in dialog.findChildren(QLabel)]
            uncaught.append(f"Nobody answered the dialog {dialog.windowTitle()!r}: {texts}")
            dialog.close()
        dialog.setProperty("seen", True)


def install() -> None:
    """Do what the button Install from ZIP does."""
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(str(HOME / "sangis.zip"))
    iface.messageBar().clearWidgets()


def dock() -> Any:
    return qgis.utils.plugins["sangis"].dock


def pause(seconds: float = 0.01) -> None:
    """Let the window work, with Python's other threads free to run."""
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()
    QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def wait(is_done: Callable[[], Any], seconds: float = 180) -> None:
    end = time.monotonic() + seconds
    while not is_done():
        if time.monotonic() > end:
            raise TimeoutError("QGIS did not get there")
        pause()


def new_project() -> None:
    project = QgsProject.instance()
    for layer in project.mapLayers().values():
        if layer.isEditable():
            layer.rollBack()
    project.setDirty(False)
    iface.newProject(False)
    pause()


def click(widget: QWidget, x: float | None = None, y: float = 0) -> None:
    place = widget.rect().center() if x is None else QPoint(round(x), round(y))
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier, place)


def click_map(x: float, y: float) -> None:
    pixel = pixel_of(x, y)
    click(iface.mapCanvas().viewport(), pixel.x(), pixel.y())


def drag(widget: QWidget, start: QPoint, end: QPoint) -> None:
    left, plain = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QTest.mousePress(widget, left, plain, start)
    move = QMouseEvent(
        QEvent.Type.MouseMove, QPointF(end), QPointF(end), Qt.MouseButton.NoButton, left, plain
    )
    QgsApplication.sendEvent(widget, move)
    QTest.mouseRelease(widget, left, plain, end)


def pixel_of(x: float, y: float) -> QPoint:
    pixel = iface.mapCanvas().getCoordinateTransform().transform(x, y)
    return QPoint(round(pixel.x()), round(pixel.y()))


def use_tool(name: str, *places: tuple[float, float]) -> None:
    """Click places of the map with one of the panel's tools, and end a line with the right button."""
    if not (button := dock().tools.buttons[name]).isChecked():
        click(button)
    viewport = iface.mapCanvas().viewport()
    if name == "move_manhole":
        drag(viewport, *(pixel_of(*place) for place in places))
        return
    for place in places:
        click_map(*place)
    if name.startswith("draw"):
        QTest.mouseClick(viewport, Qt.MouseButton.RightButton)


def press(keys: str) -> None:
    """Press a shortcut, such as Ctrl+Z, in the main window."""
    window = iface.mainWindow()
    if not window.isActiveWindow():
        window.activateWindow()
        wait(window.isActiveWindow, 10)
    QTest.keySequence(window.focusWidget() or window, QKeySequence(keys))


def type_in(box: QWidget, text: str) -> None:
    box.selectAll()
    QTest.keyClick(box, Qt.Key.Key_Delete)
    QTest.keyClicks(box, text)


def choose(box: QWidget, text: str) -> None:
    """Pick an entry of a list, with the signals that a user's choice sends."""
    box.setCurrentIndex([box.itemText(place) for place in range(box.count())].index(text))
    box.activated.emit(box.currentIndex())
    box.textActivated.emit(text)


def finish() -> Any:
    """Wait for the dock's run, and return the last design."""
    wait(lambda: not dock().runs.is_pending)
    return dock().system()


def run() -> Any:
    click(dock().bar.run_button)
    return finish()


def run_sample(name: str) -> Any:
    menu = dock().sample_menu
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if action.text() == name).trigger()
    return finish()


def answering(answer: Callable[[Any], Any]) -> None:
    """Have the next dialog answered once it is open."""

    def look() -> None:
        windows = (each for each in QgsApplication.topLevelWidgets() if each.isVisible())
        if (dialog := next((each for each in windows if each.inherits("QDialog")), None)) is None:
            QTimer.singleShot(20, look)
        else:
            answer(dialog)

    QTimer.singleShot(0, look)
