"""Move a run's finished files into their places.

A journal lists them first, and every step can be taken twice. So a swap that is stopped is carried to its
end, by the same run after Ctrl-C or by the next one after a kill, and nothing ever has to be put back.
"""

import errno
import json
import sqlite3
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from sangis_core.disk import Patience, is_read_only
from sangis_core.i18n import _
from sangis_core.output import ledger as ledgers
from sangis_core.output.ledger import Entry, Ledger
from sangis_core.output.package_update import update_package
from sangis_core.output.staging import JOURNAL_FILE
from sangis_core.project import PACKAGE_FILE

_HELD = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)


@dataclass
class Swapped:
    """What a swap has to tell, by the files' paths inside the folder."""

    edited: dict[str, str] = field(default_factory=dict)
    """The name that each edited file was kept under."""
    locked: dict[str, str | None] = field(default_factory=dict)
    """Files that could not be replaced or removed, with the name that the new one was given."""


def write_journal(work: Path, outputs: list[str], files: Ledger) -> None:
    journal = {"outputs": outputs, "files": {name: vars(entry) for name, entry in files.items()}}
    draft = work / f"{JOURNAL_FILE}.part"
    draft.write_text(json.dumps(journal), "utf-8")
    Patience()(draft.replace, work / JOURNAL_FILE)


def swap(work: Path, folder: Path) -> Swapped:
    """Carry out a journal. Ctrl-C takes effect at the end."""
    swapped, stop = Swapped(), None
    while (work / JOURNAL_FILE).exists():
        try:
            _Swap(work, folder, swapped).run()
        except KeyboardInterrupt as interruption:
            stop = interruption
    if stop:
        raise stop
    return swapped


class _Swap:
    def __init__(self, work: Path, folder: Path, swapped: Swapped) -> None:
        self._work, self._folder, self._swapped = work, folder, swapped
        self._before = ledgers.read_ledger(folder)
        self._after = dict(self._before)
        self._patiently = Patience()

    def run(self) -> None:
        journal_path = self._work / JOURNAL_FILE
        try:
            journal = json.loads(journal_path.read_bytes())
            files = {name: Entry(**entry) for name, entry in journal["files"].items()}
            if PACKAGE_FILE in files:  # first, since it alone needs room on the disk
                self._renew(PACKAGE_FILE, files.pop(PACKAGE_FILE))
        except (OSError, ValueError, sqlite3.Error):
            journal_path.unlink()
            raise
        for name, entry in files.items():
            self._renew(name, entry)
        wanted = {*journal["files"], *self._swapped.locked.values()}
        for name, entry in self._before.items():
            if entry.output in journal["outputs"] and name not in wanted:
                self._remove(name)
        ledgers.write_ledger(self._work, self._after)
        self._patiently((self._work / ledgers.LEDGER_FILE).replace, self._folder / ledgers.LEDGER_FILE)
        self._patiently(journal_path.unlink)

    def _renew(self, name: str, entry: Entry) -> None:
        new, path = self._work / entry.output / name, Path(name)
        beside = path.with_name(f"{path.stem}.{_('new')}{path.suffix}").as_posix()
        if not new.exists():  # moved before the swap was stopped
            self._after[beside if self._swapped.locked.get(name) else name] = entry
        elif not self._put(new, name, entry):
            self._swapped.locked[name] = beside
            if not self._put(new, beside, entry):
                self._swapped.locked[name] = None

    def _put(self, new: Path, name: str, entry: Entry) -> bool:
        target = self._folder / name
        try:
            self._make_way(name)
            if name == PACKAGE_FILE and target.is_file():
                update_package(target, new)
                with suppress(OSError):
                    new.unlink()
            else:
                target.parent.mkdir(parents=True, exist_ok=True)
                self._patiently(new.replace, target)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF not in _HELD:
                raise
            return False
        except OSError:
            return False
        self._after[name] = entry
        return True

    def _remove(self, name: str) -> None:
        try:
            self._make_way(name)
            self._patiently((self._folder / name).unlink, True)
            del self._after[name]
        except OSError:
            self._swapped.locked[name] = None

    def _make_way(self, name: str) -> None:
        """Raise for a file that is marked read-only, and move an edited one aside."""
        path = self._folder / name
        if is_read_only(path):
            raise PermissionError(errno.EACCES, "read-only", str(path))
        if self._patiently(ledgers.is_edited, self._folder, name, self._before):
            spare = ledgers.spare_name(path, _("edited"))
            self._patiently(path.rename, spare)
            self._swapped.edited[name] = spare.name
