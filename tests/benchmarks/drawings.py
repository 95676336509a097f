"""The profiles and the DXF of the samples, and the plans of a town and of a city."""

import tempfile
import time
from pathlib import Path

from sangis_core.output.dxf import writer as dxf
from sangis_core.output.job import Job
from sangis_core.output.plots import plan
from sangis_core.output.plots.style import png_bytes
from sangis_core.output.profiles import writer as profiles
from sangis_core.pipeline import design_system
from sangis_core.project.loading import read_project
from tests.samples import sample_system
from tests.towns import make_town


def report(name, system, **writers):
    """Print the CPU time of each writer as a default run calls it, and of the memo's plan."""
    times = []
    for label, write in (*writers.items(), ("memo's plan", lambda system, job: png_bytes(plan.draw(system)))):
        with tempfile.TemporaryDirectory() as folder:
            start = time.process_time()
            write(system, Job(Path(folder), asked_by_name=False))
            times.append(f"{label} {time.process_time() - start:.1f} s")
    print(f"{name}: {', '.join(times)}", flush=True)


def main():
    for name in ("sumare", "two_basins"):
        report(name, sample_system(name), profiles=profiles.write, dxf=dxf.write)
    for stretches in (2900, 100_000):
        with tempfile.TemporaryDirectory() as folder:
            town = make_town(stretches).write(folder, people_per_stretch=(2, 3))
            report(f"{stretches} stretches", design_system(read_project(town)), dxf=dxf.write)
