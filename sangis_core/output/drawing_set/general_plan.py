"""The whole system on one sheet: basins, stations, outfalls and the grid of the plans."""

from collections.abc import Iterator

import numpy as np

from sangis_core.gravity import Sewers
from sangis_core.i18n import N_, _
from sangis_core.output.drawing import (
    NAME_MM,
    Box,
    Item,
    Key,
    Labels,
    Paper,
    Pen,
    Plan,
    Stroke,
    Text,
    box,
    clipped,
    fitted,
    mapped_points,
    north_arrow,
    outfalls,
    pens,
    round_step,
    scale_bar,
)
from sangis_core.output.drawing_set.frame import explained, foot_of
from sangis_core.output.drawing_set.model import Panel, Placed, Sheet
from sangis_core.output.drawing_set.scenery import Scenery
from sangis_core.output.drawing_set.site_plan import Tile, map_frame

_SCALES = [int(step * 10**power) for power in range(2, 8) for step in (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7.5)]
_MARGIN_MM, _LABEL_MM = 14.0, 3.2
_REACHES_MM = 5, 9, 14, 20, 28, 38, 50
_ROOM_FOR_SYMBOLS_MM = 9.0
_MOST_TINT_MM = 7.0


def general_plan(site: Plan, tiles: list[Tile], scenery: Scenery, paper: Paper, first_number: int) -> Sheet:
    """``scenery`` is drawn only at a scale near that of the plans, since it grows with the area."""
    system, frame, foot = site.system, map_frame(paper), foot_of(paper)
    extent, room = Box.around(mapped_points(system)), frame.grown(-_MARGIN_MM)
    least = 1000 * max(extent.width / room.width, extent.height / room.height, 0.5)
    scale = next(scale for scale in _SCALES if scale >= least)
    mm_per_m = 1000 / scale
    usual_mm = float(np.median(system.sewers.network.length_m)) * mm_per_m if system.sewers else 0.0
    origin = np.reshape(extent, (2, 2)).mean(axis=0) - np.reshape(frame, (2, 2)).mean(axis=0) / mm_per_m
    plan = Plan(system, origin, mm_per_m, 0.7 if usual_mm >= _ROOM_FOR_SYMBOLS_MM else 0.0)

    labels, (pipes, keys) = Labels(_LABEL_MM * (1.3 if frame.width > 700 else 1), frame), plan.drawn()
    plan.reserve(labels, sewers_too=bool(plan.symbol_scale))
    named = [(pens.MAIN_LABEL, xy, fitted(name, NAME_MM)) for name, xy in plan.stations.items()]
    named += [(pens.PLAN_OUTFALL, xy, _("Outfall")) for xy in outfalls(system)]
    for pen, xy, name in named:
        labels.flag(pen, plan.paper(xy).tolist(), [name], _REACHES_MM)
    under: list[Item] = []
    if system.sewers:
        under += _basins(plan, system.sewers, labels, min(max(usual_mm / 2, 1.1), _MOST_TINT_MM))
        keys.append(Key(_("Basins, by tint"), Pen("", pens.BASIN_TINTS[0], fill=pens.BASIN_TINTS[0])))
    if plan.mm_per_m >= site.mm_per_m / 3:
        lines, ground_keys = scenery.drawn(plan, [frame])
        under += clipped((line for line in lines if line.pen is not pens.CONTOUR), frame)
        keys += [key for key in ground_keys if key.pen is not pens.CONTOUR]
        scenery.name_rest(plan, [frame], labels, masters_only=True)
    for number, tile in enumerate(tiles, first_number):
        core = Box(*plan.paper(np.reshape(site.on_map(tile.core), (2, 2))).ravel().tolist())
        under.append(box(pens.MATCH, *core))
        corner = [core.left, core.top]
        look = Text(
            pens.MATCH,
            0,
            0,
            _("Sheet {number}", number=number) if core.width > 45 else str(number),
            size_mm=4.4 if core.width > 45 else 2.8,
        )
        edge = np.array([corner, (core.right, core.top)])
        labels.beside(look, edge, [-4.0 - 5 * step for step in range(int(core.height / 5) + 1)], tries=9)
    if tiles:
        keys.append(Key(_("Limits of the plans' sheets"), pens.MATCH))

    items = [
        *plan.grid(frame, 100),
        *explained(foot, keys, [_("Coordinates: {crs}.", crs=plan.crs_name) if plan.crs_name else ""]),
        *scale_bar(foot.left + 14, foot.bottom + 0.5, round_step(40 / mm_per_m), mm_per_m),
        *north_arrow(foot.left + 3, foot.bottom - 1.5),
    ]
    title, panel = _("General plan"), Panel([*under, *pipes, *labels.items], frame)
    return Sheet(
        title, title, _("Basins, stations, outfalls and sheets"), f"1:{scale}", [Placed(panel, 0, 0)], items
    )


def _basins(plan: Plan, sewers: Sewers, labels: Labels, width_mm: float) -> Iterator[Stroke]:
    """Tint a band along each basin's pipes, and name it at the manhole nearest to its middle."""
    basins, network = sewers.stretches.basin, sewers.network
    beside = np.column_stack([basins, sewers.manholes.basin[network.up]])
    pairs, tints = np.unique(np.concatenate([beside, beside[:, ::-1]]), axis=0), dict[int, str]()
    for basin in np.unique(basins).tolist():
        # Basins that meet at a dry head take different tints, and the least used one otherwise.
        near, used = (
            {tints.get(other) for other in pairs[pairs[:, 0] == basin, 1].tolist()},
            list(tints.values()),
        )
        tints[basin] = min(pens.BASIN_TINTS, key=lambda tint: (tint in near, used.count(tint)))
        pipes = plan.pipes.take(np.flatnonzero(basins == basin))
        yield Stroke(
            Pen(N_("PLAN-BASINS"), tints[basin], round(width_mm, 1)),
            pipes.chained(),
        )
        middle = pipes.xy[np.hypot(*(pipes.xy - pipes.xy.mean(axis=0)).T).argmin()]
        labels.flag(pens.TITLE, middle.tolist(), [_("Basin {number}", number=basin)], _REACHES_MM)
