"""Remember recent runs, so that designing an edited project again repeats none that the edit left alone."""

import threading
from collections import OrderedDict
from collections.abc import Hashable, Sequence

from sangis_core.progress import Progress, silent
from sangis_core.surge.model import Case
from sangis_core.surge.solver import Outcome, solve

_MOST_BYTES = 48_000_000  # the searches of some dozens of stations


class _Memory:
    """The least recently used run goes first."""

    def __init__(self) -> None:
        self._runs: OrderedDict[Hashable, Outcome] = OrderedDict()
        self._bytes, self._lock = 0, threading.Lock()

    def get(self, key: Hashable) -> Outcome | None:
        with self._lock:
            if key in self._runs:
                self._runs.move_to_end(key)
            return self._runs.get(key)

    def put(self, key: Hashable, outcome: Outcome) -> None:
        with self._lock:
            if key not in self._runs:
                self._runs[key] = outcome
                self._bytes += _size(outcome)
            while self._bytes > _MOST_BYTES:
                self._bytes -= _size(self._runs.popitem(last=False)[1])

    def clear(self) -> None:
        with self._lock:
            self._runs.clear()
            self._bytes = 0


_memory = _Memory()
forget = _memory.clear


def recall_or_solve(
    cases: Sequence[Case],
    segments: int,
    duration_s: float | None = None,
    progress: Progress = silent,
    *,
    hasty: bool = False,
) -> list[Outcome]:
    """Like ``solve``. The outcomes are shared, so nothing may change them."""
    keys = [(case.line.identity, case.devices, segments, duration_s, hasty) for case in cases]
    known = {key: outcome for key in keys if (outcome := _memory.get(key))}
    if new := {key: case for key, case in zip(keys, cases, strict=True) if key not in known}:
        outcomes = solve(list(new.values()), segments, duration_s, progress, hasty=hasty)
        for key, outcome in zip(new, outcomes, strict=True):
            known[key] = outcome
            _memory.put(key, outcome)
    return [known[key] for key in keys]


def _size(outcome: Outcome) -> int:
    histories = 5 + 2 * len(outcome.traces)
    return histories * outcome.time_s.nbytes + 3 * outcome.chainage_m.nbytes
