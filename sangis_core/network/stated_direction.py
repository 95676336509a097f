"""Turn the lines whose own fields show that they were digitised backwards, as many in a cadastre are."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints, Texts, expand, offsets_of
from sangis_core.i18n import _
from sangis_core.network.edges import components, snap
from sangis_core.network.manhole_inverts import at_line_ends
from sangis_core.network.manhole_points import ground_at
from sangis_core.network.nearby import tree_of
from sangis_core.survey import Features, Log, Survey

_AT_MANHOLE_M = 1.0
_BETTER_FIT_M = 0.05
_CARELESS_LINES = 3
"""So many lines that are plainly backwards show a layer digitised with no care for direction."""
_END_FIELDS = (
    ("invert_up_m", "invert_down_m"),
    ("depth_up_m", "depth_down_m"),
    ("ground_up_m", "ground_down_m"),
)


def as_stated(lines: Features, survey: Survey, snap_m: float, log: Log) -> Features:
    """Return the lines drawn from the end that their manholes' names, or else their levels, call upstream."""
    undecided = np.ones(len(lines), bool)
    if "node_up" in lines.fields and "node_down" in lines.fields:
        lines, undecided = _by_names(lines, survey.manholes, log)
    return _by_levels(lines, survey, undecided, snap_m, log)


def _reversed(lines: Features, chosen: Flags) -> Features:
    owner, place = expand(np.diff(lines.offsets))
    vertex = np.where(chosen[owner], lines.offsets[owner + 1] - 1 - place, np.arange(len(owner)))
    return replace(lines, xy=lines.xy[vertex])


def _by_names(lines: Features, manholes: Features | None, log: Log) -> tuple[Features, Flags]:
    named = np.column_stack([lines.fields["node_up"], lines.fields["node_down"]])
    found = _names_at_ends(lines, named, manholes)
    agree, differ = (((found == names) & (names != "")).any(axis=1) for names in (named, named[:, ::-1]))
    for line in np.flatnonzero(differ & ~agree).tolist():
        message = _(
            "It is drawn from {down} to {up}, against its own fields, and was turned.",
            up=named[line, 0],
            down=named[line, 1],
        )
        log.findings.append(lines.finding(line, "line_turned", "note", message))
    return _reversed(lines, differ & ~agree), agree == differ


def _names_at_ends(lines: Features, named: Texts, manholes: Features | None) -> Texts:
    """A manhole's name is that of its point, or the only one that all the lines which meet there share."""
    ends = lines.ends.reshape(-1, 2)
    places, pairs = list(map(tuple, ends.round(2).tolist())), defaultdict(list)
    for end, place in enumerate(places):
        pairs[place].append(set(named[end // 2]) - {""})
    shared = {place: set.intersection(*names) for place, names in pairs.items() if len(names) > 1}
    found = np.array(
        [min(names) if len(names := shared.get(place, ())) == 1 else "" for place in places], object
    )
    if manholes:
        distance_m, point = tree_of(manholes.xy).query(ends)
        own = np.where(distance_m <= _AT_MANHOLE_M, manholes.fields["id"][point], "")
        # Points may be named by another scheme than the lines' fields.
        listed = (own != "") & (own[:, None] == np.repeat(named, 2, axis=0)).any(axis=1)
        found = np.where(listed, own, found)
    return found.reshape(-1, 2)


def _by_levels(lines: Features, survey: Survey, undecided: Flags, snap_m: float, log: Log) -> Features:
    """Turn the runs of lines whose higher end is their last, where that spares the network a dead end.

    The higher end is told by the neighbours' levels. So a pipe that really rises, between two that are drawn
    the same way, stays as it is.
    """
    blank = np.full(len(lines), np.nan)
    filled = at_line_ends(
        replace(lines, fields=lines.fields | {"slope": blank}), survey.manholes, Log()
    ).fields
    level_m = np.column_stack([filled["invert_up_m"], filled["invert_down_m"]])
    fall_m = level_m[:, 0] - level_m[:, 1]
    shape = lines.fields.get("shape", np.full(len(lines), ""))
    known = ~np.isnan(fall_m) & ~lines.fields["dry_head"] & (shape != "pressure") & (shape != "siphon")
    if not (known & undecided).any():
        return lines
    places, node = snap(lines.ends.reshape(-1, 2), snap_m)
    node = node.reshape(-1, 2)
    shared_m = _shared_levels(node[known], level_m[known], len(places))[node]
    misfit_m, swapped_m = (np.nansum(np.abs(each - shared_m), axis=1) for each in (level_m, level_m[:, ::-1]))
    misplaced = swapped_m < misfit_m - _BETTER_FIT_M
    # A branch that is high at the junction and low at its free end may be an overflow, drawn rightly.
    one_sided = np.isnan(shared_m).any(axis=1)
    if (misplaced & one_sided).any():
        careless = (misplaced & ~one_sided & undecided).sum() >= _CARELESS_LINES
        rise_m = np.diff(ground_at(survey, lines.ends.reshape(-1, 2), snap_m).reshape(-1, 2))[:, 0]
        misplaced &= ~one_sided | ((careless | (swapped_m <= _BETTER_FIT_M)) & ~(rise_m * fall_m < 0))
    against = known & undecided & np.where(misplaced, fall_m > 0, fall_m < 0)
    if not against.any():
        return lines

    wet = ~lines.fields["dry_head"]
    run = components(len(places), *node[against].T)
    starts = node[wet, 0], np.where(against, node[:, 1], node[:, 0])[wet]
    before, after = (np.bincount(run, np.bincount(each, minlength=len(places)) == 0) for each in starts)
    by_fields = np.bincount(run[node[:, 0]], against & misplaced, len(before)) > 0
    turned = against & ((after < before) | ((after == before) & by_fields))[run[node[:, 0]]]
    message = _(
        "Its inverts and its neighbours' show that it is drawn against the flow. It was turned; confirm it."
    )
    for line in np.flatnonzero(turned).tolist():
        log.findings.append(lines.finding(line, "line_turned", "warning", message))
    fields, swapped = dict(lines.fields), turned & ~misplaced
    for up, down in (pair for pair in _END_FIELDS if fields.keys() >= set(pair)):
        fields[up], fields[down] = np.where(swapped, [fields[down], fields[up]], [fields[up], fields[down]])
    return replace(_reversed(lines, turned), fields=fields)


def _shared_levels(node: Ints, level_m: Floats, count: int) -> Floats:
    """Return, where lines meet, the level that is closest to one or other end of them all. Elsewhere NaN."""
    end = np.argsort(node.ravel(), kind="stable")
    at, pair_m = node.ravel()[end], level_m[end // 2]
    degree = np.bincount(at, minlength=count)
    one, place = expand(degree[at])
    other_m = pair_m[offsets_of(degree)[at[one]] + place]
    apart_m = [np.abs(other_m - pair_m[one, side, None]).min(axis=1) for side in (0, 1)]
    cost_m = np.column_stack([np.bincount(one, each) for each in apart_m]).ravel()
    ranked = np.lexsort([pair_m.ravel(), cost_m.round(4), np.repeat(at, 2)])
    best = ranked[np.diff(np.repeat(at, 2)[ranked], prepend=-1) != 0]
    shared_m = np.full(count, np.nan)
    shared_m[at[best // 2]] = pair_m.ravel()[best]
    return np.where(degree > 1, shared_m, np.nan)
