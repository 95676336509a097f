"""A project: its settings, and where its layers and tables are found."""

import json
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sangis_core.errors import InputError
from sangis_core.files import exists, read_text
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.project import qgis_file, stored
from sangis_core.project.schema import build
from sangis_core.project.settings import FORMAT, Settings
from sangis_core.project.swmm_file import SWMM_SUFFIX, swmm_settings
from sangis_core.project.typed import TypedNumber, remedy_for, with_document_quoted

PROJECT_FILE = "project.toml"

# Comments and texts of every kind, so that quotes inside one are not taken for the start of another.
_TOKEN = re.compile(r"""\xa0|#.*|'{3}[\s\S]*?'{3}|"{3}[\s\S]*?"{3}|'.*?'|"(?:\\.|[^"\\\n])*\"""")
_FILE_ENDING = re.compile(r'\.[A-Za-z]{3,7}(\|[^"]*)?"$')


@dataclass(frozen=True)
class Project:
    """What ``design`` needs. Make one with ``load_project`` or ``make_project``."""

    settings: Settings
    folder: Path
    layers: Mapping[str, Any] = field(default_factory=dict)
    """GeoDataFrames by their key in ``[input]``; they take the place of files."""
    table_cells: dict[str, list[list[str]]] = field(default_factory=dict)
    path: Path | None = None
    findings: tuple[Finding, ...] = ()
    """Remarks on the reading of the project file."""
    snapshot: Mapping[str, bytes] | None = field(default=None, repr=False)
    """The entries of a result package, whose survey takes the place of every layer."""


def parse_settings(
    values: Mapping[str, Any], source: str = "", findings: list[Finding] | None = None
) -> Settings:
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
    return build(Settings, values, source, findings)


def read_toml(path: Path) -> dict[str, Any]:
    """Return the content of a project file."""
    lines = re.split(r"\r*\n|\r", read_text(path))
    try:
        text = _TOKEN.sub(_mend, "\n".join(lines))
        return tomllib.loads("\n".join(with_document_quoted(text.split("\n"))), parse_float=TypedNumber)
    except (ValueError, RecursionError) as error:
        message = _("{file}: this is not valid TOML ({reason}).", file=path.name, reason=str(error))
        if place := re.search(r"line (\d+)", str(error)):
            line = lines[int(place[1]) - 1].strip()[:200]
            message = f"{message} {remedy_for(line)}\n    {line}"
        raise InputError(message) from error


def _mend(token: re.Match[str]) -> str:
    """Take the backslashes of a Windows path as typed, where TOML would read a tab into ``gis\\terrain``."""
    if token[0] == "\xa0":  # a space pasted from a page
        return " "
    is_path = token[0].startswith('"') and _FILE_ENDING.search(token[0])
    has_lone_backslash = "\\" in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", token[0])
    return token[0].replace("\\", "\\\\") if is_path and has_lone_backslash else token[0]


def read_project(path: Path) -> Project:
    """Read a project file, the one in a folder, a GeoPackage, a SWMM model, or QEsg's or RedBasica's."""
    path = (path / PROJECT_FILE if exists(path) and path.is_dir() else path).absolute()
    if path.suffix.lower() in qgis_file.SUFFIXES:
        values, findings = qgis_file.read_qgis_file(path)
        return Project(parse_settings(values, path.name), path.parent, path=path, findings=findings)
    if path.suffix.lower() == ".gpkg":
        return _read_package(path)
    if path.suffix.lower() == SWMM_SUFFIX:
        return Project(parse_settings(swmm_settings(path), path.name), path.parent, path=path)
    remarks: list[Finding] = []
    settings = parse_settings(read_toml(path), path.name, remarks)
    return Project(settings, path.parent, path=path, findings=tuple(remarks))


def _read_package(path: Path) -> Project:
    if (entries := stored.read_entries(path)) is None:
        return Project(parse_settings({"input": stored.named_inputs(path)}), path.parent, path=path)
    with stored.undamaged(path):
        settings = parse_settings(tomllib.loads(entries[PROJECT_FILE].decode()), path.name)
        cells = json.loads(entries[stored.TABLES_ENTRY])
    return Project(settings, path.parent, table_cells=cells, path=path, snapshot=entries)
