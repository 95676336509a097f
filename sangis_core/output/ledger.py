"""What earlier runs wrote in a results folder, so that stale files go and edited ones are kept."""

import hashlib
import itertools
import json
from dataclasses import dataclass
from pathlib import Path

LEDGER_FILE = ".sangis.json"
_EDITABLE = (".docx", ".xlsx", ".dxf", ".inp")


@dataclass(frozen=True)
class Entry:
    output: str
    design: str
    """The digest of the inputs that the file was made from."""
    content: str


Ledger = dict[str, Entry]
"""By the file's path inside the folder."""


def fingerprint(path: Path) -> str:
    """Return a digest of a document that people edit, and nothing for any other file."""
    if path.suffix not in _EDITABLE:
        return ""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_ledger(folder: Path) -> Ledger:
    """Return the entries whose files are still in the folder. A missing or damaged ledger lists none."""
    try:
        ledger = {
            name: Entry(**entry) for name, entry in json.loads((folder / LEDGER_FILE).read_bytes()).items()
        }
        paths = {name: (folder / name).resolve() for name in ledger}
        return {
            n: ledger[n]
            for n, path in paths.items()
            if path.is_relative_to(folder.resolve()) and path.is_file()
        }
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


def write_ledger(folder: Path, ledger: Ledger) -> None:
    entries = {name: vars(entry) for name, entry in sorted(ledger.items())}
    (folder / LEDGER_FILE).write_text(json.dumps(entries, indent=1), "utf-8")


def is_edited(folder: Path, name: str, ledger: Ledger) -> bool:
    """Tell whether a document differs from what SanGIS wrote there, or was never written by it."""
    return (folder / name).is_file() and fingerprint(folder / name) != (
        ledger[name].content if name in ledger else ""
    )


def stamp(folder: Path) -> tuple[int, int] | None:
    """Return something that changes whenever results are saved in a folder."""
    try:
        state = (folder / LEDGER_FILE).stat()
    except (OSError, ValueError):
        return None
    return state.st_mtime_ns, state.st_ino


def spare_name(path: Path, word: str) -> Path:
    """Return a free name beside a file, such as ``memo.edited-1.docx``."""
    names = (path.with_name(f"{path.stem}.{word}-{copy}{path.suffix}") for copy in itertools.count(1))
    return next(name for name in names if not name.exists())
