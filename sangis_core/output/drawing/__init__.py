"""Lines and lettering on paper, which matplotlib and the DXF writer both render."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.output.drawing import pens
    from sangis_core.output.drawing.canvas import figure_of, paint, save_png
    from sangis_core.output.drawing.glyphs import width_mm
    from sangis_core.output.drawing.items import (
        CAPITAL,
        MM_PER_INCH,
        TEXT_MM,
        Item,
        Pen,
        Stroke,
        Text,
        box,
        strokes,
    )
    from sangis_core.output.drawing.labels import Labels
    from sangis_core.output.drawing.legend import Key, legend_items
    from sangis_core.output.drawing.lettering import LINE_MM, NAME_MM, fitted, round_step, spread, thin
    from sangis_core.output.drawing.paper import A3, A4, BLOCK_MM, Paper, title_block
    from sangis_core.output.drawing.pdf import Pdf
    from sangis_core.output.drawing.plan import Plan, mapped_points, north_arrow, scale_bar
else:
    __getattr__ = door(__name__)
