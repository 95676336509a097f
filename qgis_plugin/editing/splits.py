"""Mend a line that is split with QGIS's own tool, which copies every field to both halves."""

from qgis.core import QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject

from sangis_core.workbench import SanGISError, _

from ..draft import Draft
from .history import History
from .pipes import Pipe, Pipes


class Splits(QObject):
    def __init__(self, draft: Draft, history: History) -> None:
        super().__init__()
        self._draft, self._history = draft, history
        self._layer: QgsVectorLayer | None = None
        self._changed: set[int] = set()
        self._added: set[int] = set()
        draft.rebound.connect(self._watch)
        self._watch()

    def release(self) -> None:
        self._draft.rebound.disconnect(self._watch)
        self._link(None)

    def _watch(self) -> None:
        self._link(self._draft.layer("collectors"))

    def _link(self, layer: QgsVectorLayer | None) -> None:
        slots = {
            "editCommandStarted": self._start,
            "geometryChanged": self._note_change,
            "featureAdded": self._note_addition,
            "editCommandEnded": self._mend,
        }
        for signal, slot in slots.items():
            if self._layer is not None and not sip.isdeleted(self._layer):
                getattr(self._layer, signal).disconnect(slot)
            if layer is not None:
                getattr(layer, signal).connect(slot)
        self._layer = layer

    def _start(self, _text: str) -> None:
        self._changed, self._added = set(), set()

    def _note_change(self, fid: int, *_geometry: object) -> None:
        self._changed.add(fid)

    def _note_addition(self, fid: int) -> None:
        self._added.add(fid)

    def _mend(self) -> None:
        if self._history.is_busy or not (self._changed and self._added):
            return
        pipes, changed, added = Pipes(self._draft), self._changed, self._added
        new = [pipe for fid in added for pipe in pipes.of(pipes.layer.getFeature(fid))]
        old = [pipe for fid in changed - added for pipe in pipes.of(pipes.layer.getFeature(fid))]
        chains = [chain for pipe in old if len(chain := _chain(pipes, pipe, new)) > 1]
        try:
            with self._history.step(_("Share out a split line's values"), joined=True) as step:
                for chain in chains:
                    rows = [dict(pipe.row) for pipe in chain]
                    pipes.share_out(step, chain)
                    for pipe in chain[1:]:
                        pipes.cells.set(step, pipe.row, "id", None)
                    pipes.write(
                        step, *(pipe for pipe, row in zip(chain, rows, strict=True) if pipe.row != row)
                    )
        except SanGISError as error:
            self._draft.warned.emit(str(error))


def _chain(pipes: Pipes, kept: Pipe, new: list[Pipe]) -> list[Pipe]:
    """Return a line with the new ones that continue it and have the same values, from upstream down."""

    def values(pipe: Pipe) -> list[object]:
        return [pipes.cells.get(pipe.row, name) for name in pipes.cells.names()]

    chain, twins = [kept], [pipe for pipe in new if values(pipe) == values(kept)]
    while pipe := next(
        (each for each in twins if chain[-1].down == each.up or each.down == chain[0].up), None
    ):
        twins.remove(pipe)
        chain = [*chain, pipe] if chain[-1].down == pipe.up else [pipe, *chain]
    return chain
