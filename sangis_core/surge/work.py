"""How much a simulation may cost."""

import math

from sangis_core.i18n import _
from sangis_core.surge.model import Line
from sangis_core.surge.watch import least_duration_s

_MOST_SEGMENTS = 5_000
_MOST_STEPS = 500_000
_MOST_NODE_STEPS = 500_000_000
_AUTOMATIC_STEPS_PER_SEGMENT = 5_000


def count_steps(line: Line, segments: int, duration_s: float | None) -> int:
    """Return the steps of a duration, or the most that a run takes to find its own."""
    if duration_s is not None:
        return max(math.ceil(duration_s * segments / line.travel_s - 1e-9), 1)
    needed = count_steps(line, segments, 2 * least_duration_s(line))
    return min(max(_AUTOMATIC_STEPS_PER_SEGMENT * segments, needed), _most_steps(segments))


def too_much_work(line: Line, segments: int, duration_s: float | None) -> str:
    """Return why a simulation is too large to start, or nothing."""
    if segments > _MOST_SEGMENTS:
        return _(
            "the simulation would need {count} segments, and the limit is {limit}. "
            "Set a longer time_step_s, or check the main's losses.",
            count=segments,
            limit=_MOST_SEGMENTS,
        )
    steps = count_steps(line, segments, duration_s or least_duration_s(line))
    if steps > _most_steps(segments):
        return _(
            "the simulation would need {count} time steps, and the limit for this grid is {limit}. "
            "Set a longer time_step_s, or a smaller duration_s, closure_s or flywheel_kgm2.",
            count=steps,
            limit=_most_steps(segments),
        )
    return ""


def _most_steps(segments: int) -> int:
    return min(_MOST_STEPS, _MOST_NODE_STEPS // segments)
