"""The whole plan at the scale of its sheets, lettered once so that every label lies whole on one of them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Floats, Ints, expand
from sangis_core.i18n import _
from sangis_core.network import Network
from sangis_core.output.drawing import (
    TEXT_MM,
    Box,
    Item,
    Key,
    Labels,
    Lines,
    Paper,
    Plan,
    Stroke,
    Text,
    mapped_points,
    pens,
)
from sangis_core.output.drawing_set.frame import room_of
from sangis_core.output.drawing_set.lettering import Lettering
from sangis_core.output.drawing_set.scenery import Scenery
from sangis_core.output.drawing_set.tiling import borders, owners, tiles
from sangis_core.system import System

_GRID_NAMES_MM, _OVERLAP_MM = 2.0, 24.0
"""Outside the map for its coordinates; and inside it, beyond the match lines, for labels."""
_SAMPLE_MM = 12.0
_FINE, _USUAL = 1000, 2000
_SHORT_M = 45.0
"""At 1:2000 a shorter stretch has no room for its figures along it."""
_VERY_SHORT_M = 28.0
"""Nor has a shorter one room for them in the table of a profile."""
_MATCH_MM = 2.8


class Tile(NamedTuple):
    core: Box
    """The part of the plan that this sheet answers for."""
    window: Box
    """The part that it shows."""


@dataclass(frozen=True)
class SitePlan:
    plan: Plan
    tiles: list[Tile]
    lines: list[Item]
    labels: Labels
    lettering: Lettering
    keys: list[Key]

    def owners(self, xy: Floats) -> Ints:
        return owners(xy, [tile.core for tile in self.tiles])


def map_frame(paper: Paper) -> Box:
    room = room_of(paper)
    return room._replace(left=room.left + _GRID_NAMES_MM, bottom=room.bottom + _GRID_NAMES_MM)


def plan_scale(system: System, paper: Paper) -> int:
    """Return the scale asked for; else 1:1000 for one sheet's worth or for short stretches; else 1:2000."""
    if asked := system.settings.drawing.plan_scale:
        return asked
    if not system.sewers:
        return _USUAL
    network = system.sewers.network
    return _FINE if _is_small(network, paper) or np.median(network.length_m) < _SHORT_M else _USUAL


def profile_scale(system: System, paper: Paper) -> int:
    """Return 1:2000, which saves most sheets, unless the town is small or its stretches very short."""
    if system.settings.drawing.horizontal_scale or not system.sewers:
        return system.settings.drawing.horizontal_scale or _USUAL
    return (
        _FINE
        if _is_small(system.sewers.network, paper)
        or np.median(system.sewers.network.length_m) < _VERY_SHORT_M
        else _USUAL
    )


def _is_small(network: Network, paper: Paper) -> bool:
    core = map_frame(paper).grown(-_OVERLAP_MM)
    return bool((np.ptp(network.nodes.xy, axis=0) * 1000 / _FINE <= (core.width, core.height)).all())


def divided(
    system: System, paper: Paper, scale: int, *, bare: bool = False, mains_too: bool = False
) -> tuple[Plan, list[Tile]]:
    """Return the plan and its sheets. Those need not cover the mains, which have plans of their own."""
    plan = Plan(system, mapped_points(system).min(axis=0).round(), 1000 / scale, 0.0 if bare else 1.0)
    if bare or not (system.sewers or mains_too):
        return plan, []
    mains = Lines.of([plan.paper(main.xy) for main in system.mains.values() if mains_too])
    start, end = (
        np.concatenate(pair) for pair in zip(plan.pipes.segments()[:2], mains.segments()[:2], strict=True)
    )
    counts = 2 * np.ceil(np.hypot(*(end - start).T) / _SAMPLE_MM / 2 + 1e-9).astype(int) + 1
    segment, place = expand(counts)
    points = start[segment] + (end - start)[segment] * (place / (counts[segment] - 1))[:, None]
    frame = map_frame(paper)
    inner, found = frame.grown(-_OVERLAP_MM), []
    with_mains = plan.paper(mapped_points(system))
    if (np.ptp(with_mains, axis=0) <= (inner.width, inner.height)).all():
        points = np.concatenate([points, with_mains])
    for core in tiles(points, inner.width, inner.height):
        left, bottom = (core.left + core.right - frame.width) / 2, (core.bottom + core.top - frame.height) / 2
        found.append(Tile(core, Box(left, bottom, left + frame.width, bottom + frame.height)))
    return plan, found


def site_plan(plan: Plan, sheets: list[Tile], scenery: Scenery, first_number: int) -> SitePlan:
    """Draw and letter the plan. ``first_number`` is that of its first sheet, for the match lines."""
    cores, windows = [tile.core for tile in sheets], [tile.window for tile in sheets]
    labels = Labels(TEXT_MM)
    anywhere = [*(window.grown(-0.5) for window in windows), labels.bounds]
    plan.reserve(labels, sewers_too=bool(plan.symbol_scale))
    edges = [(other, edge) for _one, other, edge in borders(cores)]
    matches: list[Item] = [
        Stroke(pens.MATCH, edge) for _other, edge in edges if tuple(edge[0]) < tuple(edge[1])
    ]
    for _other, edge in edges:
        labels.avoid_lines(edge[:1], edge[1:], 0.2)
    for other, edge in edges:
        look = Text(pens.MATCH, 0, 0, _("Sheet {number}", number=first_number + other), size_mm=_MATCH_MM)
        # Text reads upwards or to the right, so its upper side is the left of an edge that runs that way.
        side = -1 if tuple(edge[0]) < tuple(edge[1]) else 1
        labels.beside(look, edge, (2.4 * side, 6 * side, 10 * side), tries=15)

    lettering = Lettering(plan, labels, lambda xy: [anywhere[tile] for tile in owners(xy, cores).tolist()])
    lettering.start()
    seen = windows or [Box.around(plan.paper(main.xy)).grown(_OVERLAP_MM) for main in plan.mains.values()]
    scenery.name_streets(plan, seen, labels)
    lettering.finish()
    if seen:
        scenery.name_rest(plan, seen, labels)
    (under, ground_keys), (pipes, keys) = scenery.drawn(plan, seen), plan.drawn()
    houses, house_keys = plan.connections()
    keys += [
        *house_keys,
        *lettering.keys,
        *ground_keys,
        *([Key(_(pens.MATCH.label), pens.MATCH)] if matches else []),
    ]
    return SitePlan(
        plan, sheets, [*under, *houses, *matches, *pipes, *lettering.symbols], labels, lettering, keys
    )
