"""How a pump slows down once its motor loses power, and the curve that it follows."""

import math

import numpy as np
from numpy.typing import ArrayLike

# The torque of a typical radial pump, as fractions of its duty point: β = 0.5·α² + 0.9·α·v − 0.4·v².
# It is half the duty torque at shut-off, and it drives the rotor when water runs through a slow pump.
_SHUT_OFF, _CROSS, _THROUGH = 0.5, 0.9, -0.4
_SPREAD = math.sqrt(_CROSS**2 - 4 * _SHUT_OFF * _THROUGH)
_FREE_SPEED = (_SPREAD - _CROSS) / (2 * _SHUT_OFF)


def thorley_inertia_kgm2(shaft_power_kw: float, speed_rpm: float) -> float:
    """Return Thorley's estimate for a pump and its motor, I = 1.5e7·(P/N³)^0.9556 + 118·(P/N)^1.48.

    >>> round(thorley_inertia_kgm2(100, 1780), 2)
    2.25
    """
    return 1.5e7 * (shaft_power_kw / speed_rpm**3) ** 0.9556 + 118 * (shaft_power_kw / speed_rpm) ** 1.48


def rundown_time_s(inertia_kgm2: float, speed_rpm: float, shaft_power_kw: float) -> float:
    """Return the time in which the duty torque would stop the rotor, τ = I·ω²/P.

    >>> round(rundown_time_s(2.25, 1780, 100), 2)
    0.78
    """
    return inertia_kgm2 * (speed_rpm * math.pi / 30) ** 2 / (1000 * shaft_power_kw)


def coasting_speed(speed: float, flow: float, elapsed: float) -> float:
    """Return the speed α after coasting for ``elapsed`` times τ at a constant flow v, all as fractions.

    This is the exact solution of τ·dα/dt = −β(α, v), so it holds for a step of any length.

    >>> round(coasting_speed(1.0, 0.0, 2.0), 3), round(coasting_speed(1.0, 1.0, 1e-3), 4)
    (0.5, 0.999)
    """
    excess, rate = speed - _FREE_SPEED * flow, _SPREAD * flow
    span = -math.expm1(-rate * elapsed) / rate if rate > 1e-12 else elapsed
    return _FREE_SPEED * flow + excess * (1 - rate * span) / (1 + _SHUT_OFF * excess * span)


def curve_through(
    flows: ArrayLike, heads: ArrayLike, flow: float, head: float
) -> tuple[tuple[float, float], ...]:
    """Return a pump curve that falls from shut-off to zero head and meets a duty point.

    H is linear in Q² between points, and beyond them up to twice the last flow. A hump is cut off, and
    the affinity laws bring the curve onto the duty point. One point gives the typical curve,
    H = H₀·(4 − (Q/Q₀)²)/3.

    >>> np.round(curve_through([5], [7.5], 10, 30), 6).tolist()
    [[0.0, 40.0], [10.0, 30.0], [20.0, 0.0]]
    """
    points: list[tuple[float, float]] = []
    for square, height in sorted(
        zip(np.square(np.ravel(flows)).tolist(), np.ravel(heads).tolist(), strict=True)
    )[::-1]:
        if height > (points[0][1] if points else 0) and (not points or square < points[0][0]):
            points.insert(0, (square, height))
    if not points or not points[-1][0]:
        points = [(flow**2, head)]
    squares, heights = np.transpose(points)
    falls = -np.diff(heights) / np.diff(squares) if len(points) > 1 else heights / (3 * squares)
    if squares[0] > 0:
        points.insert(0, (0.0, heights[0] + falls[0] * squares[0]))
    points.append((min(squares[-1] + heights[-1] / falls[-1], 4 * squares[-1]), 0.0))
    squares, heights = np.transpose(points)
    scale = flow**2 / np.interp(0.0, head * squares / flow**2 - heights, squares)
    return tuple(zip(np.sqrt(scale * squares).tolist(), (scale * heights).tolist(), strict=True))
