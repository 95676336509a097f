"""The algorithms that start a project file, or run one."""

from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterCrs,
    QgsProcessingParameterFile,
)

from sangis_core.workbench import DEFAULT_OUTPUTS, N_, InputError, Progress, Project, _

from ..jobs import MAP_OUTPUTS, ProjectMaker
from ..sources import crs_text
from ..worker import run_apart
from .base import DesigningAlgorithm, Results, StartingAlgorithm, reporter
from .parameters import Parameters


class NewProject(StartingAlgorithm):
    NAME, TITLE = "new_project", N_("New project")
    HELP = (
        N_(
            "Makes a project file and empty layers for collectors, manholes and force mains, with their "
            "forms. The layers open in the SanGIS panel, with snapping on."
        ),
        N_("Choose a coordinate system in metres, such as SIRGAS 2000 / UTM of your zone."),
    )

    def declare(self) -> None:
        self.addParameter(QgsProcessingParameterCrs("CRS", _("Coordinate system"), "ProjectCrs"))
        self.declare_project()

    def gather(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        crs = self.parameterAsCrs(parameters, "CRS", context)
        if not crs.isValid():
            raise InputError(
                _("Choose a coordinate system in metres, such as SIRGAS 2000 / UTM of your zone.")
            )
        self._crs = crs_text(crs)

    def work(self, folder: Path, feedback: QgsProcessingFeedback) -> Results:
        def start(_progress: Progress) -> Path:
            from sangis_core.workbench import start_project

            return start_project(folder, self._crs)

        return self.started(run_apart(start, reporter(feedback), feedback.isCanceled))


class RunProject(DesigningAlgorithm):
    NAME, TITLE = "run_project", N_("Run a project file")
    HELP: tuple[str, ...] = (
        N_(
            "Designs a project.toml, or the design.gpkg of an earlier run, just as the "
            "command 'sangis design' does."
        ),
        N_("The layers are read from their files, so save any edits first."),
    )
    TICKED = DEFAULT_OUTPUTS

    def declare(self) -> None:
        kinds = "SanGIS (*.toml *.gpkg);;* (*)"
        self.addParameter(QgsProcessingParameterFile("PROJECT", _("Project file"), fileFilter=kinds))
        self.declare_results(self.TICKED)

    def gather(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        super().gather(parameters, context)
        self._file = self.parameterAsString(parameters, "PROJECT", context)

    def read(self) -> ProjectMaker:
        def load() -> Project:
            from sangis_core import load_project

            return load_project(self._file)

        return load


class ExportDocuments(RunProject):
    NAME, TITLE = "export_documents", N_("Export documents")
    HELP = (
        N_(
            "Writes the memo, profiles, spreadsheets, drawings and models of a project.toml, or of the "
            "design.gpkg of an earlier run. The design is calculated again, so that all of them agree."
        ),
        N_("A document that you edited in the folder is kept under another name."),
    )
    TICKED = tuple(name for name in DEFAULT_OUTPUTS if name not in MAP_OUTPUTS)
