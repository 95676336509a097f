"""The rules of measurement that have no setting."""

import math
from collections.abc import Iterator
from itertools import pairwise

from sangis_core.arrays import Floats
from sangis_core.catalogue.data import load

Quantities = Iterator[tuple[str, Floats]]
"""Amounts by the code of their item. A code may come more than once."""

RULES = load("prices")["measure"]
BANDS_M = {
    f"{high:g}" if high < math.inf else "deeper": (low, high)
    for low, high in pairwise([0.0, *RULES["bands_m"], math.inf])
}
"""The depth bands, by the ending of their codes."""
DEEPEST_M = 200
"""The greatest depth limit that a project may set."""
ON_LIMIT_M = 1e-7
"""A depth this close past a limit is still on it, whatever the rounding of the levels."""
