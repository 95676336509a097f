"""Flumes, screens and grit chambers."""

import math

import numpy as np

from sangis_core.hydraulics.constants import GRAVITY_MS2
from sangis_core.hydraulics.pressure import local_loss_m


def flume_head_m(flow_ls: float, k: float, n: float) -> float:
    """Return the head of a Parshall flume, from Q = k·Hⁿ in m³/s and m.

    >>> round(flume_head_m(351.73, 1.054, 1.538), 3)
    0.49
    """
    return (flow_ls / 1000 / k) ** (1 / n)


def flume_step_m(min_ls: float, max_ls: float, k: float, n: float) -> float:
    """Return the step that gives the channel one velocity at two flows, or its limit when they are equal.

    z = (Qmax·Hmin − Qmin·Hmax) / (Qmax − Qmin).

    >>> round(flume_step_m(89.6, 351.73, 1.054, 1.538), 3)
    0.103
    """
    low_m, high_m = flume_head_m(min_ls, k, n), flume_head_m(max_ls, k, n)
    if math.isclose(min_ls, max_ls, rel_tol=1e-6):
        return high_m * (1 - 1 / n)
    return (max_ls * low_m - min_ls * high_m) / (max_ls - min_ls)


def critical_depth_m(flow_ls: float, width_m: float) -> float:
    """Return the critical depth of a rectangular channel, y = ∛(q²/g).

    >>> round(critical_depth_m(1000, 1), 3)
    0.467
    """
    return ((flow_ls / 1000 / width_m) ** 2 / GRAVITY_MS2) ** (1 / 3)


def screen_loss_m(through_ms: float, approach_ms: float) -> float:
    """Return Metcalf and Eddy's h = 1.43·(V² − v²)/2g.

    >>> round(screen_loss_m(1.6, 0.542), 3)
    0.165
    """
    return local_loss_m(1.43, through_ms) - local_loss_m(1.43, approach_ms)


def hopper_section_m2(top_m: float, bottom_m: float) -> float:
    """Return the volume of a cone's frustum for each metre of its height, π·(D² + D·d + d²)/12.

    >>> round(1.35 * hopper_section_m2(1.5, 0.5), 2)
    1.15
    """
    return math.pi * (top_m**2 + top_m * bottom_m + bottom_m**2) / 12


def pipe_critical_depth_m(flow_ls: float, bore_mm: float) -> float:
    """Return the critical depth in a circular pipe, where Q²·B = g·A³; at most the bore.

    >>> round(pipe_critical_depth_m(1000, 1000), 2)
    0.57
    """
    angle = np.linspace(0.02, 2 * math.pi - 0.02, 400)
    area, width = (angle - np.sin(angle)) / 8, np.sin(angle / 2)
    wanted = flow_ls / 1000 / math.sqrt(GRAVITY_MS2 * (bore_mm / 1000) ** 5)
    return float(np.interp(wanted, np.sqrt(area**3 / width), (1 - np.cos(angle / 2)) / 2)) * bore_mm / 1000
