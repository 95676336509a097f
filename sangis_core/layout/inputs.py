"""Read what a layout starts from."""

from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.layout.streets import COLUMNS, Streets, classify
from sangis_core.project.project import Project
from sangis_core.survey.model import Survey, Terrain
from sangis_core.survey.read import read_survey
from sangis_core.survey.reader import Reader

LAYERS = ("streets", "easements", "outlets")


@dataclass(frozen=True)
class Inputs:
    survey: Survey
    terrain: Terrain
    streets: Streets
    outlets: Floats


def read_inputs(project: Project) -> Inputs:
    """Read the streets and the rest of the project into one coordinate system."""
    reader, given = Reader(project), project.settings.layout
    lines = reader.features("streets", given.streets, ["LineString"], COLUMNS)
    easements = reader.features("easements", given.easements, ["LineString"], COLUMNS)
    points = reader.features(
        "outlets", given.outlets if isinstance(given.outlets, str) else None, ["Point"], ()
    )
    survey = read_survey(project, reader=reader)
    reader.finish()
    if lines is None:
        raise InputError(_("There are no streets. Set layout.streets to a layer of centre lines."))
    if survey.terrain is None:
        raise InputError(_("A layout needs a terrain. Set input.terrain."))
    outlets = points.xy if points else np.empty((0, 2))
    if isinstance(given.outlets, tuple) and given.outlets and not points:
        outlets = reader.from_first_crs(np.array(given.outlets, float))
    return Inputs(survey, survey.terrain, classify(lines, easements), outlets)
