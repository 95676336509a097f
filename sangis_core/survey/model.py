"""The survey as plain arrays, in one metric coordinate system."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Floats, Ints, expand, offsets_of
from sangis_core.errors import InputError, Problem
from sangis_core.findings import Finding, Severity
from sangis_core.i18n import _
from sangis_core.tables import InputRecord


@dataclass(frozen=True)
class Features:
    """Lines or points. Feature ``i`` owns the vertices ``xy[offsets[i]:offsets[i + 1]]``."""

    source: str
    xy: Floats
    offsets: Ints
    fields: dict[str, NDArray[Any]]
    numbers: Ints
    """Each feature's row in its file, from 1, or its id in a GeoPackage. Its parts share it."""

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def owner(self) -> Ints:
        """The feature of each vertex."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    def vertices(self, feature: int) -> Floats:
        return self.xy[self.offsets[feature] : self.offsets[feature + 1]]

    @property
    def along_m(self) -> Floats:
        """The running length at each vertex. Only differences within one feature have a meaning."""
        return np.append(0, np.cumsum(np.hypot(*np.diff(self.xy, axis=0).T)))

    @property
    def lengths_m(self) -> Floats:
        along_m = self.along_m
        return along_m[self.offsets[1:] - 1] - along_m[self.offsets[:-1]]

    @property
    def ends(self) -> Floats:
        """The first and the last vertex of each feature."""
        return self.xy[np.column_stack([self.offsets[:-1], self.offsets[1:] - 1])]

    def take(self, features: Ints) -> "Features":
        """Return some of the features, in the order given."""
        counts = np.diff(self.offsets)[features]
        group, place = expand(counts)
        fields = {name: values[features] for name, values in self.fields.items()}
        xy = self.xy[self.offsets[features][group] + place]
        return Features(self.source, xy, offsets_of(counts), fields, self.numbers[features])

    def describe(self, feature: int) -> str:
        """Name a feature so that the user can find it."""
        text = _("{file}, feature {number}", file=self.source, number=int(self.numbers[feature]))
        name = next((self.fields[key][feature] for key in ("id", "station") if key in self.fields), "")
        return f"{text} ({name})" if name else text

    def problem(self, feature: int, message: str, xy: Floats | None = None) -> Problem:
        """Return a fault of a feature, placed at ``xy`` or at its first vertex."""
        x, y = self.xy[self.offsets[feature]] if xy is None else xy
        return Problem(f"{self.describe(feature)}: {message}", float(x), float(y))

    def finding(
        self, feature: int, code: str, severity: Severity, message: str, xy: Floats | None = None
    ) -> Finding:
        """Return a remark on a feature, placed like a problem."""
        x, y = self.xy[self.offsets[feature]] if xy is None else xy
        return Finding(code, severity, self.describe(feature), message, x=float(x), y=float(y))


@dataclass
class Log:
    """The faults and the repairs of one run, kept so that all are reported together."""

    problems: list[Problem] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    inputs: dict[tuple[str, str], InputRecord] = field(default_factory=dict)
    """By key and source."""
    key: str = ""
    """That of the layer last opened."""

    def record(self, source: str, key: str | None = None) -> InputRecord:
        """Return what was read from a source. One file may serve several keys; the default is the last."""
        if key is None and (self.key, source) not in self.inputs:
            key = next((used for used, name in reversed(self.inputs) if name == source), None)
        key = key or self.key
        return self.inputs.setdefault((key, source), InputRecord(key, source))

    def remark(
        self, code: str, severity: Severity, element: str, message: str, xy: Iterable[float] | None = None
    ) -> None:
        x, y = (None, None) if xy is None else map(float, xy)
        self.findings.append(Finding(code, severity, element, message, x=x, y=y))

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Keep the problems that a block raises, and go on after it."""
        try:
            yield
        except InputError as error:
            self.problems += error.problems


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
    crossings: Features | None = None
    """Points or lines."""
    houses: Features | None = None
    buildings: Features | None = None
    """A point for each building; points spread evenly over each larger area."""
    problems: tuple[Problem, ...] = ()
    """Faults that leave the collectors readable. ``build_network`` raises them with its own."""
    zones: Features | None = None
    """A feature for each ring; those of one polygon share a number."""
    lots: Features | None = None
    """Rings, like the zones."""
    main_pieces: Features | None = None
    """The force mains as drawn, where pieces were joined: each may be of another pipe."""
    house_parts: Features | None = None
    building_parts: Features | None = None
    """A feature for each point or polygon, with its ``area_m2``. ``None`` where each feature is one point."""
    inputs: tuple[InputRecord, ...] = ()
