"""Write the layers of sample_data/streets: a made-up town as a city hall might draw it.

Its streets run through their crossings unnoded, and some stop short or overshoot. A bridge takes the avenue
over a gully to a district that cannot drain back by gravity, and one lane touches nothing.
"""

from pathlib import Path

import numpy as np
import rasterio

from sangis_core.arrays import Floats
from sangis_core.survey import compat

FOLDER = Path(__file__).resolve().parent.parent / "sample_data" / "streets"
CRS, ORIGIN, CELL_M = "EPSG:31984", np.array([430_000.0, 9_470_000.0]), 5.0
GULLY_X, AVENUE_Y = 670.0, 180.0


def ground_m(x: Floats, y: Floats) -> Floats:
    """A slope to the south-west with a knoll on it; past the gully, a slope to the south-east."""
    west = 0.012 * x + 0.016 * y + 3.2 * np.exp(-((x - 250) ** 2 + (y - 200) ** 2) / 110**2)
    east = 0.035 * np.logaddexp(0, (x - 700) / 30) * 30
    gully = 9 * np.exp(-(((x - GULLY_X) / 28) ** 2))
    return 58 + west - east - gully + 0.35 * np.sin(x / 67) * np.cos(y / 83)


def write_terrain() -> None:
    x, y = np.arange(-100, 1200, CELL_M) + CELL_M / 2, np.arange(650, -150, -CELL_M) - CELL_M / 2
    transform = rasterio.Affine(CELL_M, 0, ORIGIN[0] - 100, 0, -CELL_M, ORIGIN[1] + 650)
    profile = {"crs": CRS, "transform": transform, "dtype": "float32", "compress": "deflate", "predictor": 3}
    with rasterio.open(FOLDER / "terrain.tif", "w", "GTiff", len(x), len(y), 1, **profile) as file:
        file.write((ground_m(*np.meshgrid(x, y)) * 128).round().astype("float32") / 128, 1)


def curved(start: tuple[float, float], end: tuple[float, float]) -> Floats:
    """Return a line of the plan's grid as it lies on the map, with a vertex every few metres."""
    x, y = np.linspace(start, end, int(np.hypot(*np.subtract(end, start)) / 6) + 2).T
    return np.column_stack([x + 14 * np.sin(y / 170), y + 22 * np.sin(x / 210)])


def streets() -> list[tuple[str, str, Floats]]:
    """Return each street's name, its bridge field and its vertices."""
    misses_m = [0.0, -1.2, 2.5, 0.0, -0.6, 1.5, 0.0]
    turn = np.linspace(0, np.pi, 30)
    crescent = np.column_stack([300 - 100 * np.cos(turn), 360 + 110 * np.sin(turn)])
    crescent += np.linspace(
        curved((200, 360), (400, 360))[0] - crescent[0], curved((400, 360), (200, 360))[0] - crescent[-1], 30
    )
    lines = [curved((0, y), (600 + misses_m[i], y)) for i, y in enumerate((0, 90, 270, 360))]
    lines += [curved((100 * i, 0), (100 * i, 360 + misses_m[i])) for i in range(7)]
    lines += [curved((760, y), (1040 + misses_m[i + 1], y)) for i, y in enumerate((0, 90, 270))]
    lines += [curved((x, 0), (x, 270)) for x in (760, 900, 1040)]
    lines += [crescent, curved((900, 270), (930, 390)), curved((960, 480), (1090, 520))]
    return [
        *((f"Rua {number}", "no", line) for number, line in enumerate(lines, 1)),
        ("Avenida Central", "no", curved((0, AVENUE_Y), (GULLY_X - 60, AVENUE_Y))),
        ("Ponte da Grota", "yes", curved((GULLY_X - 60, AVENUE_Y), (GULLY_X + 50, AVENUE_Y))),
        ("Avenida Central", "no", curved((GULLY_X + 50, AVENUE_Y), (1040, AVENUE_Y))),
    ]


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    names, bridges, lines = zip(*streets(), strict=True)
    shapes = compat.make_lines((np.concatenate(lines) + ORIGIN).round(2), np.cumsum([0, *map(len, lines)]))
    frame = compat.make_frame({"name": names, "bridge": bridges}, shapes, CRS)
    compat.write_frame(frame, FOLDER / "streets.shp", "streets", "LineString")
    write_terrain()


if __name__ == "__main__":
    main()
