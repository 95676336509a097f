"""A section through a wet well, or a borehole, with its levels. Walls and pumps are only sketched."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from sangis_core.i18n import _, number
from sangis_core.output.plots.style import (
    FONT_PT,
    GROUND,
    INK,
    MUTED,
    PIPE,
    WATER,
    dress,
    literal,
    new_figure,
)
from sangis_core.station import Borehole, Station, WetWell

# Across the drawing, as fractions of its width.
_WELL = (0.14, 0.52)
_BOREHOLE = (0.30, 0.36)
_WALL = 0.015
_LABELS = 0.62
_LABEL_GAP = 0.05
_MOST_PUMPS_DRAWN = 5

Level = tuple[float, str]


def draw(station: Station) -> Figure:
    """Return the section. Levels are to scale and widths are not."""
    figure = new_figure(10)
    axes = figure.add_subplot()
    dress(axes, "", _("Level (m)"))
    axes.grid(False)
    axes.set_xticks([])
    axes.set_xlim(0, 1)
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    axes.set_title(literal(station.name), fontsize=FONT_PT + 1, wrap=True)
    if station.wet_well:
        _label(axes, _wet_well(axes, station, station.wet_well), _WELL[1])
    elif station.borehole:
        _label(axes, _borehole(axes, station, station.borehole), _BOREHOLE[1])
    return figure


def _wet_well(axes: Axes, station: Station, well: WetWell) -> list[Level]:
    left, right = _WELL
    top_m = max(
        well.inlet_invert_m + 0.5,
        well.level_overflow_m,
        station.ground_m if station.ground_m is not None else well.floor_m,
    )
    height_m = top_m - well.floor_m
    _shaft(axes, _WELL, well.floor_m, top_m, station.ground_m)
    _box(axes, left, right, well.floor_m, well.level_min_m, WATER, alpha=0.55)
    _box(axes, left, right, well.level_min_m, well.level_max_m, WATER, alpha=0.25)
    _box(axes, 0.03, left + _WALL, well.inlet_invert_m, well.inlet_invert_m + 0.04 * height_m, PIPE)
    count = 0 if station.dry_well else min(station.pumps.duty + station.pumps.standby, _MOST_PUMPS_DRAWN)
    body_m = min(0.8 * well.submergence_m, 0.15 * height_m)
    for place in range(count):
        middle = left + (right - left) * (place + 1) / (count + 1)
        _pump(axes, middle, well.floor_m + 0.1 * body_m, body_m, top_m)
    if well.diameter_m:
        plan = _("Diameter {diameter:.2f} m", diameter=well.diameter_m)
    else:
        plan = _("{length:.2f} m by {width:.2f} m", length=well.length_m, width=well.width_m)
    caption = _(
        "{plan}; useful height {height:.2f} m; useful volume {volume:.2f} m³; {duty}+{standby} pumps",
        plan=plan,
        height=well.useful_height_m,
        volume=well.useful_volume_m3,
        duty=station.pumps.duty,
        standby=station.pumps.standby,
    )
    axes.set_xlabel(caption, fontsize=FONT_PT)
    return [
        (well.floor_m, _("Floor")),
        (well.level_min_m, _("Lowest water level")),
        (well.level_max_m, _("Highest water level")),
        (well.level_alarm_m, _("Alarm")),
        (well.inlet_invert_m, _("Inlet invert")),
        (well.level_overflow_m, _("Overflow")),
        *([] if station.ground_m is None else [(station.ground_m, _("Ground"))]),
    ]


def _borehole(axes: Axes, station: Station, borehole: Borehole) -> list[Level]:
    ground_m = station.ground_m or 0.0
    pump_m, body_m = ground_m - borehole.pump_depth_m, 0.04 * borehole.pump_depth_m
    _shaft(axes, _BOREHOLE, pump_m - 2 * body_m, ground_m, ground_m)
    _box(axes, *_BOREHOLE, pump_m - 2 * body_m, borehole.level_min_m, WATER, alpha=0.55)
    _box(axes, *_BOREHOLE, borehole.level_min_m, borehole.level_max_m, WATER, alpha=0.25)
    _pump(axes, sum(_BOREHOLE) / 2, pump_m - body_m, body_m, ground_m)
    caption = _(
        "Pump {depth:.2f} m deep, {submergence:.2f} m below the dynamic level",
        depth=borehole.pump_depth_m,
        submergence=borehole.submergence_m,
    )
    axes.set_xlabel(caption, fontsize=FONT_PT)
    static = [] if borehole.static_level_m is None else [(borehole.level_max_m, _("Static level"))]
    return [(pump_m, _("Pump")), (borehole.level_min_m, _("Dynamic level")), *static, (ground_m, _("Ground"))]


def _box(
    axes: Axes,
    left: float,
    right: float,
    low_m: float,
    high_m: float,
    colour: str,
    alpha: float | None = None,
) -> None:
    axes.add_patch(
        Rectangle((left, low_m), right - left, high_m - low_m, color=colour, linewidth=0, alpha=alpha)
    )


def _shaft(
    axes: Axes, sides: tuple[float, float], floor_m: float, top_m: float, ground_m: float | None
) -> None:
    left, right = sides
    slab_m = 0.03 * (top_m - floor_m)
    _box(axes, left - _WALL, left, floor_m, top_m, MUTED)
    _box(axes, right, right + _WALL, floor_m, top_m, MUTED)
    _box(axes, left - _WALL, right + _WALL, floor_m - slab_m, floor_m, MUTED)
    if ground_m is not None:
        axes.hlines(
            [ground_m] * 2, [0, right + _WALL], [left - _WALL, right + 0.05], color=GROUND, linewidth=1.5
        )
    axes.set_ylim(min(floor_m, floor_m if ground_m is None else ground_m) - 2 * slab_m, top_m + 2 * slab_m)


def _pump(axes: Axes, middle: float, base_m: float, body_m: float, top_m: float) -> None:
    _box(axes, middle - 0.018, middle + 0.018, base_m, base_m + body_m, INK)
    axes.plot([middle, middle], [base_m, top_m], color=INK, linewidth=1.5, solid_capstyle="butt")


def _label(axes: Axes, levels: list[Level], start: float) -> None:
    """Write the levels in a column, pushed apart where they crowd, each with a leader to its true place."""
    low_m, high_m = axes.get_ylim()
    gap_m, levels = _LABEL_GAP * (high_m - low_m), sorted(levels)
    text_m = low_m - gap_m
    for place, (level_m, name) in enumerate(levels):
        text_m = min(max(level_m, text_m + gap_m), high_m - gap_m * (len(levels) - 1 - place))
        leader = [start, _LABELS - 0.045, _LABELS - 0.02, _LABELS - 0.005]
        axes.plot(leader, [level_m, level_m, text_m, text_m], color=INK, linewidth=0.5)
        axes.text(_LABELS, text_m, f"{name}: {number(level_m, 3)}", fontsize=FONT_PT, va="center")
