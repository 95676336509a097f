"""Repairs to the edges: curves become chords, and copies and scraps are left out."""

from collections.abc import Callable, Iterator

import numpy as np

from sangis_core.arrays import Flags, Floats
from sangis_core.i18n import _
from sangis_core.network.edges import PIN_REACH_M, Edges, components, is_given
from sangis_core.network.nearby import project, tree_of
from sangis_core.survey import Features, Log

_CURVE_STEP_M, _CURVE_TURN_RAD, _JITTER_STEP_M = 10.0, np.radians(15), 2.0
_CURVE_VERTICES = 3
_CHORD_OFFSET_M = 0.5
_SCRAP_M = 5.0


def straighten(edges: Edges, lines: Features, pins: Floats, log: Log) -> Edges:
    """Replace each run of close vertices that only draws a curve by a few chords."""
    step = (edges.xy[edges.down] - edges.xy[edges.up]) @ np.array([1, 1j])
    longer_m = np.maximum(np.abs(step[:-1]), np.abs(step[1:]))
    gentle = (longer_m < _JITTER_STEP_M) | (np.abs(np.angle(step[1:] / step[:-1])) < _CURVE_TURN_RAD)
    alone = (edges.count(edges.up) + edges.count(edges.down) == 2)[edges.down[:-1]]
    # Entry i is about the vertex between edges i and i + 1.
    loose = (longer_m < _CURVE_STEP_M) & gentle & alone & ~edges.is_first[1:]
    loose &= ~lines.fields["as_built"][edges.feature[1:]]
    if loose.any() and len(pins):
        nodes = edges.down[:-1][loose]
        distance_m, closest = tree_of(edges.xy).query(pins)
        loose[loose] = ~np.isin(nodes, closest[distance_m <= PIN_REACH_M])
    runs = np.flatnonzero(np.diff(loose, prepend=False, append=False)).reshape(-1, 2)
    dropped = np.zeros(len(loose), bool)
    for first, last in runs[np.diff(runs)[:, 0] >= _CURVE_VERTICES].tolist():
        xy = edges.xy[np.append(edges.up[first], edges.down[first : last + 1])]
        dropped[first:last] = ~_corners(xy)[1:-1]
        if count := int(dropped[first:last].sum()):
            message = _(
                "{count} close vertices were replaced by straight stretches within {offset:g} m of them. "
                "Put a manhole point on any that must stay.",
                count=count,
                offset=_CHORD_OFFSET_M,
            )
            where = xy[len(xy) // 2]
            log.findings.append(
                lines.finding(edges.feature[first], "curve_straightened", "note", message, where)
            )
    starts, ends = ~np.append(False, dropped), ~np.append(dropped, False)
    return Edges(edges.xy, edges.up[starts], edges.down[ends], edges.feature[starts])


def _corners(xy: Floats) -> Flags:
    """Return the vertices that the method of Douglas and Peucker keeps."""
    kept, spans = np.zeros(len(xy), bool), [(0, len(xy) - 1)]
    while spans:
        first, last = spans.pop()
        kept[[first, last]] = True
        with np.errstate(invalid="ignore"):  # a closed ring has no chord, and is cut anywhere
            offset_m = project(xy[first + 1 : last], xy[first], xy[last])[1]
        if not (offset_m <= _CHORD_OFFSET_M).all():
            farthest = first + 1 + int(offset_m.argmax())
            spans += [(first, farthest), (farthest, last)]
    return kept


def without_copies(edges: Edges, lines: Features, ground: Callable[[Floats], Floats], log: Log) -> Edges:
    """Keep one of the edges that join the same two nodes: that with most fields, then the downhill one."""
    keys = edges.pair_keys(edges.up, edges.down)
    ordered = np.sort(keys)
    if not len(twice := ordered[1:][np.diff(ordered) == 0]):
        return edges
    copies = np.flatnonzero(np.isin(keys, twice))
    given = {name: is_given(values[edges.feature[copies]]) for name, values in lines.fields.items()}
    start_m = np.nan_to_num(ground(edges.xy[edges.up[copies]]))
    copies = copies[np.lexsort([-start_m, -np.sum(list(given.values()), axis=0), keys[copies]])]
    kept, best, reported = np.ones(len(keys), bool), -1, set()
    for edge in copies.tolist():
        if best < 0 or keys[edge] != keys[best]:
            best = edge
            continue
        line, other = edges.feature[[edge, best]].tolist()
        if _twins(lines, line, other):
            continue
        kept[edge] = False
        if (line, other) in reported:
            continue
        reported.add((line, other))
        if names := ", ".join(_differences(lines, line, other)):
            message = _(
                "it lies on feature {number}, with another {names}. Delete one, or draw them apart.",
                number=int(lines.numbers[other]),
                names=names,
            )
            log.problems.append(lines.problem(line, message, edges.middle(edge)))
        else:
            message = _(
                "It lies on feature {number}, and was counted once.", number=int(lines.numbers[other])
            )
            log.findings.append(lines.finding(line, "line_repeated", "warning", message, edges.middle(edge)))
    return edges.only(kept)


def _twins(lines: Features, line: int, other: int) -> bool:
    """Tell whether two built pipes along one route are two, since their data differ."""
    if line == other or not lines.fields["as_built"][[line, other]].all():
        return False
    return any(_differences(lines, line, other))


def _differences(lines: Features, line: int, other: int) -> Iterator[str]:
    for name, values in lines.fields.items():
        if name != "id" and is_given(values[[line]])[0] and values[line] != values[other]:
            yield name


def without_scraps(edges: Edges, lines: Features, pins: Floats, log: Log) -> Edges:
    """Leave out very short lines that touch nothing and carry nothing."""
    piece = components(len(edges.xy), edges.up, edges.down)
    total_m = np.bincount(piece[edges.up], edges.length_m, piece.max() + 1)
    scrap = (total_m < _SCRAP_M) & (total_m.max() >= _SCRAP_M)
    if not scrap[piece[edges.up]].any():
        return edges
    loaded = (lines.fields["point_initial_ls"] > 0) | (lines.fields["point_final_ls"] > 0)
    scrap[piece[edges.up[(loaded | lines.fields["as_built"])[edges.feature]]]] = False
    distance_m, node = tree_of(edges.xy).query(pins)
    scrap[piece[node[distance_m <= PIN_REACH_M]]] = False
    left_out = scrap[piece[edges.up]]
    message = _("A line under {length:g} m long that touches no other was left out.", length=_SCRAP_M)
    for line in np.unique(edges.feature[left_out]).tolist():
        log.findings.append(lines.finding(line, "fragment_dropped", "warning", message))
    return edges.only(~left_out)
