"""The manifold as a diagram, with its pieces numbered as in the list of materials."""

import numpy as np

from sangis_core.i18n import _, number
from sangis_core.output.drawing import Box, pens, width_mm
from sangis_core.output.drawing_set.materials import Material, is_branch, piece_text, pieces
from sangis_core.output.drawing_set.model import Panel
from sangis_core.output.drawing_set.sketch import Sketch
from sangis_core.output.profiles import pipe_text
from sangis_core.station import ManifoldPart, Station

_PITCH_MM, _APART_MM, _MOST_BRANCHES = 15.0, 24.0, 6
_ORDER = "enlargement", "bend_90", "bend_45", "bend_22", "bend_11", "check_valve", "gate_valve"
"""As pieces usually follow from a pump. The others come after."""
_SYMBOLS = {
    "gate_valve": [(-3, -2), (-3, 2), (3, -2), (3, 2), (-3, -2)],
    "check_valve": [(2.5, 0), (-2.5, 2), (-2.5, -2), (2.5, 0), (2.5, 2), (2.5, -2), (2.5, 0)],
    "enlargement": [(-2.5, -1), (-2.5, 1), (2.5, 2), (2.5, -2), (-2.5, -1)],
    "reduction": [(-2.5, -2), (-2.5, 2), (2.5, 1), (2.5, -1), (-2.5, -2)],
}
_BEND = [(-2.2, -1), (1, -1), (1, 2.6), (-1, 2.6), (-1, 1), (-2.2, 1), (-2.2, -1)]
_TEE = [(-2.6, -1), (2.6, -1), (2.6, 1), (1, 1), (1, 2.6), (-1, 2.6), (-1, 1), (-2.6, 1), (-2.6, -1)]
_FAMILIES = {"bend": _BEND, "tee": _TEE, "junction": _TEE}
_PLAIN = [(-1, -2), (1, -2), (1, 2), (-1, 2), (-1, -2)]


def manifold_view(station: Station, listed: list[Material], room: Box) -> Panel:
    sketch, main, pumps = Sketch(1000), station.force_main, station.pumps
    items = {material.description: item for item, material in enumerate(listed, 1)}
    suction = [part for part in main.manifold if part.suction]
    own = [part for part in main.manifold if is_branch(station, part) and not part.suction]
    common = [part for part in main.manifold if not is_branch(station, part)]
    count = pumps.duty + pumps.standby
    shown = min(count, _MOST_BRANCHES, max(int((room.height - 50) / _APART_MM), 1))
    header = 0.0
    for place in range(shown):
        y = -_APART_MM * place
        x = _run(sketch, suction, -5, y, items) + 5 if suction else 0.0
        header = _run(sketch, own, x + 5, y, items)
        sketch.circle(pens.FITTING, x, y, 5)
        sketch.line(pens.FITTING, [(x - 2.5, y - 4.3), (x + 5, y), (x - 2.5, y + 4.3), (x - 2.5, y - 4.3)])
        is_standby = place == shown - 1 and pumps.standby if shown < count else place >= pumps.duty
        sketch.text(-7, y, _("Standby") if is_standby else _("Duty"), 1)
        _number(sketch, x, y + 2.5, "1")
    bottom = -_APART_MM * (shown - 1)
    sketch.line(pens.PIPING, [(header, 0), (header, bottom)])
    # A long run of common pieces would leave the paper if it went on from the branches.
    y, x = (bottom / 2, header) if header < room.width / 3 or not common else (bottom - _APART_MM, 0.0)
    if x != header:
        sketch.line(pens.PIPING, [(header, bottom), (header, y + 14), (x, y + 14), (x, y)])
    end = _run(sketch, common, x, y, items)
    sketch.line(pens.FITTING, [(end, y - 1.5), (end + 4, y), (end, y + 1.5), (end, y - 1.5)])
    sketch.text(end + 6, y, _("Force main"), 0, 1.6)
    sketch.text(end + 6, y, pipe_text(main.reaches[0].material, main.reaches[0].diameter_mm), 0, -1.6)
    notes = [_("The numbers are items of the list of materials. Lengths and order are not designed.")]
    if shown < count:
        notes.append(_("{shown} of the {count} pumps are shown.", shown=shown, count=count))
    if any(fitting.name == "other" for part in main.manifold for fitting in part.fittings):
        notes.append(_("Pieces that were given only as a loss coefficient K are not listed."))
    return sketch.panel(_("Manifold: diagram"), notes, to_scale=False)


def _run(sketch: Sketch, parts: list[ManifoldPart], x: float, y: float, items: dict[str, int]) -> float:
    """Draw parts one after another, and return where they end."""
    if not parts:
        sketch.line(pens.PIPING, [(x, y), (x + _PITCH_MM, y)])
        return x + _PITCH_MM
    for part in parts:
        listed = sorted(pieces(part.fittings), key=lambda each: (*_ORDER, each.name).index(each.name))
        caption = f"Ø {number(part.bore_mm, 0)} mm"
        end = x + max(_PITCH_MM * (len(listed) + 0.6), width_mm(caption) + 8)
        sketch.line(pens.PIPING, [(x, y), (end, y)])
        sketch.text((x + end) / 2, y, caption, dy_mm=-4.5)
        for place, fitting in enumerate(listed):
            at = x + _PITCH_MM * (place + 0.8)
            shape = _SYMBOLS.get(fitting.name) or _FAMILIES.get(fitting.name.partition("_")[0], _PLAIN)
            sketch.line(pens.FITTING, np.array(shape) + np.array([at, y]))
            _number(sketch, at, y, str(items[piece_text(fitting, part)]))
            if fitting.count > 1:
                sketch.text(at + 3, y, f"×{fitting.count}", 0, 7.5)
        x = end
    return x


def _number(sketch: Sketch, x: float, y: float, item: str) -> None:
    sketch.line(pens.DIMENSION, [(x, y + 2.6), (x, y + 5.1)])
    sketch.circle(pens.DIMENSION, x, y + 7.5, 2.4)
    sketch.text(x, y + 7.5, item)
