"""Text files of very many points, read by pandas in place of the reader that looks at every cell."""

import io
import tempfile
from dataclasses import replace
from itertools import islice, product
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.files import Reference, exists
from sangis_core.project import InputSettings
from sangis_core.survey import limits, point_table
from sangis_core.survey.features import features_of, shapes_of
from sangis_core.survey.model import Log
from sangis_core.tables import Column

if TYPE_CHECKING:
    from pandas import DataFrame

_TEXT_SUFFIXES = point_table.SUFFIXES - {".xlsx", ".xlsm", ".xls", ".ods"}
_LARGE_BYTES, _BLOCK_BYTES = 1_000_000, 1 << 22
_SAMPLE_LINES = 300
_DIALECTS = [
    (mark, decimal) for mark, decimal in product((";", "\t", ",", r"\s+", "|"), ".,") if mark != decimal
]


def read_many_points(
    reference: Reference, source: str, column: Column, given: InputSettings, log: Log
) -> tuple[Floats, Ints] | None:
    """Return x, y and level, and the number of each point's line; ``None`` if the usual reader should serve.

    That reader takes the first lines, and so decides what each column is. It must also explain any odd cell.
    """
    import pandas

    path = reference.path
    if path.suffix.lower() not in _TEXT_SUFFIXES or not exists(path) or path.stat().st_size < _LARGE_BYTES:
        return None
    with path.open("rb") as file:
        head = list(islice(file, _SAMPLE_LINES))
        count = len(head) + sum(block.count(b"\n") for block in iter(lambda: file.read(_BLOCK_BYTES), b""))
    limits.hold(source, count - 1, limits.TERRAIN_POINTS)
    trial = Log()
    if (
        not reference.subset
        and b"\0" not in head[0]
        and (known := _sample(head, path.name, column, given, trial))
    ):
        xyz, lines = known
        for mark, decimal in _DIALECTS:
            options = {"sep": mark, "decimal": decimal, "header": None, "encoding": "latin-1"}
            options |= {"skiprows": lines[0] - 1, "skip_blank_lines": False}
            try:
                table = pandas.read_csv(io.BytesIO(b"".join(head).removeprefix(b"\xef\xbb\xbf")), **options)
                if (places := _places(table.reindex(lines - lines[0]), xyz)) is None:
                    continue
                with path.open("rb") as file:
                    file.seek(3 * head[0].startswith(b"\xef\xbb\xbf"))
                    values = pandas.read_csv(file, usecols=places, dtype=float, **options)[places].to_numpy()
            except ValueError:
                continue
            there = ~np.isnan(values).all(axis=1)
            if np.isfinite(values[:, :2]).all(axis=1)[there].all():
                log.findings += [
                    replace(each, element=source)
                    for each in trial.findings
                    if each.code != "level_zero_ignored"
                ]
                log.record(source).read |= trial.record(path.name).read
                log.record(source).left += trial.record(path.name).left
                return values if there.all() else values[there], lines[0] + np.flatnonzero(there)
    limits.hold(source, count, limits.IRREGULAR_LINES)
    return None


def _sample(
    head: list[bytes], name: str, column: Column, given: InputSettings, log: Log
) -> tuple[Floats, Ints] | None:
    with tempfile.TemporaryDirectory() as folder, log.catching():
        Path(folder, name).write_bytes(b"".join(head))
        log.key = "terrain"
        frame = point_table.open_points(Path(folder), name, log)
        shapes = shapes_of(frame, name, ["Point"], log)
        points = features_of(frame, name, shapes, shapes.xyz[:, :2], [column], log, given=given, check=False)[
            0
        ]
        if not log.problems and np.nan_to_num(z := points.fields[column.name]).any():
            return np.column_stack([points.xy, z]), points.numbers
    return None


def _places(table: "DataFrame", xyz: Floats) -> list[int] | None:
    """Return the columns that hold these values."""
    numeric = {place: cells.to_numpy() for place, cells in table.items() if cells.dtype.kind in "fi"}
    places = [
        [place for place, cells in numeric.items() if np.allclose(*np.nan_to_num([cells, values]), 0, 1e-7)]
        for values in xyz.T
    ]
    return [found[0] for found in places] if all(len(found) == 1 for found in places) else None
