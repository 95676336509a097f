"""One run of the core, from what the user chose to written results. The dock and the algorithms share it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsProcessingUtils

from sangis_core.workbench import Progress, Project, parse_settings, part, using_language

from .sources import Snapshot, Source
from .values import Table, relative, with_value
from .worker import run_apart

if TYPE_CHECKING:
    from sangis_core.workbench import System

MAP_OUTPUTS = ("gpkg", "json")

ProjectMaker = Callable[[], Project]
"""Called on the core's thread, where alone a GeoDataFrame may be made."""


@dataclass(frozen=True)
class Inputs:
    """Settings whose paths are absolute, and the layers that stand for some of their keys."""

    values: Table
    folder: Path
    sources: Mapping[str, Source] = field(default_factory=dict)
    """By dotted key, such as ``input.collectors``."""

    def read(self, keep_in: Path | None = None) -> ProjectMaker:
        """Copy the layers that are not plain files. A raster's copy is temporary unless it has a folder."""
        values, snapshots = self.values, {}
        for key, source in self.sources.items():
            copy = source.copy(keep_in or Path(QgsProcessingUtils.tempFolder())) if source.copy else None
            values = with_value(values, key, copy if isinstance(copy, str) else source.reference)
            if isinstance(copy, Snapshot):
                snapshots[key.partition(".")[2]] = copy

        def make() -> Project:
            frames = {key: copy.frame() for key, copy in snapshots.items()}
            return Project(parse_settings(relative(values, self.folder)), self.folder, frames)

        return make


@dataclass(frozen=True)
class Outcome:
    system: "System"
    """Without its input frames and its terrain, which hold pyproj objects."""
    folder: Path
    outputs: Sequence[str]
    summary: str
    remarks: Sequence[str]


@dataclass(frozen=True)
class Job:
    results: Path
    outputs: Sequence[str] | None = MAP_OUTPUTS
    """``None`` is all of them, less the drawings of a very large network."""
    check: bool = False

    def run(self, make_project: ProjectMaker, report: Progress, is_cancelled: Callable[[], bool]) -> Outcome:
        return run_apart(lambda progress: self._work(make_project(), progress), report, is_cancelled)

    def _work(self, project: Project, progress: Progress) -> Outcome:
        from sangis_core.workbench import (
            check_system,
            chosen_outputs,
            design_system,
            summary_text,
            write_outputs,
        )

        with using_language(project.settings.language):
            system = (check_system if self.check else design_system)(project, part(progress, 0, 0.5))
            remarks = write_outputs(system, self.results, self.outputs, part(progress, 0.5, 1))
            summary = summary_text(system)
        bare = replace(
            system, project=replace(system.project, layers={}), survey=replace(system.survey, terrain=None)
        )
        return Outcome(bare, self.results, chosen_outputs(self.outputs), summary, remarks)
