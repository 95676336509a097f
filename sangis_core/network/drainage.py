"""Give every manhole one way out. A split or a loop is a fault in new pipes, and a fact in built ones."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.i18n import _
from sangis_core.network.segments import Segments
from sangis_core.network.tree import upstream_first
from sangis_core.survey import Features, Log

_MOST_LISTED = 8
_SAME_INVERT_M = 0.02


class Drainage(NamedTuple):
    leaving: Ints
    """For each node, the stretch that takes its flow; -1 where there is none."""
    order: Ints
    """Upstream first."""
    shared: Flags
    """New pipes that start beside another where nothing arrives."""
    loops: Ints
    """The built pipes at which loops were opened."""


def drain(
    segments: Segments, lines: Features, *, ground_m: Floats, marked: Flags, stations: Flags, log: Log
) -> Drainage:
    """Make a forest of the stretches. Those that take no flow from their manhole become dry heads.

    Built ones among them are marked in the field ``overflow``. Faults are logged and worked round, so that
    the later steps can report their own. ``marked`` and ``stations`` are the nodes where flow must leave.
    """
    up, dry, built = segments.up, segments.fields["dry_head"], segments.fields["as_built"]
    overflow = segments.fields["overflow"] = built & ~dry & (marked | stations)[up]
    dry |= overflow
    for outlets in _splits(segments):
        if built[outlets].all():
            others = outlets[outlets != _main_outlet(segments, outlets)]
            overflow[others] = dry[others] = True
    shared, fed = np.zeros(len(up), bool), np.bincount(segments.down, minlength=len(segments.xy)) > 0
    for outlets in _splits(segments):
        dry[outlets[1:]] = True
        if not fed[up[outlets[0]]]:
            shared[outlets[1:]] = True
            continue
        message = _(
            "the flow splits: features {numbers} leave the same manhole. "
            "Mark all but one as dry_head, or reverse the line that is drawn against the flow.",
            numbers=_numbers(lines, segments.feature[outlets]),
        )
        log.problems.append(lines.problem(segments.feature[outlets[0]], message, segments.xy[up[outlets[0]]]))
    message = _("it leaves a manhole that is marked as an outlet. Mark it as dry_head, or reverse it.")
    for stretch in np.flatnonzero(marked[up] & ~dry).tolist():
        log.problems.append(lines.problem(segments.feature[stretch], message, segments.xy[up[stretch]]))

    leaving = np.full(len(segments.xy), -1)
    # Where nothing arrives and only dry heads start, one of them must take what is poured into the manhole.
    leaving[up[~fed[up]]] = np.flatnonzero(~fed[up])
    leaving[up[~dry]] = np.flatnonzero(~dry)
    order, opened = upstream_first(leaving[segments.down]), list[int]()
    if len(order) < len(up):
        opened = list(
            _open_loops(segments, lines, leaving, order, np.where(stations, -np.inf, ground_m), log)
        )
        order = upstream_first(leaving[segments.down])
    return Drainage(leaving, order, shared, np.array(opened, int))


def _splits(segments: Segments) -> list[Ints]:
    """Return the wet stretches of each node that several leave. Segments are in order of that node."""
    wet = np.flatnonzero(~segments.fields["dry_head"])
    crowded = wet[np.bincount(segments.up[wet], minlength=len(segments.xy))[segments.up[wet]] > 1]
    return np.split(crowded, np.flatnonzero(np.diff(segments.up[crowded])) + 1) if len(crowded) else []


def _main_outlet(segments: Segments, outlets: Ints) -> int:
    """Return the lowest pipe; of several as low, the one that carries most."""
    up_m, down_m, size_mm = (
        segments.fields[name][outlets] for name in ("invert_up_m", "invert_down_m", "diameter_mm")
    )
    is_low = up_m <= np.fmin.reduce(up_m) + _SAME_INVERT_M
    # A model's links have no meaningful size: the one that leads on to more pipes is the pump or the sewer.
    leads_on = (
        np.isin(segments.down[outlets], segments.up) if segments.fields["shape"][outlets].any() else is_low
    )
    slope = (up_m - down_m) / segments.length_m[outlets]
    carries = np.nan_to_num(size_mm ** (8 / 3) * np.sqrt(np.maximum(slope, 0)))
    return int(outlets[np.lexsort([np.nan_to_num(size_mm), carries, leads_on, is_low])[-1]])


def _open_loops(
    segments: Segments, lines: Features, leaving: Ints, order: Ints, level_m: Floats, log: Log
) -> Iterator[int]:
    """Let each loop out through an overflow, or else end it at its lowest node. Yield where it was ended."""
    import networkx

    up, fields, following = segments.up, segments.fields, leaving[segments.down]
    trapped = np.setdiff1d(np.arange(len(up)), order)
    graph = networkx.DiGraph(zip(trapped.tolist(), following[trapped].tolist(), strict=True))
    escapes = np.flatnonzero(fields["overflow"] & ~np.isin(following, trapped))
    for members in sorted(map(sorted, networkx.attracting_components(graph))):
        loop = np.array(members)
        if len(exits := escapes[np.isin(up[escapes], up[loop])]):
            way_out = _main_outlet(segments, exits)
            closed, leaving[up[way_out]] = int(leaving[up[way_out]]), way_out
            for name in ("dry_head", "overflow"):
                fields[name][[closed, way_out]] = True, False
            continue
        built = fields["as_built"][loop].all()
        levels_m = fields["invert_up_m"][loop]
        if np.isnan(levels_m).any() or np.isinf(level_m[up[loop]]).any():
            levels_m = level_m[up[loop]]
        closed = int(loop[np.argsort(levels_m, kind="stable")[0]])
        fields["dry_head"][closed], leaving[up[closed]] = True, -1
        if built:
            yield closed
        else:
            message = _(
                "features {numbers} form a loop with no outlet. Mark one of them as dry_head, or reverse it.",
                numbers=_numbers(lines, segments.feature[loop]),
            )
            log.problems.append(lines.problem(segments.feature[closed], message, segments.xy[up[closed]]))


def _numbers(lines: Features, features: Ints) -> str:
    numbers = np.unique(lines.numbers[features]).tolist()
    return ", ".join(map(str, numbers[:_MOST_LISTED])) + ("..." if len(numbers) > _MOST_LISTED else "")
