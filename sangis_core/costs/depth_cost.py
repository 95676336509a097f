"""A cost as straight lines of the depth, for searches that ask for it millions of times."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.costs.rules import DEEPEST_M, ON_LIMIT_M


@dataclass(frozen=True, slots=True)
class DepthCost:
    """A cost that is a straight line of the depth between breaks, where it may jump.

    >>> cost = DepthCost((1.25,), (100.0, 100.0), (20.0, 120.0))
    >>> cost.one(1.25), cost.many(np.array([1.0, 2.0])).tolist()
    (125.0, [120.0, 340.0])
    """

    breaks_m: tuple[float, ...]
    fixed_brl: tuple[float, ...]
    per_metre_brl: tuple[float, ...]

    def one(self, depth_m: float) -> float:
        """Return the cost at one depth, on plain floats."""
        piece = bisect_left(self.breaks_m, depth_m)
        return self.fixed_brl[piece] + self.per_metre_brl[piece] * depth_m

    def many(self, depth_m: Floats) -> Floats:
        """Return the cost at each depth of an array."""
        piece = np.searchsorted(self.breaks_m, depth_m)
        return np.take(self.fixed_brl, piece) + np.take(self.per_metre_brl, piece) * depth_m

    def at_least(self, other: "DepthCost") -> bool:
        """Say whether this costs no less than another, at every depth that a trench can have."""
        breaks_m = np.array([*self.breaks_m, *other.breaks_m])
        depth_m = np.concatenate([breaks_m, breaks_m + ON_LIMIT_M, [DEEPEST_M]])
        return bool((self.many(depth_m) >= other.many(depth_m)).all())


def folded(brl_at: Callable[[Floats], Floats], breaks_m: Sequence[float]) -> DepthCost:
    """Price two depths inside each piece, and draw the line through them."""
    breaks = np.unique(np.round(breaks_m, 5))
    edges = np.concatenate([[breaks[0] - 1], breaks, [breaks[-1] + 1]])
    depth_m = edges[:-1] + np.diff(edges) * np.array([[0.25], [0.75]])
    brl = brl_at(depth_m.ravel()).reshape(depth_m.shape)
    rise = (brl[1] - brl[0]) / (depth_m[1] - depth_m[0])
    columns = breaks + ON_LIMIT_M, brl[0] - rise * depth_m[0], rise
    return DepthCost(*(tuple(column.tolist()) for column in columns))


def blended(parts: Sequence[tuple[DepthCost, float]]) -> DepthCost:
    """Return the sum of some costs, each times its share."""
    breaks_m = [depth_m - ON_LIMIT_M for cost, _share in parts for depth_m in cost.breaks_m]
    return folded(
        lambda depth_m: np.sum([share * cost.many(depth_m) for cost, share in parts], axis=0), breaks_m
    )
