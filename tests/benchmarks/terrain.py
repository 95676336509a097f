"""Terrains of 4 million points, each run as its own process: processor time and peak memory."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas

from sangis_core.survey import compat
from tests.samples import ROOT
from tests.towns import ORIGIN, UTM, line_frame

POINTS, SIDE_M = 4_000_000, 2000
NETWORKS = {
    "4 stretches": [[(900 + 80 * i, 1000), (980 + 80 * i, 1000)] for i in range(4)],
    "36 km of streets": [[(100, y), (1900, y)] for y in range(50, SIDE_M, 100)],
}


def write_inputs(folder):
    xy = np.random.default_rng(0).uniform(0, SIDE_M, (POINTS, 2))
    table = pandas.DataFrame((xy + ORIGIN).round(2), columns=["x", "y"])
    table["z"] = (100 - 0.02 * xy[:, 0] + 0.3 * np.sin(xy[:, 1] / 30)).round(2)
    table.to_csv(folder / "points.csv", index=False)
    frame = compat.make_frame({"cota": table["z"]}, compat.make_points(table[["x", "y"]].to_numpy()), UTM)
    compat.write_frame(frame, folder / "points.gpkg", "points", "Point")
    for number, lines in enumerate(NETWORKS.values()):
        compat.write_frame(line_frame(lines), folder / f"{number}.gpkg", "collectors", "LineString")


def measure(folder):
    for number, name in enumerate(NETWORKS):
        for terrain in ("points.csv", "points.gpkg"):
            command = [sys.executable, "-m", "sangis_core", "design", folder / f"{number}.gpkg", "--crs", UTM]
            command += ["--terrain", folder / terrain, "--population", 5000, 6000, "--outputs", "gpkg,json"]
            command += ["-o", folder / "out"]
            process = subprocess.Popen(list(map(str, command)), cwd=ROOT, stdout=subprocess.DEVNULL)
            _pid, status, usage = os.wait4(process.pid, 0)
            assert status == 0, command
            seconds = usage.ru_utime + usage.ru_stime
            print(f"{terrain}, {name}: {seconds:.1f} s, {usage.ru_maxrss / 1e6:.2f} GB", flush=True)


def main():
    print("The target for 4 stretches is 15 s and 1.5 GB.")
    with tempfile.TemporaryDirectory() as folder:
        # A child's peak memory starts from its parent's, so another process makes the files.
        code = f"import sys, pathlib, {__name__} as m; m.write_inputs(pathlib.Path(sys.argv[1]))"
        subprocess.run([sys.executable, "-c", code, folder], cwd=ROOT, check=True)
        measure(Path(folder))
