"""The survey as plain arrays, in one metric coordinate system."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Floats, Ints
from sangis_core.errors import Problem
from sangis_core.findings import Finding
from sangis_core.i18n import _


@dataclass(frozen=True)
class Features:
    """Lines or points. Feature ``i`` owns the vertices ``xy[offsets[i]:offsets[i + 1]]``."""

    source: str
    xy: Floats
    offsets: Ints
    fields: dict[str, NDArray[Any]]
    numbers: Ints
    """Each feature's row in its file, from 1."""

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def owner(self) -> Ints:
        """The feature of each vertex."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    def vertices(self, feature: int) -> Floats:
        return self.xy[self.offsets[feature] : self.offsets[feature + 1]]

    def describe(self, feature: int) -> str:
        """Name a feature so that the user can find it."""
        text = _("{file}, feature {number}", file=self.source, number=int(self.numbers[feature]))
        name = next((self.fields[key][feature] for key in ("id", "station") if key in self.fields), "")
        return f"{text} ({name})" if name else text

    def problem(self, feature: int, message: str, xy: Floats | None = None) -> Problem:
        """Return a fault of a feature, placed at ``xy`` or at its first vertex."""
        x, y = self.xy[self.offsets[feature]] if xy is None else xy
        return Problem(f"{self.describe(feature)}: {message}", float(x), float(y))


class Terrain(Protocol):
    """A ground surface."""

    def levels(self, xy: Floats) -> Floats:
        """Return the ground level at each point, NaN where it is unknown."""

    def probes(self, start: Floats, end: Floats) -> tuple[Ints, Floats]:
        """Return where to read the ground inside straight segments, so as to miss no dip.

        Each probe is a segment and a fraction of its length, in that order.
        """


@dataclass(frozen=True)
class Survey:
    crs_wkt: str | None = None
    collectors: Features | None = None
    manholes: Features | None = None
    force_mains: Features | None = None
    terrain: Terrain | None = None
    findings: tuple[Finding, ...] = ()
