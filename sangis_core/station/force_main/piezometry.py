"""The piezometric line of a main that is open to the air wherever it would fall below the pipe."""

from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.station.force_main.results import Span

_NOISE_M = 1e-6


class Line(NamedTuple):
    """Straight between its points."""

    chainage_m: Floats
    head_m: Floats
    part_full: tuple[Span, ...]


def true_line(chainage_m: Floats, pipe_m: Floats, lost_m: Floats, outlet_m: float) -> Line:
    """Return the lowest line that clears the outlet and every point. ``lost_m`` counts from chainage 0.

    Where the pipe falls faster than the line, and nothing downstream holds the water back, the main runs
    part full and the line is the pipe itself.

    >>> at_m = np.array([0.0, 100, 300])
    >>> line = true_line(at_m, np.array([0.0, 10, 0]), at_m / 100, 4.0)
    >>> line.chainage_m.tolist(), line.head_m.tolist(), line.part_full[0].end_m
    ([0.0, 100.0, 200.0, 300.0], [11.0, 10.0, 5.0, 4.0], 200.0)
    """
    own_m = pipe_m + lost_m
    needed_m = np.maximum(np.maximum.accumulate(own_m[::-1])[::-1], outlet_m + lost_m[-1])
    spans: list[Span] = []
    for point in np.flatnonzero(own_m[:-1] > needed_m[1:] + _NOISE_M).tolist():
        start_m, next_m = chainage_m[point : point + 2].tolist()
        share = float((own_m[point] - needed_m[point + 1]) / (own_m[point] - own_m[point + 1]))
        end_m = next_m if share > 1 - 1e-9 else start_m + share * (next_m - start_m)
        if spans and spans[-1].end_m == start_m:
            start_m = spans.pop().start_m
        spans.append(Span(start_m=start_m, end_m=end_m))
    at_m = np.union1d(chainage_m, [span.end_m for span in spans])
    head_m = needed_m[np.searchsorted(chainage_m, at_m)] - np.interp(at_m, chainage_m, lost_m)
    return Line(at_m, head_m, tuple(spans))
