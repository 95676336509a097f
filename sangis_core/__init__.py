"""SanGIS: sanitation design to Brazilian standards. Only what ``__all__`` lists is public."""

# This module imports nothing, not even typing: the command can handle Ctrl-C only once it has loaded.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from sangis_core.api import Design, Layout, check, design, lay_out, load_project, make_project
    from sangis_core.errors import InputError, OutputError, SanGISError
    from sangis_core.findings import Finding
    from sangis_core.project import Project
    from sangis_core.version import __version__
else:

    def __getattr__(name: str) -> object:
        from sangis_core.doors import door

        return door(__name__)(name)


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
