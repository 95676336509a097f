"""The index: every sheet, the sheets of every profile, and what the set builds."""

from collections.abc import Iterator, Sequence

import numpy as np

from sangis_core.gravity import KIND_LABELS, Sewers
from sangis_core.i18n import _, number
from sangis_core.network import natural_key
from sangis_core.output.drawing import Paper
from sangis_core.output.drawing_set.frame import room_of
from sangis_core.output.drawing_set.model import Sheet
from sangis_core.output.drawing_set.packing import sheets_of
from sangis_core.output.drawing_set.tables import Table
from sangis_core.output.profiles import pipe_text
from sangis_core.system import System

_SIZES_MM = {"A0": 3.6, "A1": 3.2}


def index_sheets(
    system: System, others: Sequence[Sheet], profiles: Sequence[Sheet], paper: Paper, count: int
) -> list[Sheet]:
    """Return the index of a set in which it is itself the first ``count`` sheets."""
    title, size_mm = _("Index"), _SIZES_MM.get(paper.name, 2.3)
    rows = [[str(place + 1), title, "", ""] for place in range(count)]
    rows += [
        [str(place), sheet.title, sheet.subtitle, sheet.scale]
        for place, sheet in enumerate(others, count + 1)
    ]
    tables = [
        Table(
            _("Sheets"),
            [_("Sheet"), _("Drawing"), _("Content"), _("Scale")],
            rows,
            "rlll",
            size_mm,
            38 * size_mm,
        )
    ]
    if system.sewers:
        tables.append(
            Table(
                _("Summary of the network"),
                [_("Description"), _("Quantity"), _("Unit")],
                list(_summary(system.sewers)),
                "lrl",
                size_mm,
            )
        )
    numbers = {id(sheet): str(place) for place, sheet in enumerate(others, count + 1)}
    found: dict[str, dict[str, None]] = {}
    for sheet in profiles:
        for placed in sheet.placed:
            found.setdefault(placed.panel.title, {})[numbers[id(sheet)]] = None
    rows = [[name, ", ".join(found[name])] for name in sorted(found, key=natural_key)]
    tables.append(Table(_("Profiles"), [_("Profile"), _("Sheet")], rows, "ll", size_mm, 28 * size_mm))
    panels = (panel for table in tables for panel in table.panels(room_of(paper).height))
    sheets = sheets_of(panels, paper, title, in_order=True)
    for sheet in sheets:
        sheet.subtitle, sheet.scale = "", ""
    return sheets


def _summary(sewers: Sewers) -> Iterator[list[str]]:
    sheet, lengths_m = sewers.stretches, dict[str, float]()
    for i in np.argsort(sheet.diameter_mm, kind="stable").tolist():
        pipe = (
            _("Existing sewer")
            if sheet.existing[i]
            else f"{_('Sewer')}, {pipe_text(sheet.material[i], sheet.diameter_mm[i])}"
        )
        lengths_m[pipe] = lengths_m.get(pipe, 0) + sheet.length_m[i]
    yield from ([pipe, number(length_m, grouped=True), "m"] for pipe, length_m in lengths_m.items())
    new = sewers.manholes.kind[~sewers.manholes.existing]
    counts = [(_(label), int((new == kind).sum())) for kind, label in KIND_LABELS.items()]
    counts += [
        (_("Existing manhole"), int(sewers.manholes.existing.sum())),
        (_("Drop pipe"), int(sheet.drop_pipe.sum())),
    ]
    yield from ([label[:1].upper() + label[1:], str(count), _("pc")] for label, count in counts if count)
