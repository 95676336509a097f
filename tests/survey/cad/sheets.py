"""Drawings of the village, whose ground is a known plane, with what draughtsmen add to them."""

import ezdxf
import numpy as np

from tests.survey.village import LINES, Built, plane, refusal
from tests.towns import ORIGIN, UTM

GRID = [(x + y / 30, y + x / 50) for x in range(-40, 281, 20) for y in range(-40, 181, 20)]


class Sheet:
    def __init__(self, folder, version="R2010"):
        self.folder, self.document = folder, ezdxf.new(version)
        self.space = self.document.modelspace()
        mark = self.document.blocks.new("MARCA")
        mark.add_circle((0, 0), 0.5)
        mark.add_line((-1, 0), (1, 0))

    def line(self, layer, points, level=0.0, close=False):
        attributes = {"layer": layer, "elevation": (0, 0, level)}
        self.space.add_polyline2d((np.array(points) + ORIGIN).tolist(), close=close, dxfattribs=attributes)
        return self

    def contours(self, layer="CURVAS", levels=range(93, 104), z=lambda level: level):
        for level in levels:
            self.line(
                layer.format(level), [((100 + 0.01 * y - level) / 0.02, y) for y in (-60, 200)], z(level)
            )
        return self

    def points(self, layer="PONTOS", z=plane, places=GRID):
        for place in places:
            self.space.add_point((*(ORIGIN + np.array(place)), z(*place)), dxfattribs={"layer": layer})
        return self

    def text(self, layer, text, place):
        self.space.add_text(
            text, dxfattribs={"layer": layer, "insert": ORIGIN + np.array(place), "height": 1}
        )
        return self

    def block(self, layer, place, z=0.0, **values):
        insert = self.space.add_blockref(
            "MARCA", (*(ORIGIN + np.array(place)), z), dxfattribs={"layer": layer}
        )
        for tag, value in values.items():
            insert.add_attrib(tag, value)
        return self

    def pipes(self, *layers):
        for layer, line in zip(layers * len(LINES), LINES, strict=False):
            self.line(layer, line)
        return self

    def clutter(self):
        """Streets at zero, houses at their roofs, a frame, and a title block and a legend with a stray Z."""
        for y in (-6, 6):
            self.line("0", [(-20, y), (250, y)]).line("MEIO-FIO", [(-20, y / 2), (250, y / 2)])
        for x in range(0, 220, 20):
            self.line("A7", [(x, 9), (x + 9, 9), (x + 9, 19), (x, 19)], round(plane(x, 9)) + 3, close=True)
            self.text("COTAS", f"{12 + x % 7},50", (x + 5, -12))
        self.line("0", [(-200, -200), (700, -200), (700, 400), (-200, 400)], close=True)
        self.line("0", [(500, -190), (690, -190)], 0.4)
        return self.line("LEGENDA", [(500, -100), (540, -95), (560, -100)], 100)

    def files(self, **files):
        self.document.saveas(self.folder / "a.dxf")
        return {"crs": UTM} | (files or {"terrain": "a.dxf"})

    def built(self, **files):
        return Built(self.folder, self.files(**files))

    def refusal(self, **files):
        return str(refusal(self.folder, self.files(**files)))


def on_the_plane(built, tolerance=1e-6):
    """Assert that the ground is right at every manhole and along every pipe."""
    network = built.network
    along = network.point_on(
        network.ground.stretch, network.ground.at_m / network.length_m[network.ground.stretch]
    )
    assert np.abs(network.nodes.ground_m - plane(*built.xy.T)).max() < tolerance
    assert np.abs(network.ground.level_m - plane(*(along - ORIGIN).T)).max() < tolerance
    return True


def said(built, code):
    return " ".join(finding.message for finding in built.findings if finding.code == code)


def record(built, key="terrain"):
    return next(each for each in built.survey.inputs if each.key == key)
