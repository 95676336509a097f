"""The fields that were left, but whose names say that a design may need them."""

from collections.abc import Collection, Sequence

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.tables.columns import Column
from sangis_core.tables.matcher import Reading, Source, mapping_line
from sangis_core.tables.numbers import read_numbers
from sangis_core.tables.record import InputRecord
from sangis_core.tables.units import FLOWS_LS
from sangis_core.tables.values import exact_text
from sangis_core.tables.words import readings

MEASURES = frozenset(
    ("level", "ground", "rim", "invert", "crown", "axis", "sill", "depth", "cover", "offset", "head")
) | {"diameter", "width", "flow", "npsh", "efficiency", "power", "roughness"}
"""Levels, sizes and flows."""
_NOT_MEASURES = frozenset(("name", "type", "status", "material", "length"))
_SAMPLE = 500
_LETTERS_OF_A_UNIT = 'mM"%³/lLsShH '


def figures_left(source: Source, reading: Reading) -> dict[str, Floats]:
    """Return a sample of each field that was left without a word and holds numbers other than zero."""
    found = {}
    for header in source.record.left:
        if header in reading.explained or header not in source.headers:
            continue
        cells = source.cells(header)
        cells = cells[:: len(cells) // _SAMPLE + 1]
        if cells.dtype.kind in "fiu":
            values, faults = cells.astype(float), 0
        else:
            words = [exact_text(cell).rstrip(_LETTERS_OF_A_UNIT) for cell in cells]
            values, wrong = read_numbers(words, marks=",")
            faults = len(wrong)
        if len(values := values[np.isfinite(values) & (values != 0)]) > faults:
            found[header] = values
    return found


def looks_like(header: str, meanings: Collection[str] = MEASURES) -> bool:
    """Tell whether a name has any of some meanings.

    >>> [looks_like(name) for name in ("COTA_NA", "Qmax", "cota_tipo", "bairro")]
    [True, True, False, False]
    """
    return any(
        (not name.words.isdisjoint(meanings) and name.words.isdisjoint(_NOT_MEASURES))
        or (name.unit in FLOWS_LS and "flow" in meanings)
        for name in readings(header)
    )


def unread_finding(record: InputRecord, headers: Sequence[str], columns: Sequence[Column]) -> Finding:
    """Return the warning for some fields, with the likeliest way to read one."""
    free = [column for column in columns if column.kind == "number" and column.name not in record.read]
    pairs = [(header, column) for header in headers for column in free or columns]
    header, column = max(pairs, key=lambda pair: _likeness(*pair))
    line = (
        mapping_line(record, column.name, header)
        if _likeness(header, column)
        else f"[input.fields.{record.key}]"
    )
    message = _(
        "These fields look like levels, sizes or flows, and were not read: {names}. Map any that the design "
        "needs in {line}, and add the others to input.ignore_fields.",
        names=", ".join(headers),
        line=line,
    )
    return Finding("field_unread", "warning", record.source, message)


def _likeness(header: str, column: Column) -> int:
    """Count the words of a column's own name that a header has, if it has them all."""
    own = readings(column.name)[0].words
    return max((len(own) for name in readings(header) if own <= name.words), default=0)
