"""Flumes, motors, fittings and soils."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from sangis_core.catalogue.data import load

_LARGE_MOTOR_STEP_CV = 50


@dataclass(frozen=True)
class FlumeSize:
    throat_cm: float
    least_ls: float
    greatest_ls: float
    n: float
    k: float
    submergence: float


def table(name: str) -> Any:
    """Return an entry of equipment.toml."""
    return load("equipment")[name]


@cache
def flumes() -> tuple[FlumeSize, ...]:
    """Return the Parshall flumes, smallest first."""
    return tuple(FlumeSize(*row) for row in table("flumes"))


def find_flume(throat_cm: float) -> FlumeSize | None:
    """Return the flume with a throat, allowing for the rounding of inches.

    >>> find_flume(7.62).k, find_flume(20)
    (0.176, None)
    """
    return next((flume for flume in flumes() if math.isclose(flume.throat_cm, throat_cm, rel_tol=0.02)), None)


def commercial_motor_cv(power_cv: float) -> float:
    """Return the smallest motor that gives a power; past the list, a multiple of 50 cv.

    >>> commercial_motor_cv(2.3), commercial_motor_cv(510)
    (3.0, 550.0)
    """
    special = math.ceil(power_cv / _LARGE_MOTOR_STEP_CV) * _LARGE_MOTOR_STEP_CV
    return float(next((size for size in table("motors_cv") if size >= power_cv - 1e-9), special))


def power_margin(power_cv: float) -> float:
    """Return the customary margin on a motor's power.

    >>> power_margin(2), power_margin(2.1), power_margin(170)
    (0.5, 0.3, 0.1)
    """
    return next(margin for most_cv, margin in table("power_margins") if power_cv <= most_cv)


def typical_efficiency(name: str, size: float) -> float:
    """Return a stand-in for ``pump_efficiency`` at a flow, or for ``motor_efficiency`` at a power.

    >>> typical_efficiency("pump_efficiency", 10)
    0.5
    """
    sizes, efficiencies = np.transpose(table(name))
    return round(float(np.interp(size, sizes, efficiencies)), 2)


def usual_duty(flow_ls: float) -> int:
    """Return how many duty pumps share a flow when nothing else decides it.

    >>> usual_duty(40), usual_duty(245), usual_duty(1000), usual_duty(3000)
    (1, 2, 4, 6)
    """
    most_ls, pumps = table("duty_pumps")[-1]
    beyond = max(math.ceil(flow_ls / most_ls * pumps), pumps)
    return next((count for most_ls, count in table("duty_pumps") if flow_ls <= most_ls), beyond)
