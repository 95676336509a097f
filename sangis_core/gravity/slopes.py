"""The hydraulic rules, turned into the slopes at which a pipe may carry its flows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.gravity.pipes import Pipe
from sangis_core.hydraulics import sewer
from sangis_core.project import GravitySettings

_MARGIN = 1 + 1e-4  # keeps a pipe sized to a limit on the safe side of it

RULES = (
    "least_slope",
    "shear",
    "cover",
    "velocity",
    "fill",
    "critical_velocity",
    "crossing",
    "house",
    "adopted",
    "cost",
)
"""The values of ``governed_by``. Sizing works with their places in this list."""
LEAST_SLOPE, SHEAR, COVER, VELOCITY, FILL, CRITICAL, CROSSING, HOUSE, ADOPTED, COST = range(len(RULES))


@dataclass(frozen=True)
class SlopeLimits:
    """For one pipe and many stretches: the slope lies in ``max(least, for_fill)`` to ``greatest``.

    It also stays out of the open band ``critical_from`` to ``critical_to``, where the flow is faster than
    the critical velocity and too deep for that. The band is empty for most flows.
    """

    least: Floats
    least_rule: Ints
    for_fill: Floats
    greatest: Floats
    critical_from: Floats
    critical_to: Floats
    demand_factor: Floats
    """Of the final flow, for ``sewer.fill_of_one``."""


class Limits(NamedTuple):
    """The ``SlopeLimits`` of one stretch."""

    least: float
    least_rule: int
    for_fill: float
    greatest: float
    critical_from: float
    critical_to: float
    demand_factor: float


class SlopeRange(NamedTuple):
    """Slopes at which a pipe may be laid."""

    least: float
    greatest: float
    least_rule: int


def design_flow_m3s(flow_ls: Floats, rules: GravitySettings) -> Floats:
    """Return the flow that hydraulics are worked with: never below the standard's least."""
    return np.maximum(flow_ls, rules.min_flow_ls) / 1000


def slope_limits(pipe: Pipe, initial_ls: Floats, final_ls: Floats, rules: GravitySettings) -> SlopeLimits:
    """Return a pipe's limits. Where the flow falls over the plan, they hold for both flows."""
    initial, final = design_flow_m3s(initial_ls, rules), design_flow_m3s(final_ls, rules)
    bore_m, n, peak = pipe.bore_mm / 1000, pipe.manning_n, np.maximum(initial, final)
    lesser = np.minimum(initial, final)
    by_formula = np.maximum(sewer.standard_slope(1000 * lesser, pipe.slope_coefficient), rules.min_slope)
    by_shear = sewer.slope_for_shear(lesser, bore_m, pipe.min_shear_pa, n) * _MARGIN
    critical_from, critical_to = np.full(len(peak), np.inf), np.zeros(len(peak))
    for flow in (final, peak) if (initial > final).any() else (final,):
        fill = sewer.critical_fill(flow, bore_m)
        deep = fill > rules.max_fill_critical
        start = sewer.slope_for_fill(flow[deep], bore_m, fill[deep], n) / _MARGIN
        critical_from[deep] = np.minimum(critical_from[deep], start)
        critical_to[deep] = sewer.slope_for_fill(flow[deep], bore_m, rules.max_fill_critical, n) * _MARGIN
    return SlopeLimits(
        least=np.maximum(by_formula, by_shear),
        least_rule=np.where(by_shear > by_formula, SHEAR, LEAST_SLOPE),
        for_fill=sewer.slope_for_fill(peak, bore_m, rules.max_fill, n) * _MARGIN,
        greatest=sewer.slope_for_velocity(peak, bore_m, rules.max_velocity_ms, n) / _MARGIN,
        critical_from=critical_from,
        critical_to=critical_to,
        demand_factor=sewer.demand_factor(final, bore_m, n),
    )
