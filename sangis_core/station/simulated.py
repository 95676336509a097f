"""What a water-hammer simulation tells a station."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Floats


class SurgeValve(NamedTuple):
    chainage_m: float
    orifice_mm: float | None


@dataclass(frozen=True)
class Simulated:
    """The highest pressures along the main, with its protection, and the air valves that this counts on."""

    chainage_m: Floats
    max_m: Floats
    air_valves: tuple[SurgeValve, ...] = ()

    def greatest_m(self, start_m: float, end_m: float) -> float:
        """Return the highest pressure between two chainages, which may be the same.

        >>> Simulated(np.array([0.0, 10, 20]), np.array([5.0, 9, 1])).greatest_m(5, 15)
        9.0
        """
        inside = (self.chainage_m >= start_m) & (self.chainage_m <= end_m)
        ends_m = np.interp([start_m, end_m], self.chainage_m, self.max_m)
        return float(self.max_m[inside].max(initial=ends_m.max()))
