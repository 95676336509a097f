"""Uniform flow in a part-full circular pipe, by Manning: Q = A·Rh^(2/3)·√I / n.

Every inverse is read from one fine table of the unit circle, so arrays need no iteration.
"""

from bisect import bisect_left
from typing import NamedTuple, TypeAlias

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.hydraulics.constants import GRAVITY_MS2, WATER_WEIGHT_N_M3

Numbers: TypeAlias = float | Floats
"""One value or many. The results are numpy's, which for one value is a float."""

_FULLEST_ANGLE = 5.278  # the section carries most here, at a fill of 0.938


class Section(NamedTuple):
    area_m2: Floats
    radius_m: Floats


def wetted_angle(fill: Numbers) -> Floats:
    """Return the angle (rad) at the centre of the wetted arc, θ = 2·arccos(1 − 2·y/D).

    >>> round(float(wetted_angle(0.5)), 4)
    3.1416
    """
    return 2 * np.arccos(1 - 2 * fill)


def section(fill: Numbers, bore_m: Numbers) -> Section:
    """Return the wetted area (m²) and the hydraulic radius (m) at a fill y/D.

    >>> [round(float(value), 4) for value in section(0.5, 1.0)]
    [0.3927, 0.25]
    """
    angle = wetted_angle(fill)
    area = bore_m**2 / 8 * (angle - np.sin(angle))
    return Section(area, area / (bore_m * angle / 2))


_FILL = (1 - np.cos(np.linspace(1e-3, _FULLEST_ANGLE, 4096) / 2)) / 2
_AREA, _RADIUS = section(_FILL, 1.0)
_CONVEYANCE = _AREA * _RADIUS ** (2 / 3)
_FILL_LIST, _CONVEYANCE_LIST = _FILL.tolist(), _CONVEYANCE.tolist()


def flow_at(fill: Numbers, bore_m: Numbers, slope: Numbers, manning_n: Numbers) -> Floats:
    """Return the flow (m³/s) at a fill. A level or rising pipe carries none.

    >>> round(float(flow_at(1.0, 0.2, 0.01, 0.013)), 4)
    0.0328
    """
    area, radius = section(fill, bore_m)
    return area * radius ** (2 / 3) * np.sqrt(np.maximum(slope, 0)) / manning_n


def demand_factor(flow_m3s: Numbers, bore_m: Numbers, manning_n: Numbers) -> Floats:
    """Return Q·n / D^(8/3), which with the slope fixes the fill."""
    return np.multiply(flow_m3s, manning_n) / bore_m ** (8 / 3)


def fill_at(flow_m3s: Numbers, bore_m: Numbers, slope: Numbers, manning_n: Numbers) -> Floats:
    """Return the fill y/D, or 1 where the pipe cannot carry the flow with a free surface.

    >>> round(float(fill_at(0.01285, 0.2, 0.00907, 0.011)), 2)
    0.41
    """
    needed = demand_factor(flow_m3s, bore_m, manning_n) / np.sqrt(np.maximum(slope, 1e-30))
    return np.interp(needed, _CONVEYANCE, _FILL, right=1.0)


def fill_of_one(factor: float, slope: float) -> float:
    """Return ``fill_at`` for one pipe, from its ``demand_factor``, at a tenth of numpy's cost.

    >>> round(fill_of_one(float(demand_factor(0.01285, 0.2, 0.011)), 0.00907), 2)
    0.41
    """
    if slope <= 0 or (needed := factor / slope**0.5) >= _CONVEYANCE_LIST[-1]:
        return 1.0
    i = bisect_left(_CONVEYANCE_LIST, needed, 1)
    low, fill = _CONVEYANCE_LIST[i - 1], _FILL_LIST[i - 1]
    return fill + (_FILL_LIST[i] - fill) * (needed - low) / (_CONVEYANCE_LIST[i] - low)


def shear_pa(radius_m: Numbers, slope: Numbers) -> Floats:
    """Return the tractive stress, σ = γ·Rh·I.

    >>> round(float(shear_pa(0.025, 0.004)), 6)
    1.0
    """
    return np.multiply(WATER_WEIGHT_N_M3 * radius_m, slope)


def critical_velocity_ms(radius_m: Numbers) -> Floats:
    """Return the velocity above which air is entrained, Vc = 6·√(g·Rh) (NBR 9649).

    >>> round(float(critical_velocity_ms(0.05)), 2)
    4.2
    """
    return 6 * np.sqrt(GRAVITY_MS2 * radius_m)


_CRITICAL_FLOW = _AREA * critical_velocity_ms(_RADIUS)
_SHEAR_FLOW = _AREA * _RADIUS ** (1 / 6)


def standard_slope(flow_ls: Numbers, coefficient: float) -> Floats:
    """Return the standards' approximate least slope, I = c·Q^-0.47, with Q in L/s.

    >>> round(float(standard_slope(1.5, 0.0055)), 5)
    0.00455
    """
    return coefficient * np.power(flow_ls, -0.47)


def slope_for_fill(flow_m3s: Numbers, bore_m: Numbers, fill: Numbers, manning_n: Numbers) -> Floats:
    """Return the slope at which a flow runs at a fill.

    >>> round(float(slope_for_fill(0.0164, 0.2, 0.5, 0.013)), 4)
    0.01
    """
    return (flow_m3s / flow_at(fill, bore_m, 1.0, manning_n)) ** 2


def slope_for_shear(flow_m3s: Numbers, bore_m: Numbers, least_pa: float, manning_n: Numbers) -> Floats:
    """Return the slope that gives a tractive stress, from Q = A·Rh^(1/6)·√(σ/γ) / n.

    >>> round(float(slope_for_shear(0.0015, 0.15, 1.0, 0.013)), 4)
    0.0044
    """
    needed = flow_m3s * manning_n / np.sqrt(least_pa / WATER_WEIGHT_N_M3) / bore_m ** (13 / 6)
    return least_pa / shear_pa(np.interp(needed, _SHEAR_FLOW, _RADIUS) * bore_m, 1.0)


def slope_for_velocity(
    flow_m3s: Numbers, bore_m: Numbers, velocity_ms: Numbers, manning_n: Numbers
) -> Floats:
    """Return the slope at which a flow reaches a velocity, I = (n·V / Rh^(2/3))².

    >>> round(float(slope_for_velocity(0.0164, 0.2, 1.044, 0.013)), 4)
    0.01
    """
    radius = np.interp(flow_m3s / velocity_ms / bore_m**2, _AREA, _RADIUS) * bore_m
    return (manning_n * velocity_ms / radius ** (2 / 3)) ** 2


def critical_fill(flow_m3s: Numbers, bore_m: Numbers) -> Floats:
    """Return the fill below which a flow is faster than the critical velocity.

    >>> round(float(critical_fill(0.066, 0.2)), 2)
    0.5
    """
    return np.interp(np.divide(flow_m3s, bore_m**2.5), _CRITICAL_FLOW, _FILL)
