"""Water and the atmosphere above it."""

import math

from sangis_core.hydraulics.constants import GRAVITY_MS2


def viscosity_m2s(temperature_c: float) -> float:
    """Return Poiseuille's kinematic viscosity, ν = 1.78e-6 / (1 + 0.0337·T + 0.000221·T²).

    >>> round(viscosity_m2s(20) * 1e6, 2)
    1.01
    """
    return 1.78e-6 / (1 + 0.0337 * temperature_c + 0.000221 * temperature_c**2)


def vapour_head_m(temperature_c: float) -> float:
    """Return the head of Buck's vapour pressure, p = 0.61121·exp((18.678 − T/234.5)·T/(257.14 + T)) kPa.

    >>> round(vapour_head_m(20), 3), round(vapour_head_m(60), 2)
    (0.238, 2.03)
    """
    exponent = (18.678 - temperature_c / 234.5) * temperature_c / (257.14 + temperature_c)
    return 0.61121 * math.exp(exponent) / GRAVITY_MS2


def atmospheric_head_m(altitude_m: float) -> float:
    """Return the standard atmosphere as a head of water, 10.33·(1 − 2.25577e-5·z)^5.25588.

    >>> atmospheric_head_m(0), round(atmospheric_head_m(1000), 2)
    (10.33, 9.16)
    """
    return 10.33 * (1 - 2.25577e-5 * altitude_m) ** 5.25588
