"""Find SINAPI's workbooks in what was downloaded, and read each one once.

What a workbook holds for a state is kept in the user's cache folder, under a digest of its content.
"""

import contextlib
import hashlib
import io
import json
import os
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path, PurePosixPath

from sangis_core.costs.sinapi.sheets import Item, Listing, read_listing, state_in_name
from sangis_core.costs.sinapi.workbook import Workbook
from sangis_core.errors import InputError
from sangis_core.files import unreadable
from sangis_core.i18n import _
from sangis_core.tables import fold, read_sheets

_WORKBOOKS, _TEXTS = (".xlsx", ".xlsm"), (".csv", ".txt")
_WITHOUT_PRICES = "analitic", "familia", "manutenc", "maodeobra"
"""Caixa's zips hold these too. The analytic file only repeats the synthetic one, at many times its size."""
_SHEETS = {False: ("isd", "csd"), True: ("icd", "ccd")}
_LARGEST_BYTES = 500_000_000
_CACHE_FORMAT, _CACHED_BOOKS = 1, 24


def listings_in(path: Path, state: str | None, relief: bool) -> list[Listing]:
    """Return the prices in a file, a zip or a folder. The state and regime choose in a file that has many."""
    try:
        if path.is_dir():
            names = _with_prices([file.name for file in sorted(path.iterdir())], state)
            return [found for name in names for found in listings_in(path / name, state, relief)]
        status = path.stat()
        return list(_read(path, state, relief, (status.st_mtime_ns, status.st_size)))
    except InputError:
        raise
    except Exception as error:  # zip and XML have many classes of their own
        raise unreadable(path, error) from error


@lru_cache(8)
def _read(path: Path, state: str | None, relief: bool, _version: tuple[int, int]) -> tuple[Listing, ...]:
    if path.suffix.lower() in _TEXTS:
        return tuple(filter(None, (read_listing(rows, path.name, state) for rows in read_sheets(path, None))))
    return tuple(_unpacked(path.name, path.read_bytes(), state, relief))


def _unpacked(name: str, data: bytes, state: str | None, relief: bool) -> Iterator[Listing]:
    suffix = PurePosixPath(name).suffix.lower()
    if suffix in _WORKBOOKS:
        yield from _cached(name, data, state, relief)
    elif suffix == ".zip":
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [member.filename for member in archive.infolist() if member.file_size < _LARGEST_BYTES]
            for member in _with_prices(names, state):
                yield from _unpacked(PurePosixPath(member).name, archive.read(member), state, relief)
    else:
        raise InputError(
            _("{file}: download SINAPI's files in XLSX format, or save this one as XLSX.", file=name)
        )


def _with_prices(names: list[str], state: str | None) -> list[str]:
    """Return the workbooks and zips worth opening. Those of other states are left, if any remain."""
    paths = [
        path
        for path in map(PurePosixPath, names)
        if path.suffix.lower() in (*_WORKBOOKS, ".zip")
        and not path.name.startswith((".", "~"))
        and not any(word in fold(path.name) for word in _WITHOUT_PRICES)
    ]
    local = [path for path in paths if not state or state_in_name(path.name) in ("", state)]
    return list(map(str, local or paths[:1]))


def _cached(name: str, data: bytes, state: str | None, relief: bool) -> list[Listing]:
    digest = hashlib.sha256(data)
    digest.update(json.dumps([_CACHE_FORMAT, name, state, relief]).encode())
    file = f"sinapi-{digest.hexdigest()[:32]}.json"
    with contextlib.suppress(OSError, RuntimeError, ValueError, TypeError, AttributeError):
        stored = [Listing(*row) for row in json.loads((_cache_folder() / file).read_bytes())]
        return [old._replace(items={code: Item(*item) for code, item in old.items.items()}) for old in stored]
    listings = _workbook(name, data, state, relief)
    with contextlib.suppress(OSError, RuntimeError):  # with nowhere to write, the next run reads it again
        (folder := _cache_folder()).mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=folder, prefix="sinapi-", delete=False) as draft:
            draft.write(json.dumps(listings).encode())
        Path(draft.name).replace(folder / file)
        for old in sorted(folder.glob("sinapi-*"), key=lambda path: path.stat().st_mtime)[:-_CACHED_BOOKS]:
            old.unlink()
    return listings


def _cache_folder() -> Path:
    given = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return (
        Path(given or Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")) / "sangis"
    )


def _workbook(name: str, data: bytes, state: str | None, relief: bool) -> list[Listing]:
    book, listings = Workbook(data), []
    titles = {fold(title): title for title in book.sheets}
    regimes = [regime for regime in (relief, not relief) if titles.keys() & _SHEETS[regime]]
    for title in sorted(titles.keys() & _SHEETS[regimes[0]]) if regimes else titles:
        if listing := read_listing(book.rows(titles[title]), name, state):
            listings.append(listing._replace(relief=regimes[0]) if regimes else listing)
    return listings
