"""Read what a layout starts from."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.connections import Lots
from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.layout.homes import only_served
from sangis_core.layout.served import inside, is_inside
from sangis_core.layout.streets import COLUMNS, Streets, classify
from sangis_core.project import Project
from sangis_core.survey import Features, LayerReader, Survey, Terrain, read_survey

LAYERS = ("streets", "easements", "outlets", "boundary")


@dataclass(frozen=True)
class Inputs:
    survey: Survey
    """Without the buildings, lots and houses that lie outside the boundary."""
    as_read: Survey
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
    return Inputs(
        survey=only_served(survey, partial(is_inside, Lots(boundary))) if boundary else survey,
        as_read=survey,
        terrain=survey.terrain,
        streets=classified,
        outlets=np.concatenate(outlets),
        boundary=boundary,
        source=streets.source,
    )
