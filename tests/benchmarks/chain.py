"""One collector over level ground, with in-line lifts: the worst case for the least-cost search."""

import tempfile
from time import process_time

import numpy as np

import sangis_core
from tests.towns import line_frame, point_frame

ROW = 100


def chain(stretches):
    """A collector of 50 m stretches that winds to and fro over ripples of half a metre."""
    step = np.arange(stretches + 1)
    row, place = np.divmod(step, ROW)
    xy = 50.0 * np.column_stack([np.where(row % 2, ROW - 1 - place, place), row])
    settings = {
        "demand": {"population_initial": 100_000, "population_final": 150_000},
        "gravity": {"method": "least_cost", "inline_lifts": True},
    }
    manholes = point_frame(xy, ground_m=100 + 0.5 * np.sin(step / 9))
    return sangis_core.make_project(settings, collectors=line_frame([xy]), manholes=manholes)


def main():
    for stretches in (2_000, 10_000):
        project, start = chain(stretches), process_time()
        design = sangis_core.design(project)
        with tempfile.TemporaryDirectory() as folder:
            design.write(folder, outputs="gpkg,json")
        saving = design.results["least_cost"]
        print(
            f"{stretches:,} stretches in one chain: R$ {saving['cost_brl'] + saving['lifts_brl']:,.0f}, "
            f"{len(saving['lifts'])} lifts, {process_time() - start:.1f} s (target 30)",
            flush=True,
        )
