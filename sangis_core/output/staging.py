"""Write results aside and swap them in, so that a failed run leaves the earlier ones whole."""

import os
import shutil
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sangis_core.errors import OutputError
from sangis_core.i18n import _

_WORK_FOLDER = ".sangis-work"


@contextmanager
def workplace(folder: Path) -> Iterator[Path]:
    """Yield an empty folder inside ``folder``, held against other runs. What a killed run left is cleared."""
    work = folder / _WORK_FOLDER
    work.mkdir(parents=True, exist_ok=True)
    # SQLite's lock works on every system, and ends with the process that holds it.
    with closing(sqlite3.connect(work / "lock", timeout=0, isolation_level=None)) as lock:
        try:
            lock.execute("begin exclusive")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                message = _("{folder}: another run is writing here. Wait for it to end.", folder=str(folder))
                raise OutputError(message) from error
        try:
            shutil.rmtree(work / "files", ignore_errors=True)
            (work / "files").mkdir(exist_ok=True)
            yield work / "files"
        finally:
            lock.close()
            shutil.rmtree(work, ignore_errors=True)


@contextmanager
def swapping(changes: Mapping[Path, Path | None], spare: Path) -> Iterator[None]:
    """Replace each file with its new one, or delete it. Any failure, the block's too, undoes all of it."""
    spare.mkdir()
    undo: list[tuple[Path, Path]] = []
    try:
        for number, (target, new) in enumerate(changes.items()):
            target.parent.mkdir(parents=True, exist_ok=True)
            earlier = spare / str(number)
            if target.exists():
                duplicate(target, earlier)
            undo.append((target, earlier))
            if new is None:
                target.unlink(missing_ok=True)
            else:
                new.replace(target)
        yield
    except BaseException:
        for target, earlier in reversed(undo):
            with suppress(OSError):  # the file that could not be replaced needs no undoing
                if earlier.exists():
                    earlier.replace(target)
                else:
                    target.unlink(missing_ok=True)
        raise


def duplicate(path: Path, copy: Path) -> None:
    """Give a file a second name, or copy it where the disk has no links."""
    try:
        os.link(path, copy)
    except OSError:
        shutil.copy2(path, copy)
