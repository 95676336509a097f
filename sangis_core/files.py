"""Paths and text files as people write them."""

import os
from pathlib import Path

from sangis_core.errors import InputError
from sangis_core.i18n import _

RESULTS_FOLDER = "results"
"""Beside the project, unless another is named."""
_UTF16_MARKS = b"\xff\xfe", b"\xfe\xff"
_AS_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def resolve(folder: Path, reference: str) -> Path:
    """Return the path that a setting names, relative to the project's folder."""
    return folder / reference.strip().strip('"').replace("\\", "/")


def split_reference(folder: Path, reference: str) -> tuple[Path, str | None]:
    """Return the file and the layer, or the sheet, of ``survey.gpkg|layername=collectors``."""
    file, *options = reference.split("|")
    layer = None
    for option in options:
        key, _mark, value = option.partition("=")
        if key.strip().lower() == "layername":
            layer = value.strip() or None
        elif option.strip() != "layerid=0" and key.strip() != "geometrytype":
            message = _(
                "{file}: '{option}' is not understood. Name a layer with |layername=, "
                "and save a filtered layer as a file of its own.",
                file=file,
                option=option,
            )
            raise InputError(message)
    return resolve(folder, file), layer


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
        return InputError(_("{file}: file not found. Check the path.", file=str(path)))
    return InputError(_("{file}: the file cannot be read ({reason}).", file=str(path), reason=str(error)))
