"""Paths and text files as people write them."""

from pathlib import Path

from sangis_core.errors import InputError
from sangis_core.i18n import _


def resolve(folder: Path, reference: str) -> Path:
    """Return the path that a setting names, relative to the project's folder."""
    return folder / reference.strip().replace("\\", "/")


def read_text(path: Path) -> str:
    """Read UTF-8 or UTF-16, or else Windows-1252."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from error
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def unreadable(path: Path, error: Exception | None = None) -> InputError:
    """Return the error for a file that is missing or cannot be read."""
    if not path.exists():
        return InputError(_("{file}: file not found. Check the path.", file=str(path)))
    return InputError(_("{file}: the file cannot be read ({reason}).", file=str(path), reason=str(error)))
