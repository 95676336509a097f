"""A layout that knows its cost, and after a change sizes again only what lies downstream of it."""

from collections.abc import Callable, Collection, Iterable, Mapping
from heapq import heapify, heappop, heappush
from math import inf
from typing import NamedTuple

import numpy as np

from sangis_core.gravity import TIL_MOST_INLETS
from sangis_core.layout.arcs import LITRE, Arcs, Laid
from sangis_core.layout.lifts import Lifts
from sangis_core.layout.ranks import Journal, mend_ranks, ranks_of

OUTLET = -1
_EXACT_UP_TO, _FLOW_TOLERANCE = 10 * LITRE, 0.04
"""A change of flow stops going downstream once it is this share of what passes that flow, and alters no pipe.
Without that, each change in a large town would size its whole trunk again."""
_RELIEF_STATIONS, _RELIEF_HEAD_M = 2, 20.0
"""Flow that a change takes off a way is hoped to save no more than pumping it so often and so high."""
_SMALL_RELIEF, _SMALL_SHARE = 5 * LITRE, 0.25
"""Less flow than this is hoped to save only this share of that: it mostly meets the same pumps again."""
_NEAR_MANHOLES, _REPEATS = 8, 50
"""So far past a change, a higher or narrower pipe may save any amount. Farther on, so many times what it
saves itself. Without that, a trial would take the longer, the longer the sewer below it."""
_SIZINGS_BETWEEN_PULSES = 4000


class Sent(NamedTuple):
    """The flows that leave a node, in microlitres a second, and their pipe. A station's have none."""

    initial: int
    final: int
    laid: Laid | None


def pump(target: int) -> int:
    """Return the way out of a station that pumps to a node. Given that way out, return the node."""
    return -2 - target


class Tree:
    """Each node has one way out: an arc, ``OUTLET`` or ``pump(target)``. Every other street is a dry head.

    An easement or a station that takes no flow is not built and costs nothing. No change may leave a
    flow with no way on, as a main does that ends at such a station.
    """

    def __init__(
        self, arcs: Arcs, lifts: Lifts, out: list[int], pulse: Callable[[], None] = lambda: None
    ) -> None:
        """``pulse`` is called now and then, and may stop the work by raising."""
        self.arcs, self.lifts, self.out = arcs, lifts, list(out)
        self._pulse, self._sizings = pulse, 0
        self.way = [arcs.cheaper_way(2 * edge) for edge in range(len(arcs.length_m))]
        """The arc that each stretch follows."""
        self.next = [self._after(way) for way in out]
        self._feeders: list[tuple[int, ...]] = [()] * len(out)
        for node, way in enumerate(out):
            if way >= 0:
                self.way[way >> 1] = way
            elif way != OUTLET:
                self._feeders[pump(way)] += (node,)
        self.sent: list[Sent | None] = [None] * len(out)
        self._brl = [0.0] * len(out)
        self._lost = [False] * len(out)
        self._journal: Journal = []
        one_brl, two_brl = (arcs.costs.station_brl(flow_ls, _RELIEF_HEAD_M) for flow_ls in (1.0, 2.0))
        self._relief_brl = _RELIEF_STATIONS * (two_brl - one_brl) / LITRE
        self._manhole = {kind: arcs.costs.manhole(kind).one for kind in ("TL", "TIL", "PV")}
        town, network = arcs.town, arcs.town.network
        existing = network.fields["existing"]
        self._built = np.isin(np.arange(len(out)), [network.up[existing], network.down[existing]]).tolist()
        marked = np.flatnonzero(network.nodes.fields["outlet"]).tolist()
        self._must_end = {*town.drawn_mains, *marked}
        self._marked = set(marked if town.survey.manholes else town.outlets).difference(town.drawn_mains)
        """The outlets that the design will know as such, even where sewers only leave."""
        self._clear = set(town.clear_outlets)
        self.refresh()
        for node in self.lost():  # a main ends only where a sewer leaves or ends too
            turned = [arc for arc in arcs.entering[node] if arcs.reversible[arc >> 1]]
            if self.change({}, turned) == inf:
                self.undo()
            self.keep()

    @property
    def brl(self) -> float:
        """The sewers, the mains, the stations' works and energy, and the penalties."""
        return sum(self._brl)

    def stations(self) -> list[int]:
        return [node for node, way in enumerate(self.out) if way < OUTLET and self.sent[node]]

    def lost(self) -> list[int]:
        """Return the nodes where a flow arrives and has no way on."""
        return [node for node, lost in enumerate(self._lost) if lost]

    def laid(self, node: int) -> Laid | None:
        """Return the pipe that takes a node's flow."""
        return sent.laid if (sent := self.sent[node]) else None

    def inlets(self, node: int) -> list[int]:
        """Return the nodes whose flow comes straight here by gravity."""
        tail = self.arcs.tail
        return [tail[arc] for arc in self.arcs.entering[node] if self.out[tail[arc]] == arc]

    def feeders(self, node: int) -> list[int]:
        """Return the stations that pump to a node."""
        return [station for station in self._feeders[node] if self.sent[station]]

    def upstream(self, node: int, *, pumped: bool = True) -> list[int]:
        """Return a node and all that drain to it."""
        nodes = [node]
        for each in nodes:
            nodes += self.inlets(each)
            nodes += self.feeders(each) if pumped else ()
        return nodes

    def path(self, node: int, most: int) -> list[int]:
        """Return a node and those downstream of it."""
        nodes = [node]
        while len(nodes) < most and (node := self.next[node]) >= 0:
            nodes.append(node)
        return nodes

    def refresh(self, nodes: Collection[int] | None = None) -> None:
        """Size some nodes exactly, or all."""
        if nodes is None:
            self.rank = ranks_of(self.next)
            """Lower than the rank of the node that it drains to."""
        self._resize(range(len(self.out)) if nodes is None else nodes, exact=True)
        self.keep()

    def change(
        self, outs: Mapping[int, int], ways: Iterable[int] = (), *, most_brl: float = inf, until: int = -1
    ) -> float:
        """Give nodes new ways out and dry heads new directions, and return the rise in cost.

        That is ``inf`` for a loop, a lost flow, or a change with no hope of ``most_brl``. Those must be
        undone, and so must a trial that sizes nothing past the node ``until``.
        A street that no longer carries its node's flow takes its cheaper direction, unless ``ways`` says.
        """
        arcs, journal, out, following, way = self.arcs, self._journal, self.out, self.next, self.way
        changed, turns = set(outs), []
        for node, new in outs.items():
            old = out[node]
            if old >= 0:
                turns.append(arcs.cheaper_way(old))
            elif old != OUTLET:
                self._feed(pump(old), tuple(each for each in self._feeders[pump(old)] if each != node))
                changed.add(pump(old))
            if new < OUTLET:
                self._feed(pump(new), (*self._feeders[pump(new)], node))
                changed.add(pump(new))
            journal += (out, node, old), (following, node, following[node])
            out[node], following[node] = new, self._after(new)
        for node in outs:
            if not mend_ranks(self.rank, following, node, journal):
                return inf
        for arc in (*turns, *ways, *outs.values()):
            if arc >= 0:
                journal.append((way, arc >> 1, way[arc >> 1]))
                way[arc >> 1] = arc
                changed.add(arcs.tail[arc])
                changed.add(arcs.head[arc])
        return self._resize(changed, most_brl=most_brl, until=until)

    def mark(self) -> int:
        return len(self._journal)

    def undo(self, mark: int = 0) -> None:
        """Go back to a mark, or to what was last kept."""
        for values, place, old in reversed(self._journal[mark:]):
            values[place] = old
        del self._journal[mark:]

    def keep(self) -> None:
        self._journal.clear()

    def _after(self, way: int) -> int:
        return self.arcs.head[way] if way >= 0 else pump(way)

    def _feed(self, node: int, feeders: tuple[int, ...]) -> None:
        self._journal.append((self._feeders, node, self._feeders[node]))
        self._feeders[node] = feeders

    def _resize(
        self, nodes: Collection[int], *, exact: bool = False, most_brl: float = inf, until: int = -1
    ) -> float:
        """Size some nodes, upstream first, and go on while what they send differs."""
        following, journal, sent, costs, rank = self.next, self._journal, self.sent, self._brl, self.rank
        queue = [(rank[node], node) for node in nodes]
        heapify(queue)
        hopes_brl = dict.fromkeys(nodes, inf)
        """The most that may still be saved from each waiting node down."""
        last_rank, near = max(queue, default=(inf,))[0], _NEAR_MANHOLES
        rise_brl, last, tolerance = 0.0, -1, 0.0 if exact else _FLOW_TOLERANCE
        while queue:
            if (node := heappop(queue)[1]) == last:
                continue
            if rise_brl > most_brl and rise_brl - sum(hopes_brl.values()) > most_brl:
                return inf
            hopes_brl.pop(last := node, 0)
            near -= rank[node] >= last_rank
            self._sizings += 1
            if not self._sizings % _SIZINGS_BETWEEN_PULSES:
                self._pulse()
            brl, flows, lost = self._size(node)
            if lost != self._lost[node]:
                if lost and not exact:
                    return inf
                journal.append((self._lost, node, not lost))
                self._lost[node] = lost
            if brl != costs[node]:
                journal.append((costs, node, costs[node]))
                rise_brl += brl - costs[node]
                costs[node] = brl
            if flows != (old := sent[node]):
                if old and flows and old.final > _EXACT_UP_TO and flows.laid == old.laid:
                    slack = tolerance * (old.final - _EXACT_UP_TO)
                    if abs(flows.final - old.final) < slack > abs(flows.initial - old.initial):
                        continue
                journal.append((sent, node, sent[node]))
                sent[node] = flows
                if (below := following[node]) >= 0 and node != until:
                    heappush(queue, (rank[below], below))
                    if old and (hope_brl := self._hope_brl(old, flows, near > 0)):
                        hopes_brl[below] = hopes_brl.get(below, 0) + hope_brl
        return rise_brl

    def _hope_brl(self, old: Sent, new: Sent | None, near: bool) -> float:
        """Return the most that less flow, or a higher or narrower pipe, is hoped to save downstream."""
        if not new:
            return inf
        relief = old.final - new.final
        hope_brl = self.relief_brl(relief) if relief > 0 else 0.0
        if not (was := old.laid):
            return hope_brl
        if not (now := new.laid) or (
            near and (now.invert_down_m > was.invert_down_m or now.diameter_mm < was.diameter_mm)
        ):
            return inf
        return hope_brl + _REPEATS * (was.brl - now.brl) if was.brl > now.brl else hope_brl

    def relief_brl(self, flow: int) -> float:
        """Return the most that taking a flow off a way is hoped to save."""
        return flow * self._relief_brl * (_SMALL_SHARE if flow < _SMALL_RELIEF else 1)

    def brl_at(self, node: int) -> float:
        """Return the cost of a manhole and all that leaves it."""
        return self._brl[node]

    def _size(self, node: int) -> tuple[float, Sent | None, bool]:
        """Return the cost of a manhole and all that leaves it, what it sends on, and whether flow is lost."""
        arcs, out, way, sent = self.arcs, self.out, self.way, self.sent
        initial, final, own = arcs.node_initial[node], arcs.node_final[node], out[node]
        invert_m = level_m = floor_m = inf
        widest_mm = largest_mm = brl = 0.0
        arriving, exits = [], 0
        for arc in arcs.entering[node]:
            edge = arc >> 1
            if way[edge] != arc:
                if own != arc ^ 1 and (laid := arcs.dry[arc ^ 1]):
                    exits, brl = exits + 1, brl + laid.brl
                    if laid.invert_up_m < floor_m:
                        floor_m = laid.invert_up_m
                    largest_mm = laid.diameter_mm
                continue
            if out[above := arcs.tail[arc]] == arc:
                if not ((flows := sent[above]) and (laid := flows.laid)):
                    continue
                initial, final = initial + flows.initial, final + flows.final
            elif laid := arcs.dry[arc]:
                initial, final = initial + arcs.own_initial[edge], final + arcs.own_final[edge]
            else:
                continue
            _up, down_m, water_m, diameter_mm, _brl, _fault, _step = laid
            arriving.append(down_m)
            if down_m < invert_m:
                invert_m = down_m
            if water_m < level_m:
                level_m = water_m
            if diameter_mm > widest_mm:
                widest_mm = diameter_mm
        pumped = False
        for station in self._feeders[node]:
            if flows := sent[station]:
                initial, final, pumped = initial + flows.initial, final + flows.final, True

        rules, simple, lost = arcs.rules, False, False
        if invert_m < floor_m:
            floor_m = invert_m
        if own >= 0 and (arriving or final or arcs.dry[own]):
            initial, final = initial + arcs.own_initial[own >> 1], final + arcs.own_final[own >> 1]
            laid = arcs.lay(
                own, initial, final, invert_m, level_m, 0.0 if rules.diameters_may_shrink else widest_mm
            )
            up_m, flows, brl = laid.invert_up_m, Sent(initial, final, laid), brl + laid.brl
            if up_m < floor_m:
                floor_m = up_m
            simple, largest_mm = not exits, laid.diameter_mm
            for down_m in arriving:
                if down_m - up_m >= rules.drop_pipe_m:
                    simple, brl = False, brl + (down_m - up_m) * arcs.costs.drop_pipe_brl
        elif own < OUTLET and arriving:
            pumped_ls, station_brl = self.lifts.estimate(
                node, pump(own), max(initial, final) / LITRE, invert_m
            )
            lost = station_brl == inf
            flows = Sent(int(pumped_ls * LITRE), int(pumped_ls * LITRE), None)
            brl += arcs.penalty_brl if lost else station_brl
        else:
            flows, simple = None, exits == 1 and not arriving
            if not arriving:
                lost, unused = self._ends_badly(node, bool(final), pumped, bool(exits))
                brl += arcs.penalty_brl * (lost or unused)
        if floor_m == inf or self._built[node]:
            return brl, flows, lost
        depth_m = arcs.ground_m[node] - floor_m
        if (
            simple
            and depth_m <= rules.til_max_depth_m
            and largest_mm <= rules.til_max_diameter_mm
            and len(arriving) <= TIL_MOST_INLETS
            and not (pumped or rules.only_manholes)
        ):
            return brl + self._manhole["TIL" if arriving else "TL"](depth_m), flows, lost
        return brl + self._manhole["PV"](depth_m), flows, lost

    def _ends_badly(self, node: int, flows: bool, pumped: bool, exits: bool) -> tuple[bool, bool]:
        """Of a node that no sewer reaches, tell whether flow is lost there, and whether one must reach it.

        A main may end at such an outlet, as an outfall, unless it would pour into a sewer that starts there.
        """
        outlet = node in self._clear
        if outlet and pumped and exits and node in self._marked and not self.arcs.node_final[node]:
            return False, False
        return (flows or pumped) and (exits or not outlet), node in self._must_end
