"""Size and price one stretch in either direction, under any flow, as the design would.

Stretch ``e`` of the town's network is arc ``2e``, and against its direction arc ``2e + 1``. Flows are whole
microlitres a second, so that their sums do not depend on the order.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats, offsets_of
from sangis_core.costs import CostModel, Mix
from sangis_core.gravity import Sizer, pipe_choices, pipe_series, plan_loads, pose, slope_limits
from sangis_core.layout.graph import FLYOVER, SERVED
from sangis_core.layout.town import DRAWN, Town
from sangis_core.network import Ground, Network
from sangis_core.project import Settings

LITRE = 1_000_000
_FLOW_STEP = 1.02
"""Pipes are sized for flows this far apart, so that most sizings repeat."""
_MOST_REMEMBERED = 256
"""Sizings of one arc. Each arc keeps its own, so that a large town forgets no sooner than a small one."""
_STEP_UP_M = 1e-3
_DISTRICT_NODES = 1000
_ARCS_BETWEEN_PULSES = 4000


class Laid(NamedTuple):
    invert_up_m: float
    invert_down_m: float
    water_down_m: float
    diameter_mm: float
    brl: float
    """With the penalty for any fault."""
    fault_m: float
    """How far it passes the greatest depth, or starts above an inlet."""
    step_m: float
    """The second of those."""


class Arcs:
    def __init__(
        self, town: Town, settings: Settings, costs: CostModel, pulse: Callable[[], None] = lambda: None
    ) -> None:
        network, rules = town.network, settings.gravity
        self.town, self.rules, self.costs = town, rules, costs
        tail = np.column_stack([network.up, network.down]).ravel()
        self.tail, self.head = tail.tolist(), np.column_stack([network.down, network.up]).ravel().tolist()
        self.ground_m: list[float] = network.nodes.ground_m.tolist()
        self.length_m: list[float] = network.length_m.tolist()
        self.limit_m = [rules.max_depth_m] * len(network)
        self.entering: list[list[int]] = [[] for _node in self.ground_m]
        for arc, node in enumerate(self.head):
            self.entering[node].append(arc)
        by_place = np.asarray(cKDTree(network.nodes.xy).indices)
        parts = np.array_split(by_place, len(by_place) // _DISTRICT_NODES + 1)
        self.districts: list[list[int]] = [np.sort(nodes).tolist() for nodes in parts]
        """The nodes, in groups that lie together."""

        drawn = np.repeat(town.use == DRAWN, 2)
        held = (town.leaving >= 0) | np.isin(
            np.arange(len(network.nodes)), [*town.drawn_mains, *town.outlets]
        )
        self.free: list[bool] = (~held).tolist()
        """Whether each node's way out is left to the search."""
        self.choices = [
            [arc ^ 1 for arc in arcs if free and not drawn[arc] and town.use[arc >> 1] != FLYOVER]
            for arcs, free in zip(self.entering, self.free, strict=True)
        ]
        self.drawn_out: list[int] = np.where(town.leaving >= 0, 2 * town.leaving, -1).tolist()
        least_ls = np.array([rules.min_flow_ls])
        self.least_slope = float(slope_limits(pipe_series(rules)[0], least_ls, least_ls, rules).least[0])
        """Of the smallest pipe, at the least flow."""
        self.reversible: list[bool] = (town.use == SERVED).tolist()

        loads = plan_loads(network, settings.demand)
        self.people: list[float] = loads[1].people.tolist()
        self.own_initial, self.own_final = (_whole(each.along_ls + each.point_ls) for each in loads)
        self.node_initial, self.node_final = (_whole(each.node_point_ls) for each in loads)
        total_ls = max(each.along_ls.sum() + each.point_ls.sum() + each.node_point_ls.sum() for each in loads)
        self.penalty_brl = 10 * float(costs.station_works_brl(total_ls)) + 1e7
        """For a fault, and again for each metre of it: more than any cure could cost."""
        pulse()
        self._prepare_sizing(network, 2 * float(total_ls) + 50)
        self._known: list[dict[tuple[int, float, float, float], Laid]] = [{} for _arc in self.tail]
        self.dry: list[Laid | None] = [None] * len(tail)
        """Each arc as a head that takes no other flow; ``None`` where it would not be built."""
        for done, arc in enumerate(np.flatnonzero(np.repeat(town.use <= SERVED, 2)).tolist()):
            if not done % _ARCS_BETWEEN_PULSES:
                pulse()
            self.dry[arc] = self.lay(arc, self.own_initial[arc >> 1], self.own_final[arc >> 1], inf, inf, 0.0)

    def _prepare_sizing(self, network: Network, most_ls: float) -> None:
        rules, choices = self.rules, pipe_choices(network, self.rules)
        steps = max(np.ceil(np.log(most_ls / rules.min_flow_ls) / np.log(_FLOW_STEP)), 1)
        flows_ls = rules.min_flow_ls * _FLOW_STEP ** np.arange(steps + 1)
        self._flows = _whole(flows_ls)
        table = np.repeat(flows_ls, len(flows_ls)), np.tile(flows_ls, len(flows_ls))
        sags, crests = (_outline(network, sign) for sign in (1, -1))
        forward = replace(network, ground=sags)
        self._sizers = [
            Sizer(pose(each, np.arange(len(network)), rules, choices, table))
            for each in (forward, _turned(forward))
        ]
        self._crests: list[list[tuple[float, float]]] = [[] for _arc in self.tail]
        share = (crests.at_m / network.length_m[crests.stretch]).tolist()
        for edge, at, level_m in zip(crests.stretch.tolist(), share, crests.level_m.tolist(), strict=True):
            self._crests[2 * edge].append((at, level_m))
            self._crests[2 * edge + 1].append((1 - at, level_m))
        places = dict[Mix, int]()
        mixes = self.costs.stretch_pieces(network, np.arange(len(network))).mixes(len(network))
        self._mix_of = [places.setdefault(mix, len(places)) for mix in mixes]
        self._pipes, self._mixes = choices.pipes, list(places)
        self._metres: dict[tuple[int, int], list[tuple[Callable[[float], float], float]]] = {}
        self._priced_m = np.where(network.fields["existing"], 0, network.length_m).tolist()

    def lay(
        self, arc: int, initial: int, final: int, invert_m: float, level_m: float, widest_mm: float
    ) -> Laid:
        """Size an arc below inlets with this lowest invert, lowest water level and greatest diameter."""
        flows, row = self._flows, 0
        if final > flows[0] or initial > flows[0]:  # each flow is rounded to its safe side
            row = (bisect_right(flows, initial, 1) - 1) * len(flows) + bisect_left(
                flows, final, 0, len(flows) - 1
            )
        known, key = self._known[arc], (row, invert_m, level_m, widest_mm)
        if laid := known.get(key):
            return laid
        edge = arc >> 1
        pipe, up, down, _rule, water_m = self._sizers[arc & 1].size(edge, invert_m, level_m, widest_mm, row)
        first_m, last_m = self.ground_m[self.tail[arc]] - up, self.ground_m[self.head[arc]] - down
        deepest_m = first_m if first_m > last_m else last_m
        for at, ground_m in self._crests[arc]:
            if (depth_m := ground_m - up + (up - down) * at) > deepest_m:
                deepest_m = depth_m
        brl = fault_m = 0.0
        for metre_brl, share in self._metres.get((pipe, self._mix_of[edge])) or self._price(pipe, edge):
            brl += self._priced_m[edge] * share * metre_brl((first_m + last_m) / 2)
        if deepest_m > self.limit_m[edge] and self._priced_m[edge]:
            fault_m = deepest_m - self.limit_m[edge]
        step_m = up - invert_m if up > invert_m + _STEP_UP_M else 0.0
        if fault_m := fault_m + step_m:
            brl += self.penalty_brl * (1 + fault_m)
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        diameter_mm = self._pipes[pipe].diameter_mm
        laid = known[key] = Laid(up, down, down + water_m, diameter_mm, brl, fault_m, step_m)
        return laid

    def _price(self, pipe: int, edge: int) -> list[tuple[Callable[[float], float], float]]:
        """Return the cost of a metre under each pavement and in each ground of a stretch, with its share."""
        laid, mix = self._pipes[pipe], self._mix_of[edge]
        self._metres[pipe, mix] = [
            (self.costs.sewer(laid.material, laid.diameter_mm, ((conditions, 1.0),)).one, share)
            for conditions, share in self._mixes[mix]
        ]
        return self._metres[pipe, mix]

    def tighten(self, edge: int, by_m: float) -> None:
        """Hold one stretch to a lesser depth."""
        self._limit(edge, self.limit_m[edge] - by_m)

    def relax(self) -> None:
        """Undo all tightening."""
        for edge, limit_m in enumerate(self.limit_m):
            if limit_m != self.rules.max_depth_m:
                self._limit(edge, self.rules.max_depth_m)

    def _limit(self, edge: int, depth_m: float) -> None:
        self.limit_m[edge] = depth_m
        self._known[2 * edge].clear()
        self._known[2 * edge + 1].clear()

    def cheaper_way(self, arc: int) -> int:
        """Return this arc or its reverse, whichever makes the cheaper dry head."""
        one, other = self.dry[arc], self.dry[arc ^ 1]
        return arc ^ 1 if one and other and self.reversible[arc >> 1] and other.brl < one.brl else arc


def _whole(flow_ls: Floats) -> list[int]:
    return np.rint(flow_ls * LITRE).astype(np.int64).tolist()


def _outline(network: Network, sign: int) -> Ground:
    """Keep the ground points of each stretch's lower hull, or for -1 its upper: no other can touch a pipe."""
    ground, kept = network.ground, []
    offsets = offsets_of(np.bincount(ground.stretch, minlength=len(network))).tolist()
    at_m, level_m = ground.at_m.tolist(), (sign * ground.level_m).tolist()
    first_m, last_m = ((sign * network.nodes.ground_m[ends]).tolist() for ends in (network.up, network.down))
    for edge, length_m in enumerate(network.length_m.tolist()):
        inside = ((at_m[i], level_m[i], i) for i in range(offsets[edge], offsets[edge + 1]))
        hull = [(0.0, first_m[edge], -1)]
        for x, z, i in (*inside, (length_m, last_m[edge], -1)):
            while len(hull) > 1:
                (x0, z0, _i0), (x1, z1, _i1) = hull[-2:]
                if (z1 - z0) * (x - x0) < (z - z0) * (x1 - x0):
                    break
                hull.pop()
            hull.append((x, z, i))
        kept += [i for _x, _z, i in hull[1:-1]]
    return Ground(ground.stretch[kept], ground.at_m[kept], ground.level_m[kept])


def _turned(network: Network) -> Network:
    """Return the network with every stretch drawn the other way, for sizing alone."""
    ground, length_m = network.ground, network.length_m
    order = np.lexsort([-ground.at_m, ground.stretch])
    return replace(
        network,
        up=network.down,
        down=network.up,
        ground=Ground(ground.stretch, (length_m[ground.stretch] - ground.at_m)[order], ground.level_m[order]),
        obstacles=tuple(replace(each, at_m=length_m[each.stretch] - each.at_m) for each in network.obstacles),
    )
