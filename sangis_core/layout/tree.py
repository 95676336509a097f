"""A layout that knows its cost, and after a change sizes again only what lies downstream of it."""

from collections.abc import Callable, Iterable, Mapping
from heapq import heapify, heappop, heappush
from math import inf
from typing import Any, NamedTuple

import numpy as np

from sangis_core.gravity import TIL_MOST_INLETS
from sangis_core.layout.arcs import LITRE, Arcs, Laid
from sangis_core.layout.lifts import Lifts

OUTLET = -1
_EXACT_UP_TO, _FLOW_TOLERANCE = 10 * LITRE, 0.04
"""A change of flow stops going downstream once it is this share of what passes that flow, and alters no pipe.
Without that, each change in a large town would size its whole trunk again."""
_CHANGES_BETWEEN_PULSES = 200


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

    An easement or a station that takes no flow is not built and costs nothing.
    """

    def __init__(
        self, arcs: Arcs, lifts: Lifts, out: list[int], pulse: Callable[[], None] = lambda: None
    ) -> None:
        """``pulse`` is called now and then, and may stop the work by raising."""
        self.arcs, self.lifts, self.out = arcs, lifts, list(out)
        self._pulse, self._changes = pulse, 0
        self.way = [arcs.cheaper_way(2 * edge) for edge in range(len(arcs.length_m))]
        """The arc that each stretch follows."""
        self.next = [self._after(way) for way in out]
        self._feeders: list[tuple[int, ...]] = [()] * len(out)
        for node, way in enumerate(out):
            if way >= 0:
                self.way[way >> 1] = way
            elif way != OUTLET:
                self._feeders[pump(way)] += (node,)
        for node, way in enumerate(out):  # a main ends only where a sewer leaves or ends too
            if way < 0 and self._feeders[node] and not self.inlets(node):
                for arc in arcs.entering[node]:
                    self.way[arc >> 1] = arc if arcs.reversible[arc >> 1] else self.way[arc >> 1]
        self.sent: list[Sent | None] = [None] * len(out)
        self._brl = [0.0] * len(out)
        self._journal: list[tuple[list[Any], int, Any]] = []
        self._manhole = {kind: arcs.costs.manhole(kind).one for kind in ("TL", "TIL", "PV")}
        network = arcs.town.network
        existing = network.fields["existing"]
        self._built = np.isin(np.arange(len(out)), [network.up[existing], network.down[existing]]).tolist()
        self._must_end = {*arcs.town.drawn_mains, *np.flatnonzero(network.nodes.fields["outlet"]).tolist()}
        self.refresh()

    @property
    def brl(self) -> float:
        """The sewers, the mains, the stations' works and energy, and the penalties."""
        return sum(self._brl)

    def stations(self) -> list[int]:
        return [node for node, way in enumerate(self.out) if way < OUTLET and self.sent[node]]

    def laid(self, node: int) -> Laid | None:
        """Return the pipe that takes a node's flow."""
        return sent.laid if (sent := self.sent[node]) else None

    def inlets(self, node: int) -> list[int]:
        """Return the nodes whose flow comes straight here by gravity."""
        tail = self.arcs.tail
        return [tail[arc] for arc in self.arcs.entering[node] if self.out[tail[arc]] == arc]

    def upstream(self, node: int, *, pumped: bool = True) -> list[int]:
        """Return a node and all that drain to it."""
        nodes = [node]
        for each in nodes:
            nodes += self.inlets(each)
            nodes += [station for station in self._feeders[each] if pumped and self.sent[station]]
        return nodes

    def steps_to_outlet(self) -> list[int]:
        steps = [-1] * len(self.out)
        for node in range(len(steps)):
            way = []
            while node >= 0 and steps[node] < 0:
                way.append(node)
                node = self.next[node]
            for count, each in enumerate(reversed(way), steps[node] + 1 if node >= 0 else 0):
                steps[each] = count
        return steps

    def path(self, node: int, most: int) -> list[int]:
        """Return a node and those downstream of it."""
        nodes = [node]
        while len(nodes) < most and (node := self.next[node]) >= 0:
            nodes.append(node)
        return nodes

    def refresh(self) -> None:
        """Size everything."""
        self._resize(range(len(self.out)), 0.0)
        self.keep()

    def change(self, outs: Mapping[int, int], ways: Iterable[int] = ()) -> float:
        """Give nodes new ways out and dry heads new directions. Return the rise in cost, ``inf`` for a loop.

        A street that no longer carries its node's flow takes its cheaper direction, unless ``ways`` says.
        """
        arcs, journal, out, following, way = self.arcs, self._journal, self.out, self.next, self.way
        changed, turns = set(outs), []
        self._changes += 1
        if not self._changes % _CHANGES_BETWEEN_PULSES:
            self._pulse()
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
        for arc in (*turns, *ways, *outs.values()):
            if arc >= 0:
                journal.append((way, arc >> 1, way[arc >> 1]))
                way[arc >> 1] = arc
                changed.add(arcs.tail[arc])
                changed.add(arcs.head[arc])
        return self._resize(changed, _FLOW_TOLERANCE)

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

    def _resize(self, nodes: Iterable[int], tolerance: float) -> float:
        """Size some nodes, farthest from the outlet first, and go on while what they send differs."""
        following, journal, sent, costs = self.next, self._journal, self.sent, self._brl
        if (queue := self._ranked(nodes)) is None:
            return inf
        rise_brl, last = 0.0, -1
        while queue:
            rank, node = heappop(queue)
            if node == last:
                continue
            last = node
            brl, flows = self._size(node)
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
                if following[node] >= 0:
                    heappush(queue, (rank + 1, following[node]))
        return rise_brl

    def _ranked(self, nodes: Iterable[int]) -> list[tuple[int, int]] | None:
        """Return a heap of nodes by their steps to the outlet, negated; ``None`` if one never gets there."""
        following, known, queue = self.next, {-1: 0}, []
        for start in nodes:
            node = start
            for steps in range(len(following) + 1):  # noqa: B007
                if node in known:
                    break
                node = following[node]
                if node == start:
                    return None
            else:
                return None
            known[start] = known[node] - steps
            queue.append((known[start], start))
        heapify(queue)
        return queue

    def _size(self, node: int) -> tuple[float, Sent | None]:
        """Return the cost of a manhole and of all that leaves it, and what it sends on. The hot loop."""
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
            _up, down_m, water_m, diameter_mm, _brl, _fault = laid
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

        rules, simple = arcs.rules, False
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
            flows, brl = Sent(int(pumped_ls * LITRE), int(pumped_ls * LITRE), None), brl + station_brl
        else:
            flows, simple = None, exits == 1 and not arriving
            if not arriving and self._strands(node, exits, final):
                brl += arcs.penalty_brl
        if floor_m == inf or self._built[node]:
            return brl, flows
        depth_m = arcs.ground_m[node] - floor_m
        if (
            simple
            and depth_m <= rules.til_max_depth_m
            and largest_mm <= rules.til_max_diameter_mm
            and len(arriving) <= TIL_MOST_INLETS
            and not (pumped or rules.only_manholes)
        ):
            return brl + self._manhole["TIL" if arriving else "TL"](depth_m), flows
        return brl + self._manhole["PV"](depth_m), flows

    def _strands(self, node: int, exits: int, flow: int) -> bool:
        """Tell whether a node that ends no sewer should. A main may end alone at an outlet, as an outfall."""
        return node in self._must_end or bool(flow and (exits or self.out[node] != OUTLET))
