"""The plan to build from: every stretch and manhole with its figures."""

from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.gravity import Sewers
from sangis_core.hydraulics.constants import ESTACA_M
from sangis_core.i18n import _, number
from sangis_core.output.drawing import (
    BLOCK_MM,
    NAME_MM,
    Item,
    Labels,
    Pen,
    Plan,
    box,
    fitted,
    legend_items,
    north_arrow,
    pens,
    round_step,
    scale_bar,
    strokes,
    title_block,
)
from sangis_core.output.layer_rows import POINT_LABELS, fixtures, place_on_main
from sangis_core.output.profiles import estaca_text, manhole_name, pipe_text, step_text
from sangis_core.station import Station


class Flag(NamedTuple):
    """A label that needs a leader to the point that it names."""

    pen: Pen
    point: list[float]
    lines: list[str]


_LABEL_MM = 2.3
_REACHES_MM = (4, 8, 13, 19, 26, 34, 44, 56, 70)
_MARGIN_MM, _LEAST_WIDTH_MM, _GRID_MM = 75.0, 300.0, 100.0


def plan_sheet(plan: Plan, points: Floats) -> tuple[list[Item], Floats, int]:
    """Return a plan's items, the corners of its border, and how many labels found no room."""
    xy = plan.paper(points)
    low, high = xy.min(axis=0) - _MARGIN_MM, xy.max(axis=0) + _MARGIN_MM
    wider = max(_LEAST_WIDTH_MM - (high - low)[0], 0) / 2
    left, bottom, right, top = low[0] - wider, low[1], high[0] + wider, high[1]
    labels = Labels(_LABEL_MM, (left, bottom, right, top))
    drawn, keys = plan.drawn()
    missed = _label(plan, labels)

    key_items, keys_mm = legend_items(keys, left, right - 100, bottom - 8)
    corners = np.array([(left - 8, bottom - 12 - max(keys_mm, 10) - BLOCK_MM), (right + 5, top + 5)])
    block = corners[1, 0] - _LEAST_WIDTH_MM, corners[0, 1], corners[1, 0]
    items = [
        *plan.grid((left, bottom, right, top), max(_GRID_MM, (high - low).max() / 50)),
        *drawn,
        *labels.items,
        *key_items,
        *scale_bar(right - 90, bottom - 16, round_step(30 / plan.mm_per_m), plan.mm_per_m),
        *north_arrow(right - 3, bottom - 18),
        box(pens.FRAME, *corners.ravel()),
        *title_block(plan.system, block, (_("Plan"), plan.crs_name), f"1:{1000 / plan.mm_per_m:.0f}", "1/1"),
    ]
    return items, corners, missed


def _label(plan: Plan, labels: Labels) -> int:
    """Place all labels, those along the pipes first as they have the least choice."""
    system, detailed = plan.system, bool(plan.symbol_scale)
    plan.reserve(labels, sewers_too=detailed)
    flags = []
    for name in system.mains:
        flags += _main(plan, system.stations[name], labels) + _estacas(plan, system.stations[name], labels)
    if system.sewers and detailed:
        crowded = _stretches(plan, system.sewers, labels)
        flags += _manholes(plan, system.sewers) + crowded
    return sum(not labels.flag(pen, point, lines, _REACHES_MM) for pen, point, lines in flags)


def _stretches(plan: Plan, sewers: Sewers, labels: Labels) -> list[Flag]:
    sheet, crowded = sewers.stretches, []
    for i, (start, end) in enumerate(zip(*(xy.tolist() for xy in plan.ends(sewers)), strict=True)):
        name, length = fitted(sheet.id[i], NAME_MM), f"L={number(sheet.length_m[i])} m"
        pipe = pipe_text(sheet.material[i], sheet.diameter_mm[i])
        slope = f"i={number(sheet.slope[i], 5)}"
        wide, narrow = [f"{name}  {length}", f"{pipe}  {slope}"], [name, length, pipe, slope]
        if not any(labels.along(pens.STRETCH_LABEL, start, end, lines) for lines in (wide, narrow)):
            crowded.append(Flag(pens.STRETCH_LABEL, np.mean([start, end], axis=0).tolist(), wide))
    return crowded


def _manholes(plan: Plan, sewers: Sewers) -> list[Flag]:
    manholes, sheet, network = sewers.manholes, sewers.stretches, sewers.network
    flags = [
        Flag(
            pens.MANHOLE_LABEL,
            point,
            [
                manhole_name(manholes.kind[i], manholes.id[i]),
                _("GL {level:.3f}", level=manholes.ground_m[i]),
                _("IL {level:.3f}", level=manholes.invert_m[i]),
                f"h {number(manholes.depth_m[i], 3)}",
            ],
        )
        for i, point in enumerate(plan.paper(network.nodes.xy).tolist())
    ]
    for stretch in np.flatnonzero(sheet.drop_pipe).tolist():
        flags[network.down[stretch]].lines.append(
            f"{step_text(sheet, stretch)} ({fitted(sheet.id[stretch], NAME_MM)})"
        )
    return flags


def _main(plan: Plan, station: Station, labels: Labels) -> list[Flag]:
    """Draw a main's devices, and return the flags of its station, its devices and its pipes."""
    pumps, name = station.pumps, fitted(station.name, NAME_MM)
    duty = _("Q = {flow:.2f} L/s", flow=pumps.flow_ls), _("Total head {head:.2f} m", head=pumps.total_head_m)
    named = [(pens.MAIN_LABEL, 0.0, [name, *duty])]
    for kind, at_m in fixtures(station, plan.system.transients.get(station.name)):
        place = place_on_main(station, np.array([at_m]))
        labels.items.append(plan.symbols(pens.PLAN_DEVICE, kind, place))
        labels.avoid_points(plan.paper(place) + np.array([0, pens.SYMBOLS[kind][:, 1].mean()]), 2.0)
        named.append((pens.PLAN_DEVICE, at_m, [_(POINT_LABELS[kind]), estaca_text(at_m)]))
    for reach in station.force_main.reaches:
        lines = [
            _("{name}: force main", name=name),
            f"{pipe_text(reach.material, reach.diameter_mm)}  L={number(reach.length_m)} m",
        ]
        named.append((pens.MAIN_LABEL, (reach.start_m + reach.end_m) / 2, lines))
    points = plan.paper(place_on_main(station, np.array([at_m for _pen, at_m, _lines in named])))
    return [
        Flag(pen, point, lines) for (pen, _at_m, lines), point in zip(named, points.tolist(), strict=True)
    ]


def _estacas(plan: Plan, station: Station, labels: Labels) -> list[Flag]:
    """Tick every estaca of a main, and return a flag for every fifth."""
    at_m = np.arange(ESTACA_M, station.force_main.length_m, ESTACA_M)
    before, places, after = (plan.paper(place_on_main(station, at_m + off_m)) for off_m in (-0.01, 0, 0.01))
    across = (
        0.8 * (after - before)[:, ::-1] * [-1, 1] / np.maximum(np.hypot(*(after - before).T), 1e-12)[:, None]
    )
    labels.items.append(strokes(pens.MAIN_LABEL, np.stack([places - across, places + across], axis=1)))
    fifths = zip(at_m[4::5].tolist(), places[4::5].tolist(), strict=True)
    return [Flag(pens.MAIN_LABEL, place, [estaca_text(distance_m)]) for distance_m, place in fifths]
