"""Write the layers of sample_data/two_basins: a made-up town in two valleys, with stations in series."""

from pathlib import Path

import numpy as np
import rasterio
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from sangis_core.arrays import Floats, Ints
from sangis_core.survey import compat

FOLDER = Path(__file__).resolve().parent.parent / "sample_data" / "two_basins"
CRS, ORIGIN = "EPSG:31984", np.array([420_000.0, 9_480_000.0])
COLUMNS, ROWS, BLOCK_M, CELL_M = 11, 6, 85.0, 5.0
RIDGE_COLUMN = 5


def ground_m(x: Floats, y: Floats) -> Floats:
    """Two valleys that fall to the south, with a ridge between them and a hill to the east."""
    ridge = 7.5 * np.exp(-(((x - 400) / 170) ** 2)) + 11 * np.exp(-(((x - 1250) / 290) ** 2))
    knoll = 1.6 * np.exp(-((x - 640) ** 2 + (y - 150) ** 2) / 75**2)
    return 96 + 0.013 * y - 0.004 * x + ridge + knoll + 0.45 * np.sin(x / 53 + 1) * np.cos(y / 71)


def write_terrain() -> None:
    x, y = np.arange(-150, 1350, CELL_M) + CELL_M / 2, np.arange(550, -250, -CELL_M) - CELL_M / 2
    transform = rasterio.Affine(CELL_M, 0, ORIGIN[0] - 150, 0, -CELL_M, ORIGIN[1] + 550)
    shape = len(x), len(y), 1
    options = {"compress": "deflate", "predictor": 3}
    with rasterio.open(
        FOLDER / "terrain.tif", "w", "GTiff", *shape, CRS, transform, "float32", **options
    ) as file:
        file.write((ground_m(*np.meshgrid(x, y)) * 256).round().astype("float32") / 256, 1)


def write_lines(name: str, lines: list[Floats], **fields: object) -> None:
    offsets = np.cumsum([0, *map(len, lines)])
    frame = compat.make_frame(
        fields, compat.make_lines((np.concatenate(lines) + ORIGIN).round(2), offsets), CRS
    )
    compat.write_frame(frame, FOLDER / f"{name}.shp", name, "LineString")


def drain(xy: Floats, streets: Ints, outlets: list[int]) -> Ints:
    """Return the corner that each one drains to, by the path that climbs least."""
    level_m = ground_m(*xy.T)
    lower, upper = np.concatenate([streets, streets[:, ::-1]]).T
    effort = coo_matrix((1 + 10 * np.maximum(level_m[lower] - level_m[upper] + 0.4, 0), (lower, upper)))
    return dijkstra(effort.tocsr(), indices=outlets, min_only=True, return_predecessors=True)[1]


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    corner = np.arange(COLUMNS * ROWS).reshape(COLUMNS, ROWS)
    xy = np.indices(corner.shape).reshape(2, -1).T * BLOCK_M
    xy += np.random.default_rng(7).uniform(-5, 5, xy.shape)
    streets = np.concatenate([np.stack([c[:-1], c[1:]], axis=-1).reshape(-1, 2) for c in (corner, corner.T)])
    west, east = corner[0, 0], corner[9, 0]
    below, level_m = drain(xy, streets, [west, east]), ground_m(*xy.T)
    lines, dry = [], []
    for a, b in streets.tolist():
        wet = below[a] == b or below[b] == a
        forward = below[a] == b if wet else level_m[a] > level_m[b]
        lines.append(xy[[a, b] if forward else [b, a]])
        dry.append(int(not wet))
    write_lines("collectors", lines, dry_head=dry)
    over_ridge = np.array(
        [xy[west], (30, -25), (BLOCK_M * RIDGE_COLUMN - 25, -25), xy[corner[RIDGE_COLUMN, 0]]]
    )
    to_plant = np.array([xy[east], (800, -60), (1010, -60), (1130, -180), (1250, -180)])
    write_lines("force_mains", [over_ridge, to_plant], station=["EEE-Oeste", "EEE-Leste"])
    write_terrain()


if __name__ == "__main__":
    main()
