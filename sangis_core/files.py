"""Paths and text files as people write them."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from sangis_core.errors import InputError
from sangis_core.i18n import _

RESULTS_FOLDER = "results"
"""Beside the project, unless another is named."""
_KEYS = "layername", "subset", "geometrytype"
_OPTION = re.compile(
    r"(?<!\|)\|(?=\s*[\w:]+\s*=)(?=(?:[^']*'[^']*')*[^']*$)|\|(?=layername=|subset=|geometrytype=)"
)
"""A bar that starts an option, and is not part of a filter's text or of its || operator."""
_LONGEST_PLAIN = 240
"""Windows stops at 248 for a folder, and SQLite adds '-journal' to a file's name."""
_EXTENDED, _EXTENDED_SHARE = "\\\\?\\", "\\\\?\\UNC\\"
_UTF16_MARKS = b"\xff\xfe", b"\xfe\xff"
_AS_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


class Reference(NamedTuple):
    """What ``survey.gpkg|layername=collectors|subset=state = 1`` says. QGIS writes a layer's source so."""

    path: Path
    layer: str | None = None
    subset: str | None = None
    geometry_type: str | None = None


def resolve(folder: Path, reference: str) -> Path:
    """Return the path that a setting names, relative to the project's folder."""
    return long_path(folder / without_prefix(reference.strip().strip('"')).replace("\\", "/"))


def long_path(path: Path, room: int = 0) -> Path:
    """Return a path that Windows opens past its 260 characters, even with ``room`` more added to it."""
    return Path(with_prefix(os.path.abspath(path), room) or path) if os.name == "nt" else path  # noqa: PTH100


def with_prefix(absolute: str, room: int = 0) -> str | None:
    r"""Return the extended form of a Windows path, if it needs one.

    >>> print(with_prefix(r"\\server\share\a.shp", room=250))
    \\?\UNC\server\share\a.shp
    """
    if len(absolute) + room < _LONGEST_PLAIN or absolute.startswith(_EXTENDED):
        return None
    return _EXTENDED_SHARE + absolute[2:] if absolute.startswith("\\\\") else _EXTENDED + absolute


def without_prefix(path: Path | str) -> str:
    """Return a path as its user knows it."""
    text = str(path)
    return (
        "\\\\" + text[len(_EXTENDED_SHARE) :]
        if text.startswith(_EXTENDED_SHARE)
        else text.removeprefix(_EXTENDED)
    )


def parse_reference(folder: Path, reference: str) -> Reference:
    """Return the file that a setting names, and the part of it."""
    file, _mark, rest = reference.partition("|")
    given: dict[str, str] = {}
    for option in _OPTION.split(rest) if rest else ():
        key, _mark, value = option.partition("=")
        if (key := key.strip().lower()) not in _KEYS and (key, value.strip()) != ("layerid", "0"):
            message = _(
                "{file}: '{option}' is not understood. Name a layer with |layername=, "
                "and filter it with |subset=.",
                file=file,
                option=option,
            )
            raise InputError(message)
        given[key] = value.strip()
    return Reference(resolve(folder, file), *(given.get(key) or None for key in _KEYS))


def split_reference(folder: Path, reference: str) -> tuple[Path, str | None]:
    """Return only the file and the layer, or the sheet. A reader must heed the whole reference."""
    parsed = parse_reference(folder, reference)
    return parsed.path, parsed.layer


def exists(path: Path) -> bool:
    """Tell whether a path leads anywhere, even when it is too long or odd to be one."""
    return os.path.exists(path)  # noqa: PTH110  Path.exists raises for those


def read_text(path: Path) -> str:
    """Read UTF-8 or UTF-16. A byte that is neither is Windows-1252, so a file may mix the two."""
    try:
        data = path.read_bytes()
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from error
    if data[:2] in _UTF16_MARKS:
        return data.decode("utf-32" if data[2:4] == b"\0\0" else "utf-16", errors="replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace")
    text = data.decode("utf-8-sig", errors="surrogateescape").translate(_AS_WINDOWS)
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def unreadable(path: Path, error: Exception | None = None) -> InputError:
    """Return the error for a file that is missing or cannot be read."""
    if not exists(path):
        return InputError(_("{file}: file not found. Check the path.", file=without_prefix(path)))
    return InputError(
        _("{file}: the file cannot be read ({reason}).", file=without_prefix(path), reason=str(error))
    )
