"""What every writer is given beside the system."""

from dataclasses import dataclass, field
from pathlib import Path

from sangis_core.output.plots import Gallery
from sangis_core.progress import Progress, silent


@dataclass(frozen=True)
class Job:
    """One writer's work. A writer is a module with ``write(system, job)``."""

    folder: Path
    """An empty folder to write in. Its files replace the earlier ones once every writer has finished."""
    asked_by_name: bool = True
    """False in a default run, which may leave out the drawings of a very large network."""
    progress: Progress = silent
    remarks: list[str] = field(default_factory=list)
    """Add here what the user must be told, such as what was left out and how to ask for it."""
    gallery: Gallery = field(default_factory=Gallery)
