"""The outputs by name, and the run that writes them."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from sangis_core.errors import InputError, OutputError
from sangis_core.files import long_path
from sangis_core.i18n import N_, _, using_language
from sangis_core.output.staging import workplace
from sangis_core.progress import Progress, part, silent
from sangis_core.spelling import suggestion

if TYPE_CHECKING:
    from sangis_core.system import System

# Output name: its module in this package, loaded only when used, and its label.
OUTPUTS = {
    "gpkg": ("package", N_("Layers (GeoPackage)")),
    "json": ("results", N_("Results (JSON)")),
    "profiles": ("profiles.writer", N_("Profiles (PDF and PNG)")),
    "memo": ("memo.writer", N_("Calculation memo (DOCX and HTML)")),
    "sheets": ("sheets.writer", N_("Spreadsheets (XLSX)")),
    "dxf": ("dxf.writer", N_("Drawings (DXF)")),
    "swmm": ("models.swmm", N_("SWMM model")),
    "epanet": ("models.epanet", N_("EPANET models")),
    "drawings": ("drawing_set.writer", N_("Drawing set (PDF)")),
    "landxml": ("exchange.landxml", N_("Pipe networks for Civil 3D (LandXML)")),
    "kmz": ("exchange.kmz", N_("Map for the field (KMZ)")),
    "work_orders": ("drawing_set.work_orders", N_("Work orders (PDF)")),
}
DEFAULT_OUTPUTS = tuple(name for name in OUTPUTS if name != "work_orders")
_ROOM = 120
"""The most characters that staging and a station's name add to the folder's path."""


def chosen_outputs(outputs: str | Iterable[str] | None) -> list[str]:
    """Check a list of outputs, or a text with commas between them. ``None`` is the default ones."""
    if outputs is None:
        return list(DEFAULT_OUTPUTS)
    names = [name.strip().lower() for name in (outputs.split(",") if isinstance(outputs, str) else outputs)]
    for name in names:
        if name not in OUTPUTS:
            raise InputError(
                " ".join([_("'{value}' is not an option.", value=name), suggestion(name, OUTPUTS)])
            )
    return [name for name in OUTPUTS if name in names]


def write_outputs(
    system: "System", folder: Path, outputs: str | Iterable[str] | None = None, progress: Progress = silent
) -> list[str]:
    """Write the outputs aside, swap them in, and return the writers' remarks."""
    from sangis_core.output.delivery import deliver
    from sangis_core.output.digest import input_digest
    from sangis_core.output.job import Job
    from sangis_core.output.plots import Gallery

    remarks, gallery = list[str](), Gallery()
    with using_language(system.language):
        names = chosen_outputs(outputs)
        with _reported(folder), workplace(folder := long_path(folder, _ROOM)) as work:
            for done, name in enumerate(names):
                module, label = OUTPUTS[name]
                own = part(progress, done / len(names), (done + 1) / len(names))
                own(0, _(label))
                (work / name).mkdir()
                job = Job(work / name, outputs is not None, own, remarks, gallery)
                import_module(f"sangis_core.output.{module}").write(system, job)
            progress(1, _("Saving the results"))
            return remarks + deliver(work, names, folder, system.project, input_digest(system))


@contextmanager
def _reported(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        message = _(
            "{folder}: the results cannot be written ({reason}). Earlier results are untouched. "
            "Close any program that has them open, check the free space, or choose another folder.",
            folder=str(folder),
            reason=str(error),
        )
        raise OutputError(message) from error
