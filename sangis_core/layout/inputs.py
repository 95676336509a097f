"""Read what a layout starts from."""

from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.layout.served import inside
from sangis_core.layout.streets import COLUMNS, Streets, classify
from sangis_core.project import Project
from sangis_core.survey import Features, LayerReader, Survey, Terrain, read_survey

LAYERS = ("streets", "easements", "outlets", "boundary")


@dataclass(frozen=True)
class Inputs:
    survey: Survey
    terrain: Terrain
    streets: Streets
    outlets: Floats
    boundary: Features | None
    source: str
    """Of the streets."""


def read_inputs(project: Project) -> Inputs:
    """Read the streets, and the rest of the project into their coordinate system."""
    reader, given = LayerReader(project), project.settings.layout
    streets = reader.features("streets", given.streets, ["LineString"], COLUMNS)
    if not streets:
        reader.finish()
        raise InputError(_("There are no streets. Set layout.streets to a layer of centre lines."))
    easements = reader.features("easements", given.easements, ["LineString"], COLUMNS)
    layer = reader.features(
        "outlets", given.outlets if isinstance(given.outlets, str) else None, ["Point"], ()
    )
    boundary = reader.features("boundary", given.boundary, ["Polygon"], ())
    survey = read_survey(project, reader=reader)
    reader.finish()
    if survey.terrain is None:
        raise InputError(_("A layout needs a terrain. Set input.terrain."))

    outlets = [layer.xy if layer else np.empty((0, 2))]
    if given.outlets and isinstance(given.outlets, tuple):
        outlets.append(reader.from_first_crs(np.array(given.outlets)))
    if survey.manholes:
        outlets.append(survey.manholes.xy[survey.manholes.fields["outlet"]])
    classified = classify(streets, easements)
    classified = inside(classified, boundary) if boundary else classified
    if boundary and not len(classified.segments):
        raise InputError(
            _("{file}: no street lies inside the boundary. Check the layer.", file=boundary.source)
        )
    return Inputs(survey, survey.terrain, classified, np.concatenate(outlets), boundary, streets.source)
