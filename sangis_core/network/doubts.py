"""What is drawn as a valid network but is seldom meant: near misses, lone lines and crossings."""

import numpy as np

from sangis_core.arrays import Flags, Ints
from sangis_core.i18n import _
from sangis_core.network.nearby import intersections, within
from sangis_core.network.segments import Segments
from sangis_core.survey import Features, Log

_GAP_M = 1.0
SUSPECT_GAP_M = 15.0
"""About the width of a street, which is how far a branch falls short when it stops at the corner."""
_LONE_SHARE = 0.2


def report_gaps(segments: Segments, lines: Features, outlet_of: Ints, declared: Flags, log: Log) -> None:
    """Report the dead ends that stop short of another basin. A near miss of a new pipe is refused."""
    xy, up, down, legs = segments.xy, segments.up, segments.down, segments.legs
    touching = np.bincount(up, minlength=len(xy)) > 0
    last = np.flatnonzero(~touching[down] & ~declared[down])
    last = last[np.unique(down[last], return_index=True)[1]]
    near = within(xy[down[last]], legs.start, legs.end, SUSPECT_GAP_M)
    own, other = last[near.point], legs.stretch[near.segment]
    apart = np.flatnonzero(
        (outlet_of[own] != outlet_of[other]) & (up[own] != up[other]) & (up[own] != down[other])
    )
    apart = apart[np.lexsort([near.distance_m[apart], own[apart]])]
    for i in apart[np.diff(own[apart], prepend=-1) != 0].tolist():
        words = {"distance": near.distance_m[i], "number": int(lines.numbers[segments.feature[other[i]]])}
        line, where = segments.feature[own[i]], xy[down[own[i]]]
        if near.distance_m[i] > _GAP_M:
            message = _(
                "It ends {distance:.2f} m from feature {number}, of another basin, which gets none of its "
                "flow. Extend it, or put there a manhole point marked as outlet.",
                **words,
            )
        else:
            message = _(
                "It ends {distance:.2f} m from feature {number} and is not joined to it. "
                "Snap them together, raise input.snap_m, or put there a manhole point marked as outlet.",
                **words,
            )
            if not segments.fields["as_built"][own[i]]:
                log.problems.append(lines.problem(line, message[0].lower() + message[1:], where))
                continue
        log.findings.append(lines.finding(line, "gap_suspected", "warning", message, where))


def report_lone_lines(
    segments: Segments, lines: Features, outlet_of: Ints, declared: Flags, log: Log
) -> None:
    """Report a basin of one line that is small beside the others, and drains to nothing that is declared."""
    count = len(segments.xy)
    total_m, any_line = np.bincount(outlet_of, segments.length_m, count), np.full(count, -1)
    any_line[outlet_of] = segments.feature
    alone = np.bincount(outlet_of, segments.feature != any_line[outlet_of], count) == 0
    touching = np.bincount(segments.up, minlength=count) > 0
    lone = alone & (total_m > 0) & (total_m < _LONE_SHARE * total_m.max()) & ~declared & ~touching
    lone[outlet_of[segments.fields["overflow"]]] = False
    message = _(
        "This line drains to no other. It was taken as a basin of its own, with its share of the people. "
        "Join it or delete it."
    )
    for node in np.flatnonzero(lone).tolist():
        log.findings.append(lines.finding(any_line[node], "fragment", "warning", message, segments.xy[node]))


def report_crossings(segments: Segments, lines: Features, log: Log) -> None:
    """Report the collectors that cross with no manhole in common, unless their levels show them apart."""
    ends, legs, fields = np.column_stack([segments.up, segments.down]), segments.legs, segments.fields
    start, end = legs.start, legs.end
    crossing, fractions = intersections(start, end)
    pairs = legs.stretch[crossing]
    apart = ~(ends[pairs[:, 0], :, None] == ends[pairs[:, 1], None, :]).any(axis=(1, 2))
    crossing, pairs, fractions = crossing[apart], pairs[apart], fractions[apart]
    up_m, down_m = fields["invert_up_m"][pairs], fields["invert_down_m"][pairs]
    invert_m = up_m + (down_m - up_m) * legs.along(crossing, fractions)
    clear = (invert_m > (invert_m + fields["diameter_mm"][pairs] / 1000)[:, ::-1]).any(axis=1)
    places = (start[crossing[:, 0]] + (end - start)[crossing[:, 0]] * fractions[:, :1])[~clear]
    pairs = pairs[~clear]
    for i in np.sort(np.unique(places.round(2), axis=0, return_index=True)[1]).tolist():
        line, other = segments.feature[pairs[i]]
        message = _(
            "It crosses feature {number} with no manhole, and the two were not joined. "
            "Check that one passes under the other, or end one of them there.",
            number=int(lines.numbers[other]),
        )
        log.findings.append(lines.finding(line, "lines_cross", "warning", message, places[i]))
