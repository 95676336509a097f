"""One small clean network on a tilted plane, and the means to compare a faulty copy with it."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

import sangis_core
from sangis_core.network.build import build_network
from sangis_core.survey import compat
from sangis_core.survey.assemble import read_survey
from tests.towns import ORIGIN, line_frame, point_frame

TRUNK = [[(0, 0), (80, 0)], [(80, 0), (160, 0)], [(160, 0), (230, 0)]]
BRANCH = [[(80, 130), (80, 60)], [(80, 60), (80, 0)]]
LINES = TRUNK + BRANCH
MAIN = [[(230, 0), (230, 150)]]
PEOPLE = {"population_initial": 1000, "population_final": 1500}
CORNERS = [(-100, -300), (400, -300), (400, 300), (-100, 300)]


def plane(x, y):
    return 100 - 0.02 * x + 0.01 * y


def spot_heights(ground=plane, points=CORNERS):
    return point_frame(points, cota=[ground(*point) for point in points])


def project(folder=".", files=None, settings=None, **layers):
    """The village, with files or frames in place of any of its layers."""
    files = files or {}
    usual = {"collectors": line_frame(LINES), "terrain": spot_heights()}
    layers = {key: frame for key, frame in usual.items() if key not in files} | layers
    values = {"input": files, "demand": PEOPLE} | (settings or {})
    return sangis_core.make_project(values, folder, **layers)


class Built:
    """A project's network, without the sizing."""

    def __init__(self, *arguments, **options):
        given = project(*arguments, **options)
        self.survey = read_survey(given)
        self.network = build_network(self.survey, given.settings)
        self.findings = [*self.survey.findings, *self.network.findings]
        self.codes = sorted(finding.code for finding in self.findings)
        self.xy = self.network.nodes.xy - ORIGIN
        self.names = list(self.network.name)
        self.table = np.column_stack(
            [values[ends] for values in (self.xy, self.network.nodes.ground_m) for ends in self.ends]
        )

    @property
    def ends(self):
        return self.network.up, self.network.down

    def is_clean(self, *codes, tolerance=1e-6):
        """Assert that this is the clean village, with these findings."""
        assert self.codes == sorted(codes)
        assert self.names == clean().names
        assert self.table == pytest.approx(clean().table, abs=tolerance)
        return True


@cache
def clean():
    return Built()


def drawn(lines, mains=None, **options):
    return Built(collectors=line_frame(lines), force_mains=mains and line_frame(mains), **options)


def refusal(*arguments, **options):
    with pytest.raises(sangis_core.InputError) as caught:
        sangis_core.design(project(*arguments, **options))
    return caught.value


def save(frame, path, layer="layer", kind="LineString"):
    compat.write_frame(frame, Path(path), layer, kind)
    return Path(path).name


def shapes(wkt, crs="EPSG:31984", **fields):
    """A layer from well-known text in metres from ORIGIN."""
    from shapely.affinity import translate
    from shapely.wkt import loads

    items = [text and loads(text) for text in wkt]
    items = [item if item is None or item.is_empty else translate(item, *ORIGIN) for item in items]
    return compat.make_frame(fields, items, crs)
