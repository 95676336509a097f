"""``sangis:layout``: collectors and lift stations from streets and a terrain."""

from pathlib import Path

from qgis.core import (
    QgsMapLayerStyle,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterPoint,
    QgsProject,
    QgsVectorLayer,
)

from sangis_core.workbench import N_, InputError, Progress, _, using_language

from ..jobs import Inputs
from ..values import LAYER_FIELDS, with_value
from ..worker import run_apart
from .base import Results, StartingAlgorithm, reporter
from .design import POPULATION, SETTINGS, base_settings, declare_settings, home_of
from .parameters import (
    Parameters,
    advanced,
    layer_parameter,
    layer_sources,
    named,
    simple_keys,
    with_settings,
)

_NEEDED = named("layout.streets", "input.terrain")
_LAYERS = _NEEDED | named(
    "layout.outlets", "layout.easements", "layout.boundary", *(f"input.{key}" for key in LAYER_FIELDS)
)
_SETTINGS = SETTINGS | named(*simple_keys("layout"))
_MOST_WARNINGS = 50
_LABELS = {"OUTLETS": N_("Outlets, as a layer of points"), "COLLECTORS": N_("Collectors already drawn")}


class Layout(StartingAlgorithm):
    NAME, TITLE = "layout", N_("Layout from streets")
    NEEDED = tuple(POPULATION)
    HELP = (
        N_(
            "Gives every street a collector, choosing directions of flow by the cost of the sized network, "
            "and places lift stations where gravity would go too deep or cost more."
        ),
        N_("With no outlet, the lowest point is proposed."),
        N_("The result is an ordinary project. Review and edit its layers, then run it in the SanGIS panel."),
    )

    def declare(self) -> None:
        for name, key in _LAYERS.items():
            parameter = layer_parameter(name, key, optional=name not in _NEEDED)
            if name in _LABELS:
                parameter.setDescription(_(_LABELS[name]))
            self.addParameter(parameter if name in _NEEDED else advanced(parameter))
        self.addParameter(QgsProcessingParameterPoint("OUTLET", _("Outlet"), optional=True))
        declare_settings(self, _SETTINGS)
        self.declare_project()

    def gather(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        values = with_settings(base_settings(self, parameters, context), self, _SETTINGS, parameters, context)
        sources = layer_sources(self, _LAYERS, parameters, context)
        if parameters.get("OUTLET"):
            if "layout.outlets" in sources:
                raise InputError(_("Give one outlet or a layer of outlets, not both."))
            crs = self.parameterAsSource(parameters, "STREETS", context).sourceCrs()
            point = self.parameterAsPoint(parameters, "OUTLET", context, crs)
            values = with_value(values, "layout.outlets", [[point.x(), point.y()]])
        self._inputs = Inputs(values, home_of(sources, "layout.streets"), sources)

    def work(self, folder: Path, feedback: QgsProcessingFeedback) -> Results:
        make_project = self._inputs.read(keep_in=folder)

        def lay_out(progress: Progress) -> tuple[Path, str, list[str]]:
            from sangis_core.workbench import check_folder, report_text, run_layout, write_project

            project = make_project()
            with using_language(project.settings.language):
                check_folder(project, folder)
                outcome = run_layout(project, progress)
                faults = [f"{f.element}: {f.message}" for f in outcome.findings if f.severity != "note"]
                return write_project(outcome, folder), report_text(outcome), faults

        project_file, report, self._faults = run_apart(lay_out, reporter(feedback), feedback.isCanceled)
        feedback.pushConsoleInfo(report)
        for fault in self._faults[:_MOST_WARNINGS]:
            feedback.pushWarning(fault)
        return self.started(project_file)

    def show(self, project: QgsProject) -> None:
        """Mark the layout's faults on the map too: a later design knows nothing of unserved streets."""
        from sangis_core.workbench import LAYOUT_FILE, result_styles

        super().show(project)
        if self._faults:
            source = f"{self._project_file.with_name(LAYOUT_FILE).as_posix()}|layername=findings"
            layer = QgsVectorLayer(source, _("Findings of the layout"), "ogr")
            QgsMapLayerStyle(next(iter(result_styles("findings").values()))).writeToLayer(layer)
            project.layerTreeRoot().insertLayer(0, project.addMapLayer(layer, False)).setExpanded(False)
