"""The result layers. Each has one table of labelled columns, which the package, the API and QGIS share."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints, Texts, offsets_of
from sangis_core.connections import ConnectionTable
from sangis_core.figures import figure, figures_of
from sangis_core.gravity import Manholes, Stretches
from sangis_core.i18n import N_
from sangis_core.output import layer_rows as rows
from sangis_core.survey import compat
from sangis_core.system import System

STATUS_LABELS = {"ok": N_("Meets the rules"), "warning": N_("Warning"), "error": N_("Error")}

Columns = dict[str, Any]


class Shapes(NamedTuple):
    """Points, or lines where there are ``offsets``. NaN, or a line of no vertex, is a row with no place."""

    xy: Floats
    offsets: Ints | None = None


_NOWHERE = Shapes(np.empty((0, 2)))


@dataclass(frozen=True)
class _Status:
    status: Texts = figure(N_("Status"))
    """The worst severity among the element's findings, or ``ok``."""


@dataclass(frozen=True)
class Layer:
    label: str
    geometry: str
    tables: tuple[Any, ...]
    """The dataclasses whose figures are the layer's fields."""
    content: Callable[[System], tuple[Columns, Shapes]]

    @property
    def fields(self) -> list[dataclasses.Field[Any]]:
        """The fields in order, each with its label and decimals."""
        return [field for table in self.tables for field in figures_of(table)]


def layer_frame(system: System, name: str) -> Any:
    """Return a layer as a GeoDataFrame. One with no features still has its fields."""
    columns, shapes = LAYERS[name].content(system)
    typed = {
        field.name: np.asarray(columns.get(field.name, ()), _dtype(field)) for field in LAYERS[name].fields
    }
    return compat.make_frame(typed, _geometries(shapes), system.survey.crs_wkt)


def _dtype(field: dataclasses.Field[Any]) -> Any:
    if field.type in (str, Texts):
        return object
    if field.type in (int, Ints):
        return np.int32
    return bool if field.type in (bool, Flags) else float


def _geometries(shapes: Shapes) -> Any:
    if shapes.offsets is None:
        return compat.make_points(shapes.xy)
    if (counts := np.diff(shapes.offsets)).all():
        return compat.make_lines(shapes.xy, shapes.offsets)
    drawn = iter(compat.make_lines(shapes.xy, offsets_of(counts[counts > 0])))
    return [next(drawn) if count else None for count in counts.tolist()]


def _stretches(system: System) -> tuple[Columns, Shapes]:
    if (sewers := system.sewers) is None:
        return {}, _NOWHERE
    status = rows.statuses(system, sewers.network.name)
    return vars(sewers.stretches) | {"status": status}, Shapes(*sewers.network.paths())


def _manholes(system: System) -> tuple[Columns, Shapes]:
    if (sewers := system.sewers) is None:
        return {}, _NOWHERE
    return vars(sewers.manholes), Shapes(sewers.network.nodes.xy)


def _connections(system: System) -> tuple[Columns, Shapes]:
    if (connections := system.connections) is None:
        return {}, _NOWHERE
    return vars(connections.table), Shapes(connections.xy, connections.offsets)


def _points(rows_of: Callable[[System], list[Any]]) -> Callable[[System], tuple[Columns, Shapes]]:
    def content(system: System) -> tuple[Columns, Shapes]:
        found = rows_of(system)
        return _columns(found), Shapes(np.array([(row.x, row.y) for row in found], float).reshape(-1, 2))

    return content


def _force_mains(system: System) -> tuple[Columns, Shapes]:
    found = rows.reach_rows(system)
    xy = np.concatenate([_NOWHERE.xy, *(row.xy for row in found)])
    return _columns(found), Shapes(xy, offsets_of(np.array([len(row.xy) for row in found], int)))


def _columns(found: list[Any]) -> Columns:
    return {name: [getattr(row, name) for row in found] for name in vars(found[0])} if found else {}


LAYERS = {
    "stretches": Layer(N_("Stretches"), "LineString", (Stretches, _Status), _stretches),
    "manholes": Layer(N_("Manholes"), "Point", (Manholes,), _manholes),
    "stations": Layer(N_("Stations"), "Point", (rows.StationRow,), _points(rows.station_rows)),
    "force_mains": Layer(N_("Force mains"), "LineString", (rows.ReachRow,), _force_mains),
    "force_main_points": Layer(
        N_("Points of the force mains"), "Point", (rows.PointRow,), _points(rows.point_rows)
    ),
    "findings": Layer(N_("Findings"), "Point", (rows.FindingRow,), _points(rows.finding_rows)),
    "changes": Layer(N_("Changes"), "Point", (rows.ChangeRow,), _points(rows.change_rows)),
    "connections": Layer(N_("House connections"), "LineString", (ConnectionTable,), _connections),
}
