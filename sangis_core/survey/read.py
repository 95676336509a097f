"""Read a project's layers and terrain into a Survey."""

from typing import Any

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.project.columns import Column
from sangis_core.project.files import unreadable
from sangis_core.project.project import Project
from sangis_core.survey import compat, fields
from sangis_core.survey.layers import open_layer, split_reference, to_features
from sangis_core.survey.model import Survey, Terrain
from sangis_core.survey.raster import RasterTerrain
from sangis_core.survey.tin import TinTerrain, densify

_RASTER_SUFFIXES = {".tif", ".tiff", ".asc", ".img", ".vrt", ".hgt", ".sdat", ".bil", ".dem", ".nc"}
_LAYERS = {
    "collectors": ("LineString", fields.COLLECTORS),
    "force_mains": ("LineString", fields.FORCE_MAINS),
    "manholes": ("Point", fields.MANHOLES),
}


def read_survey(project: Project) -> Survey:
    """Return everything that the project's layers hold. A project with no map gives an empty survey."""
    crs, found = None, {}
    for key, (kind, columns) in _LAYERS.items():
        if key in project.layers:
            frame, source = project.layers[key], key
        elif source := getattr(project.settings.input, key):
            frame = open_layer(project.folder, source)
        else:
            continue
        if len(frame):
            crs = crs or _working_crs(frame)
            found[key] = to_features(frame, source, crs, [kind], columns)[0]
        elif key == "collectors":
            raise InputError(_("{file}: the layer is empty. Draw the collectors in it.", file=source))
    if crs is None:
        return Survey()
    layers = found.get("collectors"), found.get("manholes"), found.get("force_mains")
    return Survey(crs.to_wkt(), *layers, _read_terrain(project, crs))


def _working_crs(frame: Any) -> Any:
    return frame.estimate_utm_crs() if frame.crs and frame.crs.is_geographic else frame.crs


def _read_terrain(project: Project, crs: Any) -> Terrain | None:
    given = project.settings.input.terrain
    references = [given] if isinstance(given, str) else list(given or ())
    if "terrain" in project.layers:
        frames = {"terrain": project.layers["terrain"]}
    elif not references:
        return None
    elif split_reference(project.folder, references[0])[0].suffix.lower() in _RASTER_SUFFIXES:
        return _read_raster(project, references[0], crs)
    else:
        frames = {reference: open_layer(project.folder, reference) for reference in references}
    field = project.settings.input.terrain_field
    points = [_read_levels(frame, source, crs, field) for source, frame in frames.items()]
    return TinTerrain(np.concatenate(points), ", ".join(frames))


def _read_raster(project: Project, reference: str, crs: Any) -> Terrain:
    from pyproj import Transformer

    path = split_reference(project.folder, reference)[0]
    try:
        raster = compat.open_raster(path)
    except (OSError, RuntimeError) as error:
        raise unreadable(path, error) from error
    if raster.crs_wkt is None:
        message = _("{file}: the layer has no coordinate system. Assign one and save it.", file=reference)
        raise InputError(message)
    if crs.equals(raster.crs_wkt):
        return RasterTerrain(raster, lambda xy: xy)
    transformer = Transformer.from_crs(crs, raster.crs_wkt, always_xy=True)
    return RasterTerrain(raster, lambda xy: np.column_stack(transformer.transform(*xy.T)))


def _read_levels(frame: Any, source: str, crs: Any, field: str | None) -> Floats:
    column = Column(field, fields.ELEVATION.label) if field else fields.ELEVATION
    features, z = to_features(frame, source, crs, ["LineString", "Point"], [column])
    if column.find(map(str, frame.columns)):
        z = features.fields[column.name][features.owner]
    elif field or not np.nan_to_num(z).any():
        message = _(
            "{file}: no elevations found. Set input.terrain_field to one of: {names}.",
            file=source,
            names=", ".join(map(str, frame.columns.drop(frame.geometry.name))),
        )
        raise InputError(message)
    xyz = densify(np.column_stack([features.xy, z]), features.offsets)
    return xyz[~np.isnan(xyz[:, 2])]
