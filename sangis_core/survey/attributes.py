"""Read the fields of a layer: by the project's mapping, then by its program's names, then by their words."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Floats, Ints, texts
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.survey import fields
from sangis_core.survey.described_pipes import sizes_from_text
from sangis_core.survey.dialects import known_fields
from sangis_core.tables import (
    MEASURES,
    SHAPEFILE_NAME,
    Column,
    Fit,
    InputRecord,
    Reading,
    Source,
    cell_text,
    figures_left,
    looks_like,
    mapped_header,
    mapping_line,
    read_fields,
    read_numbers,
    readings,
    unknown_fields,
    unread_finding,
)

if TYPE_CHECKING:
    from pandas import DataFrame

_WATCHED: dict[str, Collection[str]] = dict.fromkeys(("collectors", "manholes", "force_mains"), MEASURES)
_WATCHED |= {"crossings": MEASURES, "houses": ("level", "sill"), "lots": ("level", "sill")}
_WATCHED |= {"buildings": ("people", "homes", "flow", "level", "sill")}
"""For each layer, the meanings of the fields that are missed when they are left."""
_WANTED_BY_A_CHECK = "diameter_mm", "invert_up_m", "invert_down_m"
_PAIRED = {
    frozenset(words.split()): kind
    for kind, phrases in {
        "invert": "invert|pipe|invert pipe",
        "ground": "ground|rim",
        "depth": "depth",
        "level": "level",
    }.items()
    for words in phrases.split("|")
}
"""What a pair of fields holds, by the words that a shapefile leaves of their names."""


@dataclass(frozen=True)
class Attributes:
    reading: Reading
    named: list[str]
    """The fields of numbers that were left, and warned of."""
    unnamed: dict[str, Floats]
    """A sample of each field of numbers that was left, and whose name tells nothing."""
    lengths: dict[str, Floats]
    """Every row of each field that was left, and whose name says that it is a pipe's length."""


def read_attributes(
    frame: DataFrame,
    rows: Ints,
    columns: Sequence[Column],
    record: InputRecord,
    *,
    mapping: Mapping[str, str],
    ignored: Collection[str],
    check: bool = False,
) -> Attributes:
    """Read some rows of a layer, and fill in its record."""
    geometry = frame.geometry.name if hasattr(type(frame), "geometry") else None
    names = {str(name): name for name in frame.columns if name != geometry}
    headers, ours = list(names), {column.name for column in columns}
    own_names, results = (frame.attrs["names"], []) if "names" in frame.attrs else known_fields(headers)
    twins = _cut_twins(headers, columns)
    spoken_for = {mapped_header(name, headers)[0] for name in (*mapping.values(), *ignored)}
    known = {
        name: header
        for name, header in (twins | own_names).items()
        if name in ours
        and header not in spoken_for
        and name not in map(str.lower, set(headers) - {header, "id", "ID"})
    }
    source = Source(
        record=record,
        headers=headers,
        cells=lambda header: _cells(frame, names[header], rows),
        mapping=known | dict(mapping),
        ignored=(*ignored, *results),
        loose=_WANTED_BY_A_CHECK if check else (),
        marks=frame.attrs.get("marks", ""),
    )
    reading = read_fields(source, columns)
    if "material" in ours and "diameter_mm" in record.read and not {"material"} & {*record.read, *mapping}:
        _material_from_sizes(source, reading)
    elif "diameter_mm" in ours and "diameter_mm" not in (*record.read, *mapping):
        sizes_from_text(source, reading, next(column for column in columns if column.name == "diameter_mm"))
    reading.explained |= set(known.values())
    reading.problems += unknown_fields(
        record.key,
        mapping,
        [*(c.name for c in (*columns, *fields.LAYER_FIELDS.get(record.key, ())) if c.label)],
    )
    for up, down in zip(list(twins)[::2], list(twins)[1::2], strict=True):
        if up in known and up in record.read and up not in mapping:
            reading.findings.append(_twins_finding(record, up, twins[up], twins[down]))
    left = figures_left(source, reading) if record.key in _WATCHED else {}
    if unread := [header for header in left if looks_like(header, _WATCHED[record.key])]:
        reading.findings.append(unread_finding(record, unread, [c for c in columns if c.label]))
    unnamed = {header: left[header] for header in left if header not in unread}
    lengths = {header: _numbers(source, header) for header in unnamed if _is_length(header)}
    return Attributes(reading, unread, unnamed, lengths)


def _is_length(header: str) -> bool:
    """
    >>> [_is_length(name) for name in ("EXTENSAO_M", "Pipe Length", "Shape_Leng", "EXT_ACUM")]
    [True, True, False, False]
    """
    return any(name.words - {"pipe"} == {"length"} for name in readings(header))


def _numbers(source: Source, header: str) -> Floats:
    if (cells := source.cells(header)).dtype.kind in "fiu":
        return cells.astype(float)
    return read_numbers([cell_text(cell).rstrip("m ") for cell in cells], marks=source.marks or ",")[0]


def preview_fields(
    key: str, frame: DataFrame, mapping: Mapping[str, str] | None = None, ignored: Collection[str] = ()
) -> InputRecord:
    """Return what a run would read from a layer, of which some rows will do.

    A bare level at a pipe's end is shown as its invert; a run also holds it against the ground.
    """
    record, columns = InputRecord(key, key), fields.LAYER_FIELDS[key]
    columns += fields.BARE_LEVELS if key == "collectors" else ()
    read_attributes(frame, np.arange(len(frame)), columns, record, mapping=mapping or {}, ignored=ignored)
    for column in fields.BARE_LEVELS:
        if (header := record.read.pop(column.name, None)) and record.read.setdefault(
            column.name.replace("level", "invert"), header
        ) != header:
            record.left.append(header)
    return record


def _cells(frame: DataFrame, header: Hashable, rows: Ints) -> NDArray[Any]:
    series = frame.iloc[:, list(frame.columns).index(header)]
    cells = series.to_numpy()
    if cells.dtype.kind not in "fiub":
        cells = np.where(series.isna().to_numpy(), np.array(None), series.to_numpy(object))
    return cells[rows]


def _material_from_sizes(source: Source, reading: Reading) -> None:
    cells = source.cells(header := source.record.read["diameter_mm"])
    if cells.dtype == object and any(
        found := [fields.size_and_material(cell_text(cell))[1] for cell in cells]
    ):
        source.record.read["material"], reading.values["material"] = header, texts(found)


def _cut_twins(headers: Sequence[str], columns: Sequence[Column]) -> dict[str, str]:
    """Find the pairs that a shapefile cut before their ends, such as ``cota_fundo`` and ``cota_fun_1``."""
    by_name, twins = {column.name: column for column in columns}, dict[str, str]()
    for first in (header for header in headers if len(header) == SHAPEFILE_NAME):
        stems = first[:-2] + "_1", first[:-1] + "1"
        if second := next((header for header in headers if header in stems and header != first), None):
            meant = (
                _PAIRED.get(name.words - {"up", "start"} - {"level"} or name.words)
                for name in readings(first)
            )
            if (kind := next(filter(None, meant), None)) and (down := by_name.get(f"{kind}_down_m")):
                twins |= (
                    {}
                    if down.find(set(headers) - {first}, Fit.WORDS)
                    else {f"{kind}_up_m": first, down.name: second}
                )
    return twins


def _twins_finding(record: InputRecord, name: str, first: str, second: str) -> Finding:
    message = _(
        "The names {first} and {second} were cut short, and were read as the two ends of each pipe. "
        "Confirm it with {line}.",
        first=first,
        second=second,
        line=mapping_line(record, name.replace("level", "invert"), first),
    )
    return Finding("field_guessed", "warning", record.source, message)
