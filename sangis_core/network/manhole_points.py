"""Give the nodes the names, levels and flows of the surveyed manhole points."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Floats, Ints
from sangis_core.i18n import _
from sangis_core.network.edges import PIN_REACH_M, is_given
from sangis_core.network.nearby import tree_of
from sangis_core.survey import MANHOLES, Features, Log, Survey

_SAME_M = 0.011
_END_FIELDS = {"id": ("node_up", "node_down"), "ground_m": ("ground_up_m", "ground_down_m")}


def match(
    survey: Survey, xy: Floats, snap_m: float, log: Log, *, check: bool = False
) -> dict[str, NDArray[Any]]:
    """Return the fields of each node: from the points, or else from what the lines say of their ends."""
    fields = {column.name: column.empty(len(xy)) for column in MANHOLES}
    reach_m = max(snap_m, PIN_REACH_M)
    if survey.manholes:
        _from_points(fields, survey.manholes, xy, reach_m, check, log)
    if (lines := survey.collectors) and any(
        name in lines.fields for pair in _END_FIELDS.values() for name in pair
    ):
        before = np.isnan(fields["ground_m"]).sum()
        _from_ends(fields, lines, xy, reach_m, log)
        if survey.terrain and (count := int(before - np.isnan(fields["ground_m"]).sum())):
            message = _(
                "Its fields give the ground of {count} manholes, and win over the terrain.", count=count
            )
            log.remark("ground_from_lines", "note", lines.source, message)
    return fields


def ground_at(survey: Survey, xy: Floats, snap_m: float) -> Floats:
    """Return the ground that a manhole would have at each of some places, NaN where it is not known."""
    places, place = np.unique(xy, axis=0, return_inverse=True)
    levels = match(survey, places, snap_m, Log())["ground_m"]
    if survey.terrain:
        levels = np.where(np.isnan(levels), survey.terrain.levels(places), levels)
    return levels[place.ravel()]


def _fill(target: NDArray[Any], node: Ints, values: NDArray[Any]) -> Ints:
    """Fill a field where it is empty. Return the values that disagree with what it then holds."""
    given = np.flatnonzero(is_given(values))
    free = given[~is_given(target[node[given]])]
    free = free[np.argsort(values[free], kind="stable")]
    free = free[np.unique(node[free], return_index=True)[1]]
    target[node[free]] = values[free]
    held = target[node[given]]
    return given[
        np.abs(held - values[given]) > _SAME_M if values.dtype.kind == "f" else held != values[given]
    ]


def _from_points(
    fields: dict[str, NDArray[Any]], points: Features, xy: Floats, reach_m: float, check: bool, log: Log
) -> None:
    distance_m, node = tree_of(xy).query(points.xy)
    near = np.flatnonzero(distance_m <= reach_m)
    clashes: dict[int, list[str]] = {}
    for name, target in fields.items():
        for point in near[_fill(target, node[near], points.fields[name][near])].tolist():
            clashes.setdefault(point, []).append(name)
    for point, names in sorted(clashes.items()):
        message = _(
            "another point on the same manhole has a different {names}. Delete one of them.",
            names=", ".join(names),
        )
        if check:
            message = _(
                "Another point on the same manhole has a different {names}, and only one was used.",
                names=", ".join(names),
            )
            log.findings.append(points.finding(point, "manhole_repeated", "warning", message))
        else:
            log.problems.append(points.problem(point, message))
    loaded = near[(points.fields["point_initial_ls"][near] > 0) | (points.fields["point_final_ls"][near] > 0)]
    message = _("Another point on this manhole has the same point flow, which was counted once.")
    for point in np.delete(loaded, np.unique(node[loaded], return_index=True)[1]).tolist():
        log.findings.append(points.finding(point, "manhole_repeated", "warning", message))
    for point in np.flatnonzero(distance_m > reach_m).tolist():
        message = _(
            "This point is {distance:.2f} m from the nearest vertex of a collector and was not used. "
            "Move it onto one.",
            distance=distance_m[point],
        )
        log.findings.append(points.finding(point, "manhole_unused", "warning", message))


def _from_ends(
    fields: dict[str, NDArray[Any]], lines: Features, xy: Floats, reach_m: float, log: Log
) -> None:
    distance_m, node = tree_of(xy).query(lines.ends.reshape(-1, 2))
    near = np.flatnonzero(distance_m <= reach_m)
    for column in (column for column in MANHOLES if column.name in _END_FIELDS):
        pair = [lines.fields.get(name, column.empty(len(lines))) for name in _END_FIELDS[column.name]]
        values, target = np.column_stack(pair).ravel(), fields[column.name]
        for end in near[_fill(target, node[near], values[near])].tolist():
            message = _(
                "It gives this manhole {own}, but {used} is also given and was used. Make them agree.",
                own=values[end],
                used=target[node[end]],
            )
            log.findings.append(
                lines.finding(end // 2, "manhole_disagrees", "warning", message, xy[node[end]])
            )
