"""A run in the background."""

import gc
from collections.abc import Callable

from qgis.core import QgsTask
from qgis.PyQt.QtCore import QTimer, pyqtSignal

from sangis_core.workbench import InputError, Project, _, language, using_language

from ..jobs import Inputs, Job, Outcome, Reopening
from ..worker import Cancelled, Failed

Ending = Outcome | Failed | Cancelled

_under_way: set[int] = set()
"""The tasks for which Python's cyclic collector is held.

It would run on their threads and free Qt's wrappers there, and PyQt's list of those has no lock.
"""
_working: set[int] = set()
"""The tasks whose work has begun and not ended."""
_CHECK_MS = 1000


def _release_if_idle() -> None:
    """Let the collector go on even if QGIS never says that a task has ended."""
    if _under_way and _working:
        QTimer.singleShot(_CHECK_MS, _release_if_idle)
    elif _under_way:
        _under_way.clear()
        gc.enable()


def _lacking() -> Project:
    raise InputError(_("Choose the collectors under Data, or try a sample."))


class DesignTask(QgsTask):
    stepped = pyqtSignal(str)

    def __init__(self, job: Job | Reopening, inputs: Inputs | None, on_end: Callable[[Ending], None]) -> None:
        # From QGIS 3.26 a task can end with no notice of QGIS's own.
        flags = QgsTask.Flag
        super().__init__("SanGIS", flags.CanCancel | getattr(flags, "Silent", flags.CanCancel))
        self.job, self._inputs, self._language = job, inputs, language()
        self.on_end: Callable[[Ending], None] | None = on_end
        self._ending: Ending = Cancelled()
        if gc.isenabled() or _under_way:
            _under_way.add(id(self))
            gc.disable()
            QTimer.singleShot(_CHECK_MS, _release_if_idle)

    def release_collector(self) -> None:
        """Call it on the main thread, once the work has ended."""
        if id(self) in _under_way:
            _under_way.remove(id(self))
            if not _under_way:
                gc.enable()

    def run(self) -> bool:
        _working.add(id(self))
        with using_language(self._language):
            try:
                make_project = self._inputs.read() if self._inputs else _lacking
                self._ending = self.job.run(make_project, self._report, self.isCanceled)
                # Here the import costs the window nothing.
                from sangis_core.workbench import draw_path  # noqa: F401
            except (Failed, Cancelled) as error:
                self._ending = error
            except Exception as error:
                self._ending = Failed(error)
            finally:
                _working.discard(id(self))
        return True

    def _report(self, fraction: float, step: str) -> None:
        self.setProgress(100 * fraction)
        self.stepped.emit(step)

    def finished(self, _succeeded: bool) -> None:
        self.release_collector()
        on_end, self.on_end = self.on_end, None
        if on_end:
            on_end(self._ending)
