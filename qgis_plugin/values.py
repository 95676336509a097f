"""Settings as the plain tables of a project.toml, walked with their declarations."""

import dataclasses
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from sangis_core.workbench import N_, InputSettings, Settings, _, alternatives, hints, resolve

Table = dict[str, Any]

CHOICE_LABELS: dict[Any, str] = {
    True: N_("yes"),
    False: N_("no"),
    "pt-BR": "Português",
    "en": "English",
    "geometric": N_("geometric"),
    "arithmetic": N_("arithmetic"),
    "standard": N_("by the standard"),
    "least_cost": N_("least cost"),
    "concrete": N_("concrete"),
    "circular": N_("circular"),
    "rectangular": N_("rectangular"),
    "manual": N_("manual"),
    "mechanical": N_("mechanical"),
    "channel": N_("channel"),
    "none": N_("none"),
    "power_failure": N_("power failure"),
    "valve_closure": N_("valve closure"),
    "rock": N_("rock"),
    "weathered rock": N_("weathered rock"),
    "soft rock": N_("soft rock"),
    "dense gravel": N_("dense gravel"),
    "stiff clay": N_("stiff clay"),
    "medium clay": N_("medium clay"),
    "medium coarse sand": N_("medium coarse sand"),
    "dense fine sand": N_("dense fine sand"),
    "loose sand": N_("loose sand"),
    "soft clay": N_("soft clay"),
    "high": N_("high"),
    "low": N_("low"),
    "ordinary": N_("first category"),
    "soft": N_("soft soil"),
    "hard": N_("second category"),
    "asphalt": N_("asphalt"),
    "blocks": N_("concrete blocks"),
    "cobbles": N_("cobbles"),
    "centre": N_("one down the middle"),
    "sidewalks": N_("one under each sidewalk"),
    "ground": N_("on the ground"),
    "elevated": N_("elevated"),
    "tank": N_("emergency tank"),
    "generator": N_("generator"),
    "together": N_("all start together"),
    "staged": N_("lead and lag"),
    "variable_speed": N_("variable speed"),
    "profile": N_("each point with the losses up to it"),
    "summit_plus_losses": N_("the summit with all the losses"),
}


def fields_of(cls: type) -> dict[str, dataclasses.Field[Any]]:
    return {field.name: field for field in dataclasses.fields(cls)}


EARLIER_DESIGNS = "previous", "baseline"
"""The files of ``[input]`` that are no layers."""
LAYER_FIELDS = {
    name: field
    for name, field in fields_of(InputSettings).items()
    if field.metadata["path"] and name not in EARLIER_DESIGNS
}
GEOMETRIES = {
    "collectors": "line",
    "force_mains": "line",
    "manholes": "point",
    "streets": "line",
    "easements": "line",
    "outlets": "point",
}


def table_class(hint: Any) -> type | None:
    """Return the class of a setting that is a table, or a list of tables."""
    kind = alternatives(hint)[0]
    kind = get_args(kind)[0] if get_origin(kind) is tuple else kind
    return kind if isinstance(kind, type) and dataclasses.is_dataclass(kind) else None


def choices_of(hint: Any) -> tuple[Any, ...]:
    """Return the options of a setting that is a word, or a flag that may be left out."""
    kind = alternatives(hint)[0]
    if kind is bool and hint is not bool:
        return True, False
    return get_args(kind) if get_origin(kind) is Literal else ()


def choice_label(choice: Any) -> str:
    return _(CHOICE_LABELS[choice]) if choice in CHOICE_LABELS else choice


def with_value(table: Mapping[str, Any], key: str, value: Any) -> Table:
    """Return a copy with a dotted key set, or left out when the value is ``None``."""
    name, _dot, inner = key.partition(".")
    if inner:
        value = with_value(table.get(name, {}), inner, value) or None
    return {each: item for each, item in {**table, name: value}.items() if item is not None}


def with_paths(
    value: Any, convert: Callable[[str], str], cls: type | None = Settings, is_path: bool = False
) -> Any:
    """Return a copy of a table with ``convert`` applied to every file that it names."""
    if isinstance(value, list):
        return [with_paths(item, convert, cls, is_path) for item in value]
    if isinstance(value, Mapping) and cls:
        paths = {name for name, field in fields_of(cls).items() if field.metadata["path"]}
        return {
            name: with_paths(item, convert, table_class(hints(cls).get(name, str)), name in paths)
            for name, item in value.items()
        }
    if is_path and isinstance(value, str):
        file, mark, layer = value.partition("|")
        return convert(file) + mark + layer
    return value


def files_in(values: Table) -> set[str]:
    files: set[str] = set()

    def note(file: str) -> str:
        files.add(file)
        return file

    with_paths(values, note)
    return files


def absolute(values: Table, folder: Path) -> Table:
    return with_paths(values, lambda file: resolve(folder, file).as_posix())


def relative(values: Table, folder: Path) -> Table:
    """Name the files inside a folder from there, so that the folder can be moved."""

    def shortened(file: str) -> str:
        return Path(file).relative_to(folder).as_posix() if Path(file).is_relative_to(folder) else file

    return with_paths(values, shortened)
