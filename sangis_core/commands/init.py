"""``sangis init``: a commented project file and empty layers to draw on."""

import argparse
from pathlib import Path

from sangis_core.i18n import N_, _

HELP = N_("start a project: a commented project.toml and empty layers to draw on")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path(), metavar="DIR", help=_("the project's folder")
    )
    parser.add_argument("--crs", help=_("coordinate system of the layers, such as EPSG:31983"))


def run(arguments: argparse.Namespace) -> int:
    from sangis_core.output import SURVEY_FILE, start_project

    path = start_project(arguments.folder, arguments.crs)
    message = _(
        "Created {project} and {layers}.\nDraw the collectors, set the terrain and the population, "
        'then run: sangis design "{folder}"',
        project=str(path),
        layers=SURVEY_FILE,
        folder=str(arguments.folder),
    )
    print(message)
    if not arguments.crs:
        print(_("The layers have no coordinate system yet: assign one before you draw, or use --crs."))
    return 0
