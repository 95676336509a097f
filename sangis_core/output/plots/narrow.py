"""Plots fitted to a panel, which is narrower than a page."""

from matplotlib.figure import Figure

from sangis_core.output.plots.pump_curves import draw
from sangis_core.station import Station

_PLOT_INCHES, _KEY_INCHES = 2.2, 0.15


def narrow_pump_plot(station: Station, width_inches: float) -> Figure:
    """Return the pump's curves against the system's, with no title and the legend in one column."""
    figure = draw(station)
    axes = figure.axes[0]
    axes.set_title("")
    legend = axes.legend(fontsize=7.5, frameon=False, loc="upper left", bbox_to_anchor=(-0.1, -0.24))
    figure.set_size_inches(width_inches, _PLOT_INCHES + _KEY_INCHES * len(legend.texts))
    return figure
