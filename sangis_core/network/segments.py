"""Cut the edges into stretches no longer than the spacing of manholes, each with its fields."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Flags, Floats, Ints, expand, offsets_of
from sangis_core.i18n import _
from sangis_core.network.edges import Edges
from sangis_core.survey import Features, Log, limits

_SAME_LENGTH_M, _SAME_LENGTH_SHARE = 1.0, 0.02


@dataclass(frozen=True)
class Segments:
    """Straight pieces of the drawn lines, in an order that depends on their coordinates alone."""

    xy: Floats
    up: Ints
    down: Ints
    length_m: Floats
    feature: Ints
    fields: dict[str, NDArray[Any]]
    added_between: Ints
    """The last nodes were added for spacing. These are the two drawn nodes that each lies between."""


def cut(edges: Edges, lines: Features, turned: Flags, max_spacing_m: float, log: Log) -> Segments:
    """Put a manhole at every node, and more at equal steps where new pipe runs too far without one."""
    used = np.flatnonzero(edges.count(edges.up) + edges.count(edges.down))
    used = used[np.lexsort(edges.xy[used].T[::-1])]
    place = np.empty(len(edges.xy), int)
    place[used] = np.arange(len(used))
    xy, up, down, feature = edges.xy[used], place[edges.up], place[edges.down], edges.feature

    length_m = _lengths(edges, lines, log)
    existing = lines.fields["existing"] | (lines.fields["stage"] == 0)
    parts = np.where(existing[feature], 1, np.ceil(length_m / max_spacing_m - 1e-6)).astype(int)
    parts = np.maximum(parts, 1)
    limits.hold(lines.source, parts.sum(), limits.STRETCHES)
    by_place = np.lexsort([down, up])
    first_added = np.empty(len(up), int)
    first_added[by_place] = len(xy) + offsets_of(parts[by_place] - 1)[:-1]
    rank, step = expand(parts[by_place] - 1)
    cuts = by_place[rank]
    added_xy = xy[up[cuts]] + (xy[down[cuts]] - xy[up[cuts]]) * ((step + 1) / parts[cuts])[:, None]
    added_between = np.column_stack([up[cuts], down[cuts]])

    whole, step = expand(parts)
    up = np.where(step == 0, up[whole], first_added[whole] + step - 1)
    down = np.where(step == parts[whole] - 1, down[whole], first_added[whole] + step)
    feature, length_m = feature[whole], (length_m / parts)[whole]
    fields = _share_fields(lines, feature, turned, length_m) | {"existing": existing[feature]}

    order = np.lexsort([down, up])
    up, down, length_m, feature = up[order], down[order], length_m[order], feature[order]
    fields = {name: values[order] for name, values in fields.items()}
    return Segments(np.concatenate([xy, added_xy]), up, down, length_m, feature, fields, added_between)


def _lengths(edges: Edges, lines: Features, log: Log) -> Floats:
    """Return the lengths as drawn, or scaled to the design length that QEsg keeps for each line."""
    if (given_m := lines.fields.get("given_length_m")) is None:
        return edges.length_m
    drawn_m = np.bincount(edges.feature, edges.length_m, len(lines))
    allowed_m = np.maximum(_SAME_LENGTH_M, _SAME_LENGTH_SHARE * drawn_m)
    for line in np.flatnonzero((np.abs(given_m - drawn_m) > allowed_m) & (drawn_m > 0)).tolist():
        message = _(
            "Its LENGTH of {given:.2f} m was used, though it is drawn {drawn:.2f} m long. "
            "Clear it if it is stale.",
            given=given_m[line],
            drawn=drawn_m[line],
        )
        log.findings.append(lines.finding(line, "length_differs", "warning", message))
    return edges.length_m * np.nan_to_num(given_m[edges.feature] / drawn_m[edges.feature], nan=1)


def _share_fields(lines: Features, feature: Ints, turned: Flags, length_m: Floats) -> dict[str, NDArray[Any]]:
    """Give each piece its line's values. What belongs to an end of the line goes to that piece alone."""
    fields = {name: values[feature] for name, values in lines.fields.items()}
    first, last = np.diff(feature, prepend=-1) != 0, np.diff(feature, append=-1) != 0
    fields["dry_head"] &= first
    for name in ("point_initial_ls", "point_final_ls"):
        fields[name] = np.where(first, fields[name], np.nan)

    top, bottom = fields["invert_up_m"], fields["invert_down_m"]
    as_drawn = turned[feature] & (top < bottom)
    top, bottom = np.where(as_drawn, bottom, top), np.where(as_drawn, top, bottom)
    total_m = np.bincount(feature, length_m, len(lines))
    end_m = np.cumsum(length_m) - (np.cumsum(total_m) - total_m)[feature]
    slope = (top - bottom) / total_m[feature]
    fields["invert_up_m"] = np.where(first, top, top - slope * (end_m - length_m))
    fields["invert_down_m"] = np.where(last, bottom, top - slope * end_m)
    return fields
