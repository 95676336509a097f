"""What was read from the inputs, and what changed since the earlier design."""

import re

from sangis_core.figures import figures_of
from sangis_core.i18n import _
from sangis_core.output.memo.settings_named import setting_label
from sangis_core.output.memo.values import ABSENT, cell, values
from sangis_core.output.memo.worksheet import Worksheet
from sangis_core.revision import CHANGE_LABELS, ELEMENT_LABELS, Changes
from sangis_core.station import Profile, PumpCurve
from sangis_core.survey import LAYER_FIELDS
from sangis_core.system import System
from sangis_core.tables import InputRecord

_TABLES = {"profile": Profile, "pump_curve": PumpCurve}
_MOST_NAMES = 12
_MOST_CHANGES = 400


def inputs(sheet: Worksheet, system: System) -> None:
    if not system.inputs:
        return
    sheet.heading(2, _("Input data"))
    sheet.text(
        _("The design was calculated from the files below. What is not read from them takes no part in it.")
    )
    rows = [[_use(each), _file(each.source), _account(each) or _("Geometry only.")] for each in system.inputs]
    sheet.table(_("Files read"), [_("Use"), _("File"), _("What was read")], rows, "lll")


def changes(sheet: Worksheet, found: Changes) -> None:
    sheet.heading(1, _("Changes from the earlier design"))
    counts = values(
        found, "added", "removed", "changed", "cost_before_brl", "cost_after_brl", "cost_change_brl"
    )
    sheet.listing(_("Summary of the changes"), counts)
    rows = [
        [each.element, _(ELEMENT_LABELS[each.kind]), _(CHANGE_LABELS[each.change]), each.details or ABSENT]
        for each in found.elements[:_MOST_CHANGES]
    ]
    note = _("The first {count} are listed. The layer of changes has them all.", count=cell(_MOST_CHANGES, 0))
    header = [_("Element"), _("Kind"), _("Change"), _("What changed")]
    sheet.table(_("Changes"), header, rows, "llll", note=note if len(found.elements) > len(rows) else "")


def _use(record: InputRecord) -> str:
    return setting_label(f"input.fields.{record.key}") or setting_label(record.key) or _("Table")


def _file(source: str) -> str:
    r"""Leave out the folders, which mean nothing to the reader.

    >>> _file(r"C:\obra\rede.gpkg|layername=a/b")
    'rede.gpkg|layername=a/b'
    """
    path, bar, options = source.partition("|")
    return re.split(r"[\\/]", path)[-1] + bar + options


def _account(record: InputRecord) -> str:
    labels = {column.name: column.label for column in LAYER_FIELDS.get(record.key, ()) if column.label}
    if record.key in _TABLES:
        labels |= {field.name: field.metadata["label"] for field in figures_of(_TABLES[record.key])}
    read = [
        (f"{_(labels[name])}: " if name in labels else "") + f"“{record.field_of(name)}”"
        for name in record.read
    ]
    sentences = [
        read and "; ".join(read) + ".",
        record.left and _("Fields not read: {names}.", names=_some(record.left)),
        record.cad_layers and _("CAD layers used: {names}", names=_some(record.cad_layers)) + ".",
        record.cad_layers_left
        and _("CAD layers left out: {names}", names=_some(record.cad_layers_left)) + ".",
        record.datum and _("Change of datum: {operation}.", operation=record.datum),
    ]
    return " ".join(each for each in sentences if isinstance(each, str) and each)


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join(f"“{name}”" for name in names[:_MOST_NAMES]) + (f" (+{more})" if more > 0 else "")
