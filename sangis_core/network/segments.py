"""Cut the edges into stretches no longer than the spacing of manholes, each with its fields."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Flags, Floats, Ints, expand, offsets_of
from sangis_core.i18n import _
from sangis_core.network.bends import Bends, Legs, legs_of
from sangis_core.network.edges import Edges
from sangis_core.network.given_levels import with_slopes
from sangis_core.network.nearby import nearest
from sangis_core.survey import Features, Log, limits

_SAME_LENGTH_M, _SAME_LENGTH_SHARE = 1.0, 0.02


@dataclass(frozen=True)
class Segments:
    """The drawn lines from manhole to manhole, in an order that depends on their coordinates alone."""

    xy: Floats
    up: Ints
    down: Ints
    length_m: Floats
    feature: Ints
    fields: dict[str, NDArray[Any]]
    added_between: Ints
    """The last nodes were added. These are the two drawn nodes that each lies between."""
    bends: Bends = field(default_factory=Bends)

    @property
    def legs(self) -> Legs:
        return legs_of(self.xy, self.up, self.down, self.bends)


def cut(
    edges: Edges,
    lines: Features,
    *,
    turned: Flags,
    bent: Flags,
    max_spacing_m: float,
    added: Floats,
    log: Log,
) -> Segments:
    """Put a manhole at the end of every edge that is not ``bent``.

    New pipes get more: at equal steps where they run too far without one, and at the points ``added``.
    """
    step_m = _lengths(edges, lines, log)
    lines = with_slopes(lines, np.bincount(edges.feature, step_m, len(lines)).astype(float), turned, log)
    pipes, length_m, bends = _pipes(edges, bent, step_m)
    used = np.flatnonzero(pipes.count(pipes.up) + pipes.count(pipes.down))
    used = used[np.lexsort(edges.xy[used].T[::-1])]
    place = np.empty(len(edges.xy), int)
    place[used] = np.arange(len(used))
    pipes = Edges(edges.xy[used], place[pipes.up], place[pipes.down], pipes.feature)
    cuts, at = _cuts(pipes, lines, length_m / max_spacing_m, added)

    xy, between = pipes.xy, np.column_stack([pipes.up[cuts], pipes.down[cuts]])
    added_xy = xy[between[:, 0]] + (xy[between[:, 1]] - xy[between[:, 0]]) * at[:, None]
    # New nodes are numbered by place too, so that the order of the features changes nothing.
    by_place = np.lexsort([at, between[:, 1], between[:, 0]])
    counts = np.bincount(cuts, minlength=len(length_m))
    whole, before = expand(counts + 1)[0], np.arange(len(cuts)) + cuts
    up, down, first, last = pipes.up[whole], pipes.down[whole], np.zeros(len(whole)), np.ones(len(whole))
    down[before] = up[before + 1] = len(xy) + np.argsort(by_place)
    last[before] = first[before + 1] = at
    feature, length_m = pipes.feature[whole], length_m[whole] * (last - first)
    fields = _share_fields(lines, feature, length_m)

    order = np.lexsort([length_m, down, up])
    return Segments(
        xy=np.concatenate([xy, added_xy[by_place]]),
        up=up[order],
        down=down[order],
        length_m=length_m[order],
        feature=feature[order],
        fields={name: values[order] for name, values in fields.items()},
        added_between=between[by_place],
        bends=bends.renumbered(np.argsort(order)[offsets_of(counts + 1)[:-1]]) if bends else bends,
    )


def _pipes(edges: Edges, bent: Flags, step_m: Floats) -> tuple[Edges, Floats, Bends]:
    """Join the edges across their bends. Return the pipes, their lengths and the bends."""
    if not bent.any():
        return edges, step_m, Bends()
    starts = ~np.append(False, bent[:-1])
    pipe = np.cumsum(starts) - 1
    length_m = np.bincount(pipe, step_m).astype(float)
    fraction = (np.cumsum(step_m) - (np.cumsum(length_m) - length_m)[pipe]) / length_m[pipe]
    pipes = Edges(edges.xy, edges.up[starts], edges.down[~bent], edges.feature[starts])
    return pipes, length_m, Bends(pipe[bent], fraction[bent], edges.xy[edges.down[bent]])


def _cuts(pipes: Edges, lines: Features, spans: Floats, added: Floats) -> tuple[Ints, Floats]:
    """Return the pipe and the fraction of each manhole to add, in order. ``spans`` is length over spacing."""
    new = ~(lines.fields["existing"] | lines.fields["as_built"])[pipes.feature]
    parts = np.where(new, np.maximum(np.ceil(spans - 1e-6), 1), 1).astype(int)
    limits.hold(lines.source, parts.sum(), limits.STRETCHES)
    pipe, step = expand(parts - 1)
    fraction = (step + 1) / parts[pipe]
    if len(added):
        among = np.flatnonzero(new)
        near = nearest(added, pipes.xy[pipes.up[among]], pipes.xy[pipes.down[among]])
        pipe, fraction = np.append(pipe, among[near.segment]), np.append(fraction, near.fraction)
    order = np.lexsort([fraction, pipe])
    return pipe[order], fraction[order]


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


def _share_fields(lines: Features, feature: Ints, length_m: Floats) -> dict[str, NDArray[Any]]:
    """Give each piece its line's values. What belongs to an end of the line goes to that piece alone."""
    fields = {name: values[feature] for name, values in lines.fields.items()}
    first, last = np.diff(feature, prepend=-1) != 0, np.diff(feature, append=-1) != 0
    fields["dry_head"] &= first
    for name in ("point_initial_ls", "point_final_ls", "depth_up_m"):
        fields[name] = np.where(first, fields[name], np.nan)
    fields["depth_down_m"] = np.where(last, fields["depth_down_m"], np.nan)

    top, bottom = fields["invert_up_m"], fields["invert_down_m"]
    total_m = np.bincount(feature, length_m, len(lines))
    end_m = np.cumsum(length_m) - (np.cumsum(total_m) - total_m)[feature]
    slope = (top - bottom) / total_m[feature]
    fields["invert_up_m"] = np.where(first, top, top - slope * (end_m - length_m))
    fields["invert_down_m"] = np.where(last, bottom, top - slope * end_m)
    return fields
