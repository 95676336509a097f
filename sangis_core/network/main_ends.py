"""Repairs for force mains: a manhole where one meets a pipe, and copies and scraps left out."""

from dataclasses import replace

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.i18n import _
from sangis_core.network.edges import PIN_REACH_M, Edges, components, cut_edges, snap
from sangis_core.network.nearby import Near, nearest, tree_of, within
from sangis_core.survey import Features, Log

_SCRAP_M = 5.0


def cut_for_mains(edges: Edges, lines: Features, ends: Floats, reach_m: float, log: Log) -> Edges:
    """Cut a pipe where a main discharges beside it, away from any vertex. ``ends`` are each main's two."""
    if not len(ends):
        return edges
    used = np.unique([edges.up, edges.down])
    to_node_m, node = tree_of(edges.xy[used]).query(ends)
    at_outlet = (to_node_m <= reach_m) & (edges.count(edges.up)[used[node]] == 0)
    backwards = at_outlet[:, 1] & ~np.isin(node[:, 1], node[at_outlet[:, 0], 0])
    main, side = np.arange(len(ends)), np.where(backwards, 0, 1)
    loose = np.flatnonzero(to_node_m[main, side] > reach_m)
    if not len(loose):
        return edges
    near = within(ends[main, side][loose], edges.xy[edges.up], edges.xy[edges.down], reach_m)
    # A final outfall may lie beside a pipe of the main's own basin.
    piece, source = components(len(edges.xy), edges.up, edges.down), (main[loose], 1 - side[loose])
    own = np.where(to_node_m[source] <= reach_m, piece[used[node[source]]], -1)
    kept = np.flatnonzero(
        (piece[edges.up[near.segment]] != own[near.point]) | (near.distance_m <= PIN_REACH_M)
    )
    kept = kept[np.lexsort([near.distance_m[kept], near.point[kept]])]
    kept = kept[np.diff(near.point[kept], prepend=-1) != 0]
    if not len(kept):
        return edges
    edge, fraction = near.segment[kept], near.fraction[kept]
    start = edges.xy[edges.up[edge]]
    xy = start + (edges.xy[edges.down[edge]] - start) * fraction[:, None]
    once = np.unique(snap(xy, PIN_REACH_M)[1], return_index=True)[1]
    message = _("A force main meets this line between its vertices, so a manhole was put there.")
    for i in once.tolist():
        log.findings.append(lines.finding(edges.feature[edge[i]], "line_cut", "note", message, xy[i]))
    cuts = Near(len(edges.xy) + once, edge[once], fraction[once], near.distance_m[kept][once])
    return cut_edges(replace(edges, xy=np.concatenate([edges.xy, xy])), cuts)


def usable_mains(mains: Features, nodes: Floats, reach_m: float, log: Log) -> Ints:
    """Return the mains that are not empty, copies of others, or scraps that touch no manhole."""
    step_m = np.hypot(*np.diff(mains.xy, axis=0).T) * (np.diff(mains.owner) == 0)
    length_m, stations = (
        np.bincount(mains.owner[1:], step_m, len(mains)).astype(float),
        mains.fields["station"],
    )
    touches = tree_of(nodes).query(mains.ends)[0].min(axis=1) <= reach_m
    kept: list[int] = []
    for main in np.argsort(stations == "", kind="stable").tolist():
        copied = (other for other in kept if _same(mains, main, other, length_m))
        if length_m[main] < 1e-6:
            log.findings.append(
                mains.finding(main, "line_empty", "warning", _("This line has no length and was left out."))
            )
        elif length_m[main] < _SCRAP_M and not touches[main] and not stations[main]:
            message = _("A line under {length:g} m long that touches no other was left out.", length=_SCRAP_M)
            log.findings.append(mains.finding(main, "fragment_dropped", "warning", message))
        elif (other := next(copied, None)) is not None:
            message = _(
                "It lies on feature {number}, and was counted once.", number=int(mains.numbers[other])
            )
            log.findings.append(mains.finding(main, "line_repeated", "warning", message))
        else:
            kept.append(main)
    return np.sort(np.array(kept, int))


def _same(mains: Features, one: int, other: int, length_m: Floats) -> bool:
    stations = mains.fields["station"]
    if abs(length_m[one] - length_m[other]) > PIN_REACH_M or stations[one] not in ("", stations[other]):
        return False
    xy = mains.vertices(other)
    legs = np.flatnonzero(np.hypot(*np.diff(xy, axis=0).T) > 0)
    return bool(nearest(mains.vertices(one), xy[legs], xy[legs + 1]).distance_m.max() <= PIN_REACH_M)
