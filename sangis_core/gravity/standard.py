"""The standard method: from upstream down, the smallest pipe that fits, as shallow as it may lie.

All that does not depend on the inlets is worked out on arrays first. What is left is one short step for
each stretch, so the time does not depend on how deep the tree is.
"""

from math import inf, isnan
from typing import Any, NamedTuple

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.gravity.laying import Ceiling, highest_start, lay
from sangis_core.gravity.pipes import Pipe
from sangis_core.gravity.problem import Sizes, SizingProblem
from sangis_core.gravity.slopes import (
    ADOPTED,
    COVER,
    CRITICAL,
    CROSSING,
    FILL,
    HOUSE,
    Limits,
    SlopeRange,
    slope_limits,
)
from sangis_core.hydraulics.sewer import fill_of_one
from sangis_core.i18n import _
from sangis_core.progress import Progress, silent

_REPORT_EVERY = 20_000
_BLOCK = 8192
_LEVEL_ROUNDS = 2000
"""Two or three are usual. A very large pipe on a short stretch can take hundreds."""
_LEVEL_PRECISION_M = 1e-5
_AT_END_M = 1e-3
_new = tuple.__new__
"""Makes a named tuple in half the time of its own constructor, which counts for a million stretches."""

_Inverts = tuple[float, float, int]
"""The upstream invert, the downstream invert and the rule that set the slope."""


class Line(NamedTuple):
    """A laid pipe."""

    pipe: int
    up_m: float
    down_m: float
    rule: int
    water_m: float
    """The depth of the final flow."""


def size_standard(problem: SizingProblem, progress: Progress = silent, sizer: "Sizer | None" = None) -> Sizes:
    """Size every stretch."""
    sizer, count = sizer or Sizer(problem), len(problem.length_m)
    diameters_mm = [pipe.diameter_mm for pipe in problem.choices.pipes]
    keep_diameter = not problem.rules.diameters_may_shrink
    # What arrives at each stretch's upstream manhole. Outlets write to the spare last place.
    inverts, levels, widest = [inf] * (count + 1), [inf] * (count + 1), [0.0] * (count + 1)
    rows = []
    for i, target in enumerate(problem.following.tolist()):
        if not i % _REPORT_EVERY:
            progress(i / count, _("Sizing the sewers"))
        pipe, up, down, rule, water_m = sizer.size(i, inverts[i], levels[i], widest[i])
        rows.append((pipe, up, down, rule))
        if down < inverts[target]:
            inverts[target] = down
        if down + water_m < levels[target]:
            levels[target] = down + water_m
        if keep_diameter and diameters_mm[pipe] > widest[target]:
            widest[target] = diameters_mm[pipe]
    pipes, up_m, down_m, rules = np.array(rows).T
    return Sizes(pipes.astype(int), up_m, down_m, rules.astype(int))


def _view(values: Floats | Ints | Flags) -> "memoryview[Any]":
    """Indexing a memoryview gives a Python number, which is several times faster than numpy's."""
    return np.ascontiguousarray(values).data


class Sizer:
    """Sizes one stretch at a time, given what arrives at its upstream manhole."""

    def __init__(self, problem: SizingProblem) -> None:
        self._problem = problem
        self._pipes = problem.choices.pipes
        self._heights_m = [pipe.height_m for pipe in self._pipes]
        self._series_of, self._length_m = _view(problem.choices.series_of), _view(problem.length_m)
        self._crown_up_m = _view(problem.ground_up_m - problem.cover_m)
        self._crown_down_m = _view(problem.ground_down_m - problem.cover_m)
        self._dip_offsets = _view(problem.dips.offsets)
        self._dip_at_m, self._dip_crown_m = _view(problem.dips.at_m), _view(problem.dips.crown_max_m)
        special = ~np.isnan(problem.invert_up_m) | ~np.isnan(problem.invert_down_m)
        special[[*problem.obstacles, *problem.slopes]] = True
        self._special = _view(special)
        self._limits: dict[tuple[int, int], tuple[memoryview[Any], ...]] = {}

    def size(
        self, i: int, invert_m: float, level_m: float, widest_mm: float, flows: int | None = None
    ) -> Line:
        """Choose a stretch's pipe and lay it.

        The arguments are the inlets' lowest invert, lowest water level and greatest diameter. ``flows`` is
        a place in the problem's flows to take instead of the stretch's own, for a search that tries many.
        """
        q = i if flows is None else flows
        series, outgrown = self._problem.choices.series[self._series_of[i]], None
        for pipe in series:
            if self._pipes[pipe].diameter_mm < widest_mm and pipe != series[-1]:
                continue
            limits = self.limits_of(pipe, q)
            slopes = _new(SlopeRange, (limits.least, max(limits.greatest, limits.least), limits.least_rule))
            line = self.match(i, pipe, invert_m, level_m, slopes, limits.demand_factor)
            slope = (line.up_m - line.down_m) / self._length_m[i]
            if slope >= limits.for_fill and not limits.critical_from < slope < limits.critical_to:
                return line if outgrown is None else line._replace(rule=outgrown)
            outgrown = FILL if slope < limits.for_fill else CRITICAL

        # There is no larger pipe, or the diameter is adopted: only the slope can meet the rules.
        lowest = max(limits.least, limits.for_fill)
        flatter = SlopeRange(lowest, min(limits.greatest, limits.critical_from), FILL)
        steeper = SlopeRange(max(lowest, limits.critical_to), limits.greatest, CRITICAL)
        if possible := next((each for each in (flatter, steeper) if each.least <= each.greatest), None):
            line = self.match(i, pipe, invert_m, level_m, possible, limits.demand_factor)
            if line.rule != ADOPTED and possible is flatter and outgrown:
                return line._replace(rule=outgrown)
        return line

    def limits_of(self, pipe: int, q: int) -> Limits:
        """Return a pipe's ``SlopeLimits`` under one of the problem's flows, as plain numbers.

        They are worked out for a block of flows when it is first needed: large pipes serve few stretches.
        """
        block, k = divmod(q, _BLOCK)
        if (columns := self._limits.get((pipe, block))) is None:
            problem, some = self._problem, slice(block * _BLOCK, (block + 1) * _BLOCK)
            flows_ls = problem.flow_initial_ls[some], problem.flow_final_ls[some]
            limits = slope_limits(self._pipes[pipe], *flows_ls, problem.rules)
            columns = self._limits[pipe, block] = tuple(map(_view, vars(limits).values()))
        least, rule, for_fill, greatest, band_from, band_to, factor = columns
        return _new(
            Limits, (least[k], rule[k], for_fill[k], greatest[k], band_from[k], band_to[k], factor[k])
        )

    def match(
        self,
        i: int,
        pipe: int,
        invert_m: float,
        level_m: float,
        slopes: SlopeRange,
        factor: float,
    ) -> Line:
        """Lay a pipe; if its water stands too far above an inlet's, lower it until the two levels meet."""
        bore_m, length_m = self._pipes[pipe].bore_mm / 1000, self._length_m[i]
        height_m = self._heights_m[pipe]
        top_m, end_m = min(invert_m, self._crown_up_m[i] - height_m), self._crown_down_m[i] - height_m
        dips = range(self._dip_offsets[i], self._dip_offsets[i + 1])
        ceilings = [(self._dip_at_m[k], self._dip_crown_m[k] - height_m) for k in dips] if dips else []
        allowed_m = level_m + self._problem.rules.level_tolerance_m
        for _round in range(_LEVEL_ROUNDS):
            if self._special[i]:
                up, down, rule = self._lay_special(i, self._pipes[pipe], top_m, end_m, ceilings, slopes)
            else:
                up, down, rule = lay(top_m, end_m, length_m, ceilings, *slopes)
            water_m = fill_of_one(factor, (up - down) / length_m) * bore_m
            if up + water_m <= allowed_m + _LEVEL_PRECISION_M or up > top_m + _LEVEL_PRECISION_M:
                break
            top_m, allowed_m = level_m - water_m, level_m
        return _new(Line, (pipe, up, down, rule, water_m))

    def _lay_special(
        self,
        i: int,
        pipe: Pipe,
        top_m: float,
        end_m: float,
        ceilings: list[Ceiling],
        slopes: SlopeRange,
    ) -> _Inverts:
        """Lay a pipe with adopted inverts or obstacles. It goes under those that it does not clear."""
        length_m, free = self._length_m[i], list(self._problem.obstacles.get(i, ()))
        ceilings, pushed_by = list(ceilings), None
        while True:
            up, down, rule = self._lay_adopted(i, top_m, end_m, ceilings, slopes)
            invert_at = [up + (down - up) * obstacle.at_m / length_m for obstacle in free]
            hits = (
                o
                for o, z in zip(free, invert_at, strict=True)
                if o.crown_max_m - pipe.height_m < z < o.invert_min_m + pipe.wall_mm / 1000
            )
            if (hit := next(hits, None)) is None:
                return up, down, rule if pushed_by is None or rule == ADOPTED else pushed_by
            free.remove(hit)
            pushed_by, level_m = HOUSE if hit.kind == "house" else CROSSING, hit.crown_max_m - pipe.height_m
            if hit.at_m < _AT_END_M:
                top_m = min(top_m, level_m)
            elif hit.at_m > length_m - _AT_END_M:
                end_m = min(end_m, level_m)
            else:
                ceilings.append((hit.at_m, level_m))

    def _lay_adopted(
        self, i: int, top_m: float, end_m: float, ceilings: list[Ceiling], slopes: SlopeRange
    ) -> _Inverts:
        """Keep an adopted slope or invert. The other end gets a workable slope, even at the cost of cover."""
        up, down = float(self._problem.invert_up_m[i]), float(self._problem.invert_down_m[i])
        length_m, (least, greatest, least_rule) = self._length_m[i], slopes
        if slope := self._problem.slopes.get(i):
            return *lay(top_m, end_m, length_m, ceilings, slope, slope, ADOPTED)[:2], ADOPTED
        if isnan(up) and isnan(down):
            return lay(top_m, end_m, length_m, ceilings, *slopes)
        if isnan(down):
            needed = max((up - level) / at for at, level in [*ceilings, (length_m, end_m)])
            slope = min(max(needed, least), greatest)
            return up, up - slope * length_m, COVER if needed > least else least_rule
        if isnan(up):
            highest_m = min(top_m, highest_start(down, length_m, ceilings), down + greatest * length_m)
            up = max(highest_m, down + least * length_m)
        return up, down, ADOPTED
