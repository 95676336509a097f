"""A station's simulated days: the flows above, and the level in the well below."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sangis_core.i18n import _
from sangis_core.output.plots.style import ALERT, FONT_PT, INK, MUTED, PIPE, WATER, dress, new_figure
from sangis_core.output.words import word
from sangis_core.station import Day, Station


def draw_days(station: Station) -> Figure:
    figure = new_figure(10.5)
    grid = np.reshape(figure.subplots(2, len(station.days), sharex=True, sharey="row"), (2, -1))
    for place, day in enumerate(station.days):
        flows, levels = grid[:, place]
        dress(flows, "", "" if place else _("Flow (L/s)"))
        dress(levels, _("Hour of the day"), "" if place else _("Level (m)"))
        flows.set_title(word("period", day.period), fontsize=FONT_PT + 1)
        _flows(flows, day)
        _levels(levels, day, station)
    grid[0, 0].set_ylim(bottom=0)
    entries = {
        label: line
        for axes in grid.ravel()
        for line, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    grid[1, 0].legend(
        [], [], frameon=False, loc="upper left", bbox_to_anchor=(0, -0.33)
    )  # room for the legend
    figure.legend(
        entries.values(), entries, fontsize=FONT_PT, frameon=False, loc="lower center", ncol=len(entries)
    )
    return figure


def _flows(axes: Axes, day: Day) -> None:
    axes.stairs(day.flow_ls, day.time_s / 3600, fill=True, color=PIPE, alpha=0.35, label=_("Pumped flow"))
    axes.stairs(day.hourly_ls, np.arange(25), baseline=None, color=INK, linewidth=1.2, label=_("Inflow"))
    axes.set_xlim(0, 24)
    axes.set_xticks(range(0, 25, 4))


def _levels(axes: Axes, day: Day, station: Station) -> None:
    axes.plot(day.time_s / 3600, day.level_m, color=WATER, linewidth=0.6, label=_("Water level"))
    switches_m = [level_m for each in day.plant.levels for level_m in (each.start_m, each.stop_m)]
    axes.hlines(switches_m, 0, 24, color=MUTED, linewidth=0.6, linestyle="--", label=_("Start and stop"))
    if station.wet_well:
        axes.axhline(station.wet_well.level_alarm_m, color=ALERT, linewidth=0.7, label=_("Alarm"))
