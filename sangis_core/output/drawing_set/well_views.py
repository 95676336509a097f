"""A wet well in plan and in section, or a borehole. Only what the design sized is dimensioned."""

import numpy as np

from sangis_core.i18n import _, number
from sangis_core.output.drawing import Box, pens
from sangis_core.output.drawing_set.model import Panel
from sangis_core.output.drawing_set.sketch import Sketch, scale_for
from sangis_core.station import Borehole, Station, WetWell

_WALL_MM, _STUB_MM = 4.0, 16.0
"""On paper, as the design sizes neither the walls nor the pipes' lengths."""
_AROUND_MM = 110.0, 45.0
"""The width and the height that dimensions, levels and titles add to a view."""
_LARGEST_MM = 260.0, 440.0


def well_views(station: Station, well: WetWell, room: Box) -> list[Panel]:
    length_m, width_m = well.diameter_m or well.length_m or 0.0, well.diameter_m or well.width_m or 0.0
    top_m = max(well.inlet_invert_m + 0.5, -np.inf if station.ground_m is None else station.ground_m)
    fitting = np.minimum(np.array([room.width, room.height]) - _AROUND_MM, _LARGEST_MM).tolist()
    scale = scale_for((length_m, max(top_m - well.floor_m, width_m)), fitting, 10)
    pumps_m = _pump_places(station, length_m)
    return [
        _section(Sketch(scale), station, well, length_m / 2, top_m, pumps_m),
        _plan(Sketch(scale), well, length_m / 2, width_m / 2, pumps_m),
    ]


def _pump_places(station: Station, length_m: float) -> list[tuple[float, float]]:
    """Return the middle and the half width of each pump, spread evenly as a sketch."""
    count = station.pumps.duty + station.pumps.standby
    step_m = length_m / (count + 1)
    return [(step_m * (place + 1) - length_m / 2, 0.25 * step_m) for place in range(count)]


def _plan(
    sketch: Sketch, well: WetWell, half_x: float, half_y: float, pumps_m: list[tuple[float, float]]
) -> Panel:
    mm = sketch.m_per_mm
    wall, stub = _WALL_MM * mm, _STUB_MM * mm
    for pen, beyond in ((pens.OUTLINE, 0.0), (pens.SKETCH, wall)):
        if well.diameter_m:
            sketch.circle(pen, 0, 0, half_x + beyond)
        else:
            sketch.box(pen, -half_x - beyond, -half_y - beyond, half_x + beyond, half_y + beyond)
    for x, radius in pumps_m:
        sketch.circle(pens.SKETCH, x, 0, radius)
        sketch.line(pens.PIPING, [(x, radius), (x, half_y + wall + stub / 2)])
    sketch.text(0, half_y + wall + stub / 2, _("To the manifold"), dy_mm=2.5)
    sketch.line(pens.PIPING, [(-half_x - wall - stub, 0), (-half_x, 0)])
    sketch.text(-half_x - wall - stub, 0, _("Inlet"), 0, 2.5)
    for side in (-1, 1):
        near = side * (half_x + wall + stub + 3 * mm)
        sketch.line(pens.OUTLINE, [(near, 0), (near + side * 5 * mm, 0), (near + side * 5 * mm, 4 * mm)])
        sketch.text(near + side * 5 * mm, 0, "A", dy_mm=6.5)
    if well.diameter_m:
        sketch.across([-half_x, half_x], 0, -half_y / mm - 12, [f"Ø {number(well.diameter_m)}"])
    else:
        sketch.across([-half_x, half_x], -half_y, -12)
        sketch.upright([-half_y, half_y], half_x, _WALL_MM + 6)
    return sketch.panel(_("Wet well: plan"))


def _section(
    sketch: Sketch,
    station: Station,
    well: WetWell,
    half: float,
    top_m: float,
    pumps_m: list[tuple[float, float]],
) -> Panel:
    mm, floor_m = sketch.m_per_mm, well.floor_m
    wall, stub = _WALL_MM * mm, _STUB_MM * mm
    for pen, beyond in ((pens.OUTLINE, 0.0), (pens.SKETCH, wall)):
        side, under_m = half + beyond, floor_m - beyond
        sketch.line(pen, [(-side, top_m), (-side, under_m), (side, under_m), (side, top_m)])
    water = [(well.level_min_m, _("Lowest water level")), (well.level_max_m, _("Highest water level"))]
    for level_m, _name in water:
        sketch.line(pens.LEVEL, [(-half, level_m), (half, level_m)])
    for x, radius in pumps_m:
        body_m = floor_m + 0.85 * well.submergence_m
        sketch.box(pens.SKETCH, x - radius, floor_m + 0.1 * well.submergence_m, x + radius, body_m)
        sketch.line(pens.PIPING, [(x, body_m), (x, top_m + stub / 3)])
    sketch.text(0, top_m + stub / 3, _("To the manifold"), dy_mm=2.5)
    sketch.line(pens.PIPING, [(-half - wall - stub / 2, well.inlet_invert_m), (-half, well.inlet_invert_m)])
    levels = [(floor_m, _("Floor")), *water, (well.inlet_invert_m, _("Inlet invert"))]
    if station.ground_m is not None:
        levels.append((station.ground_m, _("Ground")))
        for side in (-1, 1):
            sketch.line(
                pens.GROUND, [(side * (half + wall + reach), station.ground_m) for reach in (0, stub / 2)]
            )
    heights = sorted({round(level_m, 3) for level_m, _name in levels})
    sketch.levels(levels, half, _WALL_MM + _STUB_MM / 2 + 2)
    sketch.upright(heights, -half - wall - stub / 2, -4)
    sketch.upright([heights[0], heights[-1]], -half - wall - stub / 2 - 14 * mm, -3)
    sketch.across(
        [-half, half], floor_m, -_WALL_MM - 6, [f"{'Ø ' if well.diameter_m else ''}{number(2 * half)}"]
    )
    return sketch.panel(_("Wet well: section A-A"))


def borehole_view(station: Station, borehole: Borehole, room: Box) -> Panel:
    ground_m = station.ground_m or 0.0
    sketch = Sketch(scale_for((0, 1.1 * borehole.pump_depth_m), (1, min(room.height - _AROUND_MM[1], 250))))
    mm, pump_m = sketch.m_per_mm, ground_m - borehole.pump_depth_m
    half = 7 * mm
    sketch.line(
        pens.SKETCH,
        [(-half, ground_m), (-half, pump_m - 16 * mm), (half, pump_m - 16 * mm), (half, ground_m)],
    )
    sketch.box(pens.SKETCH, -half / 2, pump_m - 10 * mm, half / 2, pump_m)
    sketch.line(pens.PIPING, [(0, pump_m), (0, ground_m + 5 * mm), (20 * mm, ground_m + 5 * mm)])
    sketch.line(pens.GROUND, [(-2 * half, ground_m), (2 * half, ground_m)])
    water = [(borehole.level_min_m, _("Dynamic level"))]
    water += [] if borehole.static_level_m is None else [(borehole.level_max_m, _("Static level"))]
    for level_m, _name in water:
        sketch.line(pens.LEVEL, [(-half, level_m), (half, level_m)])
    levels = [(pump_m, _("Pump")), *water, (ground_m, _("Ground"))]
    sketch.levels(levels, half)
    sketch.upright(sorted({level_m for level_m, _name in levels}), -2 * half, -4)
    return sketch.panel(_("Borehole: section"), [_("Only the heights are to scale.")])
