"""The inflow of a day, hour by hour."""

import numpy as np

from sangis_core.arrays import Floats

_SHAPE = (
    np.array([15, 8, 3, 0, 3, 12, 33, 58, 75, 85, 92, 97, 100, 93, 83, 76, 74, 78, 86, 88, 77, 59, 41, 26])
    / 100
)
"""A household day from its least to its peak: a trough before dawn, a peak at noon and another at dusk."""


def hourly_inflow_ls(
    min_ls: float, mean_ls: float, max_ls: float, pattern: tuple[float, ...] | None
) -> Floats:
    """Return a pattern scaled to the mean; with none, the usual shape bent to meet all three flows.

    >>> day = hourly_inflow_ls(5, 10, 18, None)
    >>> [round(float(flow), 3) for flow in (day.min(), day.mean(), day.max())]
    [5.0, 10.0, 18.0]
    """
    if pattern:
        return mean_ls * np.array(pattern) / np.mean(pattern)
    low, high = -6.0, 6.0
    for _halving in range(40):
        flows_ls = min_ls + (max_ls - min_ls) * _SHAPE ** np.exp(middle := (low + high) / 2)
        low, high = (middle, high) if flows_ls.mean() > mean_ls else (low, middle)
    return flows_ls * (mean_ls / flows_ls.mean())
