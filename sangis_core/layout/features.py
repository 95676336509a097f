"""New collectors, force mains and outlets as layers, after those that the user drew."""

from collections.abc import Sequence

import numpy as np

from sangis_core.arrays import Flags, Floats, offsets_of, texts
from sangis_core.survey import Features, fields
from sangis_core.tables import Column


def collector_lines(
    drawn: Features | None, segments: Floats, dry_head: Flags, sides: Floats, sidewalk: Flags
) -> Features:
    """Return the drawn collectors and a line for each new stretch."""
    values = {"dry_head": dry_head, "sides": sides, "sidewalk": sidewalk}
    return _extended(drawn, "collectors", list(segments), fields.COLLECTORS, values)


def main_lines(drawn: Features | None, routes: Sequence[Floats], stations: Sequence[str]) -> Features | None:
    """Return the drawn force mains and the new ones."""
    if not routes:
        return drawn
    return _extended(drawn, "force_mains", routes, fields.FORCE_MAINS, {"station": texts(stations)})


def outlet_points(xy: Floats) -> Features | None:
    """Return manhole points that declare the outlets, which the design would otherwise have to doubt."""
    marked = {"outlet": np.ones(len(xy), bool)}
    return _extended(None, "manholes", list(xy[:, None]), fields.MANHOLES, marked) if len(xy) else None


def _extended(
    drawn: Features | None,
    source: str,
    lines: Sequence[Floats],
    columns: Sequence[Column],
    values: dict[str, np.ndarray],
) -> Features:
    values = {column.name: column.empty(len(lines)) for column in columns} | values
    counts, numbers = np.array([len(line) for line in lines], int), np.arange(len(lines)) + 1
    if drawn is None:
        return Features(source, np.concatenate(lines), offsets_of(counts), values, numbers)
    return Features(
        drawn.source,
        np.concatenate([drawn.xy, *lines]),
        offsets_of(np.append(np.diff(drawn.offsets), counts)),
        {
            name: np.concatenate([old, values.get(name, _blank(old, len(lines)))])
            for name, old in drawn.fields.items()
        },
        np.append(drawn.numbers, numbers + drawn.numbers.max()),
    )


def _blank(like: np.ndarray, count: int) -> np.ndarray:
    """Return the values of a field that only the drawn lines have."""
    return np.full(count, {"O": "", "b": False}.get(like.dtype.kind, np.nan), like.dtype)
