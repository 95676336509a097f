"""Read what a layout starts from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.layout.streets import COLUMNS, Streets, classify
from sangis_core.project.columns import Column
from sangis_core.project.project import Project
from sangis_core.survey import compat
from sangis_core.survey.layers import open_layer, to_features
from sangis_core.survey.model import Features, Survey, Terrain
from sangis_core.survey.read import read_survey

LAYERS = ("streets", "easements", "outlets")


@dataclass(frozen=True)
class Inputs:
    survey: Survey
    terrain: Terrain
    streets: Streets
    outlets: Floats


def read_inputs(project: Project) -> Inputs:
    """Read the streets and the rest of the project into one coordinate system."""
    frames = {key: _frame(project, key) for key in LAYERS}
    streets, source = frames["streets"]
    if streets is None or not len(streets):
        raise InputError(_("There are no streets. Set layout.streets to a layer of centre lines."))
    drawn = "collectors" in project.layers or project.settings.input.collectors
    stand_in = {} if drawn else {"collectors": streets[[streets.geometry.name]]}
    survey = read_survey(replace(project, layers={**project.layers, **stand_in}))
    survey = survey if drawn else replace(survey, collectors=None)
    if survey.terrain is None:
        raise InputError(_("A layout needs a terrain. Set input.terrain."))

    def read(key: str, kind: str, columns: Sequence[Column]) -> Features | None:
        frame, source = frames[key]
        return (
            None
            if frame is None or not len(frame)
            else to_features(frame, source, survey.crs_wkt, [kind], columns)[0]
        )

    if isinstance(pairs := project.settings.layout.outlets, tuple) and pairs and frames["outlets"][0] is None:
        frames["outlets"] = (
            compat.make_frame({}, compat.make_points(np.array(pairs)), streets.crs),
            "layout.outlets",
        )
    lines = to_features(streets, source, survey.crs_wkt, ["LineString"], COLUMNS)[0]
    outlets = read("outlets", "Point", ())
    streets = classify(lines, read("easements", "LineString", COLUMNS))
    return Inputs(survey, survey.terrain, streets, outlets.xy if outlets else np.empty((0, 2)))


def _frame(project: Project, key: str) -> tuple[Any, str]:
    if key in project.layers:
        return project.layers[key], key
    reference = getattr(project.settings.layout, key)
    return (open_layer(project.folder, reference), reference) if isinstance(reference, str) else (None, key)
