"""Water hammer in closed form."""

import math

from sangis_core.hydraulics.constants import GRAVITY_MS2

# Mendiluce's coefficients: [up to this head over length, F1] and [up to this length in m, F2].
# His "about 500 m" and "about 1,500 m" are read as within 5 %.
_F1 = ((0.20, 1.0), (0.25, 0.8), (0.30, 0.6), (0.35, 0.4), (math.inf, 0.0))
_F2 = ((475, 2.0), (525, 1.75), (1425, 1.5), (1575, 1.25), (math.inf, 1.0))


def celerity_ms(material_k: float, bore_mm: float, wall_mm: float) -> float:
    """Return Allievi's a = 9900 / √(48.3 + K·D/e).

    >>> round(celerity_ms(18, 50, 2.7), 2)
    506.77
    """
    return 9900 / math.sqrt(48.3 + material_k * bore_mm / wall_mm)


def stop_coefficients(head_m: float, length_m: float) -> tuple[float, float]:
    """Return F1 and F2 of the stop time.

    >>> stop_coefficients(28.08, 743.89), stop_coefficients(45, 100)
    ((1.0, 1.5), (0.0, 2.0))
    """
    f1 = next(value for most, value in _F1 if head_m / length_m <= most)
    return f1, next(value for most, value in _F2 if length_m <= most)


def stop_time_s(head_m: float, length_m: float, velocity_ms: float) -> float:
    """Return the time in which the flow stops after the pumps trip, t = F1 + F2·L·V/(g·H).

    >>> round(stop_time_s(28.08, 743.89, 0.7272), 2)
    3.95
    """
    f1, f2 = stop_coefficients(head_m, length_m)
    return f1 + f2 * length_m * velocity_ms / (GRAVITY_MS2 * head_m)


def joukowsky_m(wave_ms: float, velocity_ms: float) -> float:
    """Return the surge of a rapid stop, ΔH = a·V/g.

    >>> round(joukowsky_m(506.77, 0.6657), 2)
    34.39
    """
    return wave_ms * velocity_ms / GRAVITY_MS2


def michaud_m(length_m: float, velocity_ms: float, stop_s: float) -> float:
    """Return the surge of a slow stop, ΔH = 2·L·V/(g·t).

    >>> round(michaud_m(743.89, 0.727, 3.945), 1)
    27.9
    """
    return 2 * length_m * velocity_ms / (GRAVITY_MS2 * stop_s)


def throttle_k(ratio: float) -> float:
    """Return the loss of a thin, sharp orifice in a pipe, in velocity heads of the orifice.

    With f the square of the ``ratio`` of their diameters, K = (1 + 0.707·√(1 − f) − f)², after Idelchik.

    >>> round(throttle_k(0.0), 2), round(throttle_k(0.5), 2), throttle_k(1.0)
    (2.91, 1.86, 0.0)
    """
    closed = 1 - ratio**2
    return (closed + 0.707 * math.sqrt(closed)) ** 2
