"""The pumps' curves against the system's, with the operating points."""

from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sangis_core.i18n import _
from sangis_core.output.plots.style import ALERT, FONT_PT, HEAD, INK, MUTED, PIPE, dress, literal, new_figure
from sangis_core.station import OperatingPoint, PumpCurve, Pumps, Station

_MARKERS = "osD^vP"


def draw(station: Station) -> Figure:
    """Return the plot. With no maker's curve it has the system and the duty point only."""
    pumps = station.pumps
    figure = new_figure(9.5 + 0.4 * max(pumps.duty - 2, 0) if pumps.curve else 9.0)
    axes = figure.add_subplot()
    dress(axes, _("Flow (L/s)"), _("Total head (m)"))
    _system(axes, pumps)
    if pumps.curve:
        _pumps(axes, pumps, pumps.curve)
    label = _("Design: {flow:.2f} L/s at {head:.2f} m", flow=pumps.flow_ls, head=pumps.total_head_m)
    axes.plot(
        pumps.flow_ls, pumps.total_head_m, "+", color=ALERT, markersize=13, mew=1.3, zorder=5, label=label
    )
    system = pumps.system_curve
    top_m = float(pumps.curve.head_m.max(initial=pumps.total_head_m) if pumps.curve else system.head_m[-1])
    bottom_m = min(system.head_high_level_m[0], 0)
    axes.set_xlim(0, system.flow_ls[-1])
    axes.set_ylim(bottom_m, top_m + 0.15 * max(top_m - bottom_m, 1))
    title = " · ".join(filter(None, [station.name, pumps.model, _speed(pumps)]))
    axes.set_title(literal(title), fontsize=FONT_PT + 1, wrap=True)
    axes.legend(fontsize=FONT_PT, frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.16), ncol=2)
    return figure


def _speed(pumps: Pumps) -> str:
    return f"{pumps.speed_rpm:.0f} rpm" if pumps.curve and pumps.speed_rpm else ""


def _system(axes: Axes, pumps: Pumps) -> None:
    system = pumps.system_curve
    axes.plot(system.flow_ls, system.head_m, color=HEAD, linewidth=1.5, label=_("System, lowest water level"))
    if system.head_high_level_m[0] < system.head_m[0]:
        label = _("System, highest water level")
        axes.plot(system.flow_ls, system.head_high_level_m, "--", color=HEAD, linewidth=1, label=label)
    if system.head_new_m[-1] < system.head_m[-1]:
        label = _("System with new pipe, lowest water level")
        axes.plot(system.flow_ls, system.head_new_m, "-.", color=HEAD, linewidth=0.8, label=label)
    for count, head_m in enumerate(system.fewer_pumps_m):
        label = "" if count else _("System with fewer pumps running")
        axes.plot(system.flow_ls, head_m, ":", color=MUTED, linewidth=0.8, label=label)


def _pumps(axes: Axes, pumps: Pumps, curve: PumpCurve) -> None:
    for point in pumps.operating_points:
        marker = _MARKERS[(point.pumps - 1) % len(_MARKERS)]
        mark = partial(axes.plot, color=PIPE, marker=marker, markersize=5, markeredgecolor=INK)
        place = ([point.flow_ls], [point.head_m or 0.0]) if point.flow_ls else ([], [])
        if point.level == "min":
            axes.plot(curve.flow_ls * point.pumps, curve.head_m, color=PIPE, linewidth=1.3)
            mark(*place, label=_reading(point), zorder=4)
        elif point.flow_ls:
            mark(*place, markerfacecolor="white", zorder=3)


def _reading(point: OperatingPoint) -> str:
    who = _("1 pump") if point.pumps == 1 else _("{count} pumps", count=point.pumps)
    if point.flow_ls is None:
        return _("{pumps}: the curves do not cross", pumps=who)
    return _("{pumps}: {flow:.2f} L/s at {head:.2f} m", pumps=who, flow=point.flow_ls, head=point.head_m)
