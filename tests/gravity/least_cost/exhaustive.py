"""Small random trees, and their cheapest design by trying every one."""

import itertools
from math import inf

import numpy as np

from sangis_core.budget.totals import make_budget
from sangis_core.costs.model import CostModel
from sangis_core.gravity.network_sizer import NetworkSizer
from sangis_core.gravity.pipes import pipe_choices
from sangis_core.gravity.problem import pose
from sangis_core.gravity.slopes import SlopeRange
from sangis_core.gravity.standard import Sizer
from sangis_core.network.build import build_network
from tests.towns import design_lines

CHEAP_LIFTS = {"station_brl": 2000, "station_per_ls_brl": 50, "kwh_price_brl": 0.01}
_GROUND = {
    "rock_depth_m": [np.nan, 1.0, 1.8],
    "water_depth_m": [np.nan, 1.5],
    "pavement": ["asphalt", "none"],
}


def random_tree(seed, count=5, *, method="least_cost", cost=None, varied=False, **gravity):
    """Design a tree on rough, nearly level ground, with flows that make the diameter a real choice.

    A ``varied`` one has rock, water and pavements that differ from stretch to stretch.
    """
    rng = np.random.default_rng(seed)
    corners, levels, lines = [(0.0, 0.0)], [100.0], []
    for k in range(1, count + 1):
        below = int(rng.integers(max(k - 2, 0), k))
        x, y = corners[below]
        corners.append((x + rng.uniform(40, 70), y + (60 if below == k - 1 else -60) + rng.uniform(-9, 9)))
        levels.append(levels[below] + rng.normal(0.3, 0.5))
        lines.append([corners[k], corners[below]])
    final_ls = rng.exponential(9, count)
    rules = {"method": method, "diameters_mm": [150, 200, 250, 300, 400], "max_depth_m": 50} | gravity
    return design_lines(
        lines,
        lambda x, y: levels[corners.index((x, y))],
        {"language": "en", "gravity": rules, "cost": {"connections": 0} | (cost or {})},
        point_initial_ls=final_ls * rng.uniform(0.3, 1, count),
        point_final_ls=final_ls,
        **{name: rng.choice(values, count) for name, values in _GROUND.items() if varied},
    )._system


def searched(system):
    """Return the model and the sewers as the search leaves them, before any lift is given its pumps."""
    model, network = CostModel(system.settings), build_network(system.survey, system.settings)
    sizer = NetworkSizer(network, system.settings, model)
    sizer.size(np.ones(len(network.outlets), bool))
    return model, sizer.finish()


def searched_brl(system):
    return make_budget(*searched(system), ()).total_with_stations_brl


def cheapest(system):
    """Lay every choice of pipes and lifts, and add up each design. Nothing is pruned."""
    network = build_network(system.survey, system.settings)
    sheet, rules = searched(system)[1].stretches, system.settings.gravity
    model, order, choices = CostModel(system.settings), network.order, pipe_choices(network, rules)
    flows = sheet.flow_initial_ls[order], sheet.flow_final_ls[order]
    problem = pose(network, order, rules, choices, flows)
    sizer, pv = Sizer(problem), model.manhole("PV").one
    mixes = model.stretch_pieces(network, order).mixes(len(order))

    def designs(i):
        """Yield (cost, diameter, invert, water level) for stretch i and all above it."""
        above = [list(designs(k)) for k in np.flatnonzero(problem.following == i)]
        top, foot, length = problem.ground_up_m[i], problem.ground_down_m[i], problem.length_m[i]
        for inlets, place in itertools.product(itertools.product(*above), range(len(choices.pipes))):
            pipe = choices.pipes[place]
            if not rules.diameters_may_shrink and any(x[1] > pipe.diameter_mm for x in inlets):
                continue
            least, _, for_fill, greatest, start, end, factor = sizer.limits_of(place, i)
            low = max(least, for_fill)
            ranges = (
                [(low, min(greatest, start)), (max(low, end), greatest)] if start < end else [(low, greatest)]
            )
            invert, level = (min((x[k] for x in inlets), default=inf) for k in (2, 3))
            for slopes, lift in itertools.product(ranges, {False, rules.inline_lifts and bool(inlets)}):
                arriving = (inf, inf) if lift else (invert, level)
                _, up, down, _, water = sizer.match(i, place, *arriving, SlopeRange(*slopes, 0), factor)
                if slopes[0] > slopes[1] or max(top - up, foot - down) > rules.max_depth_m:
                    continue
                cost = length * model.sewer("PVC", pipe.diameter_mm, mixes[i]).one(
                    (top - up + foot - down) / 2
                )
                if lift:
                    station = model.station_brl(flows[1][i], up - invert + 1.5) if up > invert else inf
                    cost += pv(top - up) + pv(top - invert) + station
                else:
                    steps = [x[2] - up for x in inlets if x[2] - up >= rules.drop_pipe_m]
                    small = top - up <= 3 and max([pipe.diameter_mm, *(x[1] for x in inlets)]) <= 300
                    kind = "PV" if steps or not small else "TIL" if inlets else "TL"
                    cost += model.manhole(kind).one(top - up) + model.drop_pipe_brl * sum(steps)
                yield cost + sum(x[0] for x in inlets), pipe.diameter_mm, down, down + water

    ends = np.flatnonzero(problem.following < 0)
    return min(
        sum(x[0] for x in inlets) + pv(problem.ground_down_m[ends[0]] - min(x[2] for x in inlets))
        for inlets in itertools.product(*(list(designs(i)) for i in ends))
    )
