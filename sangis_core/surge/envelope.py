"""Turn a run's heads into pressures along the main, and compare them with the pipes' limits."""

from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.surge.results import Envelope
from sangis_core.surge.solver import Outcome

TOLERANCE_M = 0.005


@dataclass(frozen=True)
class Limits:
    """The pressures allowed in each pipe of a line. NaN is no limit."""

    min_m: Floats
    max_m: Floats

    def at(self, joints_m: Floats, chainage_m: Floats) -> tuple[Floats, Floats]:
        """Return the lowest and the highest allowed at some points. A joint takes the stricter limit."""
        joints_m, chainage_m = joints_m.round(6), chainage_m.round(6)
        before, after = np.searchsorted(joints_m, chainage_m), np.searchsorted(joints_m, chainage_m, "right")
        return np.fmax(self.min_m[before], self.min_m[after]), np.fmin(self.max_m[before], self.max_m[after])


def envelope_of(outcome: Outcome, limits: Limits, also_at_m: Floats | None = None) -> Envelope:
    """Return the envelope at every node and vertex from chainage 0 on."""
    line = outcome.case.line
    at = np.concatenate(
        [outcome.chainage_m, line.chainage_m, line.ends_m, [] if also_at_m is None else also_at_m]
    )
    at = np.unique(at.round(6))
    at = at[at >= 0]
    level, (least, most) = line.level_at(at), limits.at(line.ends_m[1:-1], at)
    steady = line.steady_head_at(at) - level
    fall, rise = (
        np.interp(at, outcome.chainage_m, head - line.steady_head_at(outcome.chainage_m))
        for head in (outcome.min_head_m, outcome.max_head_m)
    )
    lowest = steady + fall
    if line.cavities:
        lowest = np.maximum(lowest, np.minimum(line.vapour_m - line.atmosphere_m, steady))
    return Envelope(
        chainage_m=at,
        pipe_m=level,
        steady_m=steady,
        max_m=steady + rise,
        min_m=lowest,
        max_allowed_m=most,
        min_allowed_m=least,
    )


def too_low_m(envelope: Envelope) -> Floats:
    """Return how far each point falls below its limit; zero where it does not."""
    return _beyond(envelope.min_allowed_m - envelope.min_m)


def too_high_m(envelope: Envelope) -> Floats:
    return _beyond(envelope.max_m - envelope.max_allowed_m)


def is_within_limits(envelope: Envelope) -> bool:
    return not (too_low_m(envelope).any() or too_high_m(envelope).any())


def worst_of_each_stretch(excess_m: Floats) -> list[int]:
    """Return the worst point of each unbroken stretch that is beyond its limit, the worst stretch first.

    >>> worst_of_each_stretch(np.array([1.0, 2.0, 0.0, 0.0, 3.0]))
    [4, 1]
    """
    edges = np.flatnonzero(np.diff(np.concatenate([[0], excess_m > 0, [0]]))).reshape(-1, 2)
    worst = [int(first + excess_m[first:last].argmax()) for first, last in edges]
    return sorted(worst, key=lambda index: -excess_m[index])


def _beyond(excess_m: Floats) -> Floats:
    return np.where(excess_m > TOLERANCE_M, excess_m, 0.0)
