"""A place to write files aside, so that a failed run leaves the earlier ones whole."""

import itertools
import shutil
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sangis_core.disk import Patience, remove_tree
from sangis_core.errors import OutputError
from sangis_core.i18n import _

JOURNAL_FILE = "journal.json"
"""In a run's own folder, from the moment that its files are complete until all are in their places."""
_WORK_FOLDER = ".sangis-work"


@contextmanager
def workplace(folder: Path) -> Iterator[Path]:
    """Yield an empty folder inside ``folder``, which is held against other runs meanwhile."""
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
            _tidy(work)
            # A name of its own, since what an earlier run left may be impossible to delete.
            own = next(path for path in (work / str(n) for n in itertools.count()) if not path.exists())
            own.mkdir()
            yield own
        finally:
            _tidy(work)
            lock.close()
            with suppress(OSError):
                (work / "lock").unlink()
                work.rmdir()


def unfinished(folder: Path) -> list[Path]:
    """Return the workplaces of runs that were killed while their files were being moved in."""
    return sorted(path.parent for path in (folder / _WORK_FOLDER).glob(f"*/{JOURNAL_FILE}"))


def _tidy(work: Path) -> None:
    for path in work.iterdir():
        if path.is_dir() and not (path / JOURNAL_FILE).exists():
            remove_tree(path)


@contextmanager
def swapping(changes: Mapping[Path, Path], spare: Path) -> Iterator[None]:
    """Replace a few files that are of no use apart. Any failure, the block's too, undoes all of it."""
    spare.mkdir()
    undo: list[tuple[Path, Path]] = []
    patiently = Patience()
    try:
        for number, (target, new) in enumerate(changes.items()):
            target.parent.mkdir(parents=True, exist_ok=True)
            earlier = spare / str(number)
            if target.exists():
                patiently(shutil.copyfile, target, earlier)
            undo.append((target, earlier))
            patiently(new.replace, target)
        yield
    except BaseException:
        for target, earlier in reversed(undo):
            with suppress(OSError):  # the file that could not be replaced needs no undoing
                if earlier.exists():
                    earlier.replace(target)
                else:
                    target.unlink(missing_ok=True)
        raise
