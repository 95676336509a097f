"""Improve a layout by local changes. The effort is a count of trials, so the same input ends the same."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from sangis_core.i18n import _
from sangis_core.layout import moves
from sangis_core.layout.escapes import Escape, escapes
from sangis_core.layout.moves import Move
from sangis_core.layout.starts import spare_depth_m
from sangis_core.layout.tree import OUTLET, Tree
from sangis_core.progress import Progress, part

_GAIN_BRL = 0.01
_HOT, _COLD = 0.25, 0.008
"""The rise in cost that annealing accepts, as a share of a usual stretch's cost."""
_USUAL_TURN, _LONGEST_TURN = 1.5, 12
"""How many stretches a random change turns back. Short turns are the ones that mostly pay."""
_ONLY_DRY_HEAD = 0.3
"""The share of random changes that only turn a dry head, which is the cheapest to try."""
_DEARER_WAY_FROM = 0.8
"""Above this chance, the street that a change frees takes its dearer direction. Nothing else tries that."""
_SITES_UPSTREAM, _NEAREST_SITES = 12, 3
"""A sewer that is too deep is cured at the first few of these manholes upstream, or at the lowest."""
_ADAPTING_STEPS = 8
"""How far downstream of a large change the streets may adapt before it is judged."""
_FAULTS_HOPED = 8
"""Gravity in place of a station may start with this many penalties, since adapting often clears them."""


class Effort(NamedTuple):
    sweeps: int
    """Of the annealing."""
    designs: int
    """The most of the layout, while its depth limits are tightened."""
    plain_designs: int
    polish: bool
    """Go over the stations and the longer turns a second time, and move the mains of the shortest paths."""


FULL, LARGE_TOWN = Effort(12, 6, 6, True), Effort(3, 3, 1, False)


def improve(tree: Tree, progress: Progress, effort: Effort = FULL) -> None:
    """Settle the stations, anneal the sewers, and go over both once more."""
    step, everywhere = _("Improving the layout"), range(len(tree.out))
    progress(0, step)
    cure(tree)
    descend(tree, everywhere, 0)
    tree.keep()
    _review_stations(tree, part(progress, 0.1, 0.25))
    _anneal(tree, part(progress, 0.25, 0.75), effort.sweeps)
    if effort.polish:
        _review_stations(tree, part(progress, 0.75, 0.9))
        progress(0.9, step)
        descend(tree, everywhere, 2)
    tree.refresh()
    cure(tree)


def descend(tree: Tree, nodes: Iterable[int], steps: int) -> float:
    """Take every small change that pays, at some nodes and around those that change. Return the rise."""
    queue, total_brl = deque(dict.fromkeys(nodes)), 0.0
    waiting, arcs = set(queue), tree.arcs
    while queue:
        waiting.remove(node := queue.popleft())
        for outs, ways in moves.around(tree, node, steps):
            mark = tree.mark()
            if (rise_brl := tree.change(outs, ways)) > -_GAIN_BRL:
                tree.undo(mark)
                continue
            total_brl += rise_brl
            for changed in outs or [node]:
                for other in (changed, *(arcs.tail[arc] for arc in arcs.entering[changed])):
                    if other not in waiting:
                        waiting.add(other)
                        queue.append(other)
    return total_brl


def cure(tree: Tree) -> None:
    """Put a station wherever a sewer passes the greatest depth, upstream first, and change nothing else."""
    tried: set[int] = set()
    while faulty := [node for node in range(len(tree.out)) if _is_faulty(tree, node) and node not in tried]:
        for node in sorted(faulty, key=tree.steps_to_outlet().__getitem__, reverse=True):
            if _is_faulty(tree, node) and not _cure_at(tree, node):
                tried.add(node)


def _cure_at(tree: Tree, node: int) -> bool:
    sites = _lowest_inlets(tree, node)
    sites = [*sites[:_NEAREST_SITES], min(sites, key=tree.arcs.ground_m.__getitem__)]
    rise_brl, move = _best(
        tree, [move for site in dict.fromkeys(sites) for move in moves.new_stations(tree, site)]
    )
    if move is None or rise_brl >= -_GAIN_BRL:
        return False
    tree.change(*move)
    tree.keep()
    return True


def drop_stations(tree: Tree, stations: Iterable[int], *, retarget: bool = True) -> None:
    """Take away each station that gravity can replace for less, or send its main somewhere cheaper."""
    for station in stations:
        if tree.out[station] >= OUTLET or not tree.arcs.free[station]:
            continue
        options = [Move({station: arc}) for arc in tree.arcs.choices[station]]
        rise_brl, move = _best(
            tree,
            [*options, *_by_gravity(tree, station), *(moves.retargets(tree, station) if retarget else ())],
        )
        if move and rise_brl < -_GAIN_BRL:
            tree.change(*move)
    tree.keep()


def _is_faulty(tree: Tree, node: int) -> bool:
    return bool((laid := tree.laid(node)) and laid.fault_m)


def _lowest_inlets(tree: Tree, node: int) -> list[int]:
    """Return a node and the sewer upstream that keeps it deep."""
    nodes = [node]
    while len(nodes) < _SITES_UPSTREAM:
        inlets = [
            (laid.invert_down_m, above) for above in tree.inlets(nodes[-1]) if (laid := tree.laid(above))
        ]
        if not inlets:
            break
        nodes.append(min(inlets)[1])
    return nodes


def _best(tree: Tree, options: Iterable[Move]) -> tuple[float, Move | None]:
    best: tuple[float, Move | None] = inf, None
    for move in options:
        mark = tree.mark()
        if (rise_brl := tree.change(*move)) < best[0]:
            best = rise_brl, move
        tree.undo(mark)
    return best


def _attempt(tree: Tree, options: Iterable[Move], hope_brl: float) -> None:
    """Make the best of some large changes, let the streets around it adapt, and keep it if all that pays."""
    rise_brl, move = _best(tree, options)
    if move is None or rise_brl > hope_brl:
        return
    nodes = [each for node in move.outs for each in tree.path(node, _ADAPTING_STEPS)]
    tree.change(*move)
    nodes += [tree.arcs.tail[arc] for node in move.outs for arc in tree.arcs.entering[node]]
    rise_brl += descend(tree, nodes, 1)
    if rise_brl > -_GAIN_BRL:
        tree.undo()
    tree.keep()


def _review_stations(tree: Tree, progress: Progress) -> None:
    """Try without each station, with its main elsewhere, and with a station in each deep hollow."""
    arcs, step = tree.arcs, _("Placing the lift stations")
    works_brl = float(arcs.costs.station_works_brl(0.0))
    stations = [node for node in tree.stations() if arcs.free[node]]
    for done, station in enumerate(stations):
        progress(0.6 * done / len(stations), step)
        if tree.out[station] < OUTLET:
            _attempt(tree, _by_gravity(tree, station), _FAULTS_HOPED * arcs.penalty_brl)
        if tree.out[station] < OUTLET:
            _attempt(tree, moves.retargets(tree, station), works_brl / 10)
    hollows = [node for node in range(len(tree.out)) if _starts_a_dive(tree, node)]
    for done, node in enumerate(hollows):
        progress(0.6 + 0.4 * done / len(hollows), step)
        if _depth_brl(tree, node) > works_brl / 2:
            _attempt(tree, moves.new_stations(tree, node), works_brl / 2)


def _starts_a_dive(tree: Tree, node: int) -> bool:
    """Tell whether a node is a low point of its sewer, or one where the sewer is half way to the limit."""
    arcs, laid = tree.arcs, tree.laid(node)
    if laid is None or not (inlets := tree.inlets(node)):
        return False
    ground_m, half_m = arcs.ground_m, arcs.rules.max_depth_m - spare_depth_m(arcs) / 2
    here_m, next_m = ground_m[node], ground_m[tree.next[node]]
    hollow = next_m > here_m and all(ground_m[above] >= here_m for above in inlets)
    return hollow or here_m - laid.invert_up_m < half_m <= next_m - laid.invert_down_m


def _depth_brl(tree: Tree, node: int) -> float:
    """Return what the sewer costs beyond a shallow one, from a node until it comes up again."""
    arcs, total_brl = tree.arcs, 0.0
    for each in tree.path(node, len(tree.out)):
        if (laid := tree.laid(each)) is None:
            break
        if dry := arcs.dry[arcs.cheaper_way(tree.out[each])]:
            total_brl += laid.brl - dry.brl
        if (
            arcs.ground_m[tree.next[each]] - laid.invert_down_m
            < arcs.rules.min_cover_m + laid.diameter_mm / 500
        ):
            break
    return total_brl


def _gravity_escape(tree: Tree, station: int, most_m: float) -> Escape | None:
    """Return the easiest way from a station to where it meets, at least depth, sewers that go elsewhere."""
    elsewhere = _elsewhere(tree, station)
    ways = escapes(tree.arcs, station, most_m)
    return next(
        (way for way in ways if (way.here_m <= 0 or tree.out[way.node] < 0) and elsewhere(way.node)), None
    )


def _elsewhere(tree: Tree, station: int) -> Callable[[int], bool]:
    """Return a test of whether a node's flow misses a station."""
    known = {station: False, -1: True}

    def misses(node: int) -> bool:
        way = []
        while node not in known:
            way.append(node)
            node = tree.next[node]
        known.update(dict.fromkeys(way, known[node]))
        return known[node]

    return misses


def _by_gravity(tree: Tree, station: int) -> Iterator[Move]:
    """Yield sewers from a station over the lowest pass, joining the present ones sooner or later."""
    arcs, outs, joined = tree.arcs, dict[int, int](), False
    way = _gravity_escape(tree, station, 2 * spare_depth_m(arcs))
    elsewhere = _elsewhere(tree, station)
    for arc in way.path() if way else ():
        outs[arcs.tail[arc]] = arc
        joined = joined and arc == tree.out[arcs.tail[arc]]
        if not joined and (joined := elsewhere(arcs.head[arc])):
            yield Move(dict(outs))


def past_limit_by_gravity_m(tree: Tree, station: int) -> float:
    """Return how far past the greatest depth the best sewer in place of a station would go."""
    least_m = inf
    for move in list(_by_gravity(tree, station)):
        mark = tree.mark()
        if tree.change(*move) < inf:
            pipes = (tree.laid(node) for node in tree.path(station, len(tree.out)))
            least_m = min(least_m, max((laid.fault_m for laid in pipes if laid), default=0))
        tree.undo(mark)
    return least_m


def _anneal(tree: Tree, progress: Progress, sweeps: int) -> None:
    """Try random changes, and at first accept some that cost a little, so as to leave a local best."""
    arcs, chances, step = tree.arcs, np.random.default_rng(0), _("Improving the layout")
    options = [arc for choices in arcs.choices for arc in choices]
    usual_brl = float(np.median([laid.brl for laid in arcs.dry if laid]))
    back, total_brl = Move(dict(enumerate(tree.out)), tuple(tree.way)), 0.0
    heats_brl = usual_brl * np.geomspace(_HOT, _COLD, sweeps)
    for sweep, heat_brl in enumerate(heats_brl):
        progress(sweep / len(heats_brl), step)
        tree.refresh()
        allowed = (-heat_brl * np.log1p(-chances.random(len(options)))).tolist()
        turns = (
            np.minimum(-_USUAL_TURN * np.log1p(-chances.random(len(options))), _LONGEST_TURN)
            .astype(int)
            .tolist()
        )
        for arc, steps, allowed_brl, chance in zip(
            options, turns, allowed, chances.random(len(options)).tolist(), strict=True
        ):
            if move := _random_move(tree, arc, steps, chance):
                if (rise_brl := tree.change(*move)) < allowed_brl:
                    total_brl += rise_brl
                    tree.keep()
                else:
                    tree.undo()
    total_brl += descend(tree, range(len(tree.out)), 0)
    if total_brl > 0:
        tree.change(*back)
    tree.keep()


def _random_move(tree: Tree, arc: int, steps: int, chance: float) -> Move | None:
    arcs = tree.arcs
    node = arcs.tail[arc]
    if tree.out[node] == arc or tree.out[arcs.head[arc]] == arc ^ 1:
        return None
    if chance < _ONLY_DRY_HEAD and tree.way[arc >> 1] != arc and arcs.reversible[arc >> 1]:
        return Move({}, (arc,))
    if (outs := moves.reroute(tree, node, arc, steps)) is None:
        return None
    freed = tree.out[next(reversed(outs))]
    if chance > _DEARER_WAY_FROM and freed >= 0 and arcs.reversible[freed >> 1]:
        return Move(outs, (arcs.cheaper_way(freed) ^ 1,))
    return Move(outs)
