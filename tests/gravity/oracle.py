"""Random systems of basins, stages and stations, and their flows by following each litre downhill.

Nothing here comes from the product. A system is plain data; its design is read back by coordinates alone.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from math import dist

import numpy as np

STEP_M = 70.0
LITRES_A_DAY, RETURNED, BUSIEST_DAY, BUSIEST_HOUR = 150, 0.8, 1.2, 1.5
SEEPAGE_LS_M = 0.0002


@dataclass
class Pipe:
    start: tuple
    end: tuple
    stage: int
    sides: int
    dry_head: bool = False


@dataclass
class System:
    pipes: list = field(default_factory=list)
    ground_m: dict = field(default_factory=dict)
    mains: dict = field(default_factory=dict)
    """Station: its well and where it discharges."""
    poured_ls: dict = field(default_factory=dict)
    """Manhole: a factory's flow at the start and at the end."""
    people: tuple = (0, 0)


def random_system(seed):
    """Two to four basins side by side. Each but the last pumps into a later one."""
    rng = np.random.default_rng(seed)
    count, basins = int(rng.integers(2, 5)), []
    last = float(10 ** rng.uniform(3, 5))
    system = System(people=(last * rng.uniform(0.05, 1.1), last))
    for basin in range(count):
        later = basin < count - 1 and rng.random() < 0.5
        basins.append(_add_basin(system, rng, (1000.0 * basin, 0.0), later))
    for basin, nodes in enumerate(basins[:-1]):
        into = basins[rng.integers(basin + 1, count)]
        system.mains[f"S{basin}"] = nodes[0], into[rng.integers(len(into))]
    return system


def _add_basin(system, rng, outlet, later):
    fall, nodes, stage_at = rng.choice([0.0, 0.01, 0.04, 0.35], p=[0.3, 0.3, 0.25, 0.15]), [outlet], {}
    system.ground_m[outlet], stage_at[outlet] = 100 + rng.uniform(0, 5), 2 if later else 1
    while len(nodes) < 9:
        below = nodes[rng.integers(max(len(nodes) - 4, 0), len(nodes))]
        east, north = [(0, 1), (0, 1), (1, 0), (-1, 0)][rng.integers(4)]
        if (above := (below[0] + STEP_M * east, below[1] + STEP_M * north)) in system.ground_m or above[
            1
        ] == 0:
            continue
        nodes.append(above)
        system.ground_m[above] = system.ground_m[below] + STEP_M * fall + rng.normal(0, 0.15)
        stage_at[above] = 2 if rng.random() < 0.12 and below != outlet else stage_at[below]
        system.pipes.append(
            Pipe(above, below, stage_at[above], 2 if below == outlet else int(rng.integers(3)))
        )
        if rng.random() < 0.15:
            first_ls = rng.choice([0, 6.0]) if stage_at[above] == 1 else 0.0
            system.poured_ls[above] = float(first_ls), float(rng.choice([0, 3, 25]))
    joined = {frozenset((pipe.start, pipe.end)) for pipe in system.pipes}
    for one in nodes[1:]:
        for other in nodes[1:]:
            if dist(one, other) == STEP_M and frozenset((one, other)) not in joined:
                joined.add(frozenset((one, other)))
                system.pipes.append(Pipe(one, other, stage_at[other], 2, dry_head=True))
    return nodes


@dataclass
class Flows:
    pipe_ls: dict
    """At the downstream end of each pipe, by its two manholes."""
    well_peak_ls: dict
    well_mean_ls: dict


def flows_of(system, time, pumps_ls):
    """Follow every source to its well, at the start (0) or the end (1). An empty well sends nothing."""
    built = [pipe for pipe in system.pipes if time or pipe.stage == 1]
    onward = {pipe.start: pipe for pipe in system.pipes if not pipe.dry_head}
    peak, mean, carried = defaultdict(float), defaultdict(float), defaultdict(float)

    def follow(node, peak_ls, mean_ls):
        while node in onward:
            carried[node, onward[node].end] += peak_ls
            node = onward[node].end
        peak[node] += peak_ls
        mean[node] += mean_ls

    for pipe in built:
        people = system.people[time] * pipe.sides / sum(each.sides for each in built)
        sewage_ls, seepage_ls = people * LITRES_A_DAY * RETURNED / 86400, STEP_M * SEEPAGE_LS_M
        peak_ls = sewage_ls * BUSIEST_HOUR * (BUSIEST_DAY if time else 1) + seepage_ls
        carried[pipe.start, pipe.end] += peak_ls
        follow(pipe.end, peak_ls, sewage_ls + seepage_ls)
    for node, flows_ls in system.poured_ls.items():
        follow(node, flows_ls[time], flows_ls[time])
    for name, (well, discharge) in system.mains.items():  # upstream first, as they were made
        follow(discharge, pumps_ls[name] if mean[well] else 0.0, mean[well])
    wells = {name: well for name, (well, _discharge) in system.mains.items()}
    return Flows(carried, *({name: sums[well] for name, well in wells.items()} for sums in (peak, mean)))
