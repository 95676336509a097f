"""The only reader of GIS files: layers, coordinate systems and terrain.

``sources`` opens a file, ``layer_reader`` brings one layer into the working system, and ``assemble`` makes
the ``Survey`` of them all.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.survey import compat, fields, limits
    from sangis_core.survey.assemble import read_survey
    from sangis_core.survey.attributes import preview_fields
    from sangis_core.survey.backdrop import Backdrop, epsg_of, for_contours, read_backdrop, to_degrees
    from sangis_core.survey.cad import CadLayer, list_cad_layers
    from sangis_core.survey.compat import from_wkb, make_frame, write_frame
    from sangis_core.survey.crs import transformer
    from sangis_core.survey.fields import LAYER_FIELDS, MANHOLES
    from sangis_core.survey.layer_reader import LayerReader
    from sangis_core.survey.model import Features, Log, Survey, Terrain
    from sangis_core.survey.originals import original_shapes
    from sangis_core.survey.photo import Photo
    from sangis_core.survey.programs import program_of
    from sangis_core.survey.snapshot import freeze
    from sangis_core.survey.terrain import Mosaic, TinTerrain, unsure_m
else:
    __getattr__ = door(__name__)
