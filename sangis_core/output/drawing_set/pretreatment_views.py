"""The screens, the grit chamber and the flume in a line, in plan and in section."""

import math
from typing import NamedTuple

from sangis_core.i18n import _, number
from sangis_core.output.drawing import Box, pens
from sangis_core.output.drawing_set.model import Panel
from sangis_core.output.drawing_set.sketch import Sketch, scale_for
from sangis_core.station import CircularGrit, Flume, GritChannel, Pretreatment, Screen

_LINK_MM, _FLUME_MM, _FREE_MM = 30.0, 48.0, 14.0
"""On paper: between the units, along the flume, and above the water. The design sizes none of them."""
_AROUND_MM, _LONGEST_MM, _WIDEST_MM = 50.0, 420.0, 110.0


class _Unit(NamedTuple):
    part: Screen | GritChannel | CircularGrit
    start: float
    end: float
    width_m: float


def pretreatment_views(works: Pretreatment, room: Box) -> list[Panel]:
    parts: list[Screen | GritChannel | CircularGrit] = [
        screen for screen in works.screens if not screen.bypass
    ]
    parts += [works.grit] if works.grit else []
    sizes = [_size_m(part) for part in parts]
    along_mm = min(room.width - _AROUND_MM, _LONGEST_MM) - _LINK_MM * len(parts) - _FLUME_MM
    deepest_m = works.flume.head_max_m + (
        works.grit.depth_m + works.grit.deposit_depth_m if works.grit else 0
    )
    widest_m = max(works.flume.throat_cm / 50, deepest_m, *(width_m for _length_m, width_m in sizes))
    scale = scale_for(
        (sum(length_m for length_m, _width_m in sizes), widest_m), (max(along_mm, 40), _WIDEST_MM), 10
    )
    units, at = [], 0.0
    for part, (length_m, width_m) in zip(parts, sizes, strict=True):
        units.append(_Unit(part, at, at + length_m, width_m))
        at += length_m + _LINK_MM * scale / 1000
    views = [_plan(Sketch(scale), units, works.flume, at), _section(Sketch(scale), units, works, at)]
    for screen in (screen for screen in works.screens if screen.bypass):
        _screen_plan(sketch := Sketch(scale), _Unit(screen, 0, *_size_m(screen)), screen)
        sketch.across([0, screen.channel_length_m], -screen.width_m / 2, -7)
        sketch.upright([-screen.width_m / 2, screen.width_m / 2], 0, -3)
        views.append(sketch.panel(_("Screen of the bypass: plan")))
    return views


def _size_m(part: Screen | GritChannel | CircularGrit) -> tuple[float, float]:
    if isinstance(part, CircularGrit):
        return part.diameter_m, part.diameter_m
    return part.channel_length_m if isinstance(part, Screen) else part.length_m, part.width_m


def _screen_plan(sketch: Sketch, unit: _Unit, screen: Screen) -> None:
    half = unit.width_m / 2
    sketch.box(pens.OUTLINE, unit.start, -half, unit.end, half)
    shown = max(min(screen.bars, int(unit.width_m / sketch.m_per_mm / 1.2)), 1)
    for bar in range(shown):
        y = unit.width_m * (bar + 0.5) / shown - half
        sketch.line(pens.FITTING, [(unit.start + 0.6 * (unit.end - unit.start), y), (unit.end, y)])


def _plan(sketch: Sketch, units: list[_Unit], flume: Flume, start: float) -> Panel:
    mm, throat = sketch.m_per_mm, flume.throat_cm / 200
    mouth, step = 2 * throat + 2 * mm, _FLUME_MM * mm / 4
    widest = max([mouth, *(unit.width_m / 2 for unit in units)])
    halves = [
        0.2 * unit.width_m if isinstance(unit.part, CircularGrit) else unit.width_m / 2 for unit in units
    ]
    for unit, half, next_half in zip(units, halves, [*halves[1:], mouth], strict=False):
        middle, part = (unit.start + unit.end) / 2, unit.part
        if isinstance(part, CircularGrit):
            for pen, diameter_m in (
                (pens.OUTLINE, part.diameter_m),
                (pens.TITLE, part.hopper_top_m),
                (pens.TITLE, part.hopper_bottom_m),
            ):
                sketch.circle(pen, middle, 0, diameter_m / 2)
        else:
            sketch.upright([-half, half], unit.start, -3)
        if isinstance(part, Screen):
            _screen_plan(sketch, unit, part)
        elif isinstance(part, GritChannel):
            sketch.box(pens.OUTLINE, unit.start, -half, unit.end, half)
        sketch.text(middle, widest, _("Screen") if isinstance(part, Screen) else _("Grit chamber"), dy_mm=4)
        mark = "Ø " if isinstance(part, CircularGrit) else ""
        sketch.across([unit.start, unit.end], -widest, -7, [mark + number(unit.end - unit.start)])
        for side in (-1, 1):
            sketch.line(pens.SKETCH, [(unit.end, side * half), (unit.end + _LINK_MM * mm, side * next_half)])
    for side in (-1, 1):
        walls = [(0, mouth), (2, throat), (3, throat), (4, (mouth + throat) / 2)]
        sketch.line(pens.SKETCH, [(start + along * step, side * half) for along, half in walls])
        sketch.line(pens.OUTLINE, [(start + 2 * step, side * throat), (start + 3 * step, side * throat)])
    sketch.upright([-throat, throat], start + 3 * step, _FLUME_MM / 4 + 4, [f"W {number(2 * throat, 3)}"])
    sketch.text(start + 2 * step, widest, _("Parshall flume"), dy_mm=4)
    notes = [
        _(
            "One grit unit is drawn. Build {duty} in use and {standby} on standby, side by side.",
            duty=unit.part.duty,
            standby=unit.part.standby,
        )
        for unit in units
        if not isinstance(unit.part, Screen) and unit.part.duty + unit.part.standby > 1
    ]
    return sketch.panel(_("Preliminary treatment: plan"), notes)


def _section(sketch: Sketch, units: list[_Unit], works: Pretreatment, start: float) -> Panel:
    """Heights are from the channels' floor, with the water at the peak flow."""
    flume, mm = works.flume, sketch.m_per_mm
    water_m, end = flume.depth_max_m, start + _FLUME_MM * mm
    top_m = water_m + _FREE_MM * mm
    for part, left, right, _width_m in units:
        sketch.line(pens.SKETCH, [(right, 0), (right + _LINK_MM * mm, 0)])
        if isinstance(part, Screen):
            run_m = top_m / math.tan(math.radians(part.angle_deg))
            foot = left + 0.6 * (right - left)
            sketch.line(pens.OUTLINE, [(left, 0), (right, 0)])
            sketch.line(pens.FITTING._replace(fill=None), [(foot, 0), (foot + run_m, top_m)])
            sketch.text(foot + run_m, top_m, f"{number(part.angle_deg, 0)}°", dy_mm=2.5)
        elif isinstance(part, GritChannel):
            sketch.line(
                pens.OUTLINE,
                [(left, 0), (left, -part.deposit_depth_m), (right, -part.deposit_depth_m), (right, 0)],
            )
            sketch.upright([-part.deposit_depth_m, 0], right, 3)
        else:
            middle, floor_m = (left + right) / 2, water_m - part.depth_m
            low_m = floor_m - part.deposit_depth_m
            wall = [
                (part.diameter_m, top_m),
                (part.diameter_m, floor_m),
                (part.hopper_top_m, floor_m),
                (part.hopper_bottom_m, low_m),
            ]
            sketch.line(
                pens.OUTLINE,
                [(middle + side * across / 2, y) for side in (-1, 1) for across, y in wall[::-side]],
            )
            sketch.upright([low_m, floor_m, water_m], right, 3)
            sketch.across([middle - part.hopper_bottom_m / 2, middle + part.hopper_bottom_m / 2], low_m, -5)
            sketch.across(
                [middle - part.hopper_top_m / 2, middle + part.hopper_top_m / 2], low_m - 8 * mm, -5
            )
    crest_m = -flume.step_m
    sketch.line(pens.SKETCH, [(start, 0), (start, crest_m), (end, crest_m)])
    sketch.line(pens.SKETCH, [(0, top_m), (end, top_m)])
    sketch.line(pens.LEVEL, [(0, water_m), (start + _FLUME_MM * mm / 2, water_m)])
    sketch.upright([0, water_m], 0, -3, [number(water_m, 3)])
    sketch.upright([crest_m, 0, water_m], end, 3, [f"Z {number(flume.step_m, 3)}", number(water_m, 3)])
    notes = [
        _("Water at the peak flow. Z is the step down to the flume."),
        _("Fall from the inlet to the wet well: {fall:.3f} m.", fall=works.loss_m),
    ]
    return sketch.panel(_("Preliminary treatment: section"), notes)
