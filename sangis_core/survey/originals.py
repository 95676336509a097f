"""The shapes of buildings, houses and lots as their layer has them, of which a survey keeps only points."""

from typing import TYPE_CHECKING

from sangis_core.arrays import Ints
from sangis_core.errors import InputError
from sangis_core.project import Project
from sangis_core.survey import fields
from sangis_core.survey.features import rows_numbered
from sangis_core.survey.layer_reader import LayerReader

if TYPE_CHECKING:
    from geopandas import GeoSeries


def original_shapes(project: Project, key: str, numbers: Ints) -> "GeoSeries":
    """Open a layer again, and return the shapes of the features with these numbers, in its own system."""
    kinds, reader = ["Polygon"] if key == "lots" else ["Point", "Polygon"], LayerReader(project)
    frame = reader.open(key, getattr(project.settings.input, key), kinds, fields.LAYER_FIELDS[key])[0]
    if frame is None:
        raise InputError(reader.log.problems)
    return rows_numbered(frame, numbers).geometry
