"""Pipes that bend between their manholes, as those of a cadastre may."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Floats, Ints, offsets_of
from sangis_core.network.nearby import Near, nearest


@dataclass(frozen=True)
class Bends:
    """The vertices inside stretches, in order of stretch and then downstream."""

    stretch: Ints = field(default_factory=lambda: np.empty(0, int))
    fraction: Floats = field(default_factory=lambda: np.empty(0))
    """Of the stretch's length."""
    xy: Floats = field(default_factory=lambda: np.empty((0, 2)))

    def __len__(self) -> int:
        return len(self.stretch)

    def renumbered(self, place: Ints) -> "Bends":
        """Return the same bends once each stretch ``i`` has moved to ``place[i]``."""
        order = np.argsort(place[self.stretch], kind="stable")
        return Bends(place[self.stretch][order], self.fraction[order], self.xy[order])


class Legs(NamedTuple):
    """The straight parts of stretches, in order. A stretch with no bend is one leg."""

    xy: Floats
    """The nodes, and then the bends."""
    up: Ints
    down: Ints
    stretch: Ints
    first: Floats
    last: Floats
    """The fractions of its stretch at which each leg starts and ends."""

    @property
    def start(self) -> Floats:
        return self.xy[self.up]

    @property
    def end(self) -> Floats:
        return self.xy[self.down]

    def along(self, leg: Ints, fraction: Floats) -> Floats:
        """Turn fractions of legs into fractions of their stretches."""
        return self.first[leg] + (self.last - self.first)[leg] * fraction

    def nearest(self, points: Floats, among: Ints | None = None) -> Near:
        """Return the nearest stretch to each point, of all or among some."""
        legs = np.arange(len(self.up)) if among is None else np.flatnonzero(np.isin(self.stretch, among))
        near = nearest(points, self.xy[self.up[legs]], self.xy[self.down[legs]])
        leg = legs[near.segment]
        return near._replace(segment=self.stretch[leg], fraction=self.along(leg, near.fraction))

    def point_on(self, stretch: int | Ints, fraction: float | Floats) -> Floats:
        # Stretch i runs from 2·i to 2·i + 1 on one axis.
        leg = (
            np.searchsorted(2 * self.stretch + self.first, 2 * stretch + np.clip(fraction, 0, 1), "right") - 1
        )
        start, end = self.xy[self.up[leg]], self.xy[self.down[leg]]
        share = (fraction - self.first[leg]) / (self.last[leg] - self.first[leg])
        return start + (end - start) * np.asarray(share)[..., None]

    def paths(self) -> tuple[Floats, Ints]:
        """Return every vertex of every stretch, and where each stretch's vertices start."""
        offsets = offsets_of(np.bincount(self.stretch) + 1)
        vertex, place = np.empty(offsets[-1], int), np.arange(len(self.up)) + self.stretch
        vertex[place], vertex[place + 1] = self.up, self.down
        return self.xy[vertex], offsets


def legs_of(xy: Floats, up: Ints, down: Ints, bends: Bends) -> Legs:
    """Cut stretches between the nodes ``up`` and ``down`` at their bends."""
    count = len(up)
    if not bends:
        return Legs(xy, up, down, np.arange(count), np.zeros(count), np.ones(count))
    stretch = np.repeat(np.arange(count), np.bincount(bends.stretch, minlength=count) + 1)
    up, down, first, last = up[stretch], down[stretch], np.zeros(len(stretch)), np.ones(len(stretch))
    before = np.arange(len(bends)) + bends.stretch
    down[before] = up[before + 1] = len(xy) + np.arange(len(bends))
    last[before] = first[before + 1] = bends.fraction
    return Legs(np.concatenate([xy, bends.xy]), up, down, stretch, first, last)
