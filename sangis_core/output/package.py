"""design.gpkg: the result layers."""

import tomli_w

from sangis_core.output.job import Job
from sangis_core.output.layers import LAYERS, layer_frame
from sangis_core.output.styles import store_styles
from sangis_core.project.schema import dump
from sangis_core.project.settings import FORMAT
from sangis_core.project.stored import PACKAGE_FILE, write_entries
from sangis_core.survey.compat import write_frame
from sangis_core.system import System


def write(system: System, job: Job) -> None:
    for name, layer in LAYERS.items():
        write_frame(layer_frame(system, name), job.folder / PACKAGE_FILE, name, layer.geometry)
    write_entries(
        job.folder / PACKAGE_FILE, {"project.toml": tomli_w.dumps({"format": FORMAT} | dump(system.settings))}
    )
    store_styles(job.folder / PACKAGE_FILE)
