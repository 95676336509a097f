"""The row of map tools, with undo and redo."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from typing import TYPE_CHECKING, NamedTuple

from qgis.core import QgsPointXY
from qgis.gui import QgisInterface
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtWidgets import QMessageBox, QWidget

from sangis_core.workbench import N_, SanGISError, _

from ..draft import Draft
from ..places import local_crs
from ..widgets import column, hint_label, row, tool_button
from .actions import Actions
from .history import History
from .map_tools import BetweenManholes, Draw, DrawMain, Move, OnManhole, OnStretch, Tool
from .new_layers import editable_input
from .sketch import Sketch

if TYPE_CHECKING:
    from sangis_core.workbench import System


class _Kind(NamedTuple):
    tool: type[Tool]
    title: str
    hint: str


# Each is named as its method of Actions, and as its icon.
_TOOLS = {
    "draw_collector": _Kind(
        Draw, N_("Draw a collector"), N_("Click each manhole, going downstream. Right-click to end.")
    ),
    "draw_main": _Kind(
        DrawMain, N_("Draw a force main"), N_("Start on the basin's last manhole. Right-click to end.")
    ),
    "move_manhole": _Kind(Move, N_("Move a manhole"), N_("Drag a manhole. Its pipes follow.")),
    "insert_manhole": _Kind(BetweenManholes, N_("Insert a manhole"), N_("Click a stretch where it goes.")),
    "remove_manhole": _Kind(
        OnManhole, N_("Remove a manhole"), N_("Click a manhole. Its two stretches become one.")
    ),
    "delete_stretch": _Kind(OnStretch, N_("Delete a stretch"), N_("Click the stretch.")),
    "reverse_stretch": _Kind(OnStretch, N_("Reverse a stretch"), N_("Click the stretch.")),
    "toggle_dry_head": _Kind(OnStretch, N_("Mark or unmark a dry head"), N_("Click the stretch.")),
    "toggle_outlet": _Kind(OnManhole, N_("Mark or unmark an outlet"), N_("Click the basin's last manhole.")),
}


class Toolbar(QWidget):
    def __init__(
        self, iface: QgisInterface, draft: Draft, history: History, system: Callable[[], System | None]
    ) -> None:
        super().__init__()
        self._iface, self._canvas = iface, iface.mapCanvas()
        self._draft, self._history, self._system = draft, history, system
        self._tools: dict[str, Tool] = {}
        self.buttons, self.hint = {}, hint_label()
        for name, kind in _TOOLS.items():
            button = self.buttons[name] = tool_button(
                name, _(kind.title), partial(self._choose, name), labelled=False
            )
            button.setCheckable(True)
            tool = self._tools[name] = kind.tool(self._canvas, self._sketch, partial(self._act, name))
            tool.measured.connect(partial(self._tell, name))
            tool.deactivated.connect(partial(self._leave, name))
        self.undo = tool_button("mActionUndo", _("Undo"), history.undo, labelled=False)
        self.redo = tool_button("mActionRedo", _("Redo"), history.redo, labelled=False)
        for button in (*self.buttons.values(), self.undo, self.redo):
            button.setIconSize(QSize(22, 22))
        line = row(*self.buttons.values(), None, self.undo, self.redo)
        line.setSpacing(0)
        self.setLayout(column(line, self.hint))
        self.hint.hide()
        history.changed.connect(self._show_history)
        self._show_history()

    def put_down(self) -> None:
        for tool in self._tools.values():
            self._canvas.unsetMapTool(tool)

    def release(self) -> None:
        self._history.changed.disconnect(self._show_history)
        self.put_down()
        for tool in self._tools.values():
            sip.delete(tool)

    def _show_history(self) -> None:
        for button, steps in ((self.undo, self._history.done), (self.redo, self._history.undone)):
            button.setEnabled(bool(steps))
            button.setToolTip(escape(f"{button.text()}: {steps[-1].text}") if steps else button.text())

    def _choose(self, name: str) -> None:
        if not self.buttons[name].isChecked():
            self._canvas.unsetMapTool(self._tools[name])
            return
        try:
            if name == "draw_collector":
                layer = editable_input(self._draft, "collectors", local_crs(self._canvas))
                if not self._draft.project.crs().isValid():
                    self._draft.project.setCrs(layer.crs())
            Sketch(self._draft, None)
        except SanGISError as error:
            self.buttons[name].setChecked(False)
            QMessageBox.warning(self, "SanGIS", str(error))
            return
        self._canvas.setMapTool(self._tools[name])
        self._canvas.setFocus()
        self._tell(name)

    def _tell(self, name: str, measure: str = "") -> None:
        self.hint.setText(f"{_(_TOOLS[name].title)}. {measure or _(_TOOLS[name].hint)}")
        self.hint.show()

    def _leave(self, name: str) -> None:
        self.buttons[name].setChecked(False)
        self.hint.hide()

    def _sketch(self) -> Sketch | None:
        try:
            return Sketch(self._draft, self._system())
        except SanGISError:  # the layers changed under a tool that was in hand
            return None

    def _act(self, name: str, *arguments: QgsPointXY | Sequence[QgsPointXY]) -> None:
        self._tell(name)
        try:
            with self._history.step(_(_TOOLS[name].title)) as step:
                getattr(Actions(self._draft, self._system(), step), name)(*arguments)
        except SanGISError as error:
            QMessageBox.warning(self, "SanGIS", str(error))
            return
        for remark in step.remarks:
            self._draft.warned.emit(remark)
