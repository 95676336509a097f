"""Files on disks that misbehave: held by Excel, an antivirus or OneDrive, read-only, or with no inodes."""

import os
import shutil
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

_PAUSES_S = (0.05, 0.1, 0.2, 0.4, 0.8)
"""A scanner or a sync client lets go within a second or so. A person who has a file open does not."""


def same_file(one: str | os.PathLike[str], other: str | os.PathLike[str]) -> bool:
    """Tell whether two paths lead to one file that exists.

    WebDAV and sshfs give every file the inode 0, so there the paths themselves are compared.
    """
    try:
        first, second = Path(one).stat(), Path(other).stat()
        if first.st_ino and second.st_ino:
            return os.path.samestat(first, second)
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))
    except (OSError, ValueError):
        return False


class Patience:
    """Tries again what another program forbids. The waiting is shared, so many held files take no longer."""

    def __init__(self) -> None:
        self._pauses_s = list(_PAUSES_S)

    def __call__(self, action: Callable[..., T], *arguments: object) -> T:
        pauses_s = self._pauses_s.copy()
        while True:
            try:
                return action(*arguments)
            except PermissionError:
                if not pauses_s:
                    self._pauses_s = self._pauses_s[:1]
                    raise
                time.sleep(pauses_s.pop(0))


def is_read_only(path: Path) -> bool:
    return path.is_file() and not path.stat().st_mode & stat.S_IWUSR


def remove_tree(folder: Path) -> None:
    """Remove all that can be removed of a folder of our own, its read-only files too."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        for path in folder.rglob("*"):
            # A second name of a user's file, as the first release left, shares its read-only mark.
            with suppress(OSError):
                if is_read_only(path) and path.stat().st_nlink <= 1:
                    path.chmod(stat.S_IREAD | stat.S_IWRITE)
        shutil.rmtree(folder, ignore_errors=True)
