"""People and the flows that they give."""

from sangis_core.hydraulics.constants import SECONDS_PER_DAY


def mean_flow_ls(people: float, per_capita_l_day: float, return_coefficient: float = 1.0) -> float:
    """Return the mean flow, Q = P·q·C / 86400.

    >>> round(mean_flow_ls(1144, 150, 0.8), 3)
    1.589
    """
    return people * per_capita_l_day * return_coefficient / SECONDS_PER_DAY


def geometric_population(first: float, last: float, fraction: float) -> float:
    """Return the population a fraction of the way through the plan, P = P0·(Pn/P0)^fraction.

    >>> round(geometric_population(715, 1144, 0.5))
    904
    """
    return first * (last / first) ** fraction


def arithmetic_population(first: float, last: float, fraction: float) -> float:
    """Return the population a fraction of the way through the plan, P = P0 + (Pn − P0)·fraction.

    >>> arithmetic_population(700, 1100, 0.25)
    800.0
    """
    return first + (last - first) * fraction
