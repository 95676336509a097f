"""One street along y = 0, on ground that falls 2 % to the east, designed whole."""

import sangis_core
from tests.survey.village import project, shapes, spot_heights
from tests.towns import line_frame

STREET = [[(0, 0), (80, 0)], [(80, 0), (160, 0)], [(160, 0), (240, 0)]]


def ground(x, y):
    return 100 - 0.02 * x


def box(x0, y0, x1, y1):
    return f"POLYGON (({x0} {y0}, {x1} {y0}, {x1} {y1}, {x0} {y1}, {x0} {y0}))"


def points(*places, **fields):
    return shapes([f"POINT ({x} {y})" for x, y in places], **fields)


def street(rules=None, level=ground, **layers):
    layers = {"collectors": line_frame(STREET), "terrain": spot_heights(level)} | layers
    return project(settings={"connections": rules or {}}, **layers)


def designed(*arguments, **layers):
    return sangis_core.design(street(*arguments, **layers))._system


def said(system, code):
    return [finding for finding in system.findings if finding.code == code]
