"""Read the terrain: rasters, contours and spot heights, alone or together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.arrays import Floats, Ints, Texts
from sangis_core.errors import InputError
from sangis_core.files import exists, split_reference, unreadable
from sangis_core.i18n import _
from sangis_core.survey import compat, fields, limits
from sangis_core.survey.crs import settle, transformer
from sangis_core.survey.features import clear_zero_levels, zero_is_blank
from sangis_core.survey.layer_reader import Layer, LayerReader, checked_frame
from sangis_core.survey.model import Log, Terrain
from sangis_core.survey.sources import CAD_LAYER
from sangis_core.survey.terrain.probing import merge_probes
from sangis_core.survey.terrain.raster import RasterTerrain
from sangis_core.survey.terrain.tin import TinTerrain, densify

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_RASTER_SUFFIXES = {".tif", ".tiff", ".asc", ".img", ".vrt", ".hgt", ".sdat", ".bil", ".dem", ".nc", ".adf"}
_RASTER_SUFFIXES |= {".grd", ".flt", ".rst", ".jp2", ".png", ".jpg"}
_KINDS = "LineString", "Point", "Polygon"


@dataclass(frozen=True)
class Mosaic:
    """Several surfaces. The first that knows a level gives it."""

    surfaces: Sequence[Terrain]

    def levels(self, xy: Floats) -> Floats:
        levels = np.full(len(xy), np.nan)
        for surface in self.surfaces:
            if len(unknown := np.flatnonzero(np.isnan(levels))):
                levels[unknown] = surface.levels(xy[unknown])
        return levels

    def probes(self, start: Floats, end: Floats) -> tuple[Ints, Floats]:
        segment, fraction = merge_probes(surface.probes(start, end) for surface in self.surfaces)
        new = np.diff(segment + fraction, prepend=-1) > 1e-6
        return segment[new], fraction[new]


def read_terrain(reader: LayerReader) -> Terrain | None:
    """Return the project's terrain, once a layer has set the working CRS. Vector files make one surface."""
    project, log = reader.project, reader.log
    field, given = project.settings.input.terrain_field, project.layers.get("terrain", None)
    items = project.settings.input.terrain if given is None else given
    items = list(items) if isinstance(items, list | tuple) else [] if items is None else [items]
    column = replace(fields.ELEVATION, name=field, aliases=()) if field else fields.ELEVATION
    surfaces: list[Terrain] = []
    points, place = dict[str, Floats](), 0
    for number, item in enumerate(items, 1):
        with log.catching():
            if given is not None:
                frame, source = (
                    checked_frame(item, "terrain"),
                    f"terrain {number}" if items[1:] else "terrain",
                )
            elif (path := split_reference(project.folder, item)[0]).suffix.lower() in _RASTER_SUFFIXES:
                surfaces.append(_read_raster(reader, path, item))
                continue
            else:
                frame, source = reader.open("terrain", item, _KINDS, [column, fields.ELEVATION])
            own = column if frame is None or not items[1:] or column.find(map(str, frame.columns)) else None
            if layer := reader.layer(frame, source, _KINDS, [own or fields.ELEVATION]):
                place = place if points else len(surfaces)
                points[source] = _levels(layer, frame, bool(field and own), log)
    if points:
        with log.catching():
            surfaces.insert(
                place, _triangulate(np.concatenate(list(points.values())), ", ".join(points), log)
            )
    return Mosaic(surfaces) if surfaces[1:] else next(iter(surfaces), None)


def _read_raster(reader: LayerReader, path: Path, source: str) -> Terrain:
    if not exists(path):
        raise unreadable(path)
    try:
        raster = compat.open_raster(path)
    except Exception as error:  # each library has its own classes
        raise unreadable(path, error) from error
    limits.hold(source, raster.width * raster.height, limits.RASTER_CELLS)
    if raster.is_picture:
        raise InputError(
            _("{file}: this is a picture, with no levels. Give an elevation model.", file=source)
        )
    x0, x_column, x_row, y0, y_column, y_row = raster.transform
    if raster.transform == (0, 1, 0, 0, 0, 1) or not abs(x_column * y_row - x_row * y_column) > 0:
        raise InputError(_("{file}: the raster has no position. Georeference it.", file=source))
    centre = np.array([[x0 + x_column * raster.width / 2, y0 + y_row * raster.height / 2]])
    crs = settle(raster.crs_wkt, reader.stated_crs, centre, source, reader.log)
    terrain = RasterTerrain(replace(raster, crs_wkt=crs.to_wkt()), path, transformer(reader.crs or crs, crs))
    _inspect(terrain, terrain.cells_around(reader.sample), source, reader.log)
    return terrain


def _inspect(terrain: RasterTerrain, cells: Floats, source: str, log: Log) -> None:
    """Look at the cells under the network for nodata that is not declared, and for levels in whole metres."""
    levels = terrain.to_levels(cells)
    terrain.zero_is_nodata = zero_is_blank(np.where(cells == 0, 0, levels)) and not levels[cells == 0].any()
    levels = terrain.to_levels(cells)
    if len(undeclared := np.unique(cells[np.isnan(levels) & ~np.isnan(cells)])):
        message = _(
            "Cells that hold {value:g} cannot be ground levels, and were taken as nodata.",
            value=undeclared[0],
        )
        log.remark("nodata_undeclared", "warning", source, message)
    levels = levels[~np.isnan(levels)]
    if len(levels) and np.ptp(levels) and (levels % 1 == 0).all():
        message = _("Its levels are whole metres, too coarse to build a sewer from. Survey the manholes.")
        log.remark("terrain_whole_metres", "warning", source, message)


def _levels(layer: Layer, frame: "GeoDataFrame", named: bool, log: Log) -> Floats:
    """Return x, y and level: from the elevation field, unless Z alone tells or varies along lines."""
    features, z = layer.features, layer.z
    (values,) = features.fields.values()
    sloping = (np.abs(np.diff(z)) > 0)[np.diff(features.owner) == 0].any()
    if named or (np.nan_to_num(values).any() and not sloping):
        z = values[features.owner]
    else:
        if frame.attrs.get("cad"):
            z = _without_flat_layers(z, frame[CAD_LAYER].loc[features.numbers].to_numpy()[features.owner])
        z = np.where((z > fields.LOWEST_M) & (z < fields.HIGHEST_M), z, np.nan)
        z = clear_zero_levels(z, features.source, log) if np.nan_to_num(z).any() else z
    if not np.nan_to_num(z).any():
        names = ", ".join(map(str, frame.columns.drop(frame.geometry.name)))
        message = _(
            "{file}: no elevations found. Give the geometry its Z, "
            "or set input.terrain_field to the field that holds them ({names}).",
            file=features.source,
            names=names,
        )
        raise InputError(message)
    if count := len(np.unique(features.owner[np.isnan(z)])):
        message = _("Features with no elevation ({count}) were left out of the terrain.", count=count)
        log.remark("elevation_missing", "note", features.source, message)
    return densify(np.column_stack([features.xy, z]), features.offsets, features.source)[0]


def _without_flat_layers(z: Floats, cad_layer: Texts) -> Floats:
    """Clear the levels of a drawing's layers that lie wholly at zero: streets, frames, grids."""
    group = np.unique(cad_layer.astype(str), return_inverse=True)[1]
    return np.where(np.bincount(group, np.nan_to_num(z) != 0)[group] > 0, z, np.nan)


def _triangulate(xyz: Floats, source: str, log: Log) -> Terrain:
    xyz = xyz[np.lexsort(xyz.T[::-1])]
    repeated = np.append(False, (xyz[1:, :2] == xyz[:-1, :2]).all(axis=1))
    for i in np.flatnonzero(repeated & (np.diff(xyz[:, 2], prepend=0) > 0.01)).tolist():
        message = _(
            "Two levels at one place, {low:.2f} and {high:.2f} m. The lower was used; delete the wrong one.",
            low=xyz[i - 1, 2],
            high=xyz[i, 2],
        )
        log.remark("levels_disagree", "warning", source, message, xyz[i, :2])
    return TinTerrain(xyz[~repeated], source)
