"""The ways in which one stretch may be built, under the standard method's rules and with its laying."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from sangis_core.gravity.problem import Sizes, SizingProblem
from sangis_core.gravity.slopes import CRITICAL, FILL, SlopeRange
from sangis_core.gravity.standard import Line, Sizer
from sangis_core.hydraulics.sewer import fill_of_one
from sangis_core.network import Ground

SLACK_M = 2e-5
"""Levels this close are the same: the standard method matches water levels to half of it."""


class Option(NamedTuple):
    """A pipe, and one range of slopes at which it meets the hydraulic rules."""

    pipe: int
    slopes: SlopeRange
    factor: float
    widest_mm: float
    """The greatest diameter that may drain into it."""
    top_m: float
    """The highest start that cover allows."""
    water_m: float
    """The depth of water at the least slope."""


class Needs(NamedTuple):
    """What a line asks of its inlets: their lowest invert and water level, and their greatest diameter."""

    invert_m: float
    level_m: float
    widest_mm: float


class Options:
    """Lays any pipe on any stretch, and refuses it if it breaks a rule.

    The standard method's own line is always allowed, with whatever rules it breaks, provided that its inlets
    make none of them worse. Where that line is deeper than the limit, its depth is the limit.
    """

    def __init__(
        self, problem: SizingProblem, sizer: Sizer, standard: Sizes, ground: Ground | None = None
    ) -> None:
        self.problem, self._sizer, self._ground = problem, sizer, ground
        self.diameters_mm = [pipe.diameter_mm for pipe in problem.choices.pipes]
        self._bores_m = [pipe.bore_mm / 1000 for pipe in problem.choices.pipes]
        self._heights_m = [pipe.height_m for pipe in problem.choices.pipes]
        self._series = [problem.choices.series[place] for place in problem.choices.series_of.tolist()]
        self._length_m, self._cover_m = problem.length_m.tolist(), problem.cover_m.tolist()
        self._ground_up_m, self._ground_down_m = problem.ground_up_m.tolist(), problem.ground_down_m.tolist()
        self._adopted = (~np.isnan(problem.invert_up_m) | ~np.isnan(problem.invert_down_m)).tolist()
        self._hump_m = self._humps_m()
        self.standard = list(self._lines(standard))
        self.standard_needs = list(self._needs())
        self._limit_m = [problem.rules.max_depth_m] * len(self.standard)
        self._limit_m = [
            max(problem.rules.max_depth_m, self._depth_m(i, line.up_m, line.down_m))
            for i, line in enumerate(self.standard)
        ]

    def of(self, i: int, *, near: bool = False) -> Iterator[Option]:
        """Yield a stretch's options, from the smallest pipe up. The critical band may give a pipe two."""
        series = self._series[i]
        for pipe in series[: series.index(self.standard[i].pipe) + 2] if near else series:
            limits = self._sizer.limits_of(pipe, i)
            low, greatest, factor = max(limits.least, limits.for_fill), limits.greatest, limits.demand_factor
            rule = FILL if limits.for_fill > limits.least else limits.least_rule
            ranges = [SlopeRange(low, greatest, rule)]
            if limits.critical_from < limits.critical_to > low:
                flatter = SlopeRange(low, min(greatest, limits.critical_from), rule)
                ranges = [flatter, SlopeRange(limits.critical_to, greatest, CRITICAL)]
            widest_mm, bore_m = self._widest_mm(pipe), self._bores_m[pipe]
            if pipe == series[-1]:
                widest_mm = max(widest_mm, self.standard_needs[i].widest_mm)
            top_m = self._ground_up_m[i] - self._cover_m[i] - self._heights_m[pipe]
            steepest = (top_m - self._ground_down_m[i] + self._limit_m[i] + SLACK_M) / self._length_m[i]
            for slopes in ranges:
                if slopes.least <= min(slopes.greatest, steepest):
                    water_m = fill_of_one(factor, slopes.least) * bore_m
                    yield Option(pipe, slopes, factor, widest_mm, top_m, water_m)

    def lay(self, i: int, option: Option, invert_m: float, level_m: float) -> Line | None:
        """Lay an option as shallow as its inlets allow; ``None`` when that breaks a rule."""
        line = self._sizer.match(i, option.pipe, invert_m, level_m, option.slopes, option.factor)
        up, down = line.up_m, line.down_m
        flooded = up + line.water_m > level_m + self.problem.rules.level_tolerance_m + SLACK_M
        if flooded or up > invert_m + SLACK_M or self._depth_m(i, up, down) > self._limit_m[i] + 1e-9:
            return None
        if (self._adopted[i] or i in self.problem.slopes) and not self._sound(i, option, up, down):
            return None
        return line

    def _sound(self, i: int, option: Option, up: float, down: float) -> bool:
        """Check the slope, cover and obstacles, all of which an adopted invert overrides."""
        problem, length_m, height_m = self.problem, self._length_m[i], self._heights_m[option.pipe]
        wall_m = height_m - self._bores_m[option.pipe]
        slope, dips = (up - down) / length_m, slice(*problem.dips.offsets[i : i + 2])
        crowns = [
            (0.0, option.top_m + height_m),
            (length_m, self._ground_down_m[i] - self._cover_m[i]),
            *zip(problem.dips.at_m[dips], problem.dips.crown_max_m[dips], strict=True),
        ]
        for obstacle in problem.obstacles.get(i, ()):
            if up - slope * obstacle.at_m - wall_m < obstacle.invert_min_m:
                crowns.append((obstacle.at_m, obstacle.crown_max_m))
        covered = all(up - slope * at_m + height_m <= crown_m + SLACK_M for at_m, crown_m in crowns)
        return covered and option.slopes.least - 1e-9 <= slope <= option.slopes.greatest + 1e-9

    def _widest_mm(self, pipe: int) -> float:
        return inf if self.problem.rules.diameters_may_shrink else self.diameters_mm[pipe]

    def _lines(self, sizes: Sizes) -> Iterator[Line]:
        columns = sizes.pipe, sizes.invert_up_m, sizes.invert_down_m, sizes.rule
        for i, (pipe, up, down, rule) in enumerate(zip(*(c.tolist() for c in columns), strict=True)):
            fill = fill_of_one(self._sizer.limits_of(pipe, i).demand_factor, (up - down) / self._length_m[i])
            yield Line(pipe, up, down, rule, fill * self._bores_m[pipe])

    def _needs(self) -> Iterator[Needs]:
        arriving = [Needs(inf, inf, 0.0)] * (len(self.standard) + 1)
        for i, (line, target) in enumerate(zip(self.standard, self.problem.following.tolist(), strict=True)):
            had, others = arriving[i], arriving[target]
            yield Needs(
                min(had.invert_m, line.up_m),
                min(had.level_m, line.up_m + line.water_m - self.problem.rules.level_tolerance_m),
                max(had.widest_mm, self._widest_mm(line.pipe)),
            )
            arriving[target] = Needs(
                min(others.invert_m, line.down_m),
                min(others.level_m, line.down_m + line.water_m),
                max(others.widest_mm, self.diameters_mm[line.pipe]),
            )

    def _humps_m(self) -> list[float]:
        """Return how far the ground rises above the straight line between each stretch's manholes."""
        problem, hump_m = self.problem, np.zeros(len(self._length_m))
        if (ground := self._ground) is not None:
            fall = (problem.ground_up_m - problem.ground_down_m) / problem.length_m
            straight_m = problem.ground_up_m[ground.stretch] - fall[ground.stretch] * ground.at_m
            np.maximum.at(hump_m, ground.stretch, ground.level_m - straight_m)
        return hump_m.tolist()

    def _depth_m(self, i: int, up: float, down: float) -> float:
        """Return a line's greatest depth. The ground between manholes is read only if it could matter."""
        depth_m = max(self._ground_up_m[i] - up, self._ground_down_m[i] - down)
        if self._ground and self._hump_m[i] and depth_m + self._hump_m[i] > self._limit_m[i]:
            at_m, level_m = self._ground.along(i)
            return max(depth_m, float((level_m - up + (up - down) / self._length_m[i] * at_m).max()))
        return depth_m
