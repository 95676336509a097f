"""Every difference between current PyPI libraries and those that a stock QGIS brings."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from sangis_core.arrays import Floats, Ints, offsets_of


def _shapely2() -> Any:
    import shapely

    return shapely if hasattr(shapely, "get_coordinates") else None


def read_frame(path: Path, layer: str | None) -> Any:
    """Read a vector layer as a GeoDataFrame."""
    import geopandas

    return geopandas.read_file(path, **({"layer": layer} if layer else {}))


def write_frame(frame: Any, path: Path, layer: str, geometry_type: str) -> None:
    """Write a layer, even an empty one, in the format that the suffix names."""
    driver = {".gpkg": "GPKG", ".shp": "ESRI Shapefile"}[path.suffix]
    options: dict[str, Any] = {"layer": layer} if driver == "GPKG" else {"encoding": "utf-8"}
    if find_spec("pyogrio"):
        # Version 1.2 opens with no warning in the GDAL of older QGIS releases.
        options |= {"engine": "pyogrio", "geometry_type": geometry_type}
        options |= {"dataset_options": {"VERSION": "1.2"}} if driver == "GPKG" else {}
    else:
        kinds = {"b": "bool", "i": "int", "f": "float"}
        types = frame.dtypes.drop(frame.geometry.name)
        fields = {name: kinds.get(dtype.kind, "str") for name, dtype in types.items()}
        options["schema"] = {"geometry": geometry_type, "properties": fields}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*(empty DataFrame|'crs' was not provided).*")
        frame.to_file(path, driver=driver, **options)


def coordinates(geometries: Any) -> tuple[Floats, Ints]:
    """Return the x, y and z (NaN when absent) of single-part lines or points, and their offsets."""
    if shapely := _shapely2():
        items = np.asarray(geometries)
        return shapely.get_coordinates(items, include_z=True), offsets_of(shapely.get_num_coordinates(items))
    parts = [[(*vertex, np.nan)[:3] for vertex in item.coords] for item in geometries]
    xyz = np.array([vertex for part in parts for vertex in part], float).reshape(-1, 3)
    return xyz, offsets_of(np.array([len(part) for part in parts], int))


def make_lines(xy: Floats, offsets: Ints) -> Any:
    """Return one line for each run of vertices."""
    if len(xy) and (shapely := _shapely2()):
        return shapely.linestrings(xy, indices=np.repeat(np.arange(len(offsets) - 1), np.diff(offsets)))
    from shapely.geometry import LineString

    return [LineString(xy[offsets[i] : offsets[i + 1]]) for i in range(len(offsets) - 1)]


def make_points(xy: Floats) -> Any:
    """Return one point for each row, or no geometry where it holds NaN."""
    known = ~np.isnan(xy).any(axis=1)
    if shapely := _shapely2():
        return np.where(known, shapely.points(xy), np.array(None))
    from shapely.geometry import Point

    return [Point(*row) if good else None for row, good in zip(xy, known, strict=True)]


def make_frame(columns: dict[str, Any], geometries: Any, crs: Any) -> Any:
    """Return a GeoDataFrame."""
    import geopandas

    return geopandas.GeoDataFrame(columns, geometry=geopandas.GeoSeries(geometries), crs=crs)


@dataclass(frozen=True)
class RasterFile:
    """The first band of a raster. ``read(column, row, width, height)`` gives NaN for nodata."""

    width: int
    height: int
    transform: tuple[float, ...]
    """In GDAL's order: x0, dx/dcolumn, dx/drow, y0, dy/dcolumn, dy/drow."""
    crs_wkt: str | None
    read: Callable[[int, int, int, int], Floats]


def open_raster(path: Path) -> RasterFile:
    """Open a raster with rasterio, or with GDAL where there is none."""
    return _open_with_rasterio(path) if find_spec("rasterio") else _open_with_gdal(path)


def _open_with_rasterio(path: Path) -> RasterFile:
    import rasterio

    def read(column: int, row: int, width: int, height: int) -> Floats:
        with rasterio.open(path) as source:
            cells = source.read(1, window=((row, row + height), (column, column + width)), masked=True)
            return cells.astype(float).filled(np.nan) * source.scales[0] + source.offsets[0]

    with rasterio.open(path) as source:
        crs_wkt = source.crs.to_wkt() if source.crs else None
        return RasterFile(source.width, source.height, source.transform.to_gdal(), crs_wkt, read)


def _open_with_gdal(path: Path) -> RasterFile:
    from osgeo import gdal

    def read(column: int, row: int, width: int, height: int) -> Floats:
        source = gdal.Open(str(path))
        band, window = source.GetRasterBand(1), (column, row, width, height)
        cells = np.frombuffer(band.ReadRaster(*window, buf_type=gdal.GDT_Float64), float)
        valid = np.frombuffer(band.GetMaskBand().ReadRaster(*window, buf_type=gdal.GDT_Byte), np.uint8)
        levels = np.where(valid > 0, cells, np.nan) * (band.GetScale() or 1) + (band.GetOffset() or 0)
        return levels.reshape(height, width)

    if (source := gdal.Open(str(path))) is None:
        raise OSError(gdal.GetLastErrorMsg())
    size = source.RasterXSize, source.RasterYSize
    return RasterFile(*size, source.GetGeoTransform(), source.GetProjection() or None, read)
