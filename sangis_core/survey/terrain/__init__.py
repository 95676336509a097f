"""Ground levels from rasters, contours and spot heights."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.survey.terrain.probing import even_probes
    from sangis_core.survey.terrain.raster import RasterTerrain
    from sangis_core.survey.terrain.reading import Mosaic, read_terrain, unsure_m
    from sangis_core.survey.terrain.tin import TinTerrain, densify, one_per_cell
else:
    __getattr__ = door(__name__)
