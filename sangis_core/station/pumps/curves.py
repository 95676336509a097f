"""Makers' pump curves: changing their speed and crossing them with a system."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.station.pumps.results import PumpCurve

_ONE_POINT_FLOWS = np.linspace(0, 2, 17)
_NO_FLOW = 0.05
"""A curve that starts within this share of its last flow shows its shut-off head."""


@dataclass(frozen=True)
class Pump:
    """A maker's pump, with its curve at the running speed."""

    model: str | None
    curve: PumpCurve
    curve_speed_rpm: float | None
    speed_rpm: float | None
    from_one_point: bool

    @property
    def shutoff_is_known(self) -> bool:
        return not self.from_one_point and self.curve.flow_ls[0] <= _NO_FLOW * self.curve.flow_ls[-1]

    @property
    def shutoff_head_m(self) -> float:
        """The head at no flow. Before the first point, on the parabola H₀ − k·Q² through the first two."""
        (first_ls, second_ls), (first_m, second_m) = self.curve.flow_ls[:2], self.curve.head_m[:2]
        return float(first_m + (first_m - second_m) * first_ls**2 / (second_ls**2 - first_ls**2))

    @property
    def highest_head_m(self) -> float:
        """A drooping curve passes through more than its shut-off head as a valve closes."""
        return max(self.shutoff_head_m, float(self.curve.head_m.max()))


def through_point(point: PumpCurve) -> PumpCurve:
    """Return the parabola H = H₀·(4 − (Q/Q₀)²)/3 through a duty point, which EPANET also takes."""
    same = np.ones_like(_ONE_POINT_FLOWS)
    return PumpCurve(
        flow_ls=point.flow_ls * _ONE_POINT_FLOWS,
        head_m=point.head_m * (4 - _ONE_POINT_FLOWS**2) / 3,
        efficiency=point.efficiency * same,
        npsh_m=point.npsh_m * same,
    )


def pump_through(flow_ls: float, head_m: float) -> Pump:
    """Return a stand-in for a maker's pump that has a duty."""
    unknown = np.array([np.nan])
    point = PumpCurve(
        flow_ls=np.array([flow_ls]), head_m=np.array([head_m]), efficiency=unknown, npsh_m=unknown
    )
    return Pump(None, through_point(point), None, None, from_one_point=True)


def at_speed(curve: PumpCurve, ratio: float) -> PumpCurve:
    """Apply the affinity laws: flow goes with the speed, and head and NPSH with its square."""
    return PumpCurve(
        flow_ls=curve.flow_ls * ratio,
        head_m=curve.head_m * ratio**2,
        efficiency=curve.efficiency,
        npsh_m=curve.npsh_m * ratio**2,
    )


def read_off(curve: PumpCurve, column: Floats, flow_ls: float) -> float | None:
    """Return efficiency or NPSH at one pump's flow; beyond the maker's figures, the nearest one."""
    known = ~np.isnan(column)
    return float(np.interp(flow_ls, curve.flow_ls[known], column[known])) if known.any() else None


def crossing_ls(curve: PumpCurve, needed_m: Callable[[float], float]) -> float | None:
    """Return the greatest flow at which one pump gives the head needed. A curve is never extended."""
    from scipy.optimize import brentq

    flows, heads = curve.flow_ls.tolist(), curve.head_m.tolist()
    spare_m = [head - needed_m(flow) for flow, head in zip(flows, heads, strict=True)]
    last = max((point for point, spare in enumerate(spare_m) if spare >= 0), default=None)
    if last is None or spare_m[-1] > 1e-9:
        return None
    if last == len(flows) - 1 or spare_m[last] == 0:
        return flows[last] or None
    slope = (heads[last + 1] - heads[last]) / (flows[last + 1] - flows[last])
    return float(
        brentq(
            lambda flow: heads[last] + slope * (flow - flows[last]) - needed_m(flow), *flows[last : last + 2]
        )
    )


def speed_ratio_for(curve: PumpCurve, flow_ls: float, head_m: float) -> float | None:
    """Return the change of speed that takes a curve through a point, along the parabola H ∝ Q²."""
    similar_ls = crossing_ls(curve, lambda flow: head_m * (flow / flow_ls) ** 2) if head_m > 0 else None
    return flow_ls / similar_ls if similar_ls else None
