"""The look that every figure shares. Nothing here touches pyplot or matplotlib's global settings."""

import io

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from sangis_core.i18n import language

INK = "#222222"
GRID = "#dddddd"
GROUND = "#8c5a2b"
PIPE = "#1f4e79"
WATER = "#3a9bd5"
HEAD = "#0b8a6f"
ALERT = "#c62828"
CAUTION = "#e08a00"
MUTED = "#777777"
FONT_PT = 8.0
PAGE_WIDTH_CM = 16.0
CM_PER_INCH = 2.54
DPI = 150


class _Ticks(ScalarFormatter):
    """Whole values with no offset, and the decimal mark of the language that the figure was made in."""

    def __init__(self) -> None:
        super().__init__(useOffset=False)
        self.set_scientific(False)
        self._mark = "," if language() == "pt-BR" else "."

    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", self._mark)


def new_figure(height_cm: float = 9.0, width_cm: float = PAGE_WIDTH_CM) -> Figure:
    """Return an empty figure that lays itself out."""
    return Figure((width_cm / CM_PER_INCH, height_cm / CM_PER_INCH), layout="constrained")


def dress(axes: Axes, x_label: str = "", y_label: str = "") -> None:
    """Give axes their labels, a light grid and ticks in the user's language."""
    axes.set_xlabel(literal(x_label), fontsize=FONT_PT)
    axes.set_ylabel(literal(y_label), fontsize=FONT_PT)
    axes.tick_params(labelsize=FONT_PT)
    axes.grid(color=GRID, linewidth=0.5)
    axes.set_axisbelow(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(_Ticks())


def literal(text: str) -> str:
    """Keep matplotlib from reading a text as mathematics.

    >>> print(literal("R$ 5 a R$ 6"))
    R\\$ 5 a R\\$ 6
    """
    return text.replace("$", r"\$")


def png_bytes(figure: Figure) -> bytes:
    """Return a figure as a PNG file. The canvas draws it once, where ``savefig`` would draw it twice."""
    figure.set_dpi(DPI)
    FigureCanvasAgg(figure).print_png(buffer := io.BytesIO(), metadata={"Software": None})
    return buffer.getvalue()
