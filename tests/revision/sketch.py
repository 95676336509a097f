"""A drawing that can be edited, and that knows by itself which manhole is which."""

import itertools

import numpy as np

import sangis_core
from tests.towns import ORIGIN, line_frame, make_town, point_frame


class Sketch:
    def __init__(self, places, pipes):
        self.places, self.pipes, self.labels, self.mains = dict(places), list(pipes), {}, []
        self._keys = itertools.count(10_000)

    @classmethod
    def of_town(cls, stretches, seed):
        town = make_town(stretches, seed)
        return cls(enumerate(map(tuple, town.xy)), map(tuple, town.collectors.tolist()))

    @staticmethod
    def ground(x, y):
        return 50 + 0.02 * x + 0.02 * y

    def add(self, xy):
        self.places[key := next(self._keys)] = tuple(xy)
        return key

    def heads(self):
        return [pipe for pipe in self.pipes if pipe[0] not in {down for _up, down in self.pipes}]

    def project(self, **settings):
        used = [self.places[key] for key in dict.fromkeys(itertools.chain(*self.pipes))]
        values = {"demand": {"population_initial": 500, "population_final": 800}} | settings
        return sangis_core.make_project(
            values | {"gravity": {"max_spacing_m": 300} | values.get("gravity", {})},
            collectors=line_frame(
                [[self.places[key] for key in pipe] for pipe in self.pipes],
                id=[self.labels.get(pipe, "") for pipe in self.pipes],
            ),
            manholes=point_frame(used, ground_m=[self.ground(*xy) for xy in used]),
            force_mains=line_frame(self.mains) if self.mains else None,
        )

    def run(self, folder, **settings):
        """Design over the results in a folder."""
        earlier = {"previous": folder / "design.gpkg"} if (folder / "design.gpkg").exists() else {}
        design = sangis_core.design(self.project(input=earlier | settings.pop("input", {}), **settings))
        design.write(folder, "gpkg")
        return design

    def names(self, design):
        """Return the name of each manhole and of each pipe, by the sketch's own keys."""
        key_at = {tuple(np.round(xy, 3)): key for key, xy in self.places.items()}
        manholes, stretches = design.layer("manholes"), design.layer("stretches")
        key = {
            name: key_at[tuple(np.round(np.array([point.x, point.y]) - ORIGIN, 3))]
            for name, point in zip(manholes.id, manholes.geometry, strict=True)
        }
        pipes = zip(stretches.id, stretches.node_up, stretches.node_down, strict=True)
        return (
            {own: name for name, own in reversed(key.items())},
            {(key[up], key[down]): name for name, up, down in pipes},
        )


def street(*x_m):
    """A collector that runs west, through manholes whose keys are their distances."""
    return Sketch({x: (x, 0) for x in x_m}, itertools.pairwise(x_m))
