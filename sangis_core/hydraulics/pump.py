"""A pump's power, and the well that it draws from."""

import math

from sangis_core.hydraulics.constants import GRAVITY_MS2
from sangis_core.hydraulics.pressure import circle_diameter_m

KW_PER_CV = 0.7355
INTAKE_VELOCITY_MS = 1.7


def power_cv(flow_ls: float, head_m: float, efficiency: float) -> float:
    """Return P = Q·H / (75·η). A head below zero takes no power.

    >>> round(power_cv(122.5, 57.9, 0.56), 1)
    168.9
    """
    return flow_ls * max(head_m, 0) / (75 * efficiency)


def present_worth_factor(rate: float, years: int) -> float:
    """Return what one unit at the end of each year is worth today, Σ (1 + i)^−t.

    >>> present_worth_factor(0, 10), round(present_worth_factor(0.1, 10), 4)
    (10.0, 6.1446)
    """
    return sum((1.0 + rate) ** -year for year in range(1, years + 1))


def useful_volume_m3(pump_ls: float, cycle_min: float) -> float:
    """Return the volume whose shortest cycle is T, V = Q·T/4.

    >>> useful_volume_m3(245, 10)
    36.75
    """
    return pump_ls * 60 * cycle_min / 4000


def minutes_to_pass(volume_m3: float, flow_ls: float) -> float:
    """Return t = V/Q.

    >>> round(minutes_to_pass(100.1, 136.11), 2)
    12.26
    """
    return volume_m3 * 1000 / flow_ls / 60


def vortex_submergence_m(flow_ls: float) -> float:
    """Return Hecker's S = D·(1 + 2.3·Fr), for an intake whose diameter D gives 1.7 m/s.

    >>> round(vortex_submergence_m(122.5), 2)
    0.99
    """
    intake_m = circle_diameter_m(flow_ls / 1000 / INTAKE_VELOCITY_MS)
    return intake_m + 2.3 * INTAKE_VELOCITY_MS * math.sqrt(intake_m / GRAVITY_MS2)
