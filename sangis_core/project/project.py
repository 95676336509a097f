"""A project: its settings, and where its layers and tables are found."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.project.files import read_text
from sangis_core.project.schema import build
from sangis_core.project.settings import FORMAT, Settings

PROJECT_FILE = "project.toml"


@dataclass(frozen=True)
class Project:
    """What ``design`` needs. Make one with ``load_project`` or ``make_project``."""

    settings: Settings
    folder: Path
    layers: Mapping[str, Any] = field(default_factory=dict)
    """GeoDataFrames by their key in ``[input]``; they take the place of files."""
    table_cells: dict[str, list[list[str]]] = field(default_factory=dict)
    path: Path | None = None


def parse_settings(values: Mapping[str, Any], source: str = "") -> Settings:
    """Check a table of settings. A newer format is refused before its keys are looked at."""
    version = values.get("format", FORMAT)
    if isinstance(version, int) and version > FORMAT:
        message = _(
            "{file}: format {found} comes from a newer SanGIS; this one reads up to {known}. Update SanGIS.",
            file=source or PROJECT_FILE,
            found=version,
            known=FORMAT,
        )
        raise InputError(message)
    return build(Settings, values, source)


def read_toml(path: Path) -> dict[str, Any]:
    """Return the content of a project file."""
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        message = _("{file}: this is not valid TOML ({reason}).", file=path.name, reason=str(error))
        raise InputError(message) from error


def read_project(path: Path) -> Project:
    """Read a project file, or the one in a folder."""
    path = (path / PROJECT_FILE if path.is_dir() else path).absolute()
    return Project(parse_settings(read_toml(path), path.name), path.parent, path=path)
