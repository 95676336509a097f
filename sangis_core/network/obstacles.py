"""Tie crossings and low houses to the stretches that they hold down."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.findings import Assumption
from sangis_core.i18n import _
from sangis_core.network.demand import SERVICE_REACH_M, serving_stretch
from sangis_core.network.model import Ground, Network, Obstacle
from sangis_core.network.nearby import Near, intersections
from sangis_core.project import GravitySettings
from sangis_core.survey import Features, Log, Survey

_CROSSING_REACH_M = 5.0
_GROUND_POINT = "TN"
_END_M = 0.01


def house_crown_m(sill_m: float, distance_m: float, drain_depth_m: float, drain_slope: float) -> float:
    """Return the highest crown that a house can drain into: z = sill − depth − slope · distance.

    >>> round(house_crown_m(100.0, 10.0, 0.5, 0.02), 3)
    99.3
    """
    return sill_m - drain_depth_m - drain_slope * distance_m


def add_obstacles(network: Network, survey: Survey, rules: GravitySettings, log: Log) -> Network:
    """Return the network with its obstacles, and the defaults that they rest on."""
    found, assumptions, usual = list(_at_manholes(network, rules)), [], GravitySettings()
    if survey.houses:
        found += _houses(network, survey.houses, rules, log)
    drain = rules.house_drain_depth_m, rules.house_drain_slope
    if found and drain == (usual.house_drain_depth_m, usual.house_drain_slope):
        message = _(
            "A house's drain starts {depth:g} m below its sill and falls {slope:g} m/m, the defaults.",
            depth=drain[0],
            slope=drain[1],
        )
        assumptions.append(Assumption("", "gravity.house_drain_depth_m", message))
    if crossings := survey.crossings:
        feature, stretch, at_m = _meetings(network, crossings, log)
        is_ground = np.array(
            [kind.upper() == _GROUND_POINT for kind in crossings.fields["kind"][feature]], bool
        )
        level_m = crossings.fields["top_m"][feature]
        network = _with_ground(network, stretch[is_ground], at_m[is_ground], level_m[is_ground])
        feature, stretch, at_m = feature[~is_ground], stretch[~is_ground], at_m[~is_ground]
        found += _crossings(crossings, feature, stretch, at_m, rules, log)
        defaulted = np.isnan(crossings.fields["clearance_m"][feature]).any()
        if defaulted and rules.crossing_clearance_m == usual.crossing_clearance_m:
            message = _(
                "A clearance of {value:g} m at crossings, the default.", value=usual.crossing_clearance_m
            )
            assumptions.append(Assumption("", "gravity.crossing_clearance_m", message))
    found.sort(key=lambda obstacle: (obstacle.stretch, obstacle.at_m, obstacle.crown_max_m))
    return replace(network, obstacles=tuple(found), assumptions=(*network.assumptions, *assumptions))


def _name(features: Features, feature: int) -> str:
    return features.fields["id"][feature] or features.describe(feature)


def _at_manholes(network: Network, rules: GravitySettings) -> Iterator[Obstacle]:
    """A house at a manhole holds down the pipe that leaves it, or at an outlet those that arrive."""
    sill_m = network.nodes.fields["sill_m"]
    for node in np.flatnonzero(~np.isnan(sill_m)).tolist():
        crown_m = house_crown_m(float(sill_m[node]), 0, rules.house_drain_depth_m, rules.house_drain_slope)
        name = _("the house at manhole {name}", name=network.nodes.name[node])
        if (stretch := int(network.leaving[node])) >= 0:
            yield Obstacle("house", name, stretch, 0.0, crown_m)
        elif len(arriving := np.flatnonzero(network.down == node)):
            yield Obstacle("house", name, int(arriving[0]), float(network.length_m[arriving[0]]), crown_m)
        else:
            yield Obstacle("house", name, int(np.flatnonzero(network.up == node)[0]), 0.0, crown_m)


def _houses(network: Network, houses: Features, rules: GravitySettings, log: Log) -> Iterator[Obstacle]:
    sill_m, owner = houses.fields["sill_m"], houses.owner
    if np.isnan(sill_m).all():
        log.problems.append(
            houses.problem(0, _("no house has a level. Give it in the field sill_m or soleira."))
        )
        return
    near = serving_stretch(network, houses.xy)
    if (on_pipe := houses.fields.get("on_pipe")) is not None:  # these hold their own pipe, even at its end
        exact = network.legs.nearest(houses.xy)
        near = Near(*(np.where(on_pipe[owner], *pair) for pair in zip(exact, near, strict=True)))
    closest = np.lexsort([near.distance_m, owner])[houses.offsets[:-1]]
    for house, (stretch, fraction, distance_m) in enumerate(
        zip(*(v[closest].tolist() for v in near[1:]), strict=True)
    ):
        if np.isnan(sill_m[house]):
            log.findings.append(
                houses.finding(house, "house_unused", "warning", _("It has no level and was left out."))
            )
        elif distance_m > SERVICE_REACH_M:
            message = _("No collector passes within {reach:g} m, so it was left out.", reach=SERVICE_REACH_M)
            log.findings.append(houses.finding(house, "house_unused", "warning", message))
        else:
            crown_m = house_crown_m(
                float(sill_m[house]), distance_m, rules.house_drain_depth_m, rules.house_drain_slope
            )
            yield Obstacle(
                "house", _name(houses, house), stretch, fraction * float(network.length_m[stretch]), crown_m
            )


def _meetings(network: Network, crossings: Features, log: Log) -> tuple[Ints, Ints, Floats]:
    """Return crossing, stretch and distance along it. A point meets one stretch; a line, all across it."""
    legs, owner = network.legs, crossings.owner
    found: list[tuple[Ints, Ints, Floats]] = [(np.empty(0, int), np.empty(0, int), np.empty(0))]
    if len(points := np.flatnonzero(np.diff(crossings.offsets) == 1)):
        near = legs.nearest(crossings.ends[points, 0])
        close = near.distance_m <= _CROSSING_REACH_M
        found.append((points[close], near.segment[close], near.fraction[close]))
    if len(steps := np.flatnonzero(np.diff(owner) == 0)):
        both = (
            np.concatenate([legs.start, crossings.xy[steps]]),
            np.concatenate([legs.end, crossings.xy[steps + 1]]),
        )
        pairs, fractions = intersections(*both)
        mixed = (pairs[:, 0] < len(legs.up)) & (pairs[:, 1] >= len(legs.up))
        leg, step = pairs[mixed, 0], steps[pairs[mixed, 1] - len(legs.up)]
        found.append((owner[step], legs.stretch[leg], legs.along(leg, fractions[mixed, 0].clip(0, 1))))
    feature, stretch, fraction = (np.concatenate(part) for part in zip(*found, strict=True))
    message = _(
        "It meets no collector and was left out. A point must be within {reach:g} m of one.",
        reach=_CROSSING_REACH_M,
    )
    for missed in np.setdiff1d(np.arange(len(crossings)), feature).tolist():
        log.findings.append(
            crossings.finding(missed, "crossing_unused", "warning" if missed in points else "note", message)
        )
    once = np.unique(np.column_stack([feature, stretch, fraction.round(6)]), axis=0, return_index=True)[1]
    return feature[once], stretch[once], (fraction * network.length_m[stretch])[once]


def _crossings(
    crossings: Features, feature: Ints, stretch: Ints, at_m: Floats, rules: GravitySettings, log: Log
) -> Iterator[Obstacle]:
    """With no top level, the pipe can only pass under."""
    top_m, bottom_m = np.nan_to_num(crossings.fields["top_m"], nan=np.inf), crossings.fields["bottom_m"]
    clearance_m = np.nan_to_num(crossings.fields["clearance_m"], nan=rules.crossing_clearance_m)
    message = _("a crossing needs a bottom level, below its top. Fill in bottom_m and top_m.")
    log.problems += [
        crossings.problem(i, message) for i in np.unique(feature).tolist() if not bottom_m[i] <= top_m[i]
    ]
    for i, pipe, at in zip(feature.tolist(), stretch.tolist(), at_m.tolist(), strict=True):
        levels_m = float(bottom_m[i] - clearance_m[i]), float(top_m[i] + clearance_m[i])
        yield Obstacle("crossing", _name(crossings, i), pipe, at, *levels_m)


def _with_ground(network: Network, stretch: Ints, at_m: Floats, level_m: Floats) -> Network:
    """Add QEsg's ground points to the ground along the pipes."""
    inside = (at_m > _END_M) & (at_m < network.length_m[stretch] - _END_M) & ~np.isnan(level_m)
    if not inside.any():
        return network
    stretch = np.concatenate([network.ground.stretch, stretch[inside]])
    at_m = np.concatenate([network.ground.at_m, at_m[inside]])
    level_m = np.concatenate([network.ground.level_m, level_m[inside]])
    order = np.lexsort([at_m, stretch])
    return replace(network, ground=Ground(stretch[order], at_m[order], level_m[order]))
