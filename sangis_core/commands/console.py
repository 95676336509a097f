"""What the subcommands share: the progress bar, and the run from a project to its written results."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from sangis_core.files import RESULTS_FOLDER
from sangis_core.i18n import _, set_language
from sangis_core.progress import Progress, part

if TYPE_CHECKING:
    from sangis_core.project import Project
    from sangis_core.system import System

BAD_INPUT, INTERRUPTED = 2, 130


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Show a bar on a terminal, once the work has taken half a second."""
    from tqdm import tqdm

    layout = "{percentage:3.0f}%|{bar:30}| {elapsed} {desc}"
    with tqdm(total=1.0, bar_format=layout, delay=0.5, leave=False, disable=None, miniters=0) as bar:

        def report(fraction: float, step: str) -> None:
            bar.set_description_str(step, refresh=False)
            bar.update(max(min(fraction, 1) - bar.n, 0))

        yield report


def add_result_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options that say what to write and where."""
    where = _("folder for the results (default: 'results' beside the project)")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help=where)
    which = _(
        "what to write: gpkg, json, profiles, memo, sheets, drawings, dxf, landxml, kmz, swmm, epanet "
        "(the default), work_orders"
    )
    parser.add_argument("--outputs", metavar="gpkg,json,...", help=which)
    parser.add_argument(
        "--strict", action="store_true", help=_("exit with status 1 if any finding is an error")
    )


def run_and_report(arguments: argparse.Namespace, project: "Project", work: Callable[..., "System"]) -> int:
    """Do the work, write the results, print the summary and return the exit status."""
    from sangis_core.output import chosen_outputs, mapping_problems, stamp, summary_text, write_outputs
    from sangis_core.project import PACKAGE_FILE

    if language := arguments.language or project.settings.language:
        set_language(language)
    chosen_outputs(arguments.outputs)  # a misspelt output should not wait for the whole design
    folder = arguments.output or project.folder / RESULTS_FOLDER
    where, before = _("Results in {folder}", folder=str(folder)), stamp(folder)
    try:
        with mapping_problems(folder), progress_bar() as progress:
            system = work(project, part(progress, 0, 0.5), replaces=folder / PACKAGE_FILE)
            remarks = write_outputs(system, folder, arguments.outputs, part(progress, 0.5, 1))
        print(summary_text(system), *remarks, where, sep="\n\n")
    except KeyboardInterrupt:
        if stamp(folder) == before:
            raise
        print(_("Stopped, but the new results were already complete and were saved."), where, file=sys.stderr)
        return INTERRUPTED
    return int(arguments.strict and any(finding.severity == "error" for finding in system.findings))
