"""``|subset=SQL``: the rows of a layer or a table that meet a condition, written as in QGIS's filter.

SQLite evaluates it on the cells as they were read, so it means the same in every format and vector engine.
"""

import re
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing

import numpy as np

from sangis_core.arrays import Flags
from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.spelling import suggestion
from sangis_core.tables.numbers import read_numbers

_TOKENS = re.compile(r"""'(?:[^']|'')*'|"((?:[^"]|"")*)"|\b(ILIKE)\b""", re.IGNORECASE)
_WHOLE_QUERY = re.compile(r"""\s*SELECT\s+\*\s+FROM\s+(?:"[^"]*"|\S+)\s+WHERE\b""", re.IGNORECASE)
_READING = sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION
_ROW = "sangis row"


def matching(
    columns: Mapping[str, Sequence[object]], count: int, condition: str, file: str, *, any_case: bool = True
) -> Flags:
    """Tell which of ``count`` rows meet the condition, and raise if none does.

    As in QGIS, texts are equal in ``any_case``, except in a GeoPackage.

    >>> matching({"dn": [100, 150, None], "mat": ["PVC"] * 3}, 3, "\\"DN\\" > 100 AND mat = 'pvc'", "a.shp")
    array([False,  True, False])
    """
    named = {name.lower(): name for name in columns if name and name.lower() in condition.lower()}
    texts = "TEXT COLLATE NOCASE" if any_case else "TEXT"
    declared = [
        f"{_quoted(name)} {texts if any(isinstance(cell, str) for cell in columns[name]) else 'NUMERIC'}"
        for name in named.values()
    ]
    whole = _WHOLE_QUERY.match(condition)
    sql = _TOKENS.sub(_for_sqlite, condition[whole.end() if whole else 0 :].strip().rstrip(";"))
    kept = np.zeros(count, bool)
    with closing(sqlite3.connect(":memory:")) as db:
        try:
            db.execute(f"CREATE TABLE layer ({', '.join([_quoted(_ROW), *declared])})")
            rows = zip(range(count), *(columns[name] for name in named.values()), strict=True)
            db.executemany(f"INSERT INTO layer VALUES (?{', ?' * len(named)})", rows)  # nosec B608
            db.set_authorizer(
                lambda action, *_: sqlite3.SQLITE_OK if action in _READING else sqlite3.SQLITE_DENY
            )
            found = db.execute(f"SELECT {_quoted(_ROW)} FROM layer WHERE ({sql}\n)")  # nosec B608
            kept[[row for (row,) in found]] = True
        except (sqlite3.Error, ValueError, OverflowError) as error:
            raise InputError(_fault(str(error), condition, file, list(columns))) from error
    if count and not kept.any():
        message = _(
            "{file}: none of its {count} rows meets the filter {condition}. Correct the filter.",
            file=file,
            count=count,
            condition=condition,
        )
        raise InputError(message)
    return kept


def filtered_rows(rows: list[list[str]], header: int, condition: str, file: str) -> list[list[str]]:
    """Return a table with the rows that fail the condition emptied, so that lines keep their numbers."""
    body, columns = rows[header + 1 :], dict[str, Sequence[object]]()
    for place, name in enumerate(rows[header]):
        cells = [row[place].strip() if place < len(row) else "" for row in body]
        numbers, faults = read_numbers(cells, marks="," if rows[0] == ["sep=;"] else ".")
        columns[name.strip()] = [cell or None for cell in cells] if faults else numbers.tolist()
    kept = matching(columns, len(body), condition, file)
    return [*rows[: header + 1], *(row if keep else [] for row, keep in zip(body, kept, strict=True))]


def _quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def _for_sqlite(token: re.Match[str]) -> str:
    """SQLite would take a misspelt "field" for a text, but not a `field`. Its LIKE ignores case already."""
    if token[1] is not None:
        return _quoted(token[1].replace('""', '"'))
    return "LIKE" if token[2] else token[0]


def _fault(reason: str, condition: str, file: str, names: list[str]) -> str:
    if (name := reason.removeprefix("no such column: ")) != reason:
        message = _(
            "{file}: the filter names '{name}', which is not one of its fields.", file=file, name=name
        )
        return f"{message} {suggestion(name, names)}"
    return _(
        "{file}: the filter {condition} cannot be applied ({reason}). "
        "Correct it, or save the filtered layer as a file of its own.",
        file=file,
        condition=condition,
        reason=reason,
    )
