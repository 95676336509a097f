"""Turn result objects into the headings and cells of a sheet, with codes in the user's language."""

import dataclasses
from collections.abc import Iterator
from functools import partial

from sangis_core.figures import figures_of, label_of, unit_of
from sangis_core.output.sheets.book import Cell, Heading, Row
from sangis_core.output.words import CODED, word

_WIDTHS = {
    "message": 100,
    "element": 22,
    "code": 26,
    "source": 24,
    "governed_by": 20,
    "material": 16,
    "station": 18,
}
_ROWS_AT_ONCE = 10_000


def headings(table: type) -> list[Heading]:
    """Return a heading for each figure of a result class."""
    return [Heading(label_of(f), f.metadata["decimals"], _WIDTHS.get(f.name, 13)) for f in figures_of(table)]


def column_rows(table: object) -> Iterator[Row]:
    """Yield the rows of a result whose figures are arrays."""
    columns = {field.name: getattr(table, field.name) for field in figures_of(type(table))}
    for first in range(0, len(next(iter(columns.values()))), _ROWS_AT_ONCE):
        part = {name: values[first : first + _ROWS_AT_ONCE].tolist() for name, values in columns.items()}
        yield from zip(
            *(map(partial(word, name), cells) if name in CODED else cells for name, cells in part.items()),
            strict=True,
        )


def object_row(item: object) -> Row:
    """Return the figures of one result."""
    return [word(field.name, getattr(item, field.name)) for field in figures_of(type(item))]


def listed(item: object, group: str = "") -> Iterator[tuple[str, str, Cell, str]]:
    """Yield group, label, value and unit of each figure in a result and its parts, but for curves."""
    parts = []
    for field in figures_of(type(item)):
        value, label = getattr(item, field.name), label_of(field, with_unit=False)
        path = f"{group} / {label}" if group else label
        if dataclasses.is_dataclass(value):
            parts.append((value, path))
        elif isinstance(value, tuple):
            parts += [
                (part, f"{path} {i}") for i, part in enumerate(value, 1) if dataclasses.is_dataclass(part)
            ]
        elif isinstance(value, str | int | float):
            cell = Cell(word(field.name, value), field.metadata.get("decimals"))
            yield group, label, cell, unit_of(field.name)
    for part, path in parts:
        yield from listed(part, path)
