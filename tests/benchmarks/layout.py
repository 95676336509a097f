"""Layout from streets: cost against the shortest paths, and CPU time up to all of Porto Alegre."""

import resource
import tempfile
from pathlib import Path
from time import process_time

import sangis_core
from tests.samples import ROOT
from tests.towns import make_town, write_grid

PORTO_ALEGRE = ROOT.parent / "shared" / "data" / "porto_alegre"
SEEDS = range(1, 6)
GROUNDS = {"even": {"hills_m": 0}, "level": {"hills_m": 0.3, "fall": 0}, "hilly": {"hills_m": 8}}


def measure(name, corners, seed, target_s, folder):
    town = make_town(corners, seed, **GROUNDS[name])
    settings = {
        "input": {"terrain": write_grid(folder / "terrain.asc", town.ground, town.extent_m, 35.0)},
        "demand": {"population_initial": 20 * corners, "population_final": 30 * corners},
    }
    project = sangis_core.make_project(settings, streets=town.frame(town.streets))
    start = process_time()
    layout = sangis_core.lay_out(project)
    layout.write(folder / "out")
    seconds, (own, *plain) = process_time() - start, layout.results.values()
    savings = (
        f"{100 * (1 - own[key] / each[key]):.1f}"
        for each in plain
        for key in ("cost_brl", "cost_with_stations_brl")
    )
    print(
        f"{name}, seed {seed}: {own['length_m'] / 1000:.0f} km in {seconds:.1f} s (target {target_s}), "
        f"deepest {own['deepest_m']:.2f} m, stations {own['stations']} against {plain[0]['stations']}; "
        f"% saved: {', '.join(savings)}",
        flush=True,
    )


def porto_alegre():
    streets = f"{PORTO_ALEGRE / 'poa_osm.pbf'}|layername=lines|subset=highway IS NOT NULL"
    settings = {
        "input": {"terrain": PORTO_ALEGRE / "poa_elevation.tif"},
        "layout": {"streets": streets},
        "demand": {"population_initial": 300_000, "population_final": 360_000},
    }
    start = process_time()
    own = sangis_core.lay_out(sangis_core.make_project(settings)).results["layout"]
    print(
        f"Porto Alegre: {own['length_m'] / 1000:.0f} km in {process_time() - start:.0f} s and "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.1f} GB (target 300 s and 3 GB), "
        f"{own['stations']} stations"
    )


def main():
    print("Savings without and with stations: against shortest paths with stations, then at any depth.")
    with tempfile.TemporaryDirectory() as folder:
        for name in GROUNDS:
            for seed in SEEDS:
                measure(name, 195, seed, 10, Path(folder))
        measure("hilly", 3599, 1, 300, Path(folder))
    if PORTO_ALEGRE.exists():
        porto_alegre()
