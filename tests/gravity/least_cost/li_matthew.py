"""Li and Matthew's (1990) network through the product's search, with their rules and their prices."""

import csv
from math import acos, cos, inf, sin, sqrt
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from sangis_core.gravity.least_cost.options import Options
from sangis_core.gravity.least_cost.search import search
from sangis_core.gravity.pipes import Pipe, PipeChoices
from sangis_core.gravity.problem import Dips, SizingProblem
from sangis_core.gravity.slopes import Limits
from sangis_core.gravity.standard import Sizer, size_standard
from sangis_core.hydraulics import sewer
from sangis_core.project.settings.gravity import GravitySettings

DIAMETERS_M = [0.2, 0.25, 0.3, 0.35, 0.38, 0.4, 0.45, 0.5, 0.53, 0.6, 0.7, 0.8, 0.9, 1.0]
MANNING_N = 0.014
DEPTHS = {"mean": lambda up, down: (up + down) / 2, "deeper": max}
# What a dynamic programme on a 1 cm grid of levels gave, by a pipe's depth and whether lifts are allowed.
GRID_YUAN = {
    ("mean", False): 1_614_931,
    ("mean", True): 1_514_965,
    ("deeper", False): 1_846_054,
    ("deeper", True): 1_738_964,
}


def read_pipes():
    """The rows, upstream first, as tabulated by Haghighi and Bakhshipour (2012) with two levels mended."""
    with (Path(__file__).parent / "data" / "li_matthew_pipes.csv").open() as file:
        rows = {row["pipe"]: row for row in csv.DictReader(file)}

    def steps_to_outlet(row):
        return 1 + steps_to_outlet(rows[row["next_pipe"]]) if row["next_pipe"] in rows else 0

    return sorted(rows.values(), key=steps_to_outlet, reverse=True)


def greatest_fill(d):
    return 0.6 if d <= 0.3 else 0.7 if d <= 0.45 else 0.75 if d <= 0.9 else 0.8


def pipe_yuan(d, h):
    if h <= 3:
        return 4.27 + 93.59 * d * d + 2.86 * d * h + 2.39 * h * h
    return 36.47 + 88.96 * d * d + 8.70 * d * h + 1.78 * h * h


def manhole_yuan(d, h):
    if h <= 3:
        return 136.67 + 166.19 * d * d + 3.50 * d * h + 16.22 * h * h
    return 132.67 + 790.94 * d * d - 280.23 * d * h + 34.97 * h * h


def lift_yuan(flow_ls):
    return 270_021 + 316.42 * flow_ls - 0.1663 * flow_ls**2


class TheirSizer(Sizer):
    """An infinite demand factor puts the "water" at the crown, so that crowns are matched."""

    def __init__(self, problem):
        super().__init__(problem)
        flow, count, self.limits = problem.flow_final_ls / 1000, len(problem.length_m), []
        for d in DIAMETERS_M:
            scouring = sewer.slope_for_velocity(flow, d, 0.7 if d <= 0.5 else 0.8, MANNING_N) * 1.00001
            columns = (
                np.where(flow > 0.015, scouring, 0.003),
                np.zeros(count, int),
                sewer.slope_for_fill(flow, d, greatest_fill(d), MANNING_N) * 1.00001,
                sewer.slope_for_velocity(flow, d, 5.0, MANNING_N) / 1.00001,
                *(np.full(count, value) for value in (inf, 0.0, inf)),
            )
            self.limits.append([column.tolist() for column in columns])

    def limits_of(self, pipe, q):
        return Limits(*(column[q] for column in self.limits[pipe]))


class TheirPricing:
    def __init__(self, problem, depth, pipe, manhole):
        self.depth, self.pipe, self.manhole = DEPTHS[depth], pipe, manhole
        self.up, self.down = problem.ground_up_m.tolist(), problem.ground_down_m.tolist()
        self.length, self.flow = problem.length_m.tolist(), problem.flow_final_ls.tolist()

    def stretch(self, i, line, inlets):
        d, first, last = DIAMETERS_M[line.pipe], self.up[i] - line.up_m, self.down[i] - line.down_m
        return self.length[i] * self.pipe(d, self.depth(first, last)) + self.manhole(d, first)

    def lifted(self, i, line, inlets):
        return self.stretch(i, line, inlets) + lift_yuan(self.flow[i])

    def outlet(self, inlets):
        return sum(self.manhole(x.diameter_mm / 1000, self.down[x.stretch] - x.invert_m) for x in inlets)

    def dearer(self, i, pipe, other):
        return pipe >= other


def solve(rows, depth, lifts, pipe=pipe_yuan, manhole=manhole_yuan):
    count, place = len(rows), {row["pipe"]: i for i, row in enumerate(rows)}
    length, up, down, flow = (
        np.array([float(row[name]) for row in rows])
        for name in ("length_m", "ground_up_m", "ground_down_m", "q_lps")
    )
    pipes = tuple(Pipe("", 1000 * d, 1000 * d, MANNING_N, 0, 0, "") for d in DIAMETERS_M)
    zeros, unset = np.zeros(count, int), np.full(count, np.nan)
    problem = SizingProblem(
        rules=GravitySettings(max_depth_m=12.5, level_tolerance_m=0),
        following=np.array([place.get(row["next_pipe"], -1) for row in rows]),
        length_m=length,
        ground_up_m=up,
        ground_down_m=down,
        cover_m=np.ones(count),
        flow_initial_ls=flow,
        flow_final_ls=flow,
        choices=PipeChoices(pipes, (tuple(range(len(pipes))),), zeros),
        invert_up_m=unset,
        invert_down_m=unset,
        dips=Dips(np.zeros(count + 1, int), np.zeros(0), np.zeros(0)),
        obstacles={},
    )
    sizer = TheirSizer(problem)
    options = Options(problem, sizer, size_standard(problem, sizer=sizer))
    return search(options, TheirPricing(problem, depth, pipe, manhole), zeros, lifts=lifts)


def recheck(rows, best, depth):
    """Return the cost and the broken rules, from diameters and inverts, with no code of the product."""
    sizes, cost, broken = best.sizes, 0, []
    laid = {
        row["pipe"]: (DIAMETERS_M[pipe], up, down)
        for row, pipe, up, down in zip(rows, sizes.pipe, sizes.invert_up_m, sizes.invert_down_m, strict=True)
    }
    for row, lifted in zip(rows, best.lifted, strict=True):
        (d, up, down), length, flow_ls = laid[row["pipe"]], float(row["length_m"]), float(row["q_lps"])
        depths = float(row["ground_up_m"]) - up, float(row["ground_down_m"]) - down
        slope = (up - down) / length
        fill, velocity = _uniform(flow_ls / 1000, d, slope)
        inlets = [laid[other["pipe"]] for other in rows if other["next_pipe"] == row["pipe"]]
        met = {
            "fill": fill <= greatest_fill(d),
            "scour": velocity >= (0.7 if d <= 0.5 else 0.8) if flow_ls > 15 else slope >= 0.003 - 1e-12,
            "velocity": velocity <= 5,
            "cover": min(depths) - d >= 1 - 1e-9,
            "depth": max(depths) <= 12.5,
            "diameter": all(d >= size for size, _up, _down in inlets),
            "crown": lifted or all(up + d <= end + size + 1e-9 for size, _up, end in inlets),
        }
        broken += [(row["pipe"], rule) for rule, is_met in met.items() if not is_met]
        cost += length * pipe_yuan(d, DEPTHS[depth](*depths)) + manhole_yuan(d, depths[0])
        cost += lift_yuan(flow_ls) * lifted + manhole_yuan(d, depths[1]) * (row["next_pipe"] not in laid)
    return cost, broken


def _uniform(flow, d, slope):
    def area(angle):
        return d * d * (angle - sin(angle)) / 8

    def excess(angle):
        return area(angle) * (2 * area(angle) / (d * angle)) ** (2 / 3) * sqrt(slope) / MANNING_N - flow

    angle = brentq(excess, 1e-3, 2 * acos(1 - 2 * 0.93))
    return (1 - cos(angle / 2)) / 2, flow / area(angle)
