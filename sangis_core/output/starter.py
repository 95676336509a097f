"""A new project: a commented project file, made from the settings themselves, and empty layers."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, get_args, get_origin

import numpy as np

from sangis_core.errors import InputError, OutputError
from sangis_core.figures import label_of
from sangis_core.i18n import _
from sangis_core.project import FORMAT, PROJECT_FILE, Settings, alternatives, dump, hints
from sangis_core.survey import compat, fields
from sangis_core.tables import Column

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

SURVEY_FILE = "survey.gpkg"
_LAYERS = {
    "collectors": ("LineString", [column for column in fields.COLLECTORS if column not in fields.SITE]),
    "manholes": ("Point", fields.MANHOLES),
    "force_mains": ("LineString", fields.FORCE_MAINS),
}
_TABLES = ("input", "demand", "gravity", "cost", "document")


def start_project(folder: Path, crs: str | None) -> Path:
    """Write the two files and return the project file's path. Nothing that exists is replaced."""
    for path in (folder / PROJECT_FILE, folder / SURVEY_FILE):
        if path.exists():
            raise InputError(_("{file} already exists. Choose another folder.", file=str(path)))
    try:
        frames = {name: _empty_frame(columns, crs) for name, (_kind, columns) in _LAYERS.items()}
    except RuntimeError as error:
        raise InputError(_("'{crs}' is not a coordinate system. Write it as EPSG:31983.", crs=crs)) from error
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / PROJECT_FILE).write_text("\n".join(_lines(folder.absolute().name)) + "\n", "utf-8")
        for name, frame in frames.items():
            compat.write_frame(frame, folder / SURVEY_FILE, name, _LAYERS[name][0])
    except (OSError, RuntimeError) as error:
        message = _(
            "{folder}: the results cannot be written ({reason}).", folder=str(folder), reason=str(error)
        )
        raise OutputError(message) from error
    return folder / PROJECT_FILE


def _empty_frame(columns: Sequence[Column], crs: str | None) -> GeoDataFrame:
    return compat.make_frame({column.name: column.empty(0) for column in columns}, np.empty(0, object), crs)


def _toml(value: object) -> str:
    return json.dumps(dump(value), ensure_ascii=False)


def _lines(name: str) -> Iterator[str]:
    yield "# " + _("Remove the # before a key to set it. The values shown are the defaults.")
    yield "# " + _("What is left out is sized; what is given is adopted and checked.")
    yield f"format = {FORMAT}"
    yield f"name = {_toml(name)}"
    yield '# language = "pt-BR"  # pt-BR, en'
    tables = {field.name: field for field in dataclasses.fields(Settings)}
    for table in _TABLES:
        yield f"\n[{table}]  # {label_of(tables[table])}"
        kind = hints(Settings)[table]
        for field in dataclasses.fields(kind):
            if dataclasses.is_dataclass(field.default):
                continue
            if table == "input" and field.name in _LAYERS:
                yield f'{field.name} = "{SURVEY_FILE}|layername={field.name}"'
            else:
                yield _commented(field, hints(kind)[field.name])
    yield "\n# " + _("Each force main gets a station with no entry here. Add one to adopt sizes:")
    yield '# [[station]]\n# name = "EEE-1"'
    yield "# wet_well = { diameter_m = 2.0 }\n# pumps = { duty = 1, standby = 1 }"


def _commented(field: dataclasses.Field[Any], hint: Any) -> str:
    kind = alternatives(hint)[0]
    blank = '""' if kind is str else "[]" if get_origin(kind) is tuple else "?"
    choices = f": {', '.join(get_args(kind))}" if get_origin(kind) is Literal else ""
    value = blank if field.default is None else _toml(field.default)
    return f"# {field.name} = {value}  # {label_of(field)}{choices}"
