"""Small towns for the layout's tests."""

import numpy as np

import sangis_core
from tests.towns import ORIGIN, line_frame, write_grid


def slope(x, y):
    return 50 + 0.02 * x + 0.01 * y


def project_of(folder, lines, ground=slope, settings=None, fields=None, extent_m=700, cell_m=5.0, **layers):
    settings = {"language": "en", "demand": {"population_initial": 2000, "population_final": 3000}} | (
        settings or {}
    )
    settings["input"] = {"terrain": write_grid(folder / "terrain.asc", ground, extent_m, cell_m)}
    return sangis_core.make_project(settings, folder, streets=line_frame(lines, **(fields or {})), **layers)


def laid_out(folder, *arguments, **options):
    """Return a layout, and the design of the project that it wrote."""
    layout = sangis_core.lay_out(project_of(folder, *arguments, **options))
    return layout, sangis_core.design(sangis_core.load_project(layout.write(folder / "out")))


def grid(columns, rows, block_m=80):
    """Long streets that cross with no vertex in common."""
    width, height = block_m * (columns - 1), block_m * (rows - 1)
    across = [[(0, block_m * row), (width, block_m * row)] for row in range(rows)]
    return across + [[(block_m * column, 0), (block_m * column, height)] for column in range(columns)]


def manholes_of(design):
    points = design.layer("manholes").geometry
    return np.column_stack([points.x, points.y]) - ORIGIN


def has_manhole(design, point, within_m=0.01):
    return np.hypot(*(manholes_of(design) - point).T).min() <= within_m


def codes(result, *severities):
    return [each.code for each in result.findings if each.severity in (severities or ("error", "warning"))]


def outfalls(design):
    found = [(each.x, each.y) for each in design.findings if each.code == "free_outfall"]
    return sorted((np.reshape(found, (-1, 2)) - ORIGIN).round(1).tolist())


def length_m(design):
    return design.results["network"]["length_m"]
