"""Inverts that are given on the manholes: a pipe with none of its own runs from floor to floor."""

from dataclasses import replace

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.i18n import _
from sangis_core.network.edges import PIN_REACH_M
from sangis_core.network.nearby import tree_of
from sangis_core.network.segments import Segments
from sangis_core.survey import Features, Log


def _floors(manholes: Features | None, xy: Floats) -> Floats:
    """Return the invert of the manhole point at each place, NaN where there is none."""
    floor_m = manholes.fields.get("invert_m", np.empty(0)) if manholes else np.empty(0)
    if not (manholes and (known := ~np.isnan(floor_m)).any()):
        return np.full(xy.shape[:-1], np.nan)
    distance_m, point = tree_of(manholes.xy[known]).query(xy)
    return np.where(distance_m <= PIN_REACH_M, floor_m[known][point], np.nan)


def at_line_ends(lines: Features, manholes: Features | None, log: Log) -> Features:
    """Fill the inverts that the lines lack. ``floored`` marks the lines that had neither."""
    if not manholes or "invert_m" not in manholes.fields:
        return lines
    fields, floor_m = lines.fields, _floors(manholes, lines.ends)
    own_m = np.column_stack([fields["invert_up_m"], fields["invert_down_m"]])
    has_none, is_sloped = np.isnan(own_m).all(axis=1), ~np.isnan(fields["slope"])
    floor_m[fields["dry_head"], 0] = np.nan  # it starts above the channel that passes there
    floor_m[is_sloped & ~has_none] = np.nan
    floor_m[is_sloped & ~np.isnan(floor_m[:, 0]), 1] = np.nan
    if count := int((taken := np.isnan(own_m) & ~np.isnan(floor_m)).any(axis=1).sum()):
        message = _(
            "Lines with no invert of their own ({count}) took those of its manholes, so they enter "
            "with no drop.",
            count=count,
        )
        log.remark("inverts_from_manholes", "note", manholes.source, message)
    up_m, down_m = np.where(taken, floor_m, own_m).T
    found = {"invert_up_m": up_m, "invert_down_m": down_m, "floored": has_none & ~is_sloped}
    return replace(lines, fields=fields | found)


def along_lines(segments: Segments, manholes: Features | None) -> Segments:
    """Bring a line that passes several manholes to the floor of each, and straight between them."""
    fields = dict(segments.fields)
    if (floored := fields.pop("floored", None)) is None:
        return segments
    floor_m = _floors(manholes, segments.xy)
    up_m, down_m = fields["invert_up_m"].copy(), fields["invert_down_m"].copy()
    by_line = np.flatnonzero(floored & (np.bincount(segments.feature)[segments.feature] > 1))
    by_line = by_line[np.argsort(segments.feature[by_line], kind="stable")]
    for pieces in np.split(by_line, np.flatnonzero(np.diff(segments.feature[by_line])) + 1):
        if (run := _in_order(segments, pieces)) is None:
            continue
        at_m = np.append(0, np.cumsum(segments.length_m[run]))
        level_m = np.array([up_m[run[0]], *floor_m[segments.up[run[1:]]], down_m[run[-1]]])
        if (known := ~np.isnan(level_m)).any():
            level_m = np.interp(at_m, at_m[known], level_m[known], np.nan, np.nan)
            up_m[run], down_m[run] = level_m[:-1], level_m[1:]
    return replace(segments, fields=fields | {"invert_up_m": up_m, "invert_down_m": down_m})


def _in_order(segments: Segments, pieces: Ints) -> Ints | None:
    """Return the pieces of a line from its start, if they make one run."""
    leaving = dict(zip(segments.up[pieces].tolist(), pieces.tolist(), strict=True))
    starts = leaving.keys() - set(segments.down[pieces].tolist())
    if len(starts) != 1:
        return None
    node, run = starts.pop(), []
    while node in leaving:
        run.append(leaving.pop(node))
        node = int(segments.down[run[-1]])
    return np.array(run)
