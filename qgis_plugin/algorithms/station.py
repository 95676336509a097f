"""``sangis:design_station``: a lift station with no network."""

from dataclasses import replace

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterString,
)

from sangis_core.workbench import N_, _

from ..jobs import Inputs, ProjectMaker
from ..sources import Snapshot
from ..values import with_value
from .base import DesigningAlgorithm
from .design import home_of
from .parameters import (
    Parameters,
    advanced,
    copy_of,
    layer_parameter,
    layer_sources,
    named,
    setting_parameter,
    with_settings,
)

_LAYERS = {"FORCE_MAIN": "input.force_mains", "TERRAIN": "input.terrain"}
_MAIN = named(
    "station.inflow.population_initial",
    "station.inflow.population_final",
    "station.inflow.max_ls",
    "station.ground_m",
    "station.inlet_invert_m",
    "station.force_main.reach.length_m",
    "station.force_main.outlet_level_m",
    "station.force_main.profile",
)
_MORE = named(
    "station.inflow.min_ls",
    "station.inflow.mean_ls",
    "station.inflow.sewer_length_m",
    "station.force_main.reach.material",
    "station.force_main.reach.diameter_mm",
    "station.pumps.duty",
    "station.pumps.standby",
    "station.pumps.flow_ls",
    "station.pumps.choose_from",
    "demand.per_capita_l_day",
    "input.terrain_field",
    "language",
)
_LABELS = {"LENGTH_M": N_("Length of the force main (m)")}


class DesignStation(DesigningAlgorithm):
    NAME, TITLE = "design_station", N_("Design a lift station alone")
    NEEDED = ("INLET_INVERT_M",)
    HELP = (
        N_("Sizes the pumps, the wet well, the force main and its protection against water hammer."),
        N_("Give the inflow as a population or as a peak flow, and the invert of the wet well's inlet."),
        N_(
            "Give the main as one drawn line with a terrain, as a profile table, or as a length and an "
            "outlet level. The SanGIS panel has every other setting."
        ),
    )

    def declare(self) -> None:
        self.addParameter(QgsProcessingParameterString("NAME", _("Station name"), "EEE-1"))
        for name, key in (_MAIN | _MORE).items():
            parameter = setting_parameter(name, key)
            if name in _LABELS:
                parameter.setDescription(_(_LABELS[name]))
            self.addParameter(parameter if name in _MAIN else advanced(parameter))
        for name, key in _LAYERS.items():
            self.addParameter(layer_parameter(name, key))
        self.addParameter(QgsProcessingParameterBoolean("PRETREATMENT", _("Preliminary treatment"), False))
        self.declare_results()

    def gather(self, parameters: Parameters, context: QgsProcessingContext) -> None:
        super().gather(parameters, context)
        name = self.parameterAsString(parameters, "NAME", context)
        values = with_settings(
            {"name": name, "station": {"name": name}}, self, _MAIN | _MORE, parameters, context
        )
        if self.parameterAsBoolean(parameters, "PRETREATMENT", context):
            values = with_value(values, "station.pretreatment", {})
        sources = layer_sources(self, _LAYERS, parameters, context)
        if "input.force_mains" in sources:
            line = self.parameterAsSource(parameters, "FORCE_MAIN", context)
            sources["input.force_mains"] = replace(
                sources["input.force_mains"], copy=lambda _folder: _named(line, name)
            )
        self._inputs = Inputs(values, home_of(sources, "input.force_mains"), sources)

    def read(self) -> ProjectMaker:
        return self._inputs.read()


def _named(line: QgsProcessingFeatureSource, station: str) -> Snapshot:
    """Return a main as this station's, whatever its fields say."""
    copy = copy_of(line)
    return replace(copy, columns={"station": [station] * len(copy.wkb)})
