"""The documents of whole towns against the run that writes only their layers, each as its own process.

Times are of the CPU, the least of a few runs. SANGIS_BENCH_SIZES lists the towns (default: 1000,10000).
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.samples import ROOT, SAMPLES
from tests.towns import make_town

DOCUMENTS = "gpkg,json,drawings,memo,sheets,dxf"


def measure(project, *options, runs=2):
    """Return the CPU seconds and the peak memory in GB of a design."""
    found = []
    for _turn in range(runs):
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "sangis_core", "design", str(project), "-o", folder, *options]
            _pid, status, usage = os.wait4(
                subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL).pid, 0
            )
        assert status == 0, command
        found.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e6))
    return min(found)


def main():
    bare_s, whole_s = (measure(SAMPLES / "two_basins", *more)[0] for more in (["--outputs", "gpkg,json"], []))
    print(f"two_basins: the default run {whole_s:.1f} s; gpkg and json {bare_s:.1f} s", flush=True)
    first_s = None
    for stretches in map(int, os.environ.get("SANGIS_BENCH_SIZES", "1000,10000").split(",")):
        with tempfile.TemporaryDirectory() as folder:
            town, runs = (
                make_town(stretches).write(Path(folder), people_per_stretch=(2, 3)),
                1 + (stretches < 5000),
            )
            bare_s, _memory_gb = measure(town, "--outputs", "gpkg,json", runs=runs)
            whole_s, memory_gb = measure(town, "--outputs", DOCUMENTS, runs=runs)
        first_s = first_s or whole_s
        print(
            f"{stretches} stretches: with the set, memo, workbook and DXF {whole_s:.1f} s, {memory_gb:.2f} "
            "GB; "
            f"{whole_s / bare_s:.1f} times gpkg and json, {whole_s / first_s:.1f} times the first town",
            flush=True,
        )
