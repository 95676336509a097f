"""What a line says of its own ends: which way it runs, and its inverts as depths or by a slope."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sangis_core.arrays import Flags, Floats
from sangis_core.i18n import _
from sangis_core.network.nearby import tree_of
from sangis_core.survey import Features, Log

_AT_MANHOLE_M = 1.0
_SAME_LEVEL_M = 0.02
_MISFIT_M = 1.0
"""How much more even a pipe's depths must be when it is turned, for its own levels to be doubted."""


def turned_by_names(lines: Features, manholes: Features | None, log: Log) -> Features:
    """Reverse the lines that start at the manhole which their own fields call the downstream one."""
    if "node_up" not in lines.fields or "node_down" not in lines.fields:
        return lines
    named = np.column_stack([lines.fields["node_up"], lines.fields["node_down"]])
    found = _names_at_ends(lines, named, manholes)
    agree, differ = (((found == names) & (names != "")).any(axis=1) for names in (named, named[:, ::-1]))
    backwards = np.flatnonzero(differ & ~agree)
    if not len(backwards):
        return lines
    xy = lines.xy.copy()
    for line in backwards.tolist():
        xy[lines.offsets[line] : lines.offsets[line + 1]] = lines.vertices(line)[::-1]
        message = _(
            "It is drawn from {down} to {up}, against its own fields, and was turned.",
            up=named[line, 0],
            down=named[line, 1],
        )
        log.findings.append(lines.finding(line, "line_turned", "note", message))
    return replace(lines, xy=xy)


def _names_at_ends(lines: Features, named: np.ndarray, manholes: Features | None) -> np.ndarray:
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


def with_inverts(lines: Features, ground: Callable[[Floats], Floats], log: Log) -> Features:
    """Turn depths into inverts. A depth stays among the fields only where it gave one."""
    fields, blank = dict(lines.fields), np.full(len(lines), np.nan)
    fields["slope"] = fields.get("slope", blank)
    for side, end in enumerate(("up", "down")):
        depth_m, invert_m = fields.get(f"depth_{end}_m", blank), fields[f"invert_{end}_m"]
        if not np.isnan(depth_m).all():
            own_m = fields.get(f"ground_{end}_m", blank)
            by_depth_m = (
                np.where(np.isnan(own_m), ground(lines.ends.reshape(-1, 2))[side::2], own_m) - depth_m
            )
            for line in np.flatnonzero(np.abs(by_depth_m - invert_m) > _SAME_LEVEL_M).tolist():
                message = _(
                    "Its depth puts an invert at {other:.3f} m, but {used:.3f} m is also given and was used.",
                    other=by_depth_m[line],
                    used=invert_m[line],
                )
                log.findings.append(
                    lines.finding(line, "levels_disagree", "warning", message, lines.ends[line, side])
                )
            fields[f"invert_{end}_m"] = np.where(np.isnan(invert_m), by_depth_m, invert_m)
        fields[f"depth_{end}_m"] = np.where(np.isnan(invert_m), depth_m, np.nan)
    return replace(lines, fields=fields)


def with_slopes(lines: Features, length_m: Floats, turned: Flags, log: Log) -> Features:
    """Give each line its inverts as the flow runs, and the second one from its slope.

    A slope stays among the fields unless both inverts are given. ``sloped_up`` and ``sloped_down`` mark the
    inverts that it gave.
    """
    fields = dict(lines.fields)
    as_drawn = turned & (fields["invert_up_m"] < fields["invert_down_m"])
    for up, down in (("invert_up_m", "invert_down_m"), ("depth_up_m", "depth_down_m")):
        fields[up], fields[down] = np.where(as_drawn, [fields[down], fields[up]], [fields[up], fields[down]])
    up_m, down_m, slope = fields["invert_up_m"], fields["invert_down_m"], fields["slope"]
    fall_m = np.abs(slope) * length_m
    for line in np.flatnonzero(
        np.abs(np.abs(up_m - down_m) - fall_m) > _SAME_LEVEL_M + 0.05 * fall_m
    ).tolist():
        if length_m[line]:
            message = _(
                "Its slope of {given:.5f} m/m was not used, since its two inverts give {used:.5f} m/m.",
                given=slope[line],
                used=(up_m[line] - down_m[line]) / length_m[line],
            )
            log.findings.append(lines.finding(line, "levels_disagree", "warning", message))
    slope = np.where(np.isnan(up_m - down_m) & (slope != 0), np.abs(slope), np.nan)
    fields["sloped_up"] = np.isnan(up_m) & ~np.isnan(down_m + slope)
    fields["sloped_down"] = np.isnan(down_m) & ~np.isnan(up_m + slope)
    fields["invert_up_m"] = np.where(fields["sloped_up"], down_m + fall_m, up_m)
    fields["invert_down_m"] = np.where(fields["sloped_down"], up_m - fall_m, down_m)
    return replace(lines, fields=fields | {"slope": slope})


def falls_as_drawn(lines: Features, ground: Callable[[Floats], Floats]) -> Flags:
    """Return the lines whose inverts do not rise as drawn, and fit the ground that way about as well."""
    fall_m = lines.fields["invert_up_m"] - lines.fields["invert_down_m"]
    if not (falls := fall_m >= 0).any():
        return falls
    rise_m = np.diff(ground(lines.ends.reshape(-1, 2)).reshape(-1, 2))[:, 0]
    return falls & ~(np.abs(rise_m + fall_m) - np.abs(rise_m - fall_m) > _MISFIT_M)
