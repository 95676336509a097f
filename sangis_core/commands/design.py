"""``sangis design``: a project, or a layer of collectors with a few options."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sangis_core.commands.console import add_result_arguments, run_and_report
from sangis_core.errors import InputError
from sangis_core.i18n import N_, _

if TYPE_CHECKING:
    from sangis_core.project import Project

HELP = N_("size the network and the stations, and write the results")
_LAYER_OPTIONS = ("terrain", "manholes", "force_mains", "crossings", "houses", "buildings", "lots", "zones")
_EARLIER_DESIGNS = ("previous", "baseline")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "project",
        metavar=_("PROJECT"),
        help=_(
            "a project.toml, its folder, a GeoPackage, a SWMM .inp, a QEsg or RedBasica project, "
            "or a layer of collectors"
        ),
    )
    add_result_arguments(parser)
    group = parser.add_argument_group(_("inputs, which win over those of a project file"))
    file = _("FILE")
    group.add_argument(
        "--terrain", action="append", metavar=file, help=_("a raster, contours or spot heights")
    )
    group.add_argument("--terrain-field", metavar=_("FIELD"), help=_("the field that holds the elevations"))
    group.add_argument("--manholes", metavar=file, help=_("points with names and ground levels"))
    group.add_argument("--force-mains", metavar=file, help=_("lines from the outlets of basins"))
    group.add_argument("--crossings", metavar=file, help=_("other services, with top and bottom levels"))
    group.add_argument("--houses", metavar=file, help=_("low houses, with the levels of their sills"))
    group.add_argument(
        "--buildings", metavar=file, help=_("buildings, blocks or census areas, to spread the people")
    )
    group.add_argument("--lots", metavar=file, help=_("lots, which other houses' connections must not cross"))
    group.add_argument("--zones", metavar=file, help=_("areas of one pavement, soil, rock or groundwater"))
    group.add_argument(
        "--drawn-upstream", action="store_true", help=_("the collectors are drawn against the flow")
    )
    group.add_argument("--previous", metavar=file, help=_("an earlier design.gpkg, whose names are kept"))
    group.add_argument("--baseline", metavar=file, help=_("a kept design.gpkg to compare with"))
    group.add_argument("--crs", help=_("coordinate system of the files that have none, such as EPSG:31983"))
    ends = _("INITIAL"), _("FINAL")
    group.add_argument(
        "--population", nargs=2, type=people, metavar=ends, help=_("people at the start and end of plan")
    )


def people(text: str) -> float:
    """Read a population as it is typed: 1.500 is fifteen hundred."""
    from sangis_core.project import read_count

    return read_count(text)


def run(arguments: argparse.Namespace) -> int:
    from sangis_core.pipeline import design_system

    return run_and_report(arguments, project_of(arguments), design_system)


def project_of(arguments: argparse.Namespace) -> "Project":
    """Return the project that the arguments describe."""
    from sangis_core.project import Project, dump, parse_settings, read_project

    path = Path(arguments.project.partition("|")[0])
    whole_package = path.suffix.lower() == ".gpkg" and "|" not in arguments.project
    if path.suffix.lower() in ("", ".toml", ".qgs", ".qgz", ".inp") or whole_package or path.is_dir():
        project = read_project(path)
    else:
        layer = path.name + arguments.project[len(arguments.project.partition("|")[0]) :]
        project = Project(parse_settings({"input": {"collectors": layer}}), path.absolute().parent)
    values: dict[str, Any] = {"input": {}, "demand": {}} | dump(project.settings)
    for key in (*_LAYER_OPTIONS, *_EARLIER_DESIGNS):
        if given := getattr(arguments, key):
            values["input"][key] = (
                [_from_project(one, project.folder) for one in given]
                if key == "terrain"
                else _from_project(given, project.folder)
            )
    values["input"] |= {
        key: given for key in ("terrain_field", "crs", "drawn_upstream") if (given := getattr(arguments, key))
    }
    if arguments.population:
        kept = (each for each in project.findings if not each.element.startswith("demand.population"))
        project = replace(project, findings=tuple(kept))
        values["demand"]["population_initial"], values["demand"]["population_final"] = arguments.population
    settings = parse_settings(values)
    earlier = {key: getattr(project.settings.input, key) for key in _EARLIER_DESIGNS}
    if project.snapshot and replace(settings.input, **earlier) != project.settings.input:
        message = _(
            "{file}: a result package runs on its own layers. Change them in the original project.",
            file=path.name,
        )
        raise InputError(message)
    return replace(project, settings=settings)


def _from_project(reference: str, folder: Path) -> str:
    """Name a file as the project would: from its folder if it lies there, and otherwise in full."""
    file, mark, options = reference.partition("|")
    path = Path(file).absolute()
    return (
        (path.relative_to(folder).as_posix() if path.is_relative_to(folder) else str(path)) + mark + options
    )
