"""design.gpkg: the result layers."""

from sangis_core.output.job import Job
from sangis_core.output.layers import LAYERS, layer_frame
from sangis_core.survey.compat import write_frame
from sangis_core.system import System

PACKAGE_FILE = "design.gpkg"


def write(system: System, job: Job) -> None:
    for name, layer in LAYERS.items():
        write_frame(layer_frame(system, name), job.folder / PACKAGE_FILE, name, layer.geometry)
