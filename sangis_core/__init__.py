"""SanGIS: sanitation design to Brazilian standards. Only what ``__all__`` lists is public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sangis_core.errors import InputError, OutputError, SanGISError
from sangis_core.findings import Finding
from sangis_core.version import __version__

if TYPE_CHECKING:
    from sangis_core.api import Design, Layout, check, design, lay_out, load_project, make_project
    from sangis_core.project.loading import Project

__all__ = [
    "Design",
    "Finding",
    "InputError",
    "Layout",
    "OutputError",
    "Project",
    "SanGISError",
    "__version__",
    "check",
    "design",
    "lay_out",
    "load_project",
    "make_project",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command's help and the plugin start at once.
    if name in __all__:
        return getattr(import_module("sangis_core.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
