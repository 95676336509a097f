"""The whole of ``project.toml``."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from sangis_core.i18n import N_, Language, _
from sangis_core.project.schema import setting
from sangis_core.project.settings.connections import ConnectionSettings
from sangis_core.project.settings.cost import CostSettings
from sangis_core.project.settings.demand import DemandSettings
from sangis_core.project.settings.document import DocumentSettings
from sangis_core.project.settings.drawing import DrawingSettings
from sangis_core.project.settings.gravity import GravitySettings
from sangis_core.project.settings.input import InputSettings
from sangis_core.project.settings.layout import LayoutSettings
from sangis_core.project.settings.station import StationSettings
from sangis_core.project.settings.supply import SupplySettings

FORMAT = 1
"""Of project files, result packages and results.json."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    format: int = setting(N_("Format of the project file"), FORMAT, least=1)
    name: str = setting(N_("Project name"), "")
    language: Language | None = setting(N_("Language of the results"))
    input: InputSettings = setting(N_("Layers"), InputSettings())
    demand: DemandSettings = setting(N_("Demand"), DemandSettings())
    gravity: GravitySettings = setting(N_("Gravity sewers"), GravitySettings())
    connections: ConnectionSettings = setting(N_("House connections"), ConnectionSettings())
    supply: SupplySettings | None = setting(N_("Water supply"))
    station: tuple[StationSettings, ...] = setting(N_("Stations"), ())
    cost: CostSettings = setting(N_("Costs"), CostSettings())
    layout: LayoutSettings = setting(N_("Layout from streets"), LayoutSettings())
    drawing: DrawingSettings = setting(N_("Drawings"), DrawingSettings())
    document: DocumentSettings = setting(N_("Documents"), DocumentSettings())

    def problems(self) -> Iterator[tuple[str, str]]:
        for name, uses in Counter(station.name for station in self.station).items():
            if uses > 1:
                yield "station", _("two stations are called '{name}'. Rename one.", name=name)
