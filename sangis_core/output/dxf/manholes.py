"""Manholes as blocks, whose attributes are the figures of their labels."""

from sangis_core.gravity import KIND_LABELS, Sewers
from sangis_core.i18n import N_, _
from sangis_core.output.drawing import Text, figure_text, pens, width_mm
from sangis_core.output.drawing_set import SitePlan
from sangis_core.output.dxf.canvas import Canvas
from sangis_core.output.dxf.entities import Attribute, Placing

_TAGS = N_("NAME"), N_("GL"), N_("IL"), N_("DEPTH"), N_("KIND"), N_("BASIN")
"""The first four are the lines of a label, in order."""


def add_manholes(canvas: Canvas, site: SitePlan, sewers: Sewers, placing: Placing) -> set[int]:
    """Insert every manhole. Return the ids of the texts that now stand as attributes."""
    manholes, tags, taken = sewers.manholes, [_(tag) for tag in _TAGS], set[int]()
    for kind in KIND_LABELS:
        canvas.symbol_block(f"SAN-{kind}", f"plan_{kind}", tags)
    words: list[Text] = []
    on_paper = site.plan.paper(sewers.network.nodes.xy).tolist()
    for i, xy in enumerate(sewers.network.nodes.xy.tolist()):
        levels = (
            figure_text(column[i], 3) for column in (manholes.ground_m, manholes.invert_m, manholes.depth_m)
        )
        values = manholes.id[i], *levels, manholes.kind[i], str(manholes.basin[i])
        lines, attributes = site.lettering.manhole_texts.get(i, [])[:4], []
        for row, (tag, value) in enumerate(zip(tags, values, strict=True)):
            if row < len(lines) and (line := lines[row]).text.endswith(value):
                before = line.text.removesuffix(value)
                words += [line._replace(text=before.strip())] if before else []
                attributes.append(
                    Attribute(tag, line._replace(x=line.x + width_mm(before), text=value), True)
                )
                taken.add(id(line))
            else:
                hidden = Text(pens.MANHOLE_LABEL, on_paper[i][0], on_paper[i][1], value, 0)
                attributes.append(Attribute(tag, hidden, False))
        canvas.model.insert(f"SAN-{manholes.kind[i]}", pens.PLAN_MANHOLE, xy, attributes, placing)
    canvas.model.add(words, placing)
    return taken
