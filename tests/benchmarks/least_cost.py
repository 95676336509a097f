"""The least-cost method: Li and Matthew's network, small trees against exhaustive search, and large towns."""

import tempfile
from dataclasses import replace
from time import process_time

import numpy as np

import sangis_core
from sangis_core.costs.depth_cost import DepthCost
from sangis_core.costs.model import CostModel
from sangis_core.gravity.network_sizer import NetworkSizer
from sangis_core.project.settings.root import Settings
from tests.gravity.least_cost import li_matthew
from tests.gravity.least_cost.exhaustive import CHEAP_LIFTS, cheapest, random_tree, searched_brl
from tests.towns import make_town

TREES = 200
TREE_CASES = {
    "no drop pipes, no matching of levels": (7, {"drop_pipe_m": 10, "level_tolerance_m": 1}),
    "default rules": (7, {}),
    "rock, water and pavements": (6, {"varied": True}),
    "diameters may shrink": (5, {"diameters_may_shrink": True}),
    "cheap lifts": (5, {"inline_lifts": True, "cost": CHEAP_LIFTS}),
}
TOWNS = {"rolling": {}, "flat": {"fall": 0.002, "hills_m": 1}}


def manhole_floor_yuan(d, h):
    """The least that a manhole costs at this depth or deeper, which takes the dip out of their formula."""
    turn_m = max(280.23 * d / (2 * 34.97), 3 + 1e-9)
    return min(li_matthew.manhole_yuan(d, h), li_matthew.manhole_yuan(d, max(h, turn_m)))


def pipe_floor_yuan(d, h):
    return min(li_matthew.pipe_yuan(d, h), li_matthew.pipe_yuan(d, max(h, 3 + 1e-9)))


def reference():
    rows = li_matthew.read_pipes()
    for (depth, lifts), grid_yuan in li_matthew.GRID_YUAN.items():
        start = process_time()
        best = li_matthew.solve(rows, depth, lifts)
        seconds = process_time() - start
        cost, broken = li_matthew.recheck(rows, best, depth)
        floor = li_matthew.solve(rows, depth, lifts, pipe_floor_yuan, manhole_floor_yuan).cost
        print(
            f"Li and Matthew, {depth} depth, lifts {lifts}: {cost:,.0f} (grid {grid_yuan:,}; without the dip "
            f"{floor:,.0f}), {len(broken)} broken rules, {seconds:.2f} s (target 2)"
        )


def trees():
    for name, (count, rules) in TREE_CASES.items():
        systems = (random_tree(seed, count, **rules) for seed in range(TREES))
        found, least = np.transpose([(searched_brl(s), cheapest(s)) for s in systems])
        dearer = (found > least + 0.05).sum()  # each lift's allowance is rounded to the centavo
        print(f"{name}: dearer in {dearer} of {TREES} trees, by {(found / least - 1).max():.2%} at most")


def towns(stretches=10_000):
    for name, shape in TOWNS.items():
        for rules in ({}, {"inline_lifts": True}, {"drop_pipe_m": 10}):
            with tempfile.TemporaryDirectory() as folder:
                make_town(stretches, **shape).write(folder, gravity={"method": "least_cost"} | rules)
                start = process_time()
                saving = sangis_core.design(sangis_core.load_project(folder)).results["least_cost"]
                seconds = process_time() - start
            brl, lifts = saving["cost_brl"] + saving["lifts_brl"], len(saving["lifts"])
            print(
                f"{stretches:,} stretches, {name}, {rules}: R$ {brl:,.0f}, "
                f"saves {saving['saving_fraction']:.2%}, {lifts} lifts, {seconds:.1f} s (target 30)",
                flush=True,
            )


def never_falling(cost):
    """Price each depth at the least cost of that depth or any greater, from below, in steps of 1 mm."""
    depth_m = np.arange(0, 20, 0.001)
    floor = np.minimum.accumulate(cost.many(depth_m + 1e-6)[::-1])[::-1]
    return DepthCost(tuple(depth_m[1:].tolist()), tuple(floor.tolist()), (0.0,) * len(floor))


class FloorPrices(CostModel):
    """No design, however it is deepened, costs less than the optimum under these prices."""

    def __init__(self, settings):
        super().__init__(settings)
        self._floors = {}

    def sewer(self, *pipe):
        if pipe not in self._floors:
            self._floors[pipe] = never_falling(super().sewer(*pipe))
        return self._floors[pipe]


def breaks(stretches=2000):
    depth_m = np.arange(0.5, 6, 0.001) + 1e-6
    for material, size in (("PVC", 150), ("PVC", 200), ("PVC", 400), ("concrete", 1000)):
        cost = CostModel(Settings()).sewer(material, size)
        fall = 1 - never_falling(cost).many(depth_m) / cost.many(depth_m)
        print(
            f"{material} {size}: a deeper metre is cheaper by {fall.max():.1%} at most, "
            f"at {depth_m[fall.argmax()]:.2f} m"
        )
    for name, shape in TOWNS.items():
        with tempfile.TemporaryDirectory() as folder:
            make_town(stretches, **shape).write(folder, gravity={"method": "least_cost"})
            system = sangis_core.design(sangis_core.load_project(folder))._system
        found = system.sewers.saving.cost_brl
        settings = replace(system.settings, gravity=replace(system.settings.gravity, drop_pipe_m=10))
        for label, rules in (("SINAPI's breaks", system.settings), ("breaks and drop pipes", settings)):
            sizer = NetworkSizer(system.sewers.network, rules, FloorPrices(rules))
            sizer.size(np.ones(len(system.sewers.network.outlets), bool))
            print(
                f"{name}: {label} leave at most {1 - sizer.finish().saving.cost_brl / found:.2%}", flush=True
            )


def main():
    reference()
    breaks()
    towns()
    trees()
