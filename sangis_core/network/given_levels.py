"""What a line says of its own ends: its inverts, given outright, as depths or by a slope."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sangis_core.arrays import Flags, Floats
from sangis_core.i18n import _
from sangis_core.survey import Features, Log

_SAME_LEVEL_M = 0.02
_MISFIT_M = 1.0
"""How much more even a pipe's depths must be when it is turned, for its own levels to be doubted."""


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
    """Return the lines whose inverts fall as drawn, and fit the ground that way about as well."""
    fall_m = lines.fields["invert_up_m"] - lines.fields["invert_down_m"]
    if not (falls := fall_m > 0).any():
        return falls
    rise_m = np.diff(ground(lines.ends.reshape(-1, 2)).reshape(-1, 2))[:, 0]
    return falls & ~(np.abs(rise_m + fall_m) - np.abs(rise_m - fall_m) > _MISFIT_M)
