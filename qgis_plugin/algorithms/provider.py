"""The provider ``sangis``."""

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..draft import Draft
from ..widgets import icon
from .design import Check, Design
from .layout import Layout
from .projects import ExportDocuments, NewProject, RunProject
from .station import DesignStation


class Provider(QgsProcessingProvider):
    draft: Draft | None = None
    """Where there is a dock, the design that it shows."""

    def id(self) -> str:
        return "sangis"

    def name(self) -> str:
        return "SanGIS"

    def icon(self) -> QIcon:
        return icon("sangis")

    def loadAlgorithms(self) -> None:
        for algorithm in (NewProject, Layout, Design, Check, RunProject, DesignStation, ExportDocuments):
            self.addAlgorithm(algorithm())
