"""Steep ground: a pipe held to the greatest velocity starts far down, unless more manholes share the fall."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from sangis_core.arrays import Flags, Floats
from sangis_core.findings import Finding
from sangis_core.gravity.problem import least_cover_m
from sangis_core.gravity.stretches import Stretches
from sangis_core.i18n import _
from sangis_core.network import Network
from sangis_core.project import GravitySettings

_LEAST_SPACING_M = 10.0
"""Closer manholes make a stairway, which is a structure of its own."""
_BREAK_M = 1.0
"""Ground this far off the straight line has a break of slope, which is the place for the manhole."""
_STEEP = 0.05
_SLACK_M = 0.01


def is_steep(network: Network) -> Flags:
    """Return the new stretches down steep ground whose levels are left to be sized."""
    fields, ground_m = network.fields, network.nodes.ground_m
    free = np.isnan([fields[name] for name in ("invert_up_m", "invert_down_m", "slope")]).all(axis=0)
    fall_m = ground_m[network.up] - ground_m[network.down]
    return free & ~(fields["existing"] | fields["as_built"]) & (fall_m > _STEEP * network.length_m)


class _Slopes:
    """How far below its place the steepness of the ground has put each pipe."""

    def __init__(self, network: Network, sheet: Stretches, rules: GravitySettings) -> None:
        shallowest_m = least_cover_m(network, rules) + (sheet.bore_mm + sheet.wall_mm) / 1000
        self.excess_m = sheet.depth_up_m - shallowest_m
        self.limit_m = np.clip(
            rules.max_depth_m - shallowest_m, min(rules.drop_pipe_m, rules.max_drop_m), rules.max_drop_m
        )
        inlet_m = np.full(len(sheet) + 1, np.inf)
        np.fmin.at(inlet_m, network.following, sheet.invert_down_m)
        self.drop_m = np.minimum(self.excess_m, inlet_m[:-1] - sheet.invert_up_m)
        fall_m = sheet.ground_up_m - sheet.ground_down_m
        free = is_steep(network) & (sheet.governed_by != "crossing") & (sheet.governed_by != "house")
        self.drops: Flags = free & (self.drop_m > self.limit_m + _SLACK_M) & (fall_m > self.drop_m)
        under_brow_m = sheet.greatest_depth_m - np.maximum(sheet.depth_up_m, sheet.depth_down_m)
        self.brows: Flags = free & (sheet.slope > _STEEP) & (under_brow_m > self.limit_m)
        self.brows &= sheet.greatest_depth_m > rules.max_depth_m


def manholes_wanted(network: Network, sheet: Stretches, rules: GravitySettings) -> Floats:
    """Return the points at which a manhole would spare a deep drop, or a deep trench under a brow."""
    slopes = _Slopes(network, sheet, rules)
    points: list[Floats] = [np.empty((0, 2))]
    for i in np.flatnonzero(slopes.drops | slopes.brows).tolist():
        length_m = float(sheet.length_m[i])
        at_m, level_m = network.ground.along(i)
        off_m = np.abs(
            level_m - np.interp(at_m, [0, length_m], [sheet.ground_up_m[i], sheet.ground_down_m[i]])
        )
        off_m[np.minimum(at_m, length_m - at_m) < _LEAST_SPACING_M] = 0
        if off_m.max(initial=0) > _BREAK_M:
            fractions = at_m[[off_m.argmax()]] / length_m
        elif slopes.drops[i]:
            parts = min(ceil(slopes.excess_m[i] / slopes.limit_m[i]), int(length_m / _LEAST_SPACING_M + 1e-9))
            fractions = np.arange(1, parts) / max(parts, 1)
        else:
            continue
        points.append(network.point_on(i, fractions))
    return np.concatenate(points)


def steep_findings(network: Network, sheet: Stretches, rules: GravitySettings) -> Iterator[Finding]:
    """Report the drops that added manholes could not bring within the limit."""
    slopes = _Slopes(network, sheet, rules)
    for i in np.flatnonzero(slopes.drops & (slopes.drop_m > rules.max_drop_m + _SLACK_M)).tolist():
        drop_m, (x, y) = float(slopes.drop_m[i]), network.point_on(i, 0).tolist()
        message = _(
            "On this steep ground it starts with a drop of {value:.2f} m, over {limit:.2f} m. "
            "Design a stepped chute, or a pipe that stands a higher velocity.",
            value=drop_m,
            limit=rules.max_drop_m,
        )
        yield Finding("drop_high", "warning", sheet.id[i], message, drop_m, rules.max_drop_m, x=x, y=y)
