"""Layout from streets: cost against the shortest paths, and CPU time up to all of Porto Alegre."""

import resource
import tempfile
from collections import Counter
from pathlib import Path
from time import process_time

import geopandas
import numpy as np

import sangis_core
from tests.samples import ROOT
from tests.towns import make_town, write_grid

PORTO_ALEGRE = ROOT.parent / "shared" / "data" / "porto_alegre"
PEOPLE, HALVINGS = 300_000, (4, 0)
"""Porto Alegre is laid out in 16 parts and whole, so that only the size differs."""
SEEDS = range(1, 6)
GROUNDS = {"even": {"hills_m": 0}, "level": {"hills_m": 0.3, "fall": 0}, "hilly": {"hills_m": 8}}


def measure(name, corners, seed, folder):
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
        f"{name}, seed {seed}: {own['length_m'] / 1000:.0f} km in {seconds:.1f} s, "
        f"{1000 * seconds / own['length_m']:.3f} s/km and at most {peak_gb():.2f} GB, "
        f"deepest {own['deepest_m']:.2f} m, stations {own['stations']} against {plain[0]['stations']}; "
        f"% saved: {', '.join(savings)}",
        flush=True,
    )


def parts_of(streets, halvings):
    """Halve a town across its longer side, again and again. Yield each part and its share of the length."""
    lines = streets.geometry.to_crs(31982)
    xy, parts = np.column_stack([lines.centroid.x, lines.centroid.y]), [np.arange(len(lines))]
    for _halving in range(halvings):
        ordered = (rows[np.argsort(xy[rows, xy[rows].std(axis=0).argmax()])] for rows in parts)
        parts = [half for rows in ordered for half in np.array_split(rows, 2)]
    for rows in parts:
        yield streets.iloc[rows], lines.length.iloc[rows].sum() / lines.length.sum()


def porto_alegre(halvings):
    """Lay out each part by itself, and add up."""
    streets = geopandas.read_file(PORTO_ALEGRE / "poa_osm.pbf", layer="lines").dropna(subset="highway")
    own, plain, seconds, silence_s = Counter(), Counter(), 0, 0
    for part, share in parts_of(streets, halvings):
        people = round(PEOPLE * share)
        settings = {
            "input": {"terrain": PORTO_ALEGRE / "poa_elevation.tif"},
            "demand": {"population_initial": people, "population_final": 1.2 * people},
        }
        times_s = [process_time()]
        results = sangis_core.lay_out(
            sangis_core.make_project(settings, streets=part),
            progress=lambda *_report, times_s=times_s: times_s.append(process_time()),
        ).results
        seconds, silence_s = seconds + process_time() - times_s[0], max(silence_s, np.diff(times_s).max())
        own.update(results["layout"])
        plain.update(results["shortest_path"])
    length_km = own["length_m"] / 1000
    print(
        f"Porto Alegre in {2**halvings}: {length_km:.0f} km in {seconds:.0f} s, "
        f"{seconds / length_km:.3f} s/km and {peak_gb():.2f} GB (targets 300 s and 3 GB), "
        f"at most {silence_s:.1f} s between reports; "
        f"stations {own['stations']} against {plain['stations']}, too deep {own['too_deep']} and "
        f"{plain['too_deep']}, "
        f"{100 * (1 - own['cost_with_stations_brl'] / plain['cost_with_stations_brl']):.1f} % saved",
        flush=True,
    )


def peak_gb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def main():
    print("Savings without and with stations: against shortest paths with stations, then at any depth.")
    with tempfile.TemporaryDirectory() as folder:
        for name in GROUNDS:
            for seed in SEEDS:
                measure(name, 195, seed, Path(folder))
        for halvings in HALVINGS if PORTO_ALEGRE.exists() else ():
            porto_alegre(halvings)
        for corners in (750, 10_000, 40_000):  # towns alike in all but their size
            measure("hilly", corners, 1, Path(folder))
