"""A dynamic programme over the tree, with no grid of levels.

A label is one way of building a stretch and all that drains into it. For each option of the next stretch, a
label matters only if no cheaper one lets that option start as high: where cost does not fall with depth,
nothing downstream can repay it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from operator import itemgetter
from typing import NamedTuple, Protocol

import numpy as np

from sangis_core.arrays import Flags, Ints
from sangis_core.gravity.least_cost.options import Line, Option, Options
from sangis_core.gravity.problem import Sizes
from sangis_core.gravity.slopes import COST, VELOCITY
from sangis_core.i18n import _
from sangis_core.network import accumulate
from sangis_core.progress import Progress, silent

RESOLUTION_M = 1e-3
"""A dearer label must be this much higher to be kept."""
_MANY_ABOVE, _FEW_LONG = 50, 200
_LIFT_RUNGS, _LEAST_RUNGS = 20_000, 4
"""With lifts, every manhole upstream leaves a label. Where more than a few stretches have many above them,
they share so many rungs, which bounds the time. A smaller search is exact."""
_WORTH_BRL = 0.005
_REPORT_EVERY = 200
_COST = itemgetter(0)


class Label(NamedTuple):
    cost: float
    diameter_mm: float
    invert_m: float
    level_m: float
    """Of the invert and of the water, at the downstream end."""
    stretch: int
    line: Line
    lifted: bool
    inlets: tuple["Label", ...]


Rung = tuple[float, Label]
"""A label, after the highest start that it allows."""


class Pricing(Protocol):
    """What things cost, in any currency."""

    def stretch(self, i: int, line: Line, inlets: Sequence[Label]) -> float:
        """Return the cost of a stretch and of the manhole at its start."""

    def lifted(self, i: int, line: Line, inlets: Sequence[Label]) -> float:
        """Return the same with a lift at that manhole; infinite where there can be none."""

    def outlet(self, inlets: Sequence[Label]) -> float:
        """Return the cost of the manhole where a basin ends."""

    def dearer(self, i: int, pipe: int, other: int) -> bool:
        """Say whether a pipe costs at least as much as another, at every depth."""


@dataclass(frozen=True)
class Optimum:
    sizes: Sizes
    lifted: Flags
    """The stretches that start from a lift."""
    cost: float


def search(
    options: Options,
    pricing: Pricing,
    basin: Ints,
    *,
    lifts: bool = False,
    most_rungs: int | None = None,
    progress: Progress = silent,
) -> Optimum:
    """Return the cheapest design. A basin keeps the standard one unless another is cheaper.

    With ``most_rungs`` the search is a near one: it thins its ladders, and tries no pipe more than one size
    above the standard method's.
    """
    following = options.problem.following.tolist()
    arriving: dict[int, list[_Labels]] = {}
    ending: dict[int, list[_Labels]] = {}
    for i, target in enumerate(following):
        if not i % _REPORT_EVERY:
            progress(i / len(following), _("Searching for the least cost"))
        labels = _Step(options, pricing, i, arriving.pop(i, []), lifts, most_rungs).labels()
        (arriving.setdefault(target, []) if target >= 0 else ending.setdefault(basin[i], [])).append(labels)

    cost, chosen = 0.0, list[Label]()
    for inlets in ending.values():
        best = _closed(pricing, tuple(inlet.standard for inlet in inlets))
        for choice in _choices([_ladder(inlet.every) for inlet in inlets]):
            if (other := _closed(pricing, choice))[0] < best[0] - _WORTH_BRL:
                best = other
        cost += best[0]
        chosen += best[1]
    return _trace(options, chosen, cost)


def most_rungs_with_lifts(following: Ints) -> int | None:
    """Return the length to which a search with lifts should cut its ladders; ``None`` if it can be exact."""
    long_ones = int((accumulate(np.ones(len(following)), following) > _MANY_ABOVE).sum())
    return max(_LIFT_RUNGS // long_ones, _LEAST_RUNGS) if long_ones > _FEW_LONG else None


class _Labels(NamedTuple):
    every: list[Label]
    """Cheapest first."""
    standard: Label
    """The standard method's, all the way upstream."""


class _Step:
    """The labels of one stretch, from those of its inlets."""

    def __init__(
        self,
        options: Options,
        pricing: Pricing,
        i: int,
        inlets: list[_Labels],
        lifts: bool,
        most_rungs: int | None,
    ) -> None:
        self._options, self._pricing, self._i, self._inlets = options, pricing, i, inlets
        self._most_rungs, self._lifts = most_rungs, lifts and bool(inlets)
        self._tolerance_m = options.problem.rules.level_tolerance_m

    def labels(self) -> _Labels:
        line = self._options.standard[self._i]
        standard = self._label(line, tuple(inlet.standard for inlet in self._inlets))
        found = [standard, self._label(line, self._cheapest_for_standard())]
        ample: list[Option] = []
        spared = False
        for option in self._options.of(self._i, near=bool(self._most_rungs)):
            if not any(self._outdoes(smaller, option) for smaller in ample):
                laid = self._laid(option)
                found += laid
                if self._lifts:
                    found += self._lifted(option)
                if not self._is_ample(option, laid):
                    continue
                # The next size runs shallower, which may spare a little of a lowering to match water levels.
                if spared or not any(_lowered(option, label) for label in laid):
                    ample.append(option)
                spared = True
        found.sort(key=_COST)
        return _Labels(found, standard)

    def _label(self, line: Line, inlets: tuple[Label, ...], lifted: bool = False) -> Label:
        cost = (self._pricing.lifted if lifted else self._pricing.stretch)(self._i, line, inlets)
        for inlet in inlets:
            cost += inlet.cost
        diameter_mm = self._options.diameters_mm[line.pipe]
        return Label(
            cost, diameter_mm, line.down_m, line.down_m + line.water_m, self._i, line, lifted, inlets
        )

    def _cheapest_for_standard(self) -> tuple[Label, ...]:
        invert_m, level_m, widest_mm = self._options.standard_needs[self._i]
        return tuple(
            next(
                label
                for label in inlet.every
                if label.invert_m >= invert_m and label.level_m >= level_m and label.diameter_mm <= widest_mm
            )
            for inlet in self._inlets
        )

    def _ladders(self, option: Option, widest_mm: float) -> list[list[Rung]]:
        shape = widest_mm, option.top_m, option.water_m, self._tolerance_m
        return [_ladder(inlet.every, *shape) for inlet in self._inlets]

    def _laid(self, option: Option) -> list[Label]:
        found = []
        ladders = self._ladders(option, option.widest_mm)
        if self._most_rungs:
            ladders = [_thinned(ladder, self._most_rungs) for ladder in ladders]
        for inlets in _choices(ladders):
            invert_m = level_m = inf
            for inlet in inlets:
                invert_m, level_m = min(invert_m, inlet.invert_m), min(level_m, inlet.level_m)
            if line := self._options.lay(self._i, option, invert_m, level_m):
                found.append(self._label(line, inlets))
        return found

    def _lifted(self, option: Option) -> list[Label]:
        """A lift starts the pipe afresh, so of all its inlets' labels only the cheapest choice matters."""
        if (line := self._options.lay(self._i, option, inf, inf)) is None:
            return []
        ladders = [_ladder(inlet.every, option.widest_mm, line.up_m) for inlet in self._inlets]
        lifting = [inlets for inlets in _choices(ladders) if min([x.invert_m for x in inlets]) < line.up_m]
        if not lifting:
            return []
        # The choices rise and grow dearer, and no lift costs less than the one from the highest.
        best = self._label(line, lifting[-1], True)
        least_brl = best.cost - sum(inlet.cost for inlet in best.inlets)
        for inlets in lifting[:-1]:
            if least_brl + sum([inlet.cost for inlet in inlets]) > best.cost:
                break
            best = min(best, self._label(line, inlets, True), key=_COST)
        return [best] if best.cost < inf else []

    def _is_ample(self, option: Option, laid: list[Label]) -> bool:
        """Say whether an option takes every inlet worth having, with its greatest slope never in the way."""
        if not laid or any(label.line.rule == VELOCITY for label in laid):
            return False
        rungs = (rung for ladder in self._ladders(option, inf) for rung in ladder)
        return all(label.diameter_mm <= option.widest_mm for _start_m, label in rungs)

    def _outdoes(self, ample: Option, larger: Option) -> bool:
        """A larger pipe that is dearer, and may lie no flatter, gains nothing."""
        return ample.slopes.least <= larger.slopes.least and self._pricing.dearer(
            self._i, larger.pipe, ample.pipe
        )


def _lowered(option: Option, label: Label) -> bool:
    return label.line.up_m < min([option.top_m, *(inlet.invert_m for inlet in label.inlets)])


def _ladder(
    labels: list[Label],
    widest_mm: float = inf,
    top_m: float = inf,
    water_m: float = -inf,
    tolerance_m: float = 0,
) -> list[Rung]:
    """Return the labels that let a pipe start higher than every cheaper one does, cheapest first."""
    rungs, needed_m = [], -inf
    for label in labels:
        if label[2] >= needed_m and label[1] <= widest_mm:  # by place: this is the innermost loop
            start_m = min(label[2], top_m)
            if start_m + water_m > label[3] + tolerance_m:
                start_m = label[3] - water_m
            if start_m >= needed_m:
                rungs.append((start_m, label))
                if start_m == top_m:
                    break
                needed_m = min(start_m + RESOLUTION_M, top_m)
    return rungs


def _thinned(rungs: list[Rung], most: int) -> list[Rung]:
    """Drop the rungs that matter least: those whose triangle below their neighbours' chord is smallest."""
    if len(rungs) <= most:
        return rungs

    def gain(k: int) -> float:
        (low_m, cheap), (own_m, own), (high_m, dear) = rungs[k - 1 : k + 2]
        return (dear.cost - cheap.cost) * (own_m - low_m) - (own.cost - cheap.cost) * (high_m - low_m)

    gains = [inf, *map(gain, range(1, len(rungs) - 1)), inf]
    while len(rungs) > most:
        k = gains.index(min(gains))
        del rungs[k], gains[k]
        for near in (k - 1, k):
            if 0 < near < len(rungs) - 1:
                gains[near] = gain(near)
    return rungs


def _choices(ladders: list[list[Rung]]) -> Iterator[tuple[Label, ...]]:
    """Yield the cheapest labels of a manhole's inlets for each start, by raising the lowest in turn."""
    if not ladders:
        yield ()
    elif len(ladders) == 1:
        yield from ((label,) for _start_m, label in ladders[0])
    elif all(ladders):
        climbs = [iter(ladder) for ladder in ladders]
        starts, labels = map(list, zip(*map(next, climbs), strict=True))
        while True:
            yield tuple(labels)
            lowest = starts.index(min(starts))
            if (rung := next(climbs[lowest], None)) is None:
                return
            starts[lowest], labels[lowest] = rung


def _closed(pricing: Pricing, inlets: tuple[Label, ...]) -> tuple[float, tuple[Label, ...]]:
    return pricing.outlet(inlets) + sum(inlet.cost for inlet in inlets), inlets


def _trace(options: Options, labels: list[Label], cost: float) -> Optimum:
    """Follow the chosen labels upstream."""
    rows, lifted = [line[:4] for line in options.standard], np.zeros(len(options.standard), bool)
    while labels:
        label = labels.pop()
        labels += label.inlets
        i, line = label.stretch, label.line
        lifted[i] = label.lifted
        if line[:3] != rows[i][:3]:
            rows[i] = (*line[:3], line.rule if line.pipe == rows[i][0] else COST)
    pipe, up_m, down_m, rule = np.array(rows).T
    return Optimum(Sizes(pipe.astype(int), up_m, down_m, rule.astype(int)), lifted, cost)
