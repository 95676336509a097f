"""Improve a layout by local changes. The effort is a count of trials, so the same input ends the same."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from sangis_core.i18n import _
from sangis_core.layout import moves
from sangis_core.layout.annealing import anneal
from sangis_core.layout.moves import GAIN_BRL, Move, descend
from sangis_core.layout.ranks import ranks_of
from sangis_core.layout.starts import spare_depth_m
from sangis_core.layout.tree import OUTLET, Tree, pump
from sangis_core.progress import Progress, part, silent

_SITES_UPSTREAM, _NEAREST_SITES = 12, 3
"""A sewer that is too deep is cured at the first few of these manholes upstream, or at the lowest."""
_ADAPTING_STEPS = 8
"""How far downstream of a large change the streets may adapt before it is judged."""
_DROPPING = (0.0, 0.25, False), (0.25, 0.35, False), (0.35, 0.93, True), (0.93, 1.0, False)
"""The passes over the stations: where each lies on the progress bar, and whether it moves mains."""
_FAULTS_HOPED = 8
"""Gravity in place of a station may start with this many penalties, since adapting often clears them."""
_DEAR = 3
"""A station that costs as much as this many of the smallest is reviewed twice. Those few weigh most."""
_SETTLING_ROUNDS, _SERIES_STEPS = 2, 20


def improve(tree: Tree, progress: Progress) -> None:
    """Settle the stations, anneal the sewers, and go over both once more."""
    progress(0, _("Improving the layout"))
    cure(tree)
    _polish(tree, 0, part(progress, 0.02, 0.1))
    _review_stations(tree, part(progress, 0.1, 0.25))
    anneal(tree, part(progress, 0.25, 0.75))
    _review_stations(tree, part(progress, 0.75, 0.88))
    _polish(tree, 2, part(progress, 0.88, 1))
    settle(tree)
    drop_stations(tree, tree.stations(), passes=_DROPPING[-1:])


def settle(tree: Tree) -> None:
    """Size all exactly. Where that calls for a station, review it with those in series with it."""
    for _round in range(_SETTLING_ROUNDS):
        if not (added := _cure_exactly(tree)):
            return
        below = {node for new in added for node in tree.path(new, len(tree.out))}
        for station in tree.stations():
            if station in below or not added.isdisjoint(tree.path(station, _SERIES_STEPS)):
                _review_station(tree, station)
    _cure_exactly(tree)


def _cure_exactly(tree: Tree) -> set[int]:
    """Cure what the small flows that changes left out have made too deep. Return the new stations."""
    before = set(tree.stations())
    tree.refresh()
    cure(tree)
    return set(tree.stations()) - before


def _polish(tree: Tree, steps: int, progress: Progress) -> None:
    for done, nodes in enumerate(districts := tree.arcs.districts):
        progress(done / len(districts), _("Improving the layout"))
        descend(tree, nodes, steps)
        tree.keep()


def cure(tree: Tree) -> None:
    """Add a station or lengthen a main wherever a sewer is too deep, upstream first, and do no more."""
    tried: set[int] = set()
    while faulty := [node for node in range(len(tree.out)) if _is_faulty(tree, node) and node not in tried]:
        for node in sorted(faulty, key=ranks_of(tree.next).__getitem__):
            if _is_faulty(tree, node) and not _cure_at(tree, node):
                tried.add(node)


def _cure_at(tree: Tree, node: int) -> bool:
    sewer = _lowest_inlets(tree, node)
    sites = dict.fromkeys([*sewer[:_NEAREST_SITES], min(sewer, key=tree.arcs.ground_m.__getitem__)])
    remedies = moves.new_stations, moves.longer_mains
    options = [move for site in sites for remedy in remedies for move in remedy(tree, site)]
    if not options:
        return False
    ends = [node, *(pump(way) for move in options for way in move.outs.values() if way < OUTLET)]
    until = tree.path(max(ends, key=tree.rank.__getitem__), _ADAPTING_STEPS)[-1]
    if not (move := _best(tree, options, -GAIN_BRL, until)[1]):
        return False
    if not (cured := tree.change(*move) < inf):
        tree.undo()
    tree.keep()
    return cured


def drop_stations(
    tree: Tree,
    stations: list[int],
    progress: Progress = silent,
    passes: Iterable[tuple[float, float, bool]] = _DROPPING,
) -> None:
    """Take away each station that gravity can replace for less, or send its main somewhere cheaper.

    Mains are dear to try, so they wait until gravity has taken most of the stations that it can.
    """
    for start, end, retarget in passes:
        stations = [node for node in stations if tree.out[node] < OUTLET and tree.arcs.free[node]]
        for done, station in enumerate(stations):
            progress(start + (end - start) * done / len(stations), _("Placing the lift stations"))
            options = [
                *(Move({station: arc}) for arc in tree.arcs.choices[station]),
                *moves.by_gravity(tree, station),
            ]
            options += moves.retargets(tree, station) if retarget else ()
            if move := _best(tree, options, -GAIN_BRL)[1]:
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


def _best(tree: Tree, options: Iterable[Move], most_brl: float, until: int = -1) -> tuple[float, Move | None]:
    """Return the cheapest of some changes and its rise in cost, if that is under a limit."""
    best: tuple[float, Move | None] = most_brl, None
    for move in options:
        mark = tree.mark()
        if (rise_brl := tree.change(*move, most_brl=best[0], until=until)) < best[0]:
            best = rise_brl, move
        tree.undo(mark)
    return best


def _attempt(tree: Tree, options: Iterable[Move], hope_brl: float) -> None:
    """Make the best of some large changes, let the streets around it adapt, and keep it if all that pays."""
    rise_brl, move = _best(tree, options, hope_brl)
    if move is None:
        return
    nodes = [each for node in move.outs for each in tree.path(node, _ADAPTING_STEPS)]
    tree.change(*move)
    nodes += [tree.arcs.tail[arc] for node in move.outs for arc in tree.arcs.entering[node]]
    rise_brl += descend(tree, nodes, 1)
    if rise_brl > -GAIN_BRL:
        tree.undo()
    tree.keep()


def _review_stations(tree: Tree, progress: Progress) -> None:
    """Review each station, try one in each deep hollow, and review the dear ones again."""
    arcs, step = tree.arcs, _("Placing the lift stations")
    works_brl = float(arcs.costs.station_works_brl(0.0))
    stations = [node for node in tree.stations() if arcs.free[node]]
    for done, station in enumerate(stations):
        progress(0.6 * done / len(stations), step)
        _review_station(tree, station)
    hollows = [node for node in range(len(tree.out)) if _starts_a_dive(tree, node)]
    for done, node in enumerate(hollows):
        progress(0.6 + 0.4 * done / len(hollows), step)
        if _depth_brl(tree, node) > works_brl / 2:
            _attempt(tree, moves.new_stations(tree, node), works_brl / 2)
    _cure_exactly(tree)
    for station in tree.stations():
        if tree.brl_at(station) > _DEAR * works_brl:
            _review_station(tree, station)


def _review_station(tree: Tree, station: int) -> None:
    """Try gravity in a station's place, alone and back to a station that feeds it, and then other mains."""
    arcs = tree.arcs
    for options, hope_brl in (
        (moves.by_gravity, _FAULTS_HOPED * arcs.penalty_brl),
        (moves.mergers, _FAULTS_HOPED * arcs.penalty_brl),
        (moves.retargets, float(arcs.costs.station_works_brl(0.0)) / 10),
    ):
        if tree.out[station] < OUTLET and arcs.free[station]:
            _attempt(tree, options(tree, station), hope_brl)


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
    while laid := tree.laid(node):
        if dry := arcs.dry[arcs.cheaper_way(tree.out[node])]:
            total_brl += laid.brl - dry.brl
        node = tree.next[node]
        if arcs.ground_m[node] - laid.invert_down_m < arcs.rules.min_cover_m + laid.diameter_mm / 500:
            break
    return total_brl


class Instead(NamedTuple):
    """The best sewer in a station's place."""

    past_m: float
    """How far it passes the greatest depth."""
    under_m: float
    """How far it arrives below a collector whose level is set."""
    rise_brl: float


def without_station(tree: Tree, station: int) -> Instead:
    best = Instead(inf, 0, inf)
    for move in list(moves.by_gravity(tree, station, inf)):
        mark = tree.mark()
        if (rise_brl := tree.change(*move)) < inf:
            pipes = [laid for node in tree.path(station, len(tree.out)) if (laid := tree.laid(node))]
            past_m = max((laid.fault_m - laid.step_m for laid in pipes), default=0)
            found = Instead(past_m, max((laid.step_m for laid in pipes), default=0), rise_brl)
            best = min(best, found, key=lambda each: (each.past_m + each.under_m, each.rise_brl))
        tree.undo(mark)
    return best
