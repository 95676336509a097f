"""What the algorithms share: language, errors, progress, and loading what they wrote."""

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFolderDestination,
    QgsProject,
)
from qgis.PyQt.QtCore import QThread
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QWidget

from sangis_core.workbench import (
    DEFAULT_OUTPUTS,
    N_,
    OUTPUTS,
    PACKAGE_FILE,
    Progress,
    SanGISError,
    _,
    using_language,
)

from ..exchange import open_project, turn_snapping_on
from ..forms.wording import in_screen_words
from ..jobs import Job, Outcome, ProjectMaker
from ..language import screen_language
from ..result_layers import show_results
from ..widgets import icon
from ..worker import Cancelled, Failed
from .parameters import Parameters

Results = dict[str, Any]

_LAYER_OUTPUTS = {
    "stretches": N_("Stretches"),
    "manholes": N_("Manholes"),
    "stations": N_("Stations"),
    "force_mains": N_("Force mains"),
    "findings": N_("Findings"),
}


class Algorithm(QgsProcessingAlgorithm):
    """A subclass gives ``declare`` and ``work``; ``gather`` and ``show`` run on the main thread."""

    NAME = TITLE = ""
    HELP: tuple[str, ...] = ()
    NEEDED: tuple[str, ...] = ()
    """Parameters that others can stand in for, but that a dialog must not call optional."""

    def __init__(self) -> None:
        super().__init__()
        self._language, self._loads, self._results = screen_language(), False, Results()

    def createInstance(self) -> "Algorithm":
        return type(self)()

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        with using_language(self._language):
            return _(self.TITLE)

    def shortHelpString(self) -> str:
        with using_language(self._language):
            return "\n".join(escape(_(paragraph), quote=False) for paragraph in self.HELP)

    def createCustomParametersWidget(self, parent: QWidget | None = None) -> QWidget | None:
        from .dialogs import make_dialog

        return make_dialog(self, parent)

    def icon(self) -> QIcon:
        return icon("sangis")

    def initAlgorithm(self, _configuration: Parameters | None = None) -> None:
        with using_language(self._language):
            self.declare()

    def prepareAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        self._loads = "LOAD" in [each.name() for each in self.parameterDefinitions()] and (
            self.parameterAsBoolean(parameters, "LOAD", context)
        )
        self._fault = None
        try:
            with self._reported(feedback):
                self.gather(parameters, context)
        except QgsProcessingException as error:
            # Raised here, it would reach the user as a traceback.
            self._fault = str(error)
        return True

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Results:
        if self._fault:
            raise QgsProcessingException(self._fault)
        with self._reported(feedback):
            self._results = self.work(
                Path(self.parameterAsString(parameters, "OUTPUT", context)).absolute(), feedback
            )
        return self._results

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Results:
        # A step of a model ends on the model's thread, which may not touch the project.
        on_main_thread = QThread.currentThread() == QgsApplication.instance().thread()
        if self._results and self._loads and on_main_thread and context.project() is not None:
            with self._reported(feedback):
                self.show(context.project())
        return self._results

    @contextmanager
    def _reported(self, feedback: QgsProcessingFeedback) -> Iterator[None]:
        with using_language(self._language):
            try:
                yield
            except Cancelled:
                feedback.pushInfo(_("Cancelled. Earlier results are untouched."))
            except (Failed, SanGISError) as error:
                if details := getattr(error, "details", ""):
                    feedback.pushDebugInfo(details)
                raise QgsProcessingException(in_screen_words(str(error))) from None

    def declare(self) -> None:
        raise NotImplementedError

    def gather(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        raise NotImplementedError

    def work(self, folder: Path, feedback: QgsProcessingFeedback) -> Results:
        raise NotImplementedError

    def show(self, project: QgsProject) -> None:
        raise NotImplementedError

    def declare_loading(self) -> None:
        self.addParameter(QgsProcessingParameterBoolean("LOAD", _("Load the layers"), True))


def reporter(feedback: QgsProcessingFeedback) -> Progress:
    """Return a callback that moves the bar and logs each step once."""
    logged = set()

    def report(fraction: float, step: str) -> None:
        feedback.setProgress(100 * fraction)
        if step not in logged:
            logged.add(step)
            feedback.setProgressText(step)

    return report


class StartingAlgorithm(Algorithm):
    """Writes a project to go on with, and opens it in the dock."""

    _project_file = Path()

    def declare_project(self) -> None:
        self.declare_loading()
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", _("Project folder")))
        self.addOutput(QgsProcessingOutputFile("PROJECT", _("Project file")))

    def started(self, project_file: Path) -> Results:
        self._project_file = project_file
        return {"OUTPUT": str(project_file.parent), "PROJECT": str(project_file)}

    def show(self, project: QgsProject) -> None:
        draft = self.provider().draft
        if draft is not None and draft.project is project:
            open_project(draft, self._project_file)
            turn_snapping_on(project)


class DesigningAlgorithm(Algorithm):
    """Runs the core and writes its results. A subclass gives ``read``."""

    CHECK = False
    _outcome: Outcome

    def declare_results(self, default: tuple[str, ...] = DEFAULT_OUTPUTS) -> None:
        labels = [_(label) for _module, label in OUTPUTS.values()]
        chosen = [list(OUTPUTS).index(name) for name in default]
        self.addParameter(QgsProcessingParameterEnum("OUTPUTS", _("What to write"), labels, True, chosen))
        if "gpkg" in default:
            self.declare_loading()
            for name, label in _LAYER_OUTPUTS.items():
                self.addOutput(QgsProcessingOutputVectorLayer(f"{name.upper()}_LAYER", _(label)))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", _("Results folder")))
        self.addOutput(QgsProcessingOutputNumber("ERRORS", _("Number of broken rules")))

    def gather(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        names = [list(OUTPUTS)[place] for place in self.parameterAsEnums(parameters, "OUTPUTS", context)]
        self._outputs = None if set(names) == set(DEFAULT_OUTPUTS) else names

    def read(self) -> ProjectMaker:
        raise NotImplementedError

    def work(self, folder: Path, feedback: QgsProcessingFeedback) -> Results:
        job = Job(folder, self._outputs, self.CHECK)
        outcome = self._outcome = job.run(self.read(), reporter(feedback), feedback.isCanceled)
        feedback.pushConsoleInfo(outcome.summary)
        for remark in outcome.remarks:
            feedback.pushWarning(in_screen_words(remark))
        errors = sum(finding.severity == "error" for finding in outcome.system.findings)
        layers = _LAYER_OUTPUTS if "gpkg" in outcome.outputs else ()
        package = (folder / PACKAGE_FILE).as_posix()
        sources = {f"{name.upper()}_LAYER": f"{package}|layername={name}" for name in layers}
        return {"OUTPUT": str(folder), "ERRORS": errors, **sources}

    def show(self, project: QgsProject) -> None:
        if "gpkg" in self._outcome.outputs:
            show_results(project, self._outcome)
