"""The local changes that a layout can undergo."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import chain, islice, pairwise
from math import dist, inf
from typing import NamedTuple

from sangis_core.layout.arcs import LITRE
from sangis_core.layout.escapes import escapes
from sangis_core.layout.starts import spare_depth_m
from sangis_core.layout.tree import OUTLET, Tree, pump

GAIN_BRL = 0.01
_FARTHEST_STEPS = 60
"""How far down its old path a main may reach, in stretches."""
_MOST_SUMMITS = 4
"""How many summits of its old path a new station tries to pump to."""
_EVERY_TARGET, _SOME_TARGETS = slice(12), slice(12, 120, 6)
"""Of the manholes that drain elsewhere, nearest first: the first are all tried, the rest sampled."""
_EVERY_ONWARD, _SOME_ONWARD = slice(1, 8), slice(8, None, 3)
"""The same, of the manholes past a main's end."""
_SHALLOWER = 0.25
"""What the sewers may save where a main's flow lets them lie flatter, as a share of the station's works."""


class Move(NamedTuple):
    """The arguments of ``Tree.change``."""

    outs: dict[int, int]
    ways: tuple[int, ...] = ()


def reroute(tree: Tree, node: int, way: int, steps: int) -> dict[int, int] | None:
    """Give a node a new way out, and turn the next few stretches of its old path back towards it."""
    outs, choices = {node: way}, tree.arcs.choices
    for _step in range(steps):
        arc, node = tree.out[node], tree.next[node]
        if arc < 0 or arc ^ 1 not in choices[node]:
            return None
        outs[node] = arc ^ 1
    return outs


def around(tree: Tree, node: int, steps: int) -> Iterator[Move]:
    """Yield the small changes at a node, each for the tree as it then stands."""
    arcs = tree.arcs
    for arc in arcs.choices[node]:
        if arc != tree.out[node] and tree.out[arcs.head[arc]] != arc ^ 1:
            if tree.way[arc >> 1] == arc and arcs.reversible[arc >> 1]:
                yield Move({}, (arc ^ 1,))
            for count in range(steps + 1):
                if arc != tree.out[node] and (outs := reroute(tree, node, arc, count)):
                    yield Move(outs)
    if (arc := tree.out[node]) >= 0 and arcs.free[node] and tree.out[station := arcs.head[arc]] < OUTLET:
        target = tree.next[station]
        if target != node and (outs := reroute(tree, node, pump(target), 1)):
            yield Move(outs)


def descend(tree: Tree, nodes: Iterable[int], steps: int) -> float:
    """Take every small change that pays, at some nodes and around those that change. Return the rise."""
    queue, total_brl = deque(dict.fromkeys(nodes)), 0.0
    waiting, arcs = set(queue), tree.arcs
    while queue:
        waiting.remove(node := queue.popleft())
        for outs, ways in around(tree, node, steps):
            mark = tree.mark()
            if (rise_brl := tree.change(outs, ways, most_brl=0)) > -GAIN_BRL:
                tree.undo(mark)
                continue
            total_brl += rise_brl
            for changed in outs or [node]:
                for other in (changed, *(arcs.tail[arc] for arc in arcs.entering[changed])):
                    if other not in waiting:
                        waiting.add(other)
                        queue.append(other)
    return total_brl


def retargets(tree: Tree, station: int) -> Iterator[Move]:
    """Yield other ends for a main: on its way, the nearest that drain elsewhere, and past its end."""
    if not tree.arcs.free[station]:
        return
    own = set(tree.upstream(station, pumped=False))
    elsewhere = (node for node, _length_m in tree.lifts.targets(station) if node not in own)
    others = list(islice(elsewhere, _SOME_TARGETS.stop))
    onward = tree.path(tree.next[station], _FARTHEST_STEPS)
    passed = tree.lifts.route(station, tree.next[station])[1:]
    tried = passed, others[_EVERY_TARGET], others[_SOME_TARGETS], onward[_EVERY_ONWARD], onward[_SOME_ONWARD]
    reach_m, xy = _reach_m(tree, station), tree.lifts.xy
    for target in dict.fromkeys(chain(*tried)):
        if dist(xy[station], xy[target]) <= reach_m:
            yield Move({station: pump(target)})


def _reach_m(tree: Tree, station: int) -> float:
    """Return the length at which a main costs more than the present one and all that it might save."""
    if not (sent := tree.sent[station]):
        return inf
    works_brl = float(tree.arcs.costs.station_works_brl(sent.final / LITRE))
    hope_brl = tree.brl_at(station) - works_brl + tree.relief_brl(sent.final) + _SHALLOWER * works_brl
    return hope_brl / tree.lifts.metre_brl(sent.final / LITRE)


def new_stations(tree: Tree, node: int) -> Iterator[Move]:
    """Yield a station at a node that pumps some way down its old path, with the climb draining back to it."""
    for steps, target in _summits(tree, node):
        yield Move(reroute(tree, node, pump(target), steps) or {node: pump(target)})


def longer_mains(tree: Tree, node: int) -> Iterator[Move]:
    """Yield the mains that end at a node going some way down its old path, with the climb draining back."""
    feeders = [station for station in tree.feeders(node) if tree.arcs.free[station]]
    for steps, target in _summits(tree, node) if feeders else ():
        for arc in tree.arcs.choices[node]:
            if outs := reroute(tree, node, arc, 0 if arc == tree.out[node] else steps):
                yield Move(outs | dict.fromkeys(feeders, pump(target)))


def _summits(tree: Tree, node: int) -> Iterator[tuple[int, int]]:
    """Yield the next two manholes of a node's sewer and its summits, with how many lie before each."""
    ground_m, summits = tree.arcs.ground_m, 0
    for steps, (before, target) in enumerate(pairwise(tree.path(node, _FARTHEST_STEPS))):
        if tree.out[before] < 0 or not tree.arcs.free[node] or summits == _MOST_SUMMITS:
            return
        after = tree.next[target]
        summit = after < 0 or ground_m[before] <= ground_m[target] >= ground_m[after]
        summits += summit
        if steps < 2 or summit:
            yield steps, target


def by_gravity(tree: Tree, station: int, most_m: float | None = None) -> Iterator[Move]:
    """Yield sewers from a station over the lowest pass, joining the present ones sooner or later."""
    end_of = _ends(tree, {station})
    for outs, _node in _sewers_out(tree, station, lambda node: end_of(node) < 0, most_m):
        yield Move(outs)


def mergers(tree: Tree, station: int) -> Iterator[Move]:
    """Yield sewers from a station back to one that feeds it, which then pumps where this one did."""
    basin = tree.upstream(station, pumped=False)
    if feeders := {each for node in basin for each in tree.feeders(node) if tree.arcs.free[each]}:
        end_of = _ends(tree, {station, *feeders})
        for outs, node in _sewers_out(tree, station, lambda node: end_of(node) in feeders):
            yield Move(outs | {end_of(node): tree.out[station]})


def _sewers_out(
    tree: Tree, station: int, takes: Callable[[int], bool], most_m: float | None = None
) -> Iterator[tuple[dict[int, int], int]]:
    """Follow the easiest way to where it meets, at least depth, sewers that may take a station's flow.

    Yield the new ways out as far as each place where it joins such a sewer, and that place.
    """
    arcs, outs, joined = tree.arcs, dict[int, int](), False
    ways = escapes(arcs, station, most_m or 2 * spare_depth_m(arcs))
    way = next((way for way in ways if (way.here_m <= 0 or tree.out[way.node] < 0) and takes(way.node)), None)
    for arc in way.path() if way else ():
        outs[arcs.tail[arc]] = arc
        joined = joined and arc == tree.out[arcs.tail[arc]]
        if not joined and (joined := takes(arcs.head[arc])):
            yield dict(outs), arcs.head[arc]


def _ends(tree: Tree, stations: Collection[int]) -> Callable[[int], int]:
    """Return what tells the first of some stations that a node's flow meets: -1 for none."""
    known = {node: node for node in (*stations, -1)}

    def end_of(node: int) -> int:
        way = []
        while node not in known:
            way.append(node)
            node = tree.next[node]
        known.update(dict.fromkeys(way, known[node]))
        return known[node]

    return end_of
