"""How the input layers look while they are drawn, and their forms."""

from collections.abc import Sequence

from sangis_core.catalogue.data import load
from sangis_core.catalogue.sewers import material_label
from sangis_core.figures import unit_of
from sangis_core.i18n import N_, _
from sangis_core.output.styles import qml
from sangis_core.output.styles.qml import Rule, along, marker
from sangis_core.output.styles.results import CLEAR, PLAN_SCALE, WHITE, dry_head, pipe
from sangis_core.survey import fields
from sangis_core.tables import Column

_DRAFT, _MAIN = "#0b8f6a", "#c2479b"
"""Unlike any colour of the results."""
_NEAR = f"coalesce(@map_scale, 0) < {5 * PLAN_SCALE}"
_COLUMNS = {"collectors": fields.COLLECTORS, "manholes": fields.MANHOLES, "force_mains": fields.FORCE_MAINS}
_LISTS = {
    "sides": {2: N_("both sides"), 1: N_("one side"), 0: N_("no side")},
    "stage": {1: N_("first stage"), 2: N_("later stage"), 0: N_("existing")},
}


def input_style(layer: str, headers: Sequence[str]) -> str | None:
    """Return the QML of an input layer that has these fields, or ``None`` for a layer with no style."""
    if layer not in _COLUMNS:
        return None
    found = {header: column for column in _COLUMNS[layer] if (header := column.find(headers))}
    parts = {
        "collectors": [
            *pipe(_DRAFT, 0.5),
            along("vertex", marker("circle", 1.7, WHITE, _DRAFT, 0.4), enabled=_NEAR),
        ],
        "manholes": [marker("circle", 1.7, _DRAFT, _DRAFT)],
        "force_mains": pipe(_MAIN, 0.5, "dash"),
    }[layer]
    headers_of = {column.name: header for header, column in found.items()}
    if layer == "collectors":
        parts.append(dry_head(_is_set(headers_of.get("dry_head", "dry_head")), _DRAFT))
    elif layer == "manholes":
        ring = marker("circle", 5, CLEAR, _DRAFT, 0.7, enabled=_is_set(headers_of.get("outlet", "outlet")))
        parts.append(ring)
    # A field under another name may hold other codes, such as S and N.
    form = qml.form(
        (header, _alias(column), _widget(column) if header == column.name else ("TextEdit", {}))
        for header, column in found.items()
    )
    return qml.document(qml.renderer([Rule("", "", parts)]), form, title_field="$id", read_only=False)


def _is_set(field: str) -> str:
    """Return the test of a flag that the layer may not have yet, since a map tool adds it when needed."""
    quoted = field.replace("'", "''")
    words = "'1', 's', 'sim', 'y', 'yes', 't', 'true', 'v', 'verdadeiro', 'x'"
    return f"(lower(coalesce(to_string(try(attribute('{quoted}'))), '')) in ({words}))"


def _alias(column: Column) -> str:
    unit = unit_of(column.name)
    return f"{_(column.label)} ({unit})" if unit else _(column.label)


def _widget(column: Column) -> qml.Widget:
    blank: dict[object, str] = {qml.NO_VALUE: _("(automatic)")}
    if column.name in _LISTS:
        return qml.value_list(blank | {value: _(label) for value, label in _LISTS[column.name].items()})
    if column.name == "material":
        return qml.value_list(blank | {name: material_label(name) for name in load("sewers")["material"]})
    if column.kind == "flag":
        return "CheckBox", {"CheckedState": "1", "UncheckedState": "0"}
    # A text box, since a spin box would show its least value in place of an empty cell.
    return "TextEdit", {}
