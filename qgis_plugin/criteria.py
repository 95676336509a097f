"""The settings that an office reuses from one project to the next, as a file of their own."""

from pathlib import Path

from sangis_core.workbench import InputError, _, dump, parse_settings, project_text, read_project

from .values import Table, absolute, relative, with_value

CRITERIA = (
    "gravity",
    "connections",
    "station_limits",
    "cost",
    "drawing",
    "demand.per_capita_l_day",
    "demand.return_coefficient",
    "demand.k1",
    "demand.k2",
    "demand.k3",
    "demand.infiltration_ls_km",
    "demand.people_per_household",
)
"""Nothing here is of one town: no layer, population, year, station or client."""
_OF_THE_TOWN = (
    "connections.buildings_are_blocks",
    "cost.connections",
    "cost.soil",
    "cost.rock_fraction",
    "cost.pavement",
    "cost.paved_fraction",
    "drawing.streets",
    "drawing.base_layers",
)


def _value(values: Table, key: str) -> object:
    table, _dot, name = key.partition(".")
    return values.get(table, {}).get(name) if name else values.get(table)


def _with_criteria(values: Table, source: Table) -> Table:
    own = {key: _value(values, key) for key in _OF_THE_TOWN}
    for key, value in ({key: _value(source, key) for key in CRITERIA} | own).items():
        values = with_value(values, key, value)
    return values


def criteria_text(values: Table, folder: Path) -> str:
    """Return a project file that holds the criteria alone, for a folder."""
    return project_text(relative(dump(parse_settings(_with_criteria({}, values))), folder))


def with_criteria_of(values: Table, path: Path) -> Table:
    """Return settings with the criteria of a file, or of any project. The rest go to their defaults."""
    project = read_project(path)
    source = absolute(dump(project.settings), project.folder)
    if source and not _with_criteria({}, source):
        raise InputError(_("{file} holds no criteria.", file=path.name))
    return _with_criteria(values, source)
