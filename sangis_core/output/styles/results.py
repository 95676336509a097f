"""How the result layers look: a sewer plan by default, and the stretches by depth, fill and shear."""

import dataclasses
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from sangis_core.arrays import Flags, Texts
from sangis_core.connections import REASON_LABELS
from sangis_core.figures import label_of
from sangis_core.findings import SEVERITY_LABELS
from sangis_core.gravity import KIND_LABELS, RULE_LABELS
from sangis_core.i18n import N_, _, language, number
from sangis_core.output.layer_rows import POINT_LABELS
from sangis_core.output.layers import LAYERS, STATUS_LABELS
from sangis_core.output.styles import qml
from sangis_core.output.styles.qml import Label, Part, Rule, along, line, marker
from sangis_core.revision import CHANGE_LABELS, ELEMENT_LABELS

INK, WHITE, CLEAR, PIPE, MAIN = "#222222", "#ffffff", "#00000000", "#1f5f9e", "#7b2d9b"
STATUS_COLOURS = {"ok": PIPE, "warning": "#e08a00", "error": "#c62828", "note": "#6b7b8c"}
PLAN_SCALE = 2600
"""The full labels show from this scale inwards; names alone show from twice as far."""

_RAMP = ("#2c7bb6", "#31a58f", "#d9b300", "#ee7621", "#c62828", "#67001f")
_THEMES = {
    N_("Depth"): ("max(depth_up_m, depth_down_m)", (1.5, 2.5, 3.5, 4.5, 6.0), " m", _RAMP),
    N_("Final fill y/D"): ("fill_final", (0.25, 0.5, 0.65, 0.75), "", _RAMP[:5]),
    N_("Shear stress"): ("shear_pa", (0.6, 1.0, 1.5, 3.0), " Pa", _RAMP[4::-1]),
}
_VALUE_LABELS = {
    "status": STATUS_LABELS,
    "severity": SEVERITY_LABELS,
    "governed_by": RULE_LABELS,
    "kind": KIND_LABELS | POINT_LABELS,
    "change": CHANGE_LABELS,
    "reason": REASON_LABELS,
}
_WIDTH = "clamp(0.35, diameter_mm / 250, 2.6)"


def result_styles(layer: str) -> dict[str, str]:
    """Return the QML of each of a layer's styles by its name, the default first."""
    rules, labels = _LOOKS[layer]()
    looks = {_("Plan"): rules}
    if layer == "stretches":
        looks |= {_(name): _classes(*theme) for name, theme in _THEMES.items()}
    fields = LAYERS[layer].fields
    form = qml.form((field.name, label_of(field), _widget(layer, field)) for field in fields)
    return {
        name: qml.document(
            qml.renderer(rules), qml.labelling(labels), form, title_field=fields[0].name, read_only=True
        )
        for name, rules in looks.items()
    }


def _widget(layer: str, field: dataclasses.Field[Any]) -> qml.Widget:
    if (
        labels := ELEMENT_LABELS
        if (layer, field.name) == ("changes", "kind")
        else _VALUE_LABELS.get(field.name)
    ):
        return qml.value_list({value: _(label) for value, label in labels.items()})
    if field.type in (bool, Flags):
        return "CheckBox", {}
    if field.type in (str, Texts) or not field.metadata["decimals"]:
        return "TextEdit", {}
    return qml.number_box(field.metadata["decimals"])


def _figure(field: str, decimals: int) -> str:
    """Return the expression that writes a number with the decimal mark of the results, not QGIS's."""
    return f"format_number({field}, {decimals}, '{language().replace('-', '_')}')"


def pipe(colour: str, width: float = 0.6, dash: str = "solid", **driven: str) -> list[Part]:
    """Return a line with an arrow in the direction that it is drawn."""
    arrow = marker("arrowhead", 2, colour, colour, 0.45, size=f"1.6 + {driven.get('outlineWidth', width)}")
    near = f"coalesce(@map_scale, 0) < {5 * PLAN_SCALE}"
    return [line(colour, width, dash, **driven), along("centralpoint", arrow, enabled=near)]


def dry_head(condition: str, colour: str = INK) -> Part:
    """Return the bar across a collector that starts dry."""
    near = f"{condition} and coalesce(@map_scale, 0) < {3 * PLAN_SCALE}"
    return along("firstvertex", marker("line", 2.4, colour, colour, 0.5), offset=2.4, enabled=near)


def _sewer(colour: str) -> list[Part]:
    return pipe(colour, outlineWidth=_WIDTH, outlineStyle="if(existing, 'dash', 'solid')")


def _stretch_marks() -> list[Rule]:
    return [Rule(_("Dry head"), "dry_head", [dry_head("true")])]


def _stretches() -> tuple[list[Rule], list[Label]]:
    rules = [
        Rule(_(label), f"status = '{status}'", _sewer(STATUS_COLOURS[status]))
        for status, label in STATUS_LABELS.items()
    ]
    rules[0] = dataclasses.replace(rules[0], condition="status = 'ok' and not existing")
    rules.append(
        Rule(_("Existing"), "status = 'ok' and existing", pipe("#777777", dash="dash", outlineWidth=_WIDTH))
    )
    above = f"id || '   ' || {_figure('length_m', 2)} || ' m'"
    below = f"'Ø' || round(diameter_mm) || '   ' || {_figure('slope', 5)}"
    return rules + _stretch_marks(), [
        Label(above, "above", INK, farthest_scale=PLAN_SCALE, priority=8),
        Label(below, "below", PIPE, farthest_scale=PLAN_SCALE, priority=8),
        Label("id", "above", INK, nearest_scale=PLAN_SCALE + 1, farthest_scale=2 * PLAN_SCALE),
    ]


def _classes(value: str, limits: Sequence[float], unit: str, colours: Sequence[str]) -> list[Rule]:
    """Return a rule for each range. Rounding keeps a pipe that was sized to a limit on its good side."""
    value, rules = f"round({value}, 3)", []
    low_sign, high_sign = (">", "<=") if colours[0] == _RAMP[0] else (">=", "<")
    for (low, high), colour in zip(pairwise([None, *limits, None]), colours, strict=True):
        bounds = [(sign, limit) for sign, limit in ((low_sign, low), (high_sign, high)) if limit is not None]
        shown = [number(limit) for _sign, limit in bounds]
        sign = bounds[0][0].replace("<=", "≤").replace(">=", "≥")
        label = " – ".join(shown) if len(bounds) == 2 else f"{sign} {shown[0]}"
        condition = " and ".join(f"{value} {sign} {limit}" for sign, limit in bounds)
        rules.append(Rule(label + unit, condition, _sewer(colour)))
    return rules + _stretch_marks()


def _shrinking(shape: str, size: float, fill: str) -> Part:
    scaled = f"{size} * coalesce(clamp(0.3, sqrt({PLAN_SCALE} / @map_scale), 1), 1)"
    return marker(shape, size, fill, INK, 0.3, size=scaled)


def _manholes() -> tuple[list[Rule], list[Label]]:
    symbols = {"PV": ("circle", 2.8, WHITE), "TIL": ("circle", 1.8, INK), "TL": ("square", 1.8, WHITE)}
    names = {kind: _(label)[:1].upper() + _(label)[1:] for kind, label in KIND_LABELS.items()}
    rules = [Rule(names[kind], f"kind = '{kind}'", [_shrinking(*symbols[kind])]) for kind in symbols]
    rules.append(Rule(_("Drop pipe"), "drop_pipes > 0", [_shrinking("equilateral_triangle", 1.7, INK)]))
    name = "if(upper(id) like kind || '%', id, kind || ' ' || id)"
    levels = (_("GL"), "ground_m"), (_("IL"), "invert_m"), (_("d"), "depth_m")
    text = " || ".join([name, *(f"'\\n{word} ' || {_figure(field, 3)}" for word, field in levels)])
    # Far enough out to clear the labels along the pipes.
    label = Label(text, "around", "#3d2610", 6.5, farthest_scale=PLAN_SCALE, distance_mm=6.5, always=True)
    return rules, [label]


def _stations() -> tuple[list[Rule], list[Label]]:
    rules = []
    for status, label in STATUS_LABELS.items():
        colour = MAIN if status == "ok" else STATUS_COLOURS[status]
        parts = [marker("square", 5, colour, WHITE, 0.4), marker("equilateral_triangle", 3.8, WHITE, CLEAR)]
        rules.append(Rule(_(label), f"status = '{status}'", parts))
    text = f"name || '\\n' || {_figure('flow_ls', 2)} || ' L/s   ' || {_figure('total_head_m', 2)} || ' m'"
    return rules, [Label(text, "around", MAIN, 8, priority=10, distance_mm=4, bold=True)]


def _force_mains() -> tuple[list[Rule], list[Label]]:
    text = f"material || '  Ø' || round(diameter_mm) || '   ' || {_figure('length_m', 2)} || ' m'"
    rule = Rule("", "", pipe(MAIN, 0.7, "dash dot", outlineWidth=f"max(0.6, {_WIDTH})"))
    return [rule], [Label(text, "above", MAIN, farthest_scale=4 * PLAN_SCALE)]


def _main_points() -> tuple[list[Rule], list[Label]]:
    symbols = {
        "air_valve": marker("equilateral_triangle", 4, "#8fd3f4", MAIN),
        "drain": marker("equilateral_triangle", 4, "#8c5a2b", MAIN, angle=180),
        "thrust_block": marker("square", 1.7, "#9e9e9e", INK),
        "vessel": marker("circle", 3.6, "#8fd3f4", MAIN, 0.5),
        "relief_valve": marker("diamond", 3.6, "#ffd54f", MAIN),
        "one_way_tank": marker("square", 3.2, "#8fd3f4", MAIN, 0.5),
    }
    return [Rule(_(POINT_LABELS[kind]), f"kind = '{kind}'", [part]) for kind, part in symbols.items()], []


def _findings() -> tuple[list[Rule], list[Label]]:
    sizes = {"error": 7, "warning": 6, "note": 5}
    return [
        Rule(
            _(label),
            f"severity = '{name}'",
            [marker("circle", sizes[name], CLEAR, STATUS_COLOURS[name], 0.5)],
            shown=name != "note",
        )
        for name, label in SEVERITY_LABELS.items()
    ], []


def _changes() -> tuple[list[Rule], list[Label]]:
    symbols = {
        "added": marker("cross_fill", 3.4, "#2e9e44", WHITE, 0.2),
        "removed": marker("cross_fill", 3.4, STATUS_COLOURS["error"], WHITE, 0.2, angle=45),
        "changed": marker("diamond", 3, "#d9b300", WHITE, 0.2),
    }
    return [Rule(_(CHANGE_LABELS[name]), f"change = '{name}'", [part]) for name, part in symbols.items()], []


def _connections() -> tuple[list[Rule], list[Label]]:
    red = STATUS_COLOURS["error"]
    house = along("firstvertex", marker("square", 1.6, red, WHITE, 0.2))
    return [
        Rule(_("Served by gravity"), "served", [line("#5b8c5a", 0.25, "solid")]),
        Rule(_("Not served"), "not served", [line(red, 0.3, "dash"), house]),
    ], []


_LOOKS: dict[str, Callable[[], tuple[list[Rule], list[Label]]]] = {
    "stretches": _stretches,
    "manholes": _manholes,
    "stations": _stations,
    "force_mains": _force_mains,
    "force_main_points": _main_points,
    "findings": _findings,
    "changes": _changes,
    "connections": _connections,
}
