"""The Python API. Everything here is a promise to programs that use it."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sangis_core.errors import InputError
from sangis_core.figures import plain
from sangis_core.findings import Finding
from sangis_core.i18n import LANGUAGES, _, using_language
from sangis_core.layout import LAYERS as LAYOUT_LAYERS
from sangis_core.layout import Outcome, run_layout
from sangis_core.output import (
    LAYERS,
    layer_frame,
    report_text,
    results_of,
    summary_text,
    write_outputs,
    write_project,
)
from sangis_core.pipeline import check_system, design_system
from sangis_core.progress import Progress, silent
from sangis_core.project import InputSettings, Project, hints, parse_settings, read_project
from sangis_core.spelling import suggestion
from sangis_core.system import System


class Design:
    """A finished design. ``str(design)`` is its summary."""

    def __init__(self, system: System) -> None:
        self._system = system

    def __str__(self) -> str:
        with using_language(self._system.language):
            return summary_text(self._system)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Broken rules and remarks, errors first."""
        return self._system.findings

    @property
    def results(self) -> dict[str, Any]:
        """The content of results.json."""
        return results_of(self._system)

    @property
    def graph(self) -> Any:
        """The network as a networkx DiGraph of manholes, or ``None`` when there are no collectors."""
        return self._system.sewers.network.graph if self._system.sewers else None

    def layer(self, name: str) -> Any:
        """Return a layer of design.gpkg as a GeoDataFrame."""
        with using_language(self._system.language):
            return layer_frame(self._system, _one_of(name, LAYERS)).copy()

    def write(
        self,
        folder: str | os.PathLike[str],
        outputs: str | Iterable[str] | None = None,
        *,
        progress: Progress | None = None,
    ) -> list[str]:
        """Write the named outputs, or the default ones. Return remarks on anything that was left out."""
        return write_outputs(self._system, Path(folder), outputs, progress or silent)


class Layout:
    """A network laid out from streets. ``str(layout)`` is its summary, beside the shortest paths."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    def __str__(self) -> str:
        with using_language(self._outcome.language):
            return report_text(self._outcome)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The layout's own, such as streets that reach no outlet, and those of its design; errors first."""
        return self._outcome.findings

    @property
    def results(self) -> dict[str, dict[str, float]]:
        """The figures of ``layout``, ``shortest_path`` and ``shortest_path_gravity``, each as designed."""
        return plain(self._outcome.figures)

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Write the new project and return the path of its project.toml.

        Beside it go layout.gpkg (``collectors``, ``force_mains``, ``manholes``, ``findings``) and layout.txt.
        Only an earlier layout that nobody has edited is replaced; anything else raises ``OutputError``.
        """
        with using_language(self._outcome.language):
            return write_project(self._outcome, Path(folder))


def load_project(path: str | os.PathLike[str], *, language: str | None = None) -> Project:
    """Read a project.toml, its folder or a GeoPackage. ``language`` is that of any error."""
    with using_language(language and _one_of(language, LANGUAGES)):
        return read_project(Path(path))


def make_project(settings: Mapping[str, Any], folder: str | os.PathLike[str] = ".", **layers: Any) -> Project:
    """Make a project from the tables of a project.toml.

    Each keyword is a key of ``[input]``, and wins over it. A GeoDataFrame may stand for any layer.
    """
    asked = settings.get("language")
    with using_language(asked if asked in LANGUAGES else None):
        values, frames = dict(settings), {}
        for key, value in layers.items():
            table = (
                "layout"
                if _one_of(key, [*hints(InputSettings), *LAYOUT_LAYERS]) in LAYOUT_LAYERS
                else "input"
            )
            if hasattr(value, "columns"):
                frames[key] = value
            elif value is not None and isinstance(own := values.get(table, {}), Mapping):
                values[table] = {**own, key: value.to_wkt() if hasattr(value, "to_wkt") else value}
        return Project(parse_settings(values), Path(folder).absolute(), frames)


def design(
    project: Project | str | os.PathLike[str],
    *,
    language: str | None = None,
    progress: Progress | None = None,
) -> Design:
    """Size all that the project leaves out and check all that it gives.

    A path is loaded first. ``progress(fraction, step)`` is called as the work goes on, and may raise
    to stop it.
    """
    with _opened(project, language) as opened:
        return Design(design_system(opened, progress or silent))


def check(
    project: Project | str | os.PathLike[str],
    *,
    language: str | None = None,
    progress: Progress | None = None,
) -> Design:
    """Like ``design``, for a network whose diameters and inverts are all given. None is changed."""
    with _opened(project, language) as opened:
        return Design(check_system(opened, progress or silent))


def lay_out(
    project: Project | str | os.PathLike[str],
    *,
    language: str | None = None,
    progress: Progress | None = None,
) -> Layout:
    """Lay out collectors, lift stations and force mains along a project's streets.

    The project needs ``layout.streets``, ``input.terrain`` and its demand. It may have ``layout.easements``
    and ``layout.outlets``; ``make_project`` takes those three as GeoDataFrames too. Any ``input.collectors``
    and ``input.force_mains`` are kept as drawn. ``progress`` is as in ``design``.
    """
    with _opened(project, language) as opened:
        return Layout(run_layout(opened, progress or silent))


@contextmanager
def _opened(project: Project | str | os.PathLike[str], language: str | None) -> Iterator[Project]:
    """Yield the project, with its language in use."""
    if isinstance(project, str | os.PathLike):
        project = load_project(project, language=language)
    if not isinstance(project, Project):
        raise TypeError(f"Expected a Project or a path, not {type(project).__name__}. See make_project.")
    with using_language(_one_of(language, LANGUAGES) if language else project.settings.language):
        yield project


def _one_of(name: str, known: Iterable[str]) -> str:
    if name not in known:
        raise InputError(" ".join([_("'{value}' is not an option.", value=name), suggestion(name, known)]))
    return name
