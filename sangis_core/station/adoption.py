"""Adopting a size."""

import math
from typing import TypeVar

T = TypeVar("T")


def adopted(given: T | None, otherwise: T) -> T:
    """Return what the project gives, even when that is zero.

    >>> adopted(0.0, 0.5), adopted(None, 0.5)
    (0.0, 0.5)
    """
    return otherwise if given is None else given


def round_up(value: float, step: float) -> float:
    """Return the next size that can be built.

    >>> round_up(1.67, 0.05), round_up(0.1 + 0.2, 0.1)
    (1.7, 0.3)
    """
    return round(max(math.ceil(value / step - 1e-9), 1) * step, 9)
