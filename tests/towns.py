"""Made-up towns for tests and benchmarks. They need nothing that QGIS's own Python lacks."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import tomli_w
from pyproj import CRS
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

import sangis_core
from sangis_core.survey import compat

UTM = "EPSG:31984"
ORIGIN = np.array([350_000.0, 9_590_000.0])
BLOCK_M = 70.0


def line_frame(lines, crs=UTM, **fields):
    """A layer of lines, each a list of (x, y) in metres from ORIGIN."""
    xy = np.array([vertex for line in lines for vertex in line], float) + ORIGIN
    offsets = np.cumsum([0, *map(len, lines)])
    return compat.make_frame(fields, compat.make_lines(xy, offsets), crs)


def point_frame(points, crs=UTM, **fields):
    """A layer of points, each (x, y) in metres from ORIGIN."""
    return compat.make_frame(fields, compat.make_points(np.array(points, float) + ORIGIN), crs)


def write_grid(path, ground, extent_m, cell_m=20.0, margin_m=100.0):
    """Write ground(x, y) as an ASCII grid that covers 0 to extent_m, (width, height), from ORIGIN."""
    x, y = (
        np.arange(-margin_m, size + margin_m, cell_m) + cell_m / 2 for size in np.broadcast_to(extent_m, 2)
    )
    west, south = ORIGIN - margin_m
    header = f"ncols {len(x)}\nnrows {len(y)}\nxllcorner {west}\nyllcorner {south}\ncellsize {cell_m}\n"
    levels = ground(*np.meshgrid(x, y[::-1]))
    np.savetxt(
        path, np.nan_to_num(levels, nan=-9999), "%.3f", header=header + "NODATA_value -9999", comments=""
    )
    Path(path).with_suffix(".prj").write_text(CRS(UTM).to_wkt("WKT1_ESRI"))
    return str(path)


def design_lines(
    lines, ground, settings=None, *, people=(1000, 1500), manholes=None, mains=None, stations=None, **fields
):
    """Design lines whose manholes lie on ground(x, y), with no terrain between them."""
    corners = sorted({tuple(vertex) for line in lines for vertex in line})
    levels = [float(ground(*corner)) for corner in corners]
    extra = {name: [values.get(corner) for corner in corners] for name, values in (manholes or {}).items()}
    settings = dict(settings or {})
    demand = {"population_initial": people[0], "population_final": people[1]} | settings.pop("demand", {})
    project = sangis_core.make_project(
        settings | {"demand": demand},
        collectors=line_frame(lines, **fields),
        manholes=point_frame(corners, ground_m=levels, **extra),
        force_mains=mains and line_frame(mains, station=stations or [""] * len(mains)),
    )
    return sangis_core.design(project)


@dataclass
class Town:
    """Blocks on rolling ground. Every corner but the outlets drains to a neighbour."""

    xy: np.ndarray
    streets: np.ndarray
    collectors: np.ndarray
    ground: object
    extent_m: float

    def frame(self, pairs, **fields):
        xy = self.xy[pairs.ravel()] + ORIGIN
        return compat.make_frame(fields, compat.make_lines(xy, np.arange(0, len(xy) + 1, 2)), UTM)

    def write(self, folder, people_per_stretch=(20, 30), **settings):
        """Write collectors, streets, terrain and project.toml; return the folder."""
        folder = Path(folder)
        folder.mkdir(parents=True, exist_ok=True)
        for name in ("collectors", "streets"):
            compat.write_frame(self.frame(getattr(self, name)), folder / f"{name}.shp", name, "LineString")
        write_grid(folder / "terrain.asc", self.ground, self.extent_m, BLOCK_M / 2)
        first, last = (people * len(self.collectors) for people in people_per_stretch)
        values = {
            "input": {"collectors": "collectors.shp", "terrain": "terrain.asc"},
            "demand": {"population_initial": first, "population_final": last},
        }
        (folder / "project.toml").write_text(tomli_w.dumps(values | settings), "utf-8")
        return folder


def make_town(stretches, seed=1, hills_m=3.0, basins=1, fall=0.012):
    """A square town that falls to the south-west, with about this many stretches."""
    rng = np.random.default_rng(seed)
    side = int(np.ceil(np.sqrt(stretches + basins)))
    waves, phases = rng.normal(0, 0.007, (5, 2)), rng.uniform(0, 2 * np.pi, 5)

    def ground(x, y):
        ripples = sum(np.cos(a * x + b * y + phase) for (a, b), phase in zip(waves, phases, strict=True))
        return 50 + fall * (x + y) / np.sqrt(2) + hills_m * ripples / 5

    corner = np.arange(side**2).reshape(side, side)
    xy = np.indices((side, side)).reshape(2, -1).T * BLOCK_M + rng.uniform(-9, 9, (side**2, 2))
    streets = np.concatenate([np.stack([c[:-1], c[1:]], axis=-1).reshape(-1, 2) for c in (corner, corner.T)])
    level, strip = ground(*xy.T), corner.ravel() // side * basins // side
    within = streets[strip[streets[:, 0]] == strip[streets[:, 1]]]
    lower, upper = np.concatenate([within, within[:, ::-1]]).T
    effort = coo_matrix((1 + 15 * np.maximum(level[lower] - level[upper] + 0.3, 0), (lower, upper)))
    outlets = [np.flatnonzero(strip == basin)[level[strip == basin].argmin()] for basin in range(basins)]
    below = dijkstra(effort.tocsr(), indices=outlets, min_only=True, return_predecessors=True)[1]
    heads = rng.permutation(np.flatnonzero(below >= 0))
    return Town(xy, streets, np.column_stack([heads, below[heads]]), ground, side * BLOCK_M)
