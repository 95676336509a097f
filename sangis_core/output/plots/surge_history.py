"""A transient through time: the pumps, and each kind of device."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sangis_core.arrays import Floats
from sangis_core.i18n import _, number
from sangis_core.output.plots import style
from sangis_core.surge import (
    EVENT_LABELS,
    PROTECTION_LABELS,
    AirValveResult,
    OneWayTankResult,
    ReliefValveResult,
    Transient,
    VesselResult,
)

_COLOURS = (style.PIPE, style.CAUTION, style.HEAD, style.ALERT)
_ROW_CM = 3.9
_LEGEND_ROOM = 0.2
_STOPPED = 0.2  # of full speed
_LEAST_RUN_DOWN = 0.01  # of the simulated time


@dataclass(frozen=True)
class _Curve:
    label: str
    time_s: Floats
    values: Floats
    colour: str


def draw(name: str, transient: Transient) -> Figure:
    """Return the histories of a station's transient, with a row for each kind of device."""
    groups = list(_groups(transient))
    figure = style.new_figure(1.0 + _ROW_CM * (2.3 + len(groups)))
    grid = figure.add_gridspec(2 + len(groups), 2, height_ratios=[1.3, *[1] * (1 + len(groups))])
    figure.suptitle(style.literal(f"{name}: {_(EVENT_LABELS[transient.event])}"), fontsize=style.FONT_PT + 2)
    pressure = _("Pressure (m)")
    axes = figure.add_subplot(grid[0, :])
    _panel(axes, _("At the pumps"), pressure, _at_the_pumps(transient), legend=True)
    history, until_s = transient.history, _run_down_s(transient)
    for column, (title, label, values) in enumerate(
        [
            (_("Flow through the pumps"), _("Flow (L/s)"), history.flow_ls),
            (_("Pump speed"), _("Speed (rpm)"), history.speed_rpm),
        ]
    ):
        axes = figure.add_subplot(grid[1, column])
        _panel(axes, title, label, [_Curve("", history.time_s, values, style.PIPE)])
        axes.set(xlim=(0, until_s), ylim=(-0.04 * values.max(), 1.08 * values.max()))
    for row, (title, volume, devices) in enumerate(groups, 2):
        shown = sorted(devices, key=lambda device: -device.history.volume_m3.max())[: len(_COLOURS)]
        if len(shown) < len(devices):
            title = _(
                "{title}: the {shown} largest volumes of {count}",
                title=title,
                shown=len(shown),
                count=len(devices),
            )
        elif len(shown) == 1:
            title = _("{title}: at {at:,.0f} m", title=title, at=shown[0].chainage_m)
        shown.sort(key=lambda device: device.chainage_m)
        _panel(figure.add_subplot(grid[row, 0]), title, pressure, _curves(shown, "pressure_m"))
        axes = figure.add_subplot(grid[row, 1])
        _panel(axes, volume, _("Volume (m³)"), _curves(shown, "volume_m3"), legend=len(shown) > 1)
        axes.set_ylim(bottom=min(axes.get_ylim()[0], 0))
    return figure


_Device = VesselResult | AirValveResult | ReliefValveResult | OneWayTankResult


def _groups(transient: Transient) -> Iterator[tuple[str, str, Sequence[_Device]]]:
    groups: list[tuple[str, str, Sequence[_Device]]] = [
        (_("Air vessel"), _("Water in the vessel"), [transient.vessel] if transient.vessel else []),
        (
            _("Air valves"),
            _("Air in the main"),
            [each for each in transient.air_valves if each.max_air_m3 >= 0],
        ),
        (_("Relief valves"), _("Volume released"), transient.relief_valves),
        (_("One-way tanks"), _("Water in the tank"), transient.one_way_tanks),
    ]
    return (group for group in groups if group[2])


def _at_the_pumps(transient: Transient) -> list[_Curve]:
    bare, final = transient.unprotected_history, transient.history
    curves = [_Curve(_(PROTECTION_LABELS[transient.protection]), final.time_s, final.pressure_m, style.PIPE)]
    if transient.protection != "none":
        curves.insert(0, _Curve(_(PROTECTION_LABELS["none"]), bare.time_s, bare.pressure_m, style.MUTED))
    return curves


def _run_down_s(transient: Transient) -> float:
    """Return a time that shows the pumps coming to rest."""
    history = transient.history
    active = (history.flow_ls > 0) | (history.speed_rpm > _STOPPED * transient.speed_rpm)
    until_s = max(2 * float(history.time_s[active].max()), _LEAST_RUN_DOWN * transient.duration_s)
    return min(until_s, transient.duration_s)


def _curves(devices: Sequence[_Device], column: str) -> list[_Curve]:
    return [
        _Curve(f"{number(each.chainage_m, 0)} m", each.history.time_s, getattr(each.history, column), colour)
        for each, colour in zip(devices, _COLOURS, strict=False)
    ]


def _panel(axes: Axes, title: str, y_label: str, curves: Sequence[_Curve], *, legend: bool = False) -> None:
    for curve in curves:
        axes.plot(curve.time_s, curve.values, color=curve.colour, linewidth=0.9, label=curve.label)
    style.dress(axes, _("Time (s)"), y_label)
    axes.set_title(title, fontsize=style.FONT_PT, loc="left")
    axes.margins(x=0)
    if legend:
        low, high = axes.get_ylim()
        axes.set_ylim(top=high + _LEGEND_ROOM * (high - low))
        axes.legend(
            fontsize=style.FONT_PT - 1,
            ncol=len(curves),
            loc="upper right",
            frameon=False,
            handlelength=0.8,
            handletextpad=0.3,
            columnspacing=0.7,
            borderaxespad=0.1,
        )
