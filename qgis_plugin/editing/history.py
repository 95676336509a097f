"""One history over all layers and the settings, since QGIS undoes only the active layer."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, pyqtSignal

from sangis_core.workbench import InputError, _


class Span(NamedTuple):
    """The places of a layer's undo stack on either side of a step."""

    before: int
    after: int


class Change(NamedTuple):
    """A change of the settings."""

    undo: Callable[[], None]
    redo: Callable[[], None]


def require(layer: QgsVectorLayer, done: bool) -> None:
    if not done:
        message = _("{file}: the layer cannot be edited. Save a copy as a GeoPackage.", file=layer.name())
        raise InputError(message)


@dataclass(eq=False)
class Step:
    text: str
    is_ours: bool = True
    """False for an edit that was made with QGIS's own tools."""
    reruns: bool = False
    """True where the design ran after it, and so runs again when it is undone."""
    spans: dict[QgsVectorLayer, Span] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """What the user should be told of it."""

    def open(self, layer: QgsVectorLayer) -> QgsVectorLayer:
        """Make a layer ready to be edited as a part of this step."""
        if layer not in self.spans:
            require(layer, layer.isEditable() or layer.startEditing())
            index = layer.undoStack().index()
            self.spans[layer] = Span(index, index + 1)
            layer.beginEditCommand(f"SanGIS: {self.text}")
        return layer

    def change(self, undo: Callable[[], None], redo: Callable[[], None]) -> None:
        redo()
        self.changes.append(Change(undo, redo))


class History(QObject):
    changed = pyqtSignal()
    travelled = pyqtSignal(object)
    """A step was undone or redone."""

    def __init__(self, project: QgsProject) -> None:
        super().__init__()
        self._project = project
        self.done: list[Step] = []
        self.undone: list[Step] = []
        self.is_busy = False
        self._watched: dict[QgsVectorLayer, Callable[[int], None]] = {}
        self._index: dict[QgsVectorLayer, int] = {}
        project.layersAdded.connect(self._watch)
        project.layersWillBeRemoved.connect(self._drop)
        self._watch(list(project.mapLayers().values()))

    def release(self) -> None:
        self._project.layersAdded.disconnect(self._watch)
        self._project.layersWillBeRemoved.disconnect(self._drop)
        self._drop(list(self._project.mapLayers()))

    def clear(self) -> None:
        self.done, self.undone = [], []
        self.changed.emit()

    @contextmanager
    def step(self, text: str, *, reruns: bool = False, joined: bool = False) -> Iterator[Step]:
        """Yield a step, which an error takes back whole. One that is ``joined`` completes the last."""
        step = Step(text, reruns=reruns)
        with self._busy():
            try:
                yield step
            except BaseException:
                for layer in step.spans:
                    layer.destroyEditCommand()
                for change in reversed(step.changes):
                    change.undo()
                raise
            for layer in step.spans:
                layer.endEditCommand()
                layer.triggerRepaint()
        if joined and self.done:
            spans = self.done[-1].spans
            spans |= {
                layer: Span(spans.get(layer, new).before, new.after) for layer, new in step.spans.items()
            }
        elif step.spans or step.changes:
            self._add(step)

    def undo(self) -> None:
        if self.done:
            self._travel(self.done[-1], back=True)

    def redo(self) -> None:
        if self.undone:
            self._travel(self.undone[-1], back=False)

    @contextmanager
    def _busy(self) -> Iterator[None]:
        self.is_busy = True
        try:
            yield
        finally:
            self.is_busy = False

    def _add(self, step: Step) -> None:
        self.done, self.undone = [*self.done, step], []
        self.changed.emit()

    def _travel(self, step: Step, *, back: bool) -> None:
        """Move every layer of a step, but for one that has been edited since."""
        with self._busy():
            for layer, span in step.spans.items():
                if span.before <= layer.undoStack().index() <= span.after:
                    layer.undoStack().setIndex(span.before if back else span.after)
                    layer.triggerRepaint()
            for change in reversed(step.changes) if back else step.changes:
                (change.undo if back else change.redo)()
        source, target = (self.done, self.undone) if back else (self.undone, self.done)
        source.remove(step)
        target.append(step)
        self.changed.emit()
        self.travelled.emit(step)

    def _watch(self, layers: list[QgsMapLayer]) -> None:
        for layer in layers:
            if isinstance(layer, QgsVectorLayer):
                self._watched[layer], self._index[layer] = (
                    partial(self._follow, layer),
                    layer.undoStack().index(),
                )
                layer.undoStack().indexChanged.connect(self._watched[layer])

    def _drop(self, removed: list[str]) -> None:
        for layer in [each for each in self._watched if sip.isdeleted(each) or each.id() in removed]:
            slot = self._watched.pop(layer)
            if not sip.isdeleted(layer):
                layer.undoStack().indexChanged.disconnect(slot)
            del self._index[layer]
            self._forget(layer)

    def _forget(self, layer: QgsVectorLayer) -> None:
        self.done, self.undone = (
            [step for step in steps if layer not in step.spans] for steps in (self.done, self.undone)
        )
        self.changed.emit()

    def _follow(self, layer: QgsVectorLayer, index: int) -> None:
        """Keep up with QGIS's own edits, undo and redo, and take the rest of a step along."""
        last, self._index[layer], stack = self._index[layer], index, layer.undoStack()
        if self.is_busy:
            return
        if not stack.count():  # saved or discarded
            self._forget(layer)
        elif index < last:
            for step in [step for step in reversed(self.done) if layer in step.spans]:
                if step.spans[layer].after > index:
                    self._travel(step, back=True)
        elif index > last:
            ahead = [step for step in reversed(self.undone) if layer in step.spans]
            again = [step for step in ahead if step.spans[layer].before < index]
            if again and stack.text(again[0].spans[layer].before).endswith(again[0].text):
                for step in again:
                    self._travel(step, back=False)
            else:
                self._add(Step(stack.text(index - 1), is_ours=False, spans={layer: Span(last, index)}))
