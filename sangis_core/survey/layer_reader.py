"""Read any layer of a project into the working coordinate system, with every repair and fault logged."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.errors import InputError, placed_in, raise_any
from sangis_core.files import parse_reference
from sangis_core.i18n import _
from sangis_core.project import LAYER_NAMES, SWMM_SUFFIX, Project
from sangis_core.survey import crs as systems
from sangis_core.survey import fields, line_table, point_table
from sangis_core.survey.attributes import Attributes
from sangis_core.survey.cad import frame_of, open_drawing
from sangis_core.survey.datum import report_datum
from sangis_core.survey.features import features_of, shapes_of
from sangis_core.survey.model import Features, Log
from sangis_core.survey.sources import open_layer
from sangis_core.survey.swmm_layers import SwmmLayers
from sangis_core.tables import Column, fold

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pyproj import CRS

_FAR_M = 100_000
_SAMPLE_POINTS = 100


@dataclass(frozen=True)
class Layer:
    features: Features
    z: Floats
    """Of each vertex; NaN where there is none."""
    dimension: Ints
    """Of each feature: 0 for a point, 1 for a line, 2 for a ring of a polygon."""
    found: Attributes


class LayerReader:
    """Reads the layers of one project. The first that is read decides the working CRS.

    A layer that cannot be read comes back as ``None``, like one that is not given; ``finish`` then raises.
    """

    def __init__(self, project: Project, *, check: bool = False) -> None:
        self.project, self.log, self.check = project, Log(), check
        given = project.settings.input.crs
        self.stated_crs = systems.parse_crs(given) if given else None
        self.crs: CRS | None = None
        self.sample: Floats = np.empty((0, 2))
        """Some vertices of the first layer."""
        self._models: dict[Path, SwmmLayers | None] = {}
        self.drawn: list[Features] = []
        """The layers read so far, near which the terrain is needed."""
        self.from_first_crs: Callable[[Floats], Floats] = lambda xy: xy
        """Takes coordinates that are typed in the first layer's CRS to the working one."""

    @property
    def crs_wkt(self) -> str | None:
        return self.crs.to_wkt() if self.crs else None

    def finish(self) -> None:
        """Raise every problem found so far."""
        with placed_in(self.crs_wkt):
            raise_any(self.log.problems)

    def features(
        self, key: str, reference: str | None, kinds: Sequence[str], columns: Sequence[Column]
    ) -> Features | None:
        """Read ``project.layers[key]``, or else a file. ``kinds`` are Point, LineString or Polygon."""
        layer = self.layer(*self.open(key, reference, kinds, columns), kinds, columns)
        return layer.features if layer else None

    def open(
        self, key: str, reference: str | None, kinds: Sequence[str], columns: Sequence[Column]
    ) -> tuple[GeoDataFrame | None, str]:
        """Return a layer's GeoDataFrame, if it has one, and its name for messages."""
        self.log.key = key
        if key in self.project.layers or reference:
            self.log.record(key if key in self.project.layers else reference or key, key)
        with self.log.catching():
            if key in self.project.layers:
                return checked_frame(self.project.layers[key], key), key
            if reference:
                return self._open_file(key, reference, kinds, columns), reference
        return None, key

    def _open_file(
        self, key: str, reference: str, kinds: Sequence[str], columns: Sequence[Column]
    ) -> GeoDataFrame | None:
        parsed = parse_reference(self.project.folder, reference)
        if parsed.path.suffix.lower() == SWMM_SUFFIX:
            if parsed.path not in self._models:
                self._models[parsed.path] = None  # a fault is reported once
                self._models[parsed.path] = SwmmLayers(
                    parsed.path, reference, self.project, self.log, check=self.check
                )
            return model.layer(key) if (model := self._models[parsed.path]) else None
        if parsed.path.suffix.lower() in point_table.SUFFIXES:
            if key == "collectors":
                mapping = self.project.settings.input.fields.collectors or {}
                return line_table.open_lines(
                    self.project.folder, reference, mapping, self._manholes, self.log
                )
            if "Point" not in kinds:
                raise InputError(
                    _("{file}: a table holds points alone. Give a layer of lines.", file=reference)
                )
            return point_table.open_points(self.project.folder, reference, self.log)
        names = (key, *LAYER_NAMES.get(key, ()))
        if selection := open_drawing(parsed, names):
            return frame_of(selection, reference, names, kinds, self.log)
        frame = open_layer(self.project.folder, reference, names, kinds)
        if encoding := frame.attrs.get("encoding"):
            message = _(
                "Its text was read as {encoding}, which the file does not declare.", encoding=encoding
            )
            self.log.remark("encoding_detected", "note", reference, message)
        return frame

    def _manholes(self) -> line_table.Places:
        """Read the manholes ahead of their turn, apart from this log."""
        reader = LayerReader(self.project, check=self.check)
        points = reader.features("manholes", self.project.settings.input.manholes, ["Point"], fields.MANHOLES)
        if not points:
            reader.finish()
        return line_table.Places(points, reader.crs_wkt)

    def layer(
        self, frame: GeoDataFrame | None, source: str, kinds: Sequence[str], columns: Sequence[Column]
    ) -> Layer | None:
        """Turn an open frame into arrays."""
        with self.log.catching():
            if frame is not None and len((shapes := shapes_of(frame, source, kinds, self.log)).row):
                xy = self.place(frame.crs, source, shapes.xyz[:, :2])
                given = self.project.settings.input
                features, found = features_of(
                    frame, source, shapes, xy, columns, self.log, given=given, check=self.check
                )
                self.drawn.append(features)
                return Layer(features, shapes.xyz[:, 2], shapes.dimension, found)
        return None

    def place(self, declared: CRS | None, source: str, xy: Floats) -> Floats:
        """Return a file's coordinates in the working CRS."""
        own = systems.settle(declared, self.stated_crs, xy, source, self.log)
        crs = self.crs or systems.working_crs(own, self.stated_crs, xy, source, self.log)
        report_datum(own, crs, xy, source, self.log)
        xy = (transform := systems.transformer(own, crs))(xy)
        if self.crs is None and np.isfinite(xy).all():
            self.crs, self.from_first_crs = crs, transform
            self.sample = xy[np.lexsort(xy.T)[:: len(xy) // _SAMPLE_POINTS + 1]]
        elif not np.isfinite(xy).all() or _gap_m(xy, self.sample) > _FAR_M:
            message = _(
                "{file}: read as {crs}, it lies far from the other layers. "
                "Check its coordinate system, and that x is the easting.",
                file=source,
                crs=own.name,
            )
            raise InputError(message)
        return xy


def checked_frame(frame: object, key: str) -> GeoDataFrame:
    """Return a caller's layer, or raise if it is not one."""
    if not hasattr(frame, "set_geometry") or not hasattr(frame, "geometry") or not hasattr(frame, "crs"):
        raise InputError(_("{name}: expected a GeoDataFrame. Give paths in the settings.", name=key))
    return frame


def has_fields(frame: GeoDataFrame | None, *names: str) -> bool:
    """Tell whether an open layer has all of some fields."""
    return frame is not None and {fold(name) for name in names} <= {fold(str(name)) for name in frame.columns}


def _gap_m(one: Floats, other: Floats) -> float:
    return max(*(one.min(axis=0) - other.max(axis=0)), *(other.min(axis=0) - one.max(axis=0)))
