"""A survey as named entries, which a result package keeps so that it can run again with no other file.

``survey.json`` describes the layers and the terrain, and names the arrays, each in numpy's .npy format.
Of a raster, only the cells that the design used are kept.
"""

import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Floats, Ints, texts
from sangis_core.findings import Finding
from sangis_core.survey import fields
from sangis_core.survey.compat import RasterFile
from sangis_core.survey.crs import transformer
from sangis_core.survey.model import Features, Survey, Terrain
from sangis_core.survey.terrain import Mosaic, RasterTerrain, TinTerrain
from sangis_core.tables import InputRecord

_INDEX = "survey.json"
_LAYERS = {
    "collectors": fields.COLLECTORS,
    "manholes": fields.MANHOLES,
    "force_mains": fields.FORCE_MAINS,
    "crossings": fields.CROSSINGS,
    "houses": fields.HOUSES,
    "buildings": fields.BUILDINGS,
    "main_pieces": fields.FORCE_MAINS,
    "house_parts": fields.HOUSES,
    "building_parts": fields.BUILDINGS,
    "lots": fields.LOTS,
    "zones": fields.ZONES,
}


def freeze(survey: Survey) -> dict[str, bytes]:
    """Return the entries of a survey that has been designed."""
    entries: dict[str, bytes] = {}

    def name_array(values: Any) -> Any:
        if not isinstance(values, np.ndarray) or values.dtype == object:
            return values.tolist()
        np.save(buffer := io.BytesIO(), values, allow_pickle=False)
        entries[name := f"{len(entries)}.npy"] = buffer.getvalue()
        return {"array": name}

    index = {
        "crs": survey.crs_wkt,
        "findings": [vars(finding) for finding in survey.findings],
        "inputs": [vars(record) for record in survey.inputs],
        "layers": {key: _layer(key, layer) for key in _LAYERS if (layer := getattr(survey, key))},
        "terrain": [_surface(surface) for surface in _surfaces(survey.terrain)],
    }
    text = json.dumps(index, default=name_array)
    return {_INDEX: text.encode()} | entries


def thaw(entries: Mapping[str, bytes], package: Path) -> Survey:
    """Return the survey again. A field that it was frozen without is empty."""

    def load_array(table: dict[str, Any]) -> Any:
        is_array = table.keys() == {"array"}
        return np.load(io.BytesIO(entries[table["array"]]), allow_pickle=False) if is_array else table

    index = json.loads(entries[_INDEX], object_hook=load_array)
    layers: dict[str, Any] = {}
    for key, layer in index["layers"].items():
        values = {column.name: column.empty(len(layer["numbers"])) for column in _LAYERS[key]}
        values |= {name: texts(v) if isinstance(v, list) else v for name, v in layer["fields"].items()}
        layers[key] = Features(layer["source"], layer["xy"], layer["offsets"], values, layer["numbers"])
    surfaces = [_terrain(surface, index["crs"], package) for surface in index["terrain"]]
    terrain = Mosaic(surfaces) if surfaces[1:] else next(iter(surfaces), None)
    findings = tuple(Finding(**finding) for finding in index["findings"])
    inputs = tuple(InputRecord(**record) for record in index.get("inputs", ()))
    return Survey(index["crs"], terrain=terrain, findings=findings, inputs=inputs, **layers)


def _layer(key: str, layer: Features) -> dict[str, Any]:
    blank = {column.name: column.empty(len(layer)) for column in _LAYERS[key]}
    given = {name: values for name, values in layer.fields.items() if not _same(values, blank.get(name))}
    return {
        "source": layer.source,
        "xy": layer.xy,
        "offsets": layer.offsets,
        "numbers": layer.numbers,
        "fields": given,
    }


def _same(values: NDArray[Any], blank: NDArray[Any] | None) -> bool:
    return blank is not None and np.array_equal(values, blank, equal_nan=values.dtype.kind == "f")


def _surfaces(terrain: Terrain | None) -> list[Any]:
    return list(terrain.surfaces) if isinstance(terrain, Mosaic) else [terrain] if terrain else []


def _surface(surface: RasterTerrain | TinTerrain) -> dict[str, Any]:
    if isinstance(surface, TinTerrain):
        return {"points": surface.xyz}
    raster, numbers, levels = surface.used_cells()
    steps, narrow = np.diff(numbers, prepend=0), levels.astype(np.float32)
    return {
        "size": (raster.width, raster.height),
        "transform": raster.transform,
        "crs": raster.crs_wkt,
        "steps": steps.astype(np.min_scalar_type(steps.max(initial=0))),
        "levels": narrow if (narrow == levels).all() else levels,
    }


def _terrain(stored: dict[str, Any], crs: str, package: Path) -> Terrain:
    if "points" in stored:
        return TinTerrain(stored["points"], package.name)
    (width, height), levels = stored["size"], stored["levels"]
    numbers: Ints = np.cumsum(stored["steps"], dtype=np.int64)

    def read(column: int, row: int, across: int, down: int) -> Floats:
        first, last = np.searchsorted(numbers, [row * width, (row + down) * width])
        rows, columns = np.divmod(numbers[first:last], width)
        inside, cells = (columns >= column) & (columns < column + across), np.full((down, across), np.nan)
        cells[rows[inside] - row, columns[inside] - column] = levels[first:last][inside]
        return cells

    raster = RasterFile(width, height, tuple(stored["transform"]), stored["crs"], False, (1, 0), read)
    return RasterTerrain(raster, package, transformer(crs, stored["crs"]))
