"""The rows of the layers that flatten stations, force mains, findings and changes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from sangis_core.arrays import Floats, Texts, texts
from sangis_core.figures import figure, internal
from sangis_core.i18n import N_
from sangis_core.station import Reach, Station
from sangis_core.surge import Transient
from sangis_core.system import System

POINT_LABELS = {
    "profile": N_("Point of the profile"),
    "air_valve": N_("Air valve"),
    "drain": N_("Drain"),
    "thrust_block": N_("Thrust block"),
    "vessel": N_("Air vessel"),
    "relief_valve": N_("Relief valve"),
    "one_way_tank": N_("One-way tank"),
}


@dataclass(frozen=True)
class StationRow:
    name: str = figure(N_("Station name"))
    ground_m: float | None = figure(N_("Ground level"), 3)
    inflow_ls: float = figure(N_("Peak inflow"))
    flow_ls: float = figure(N_("Flow of all duty pumps"))
    static_head_m: float = figure(N_("Static head"))
    total_head_m: float = figure(N_("Total head"))
    duty: int = figure(N_("Duty pumps"), 0)
    standby: int = figure(N_("Standby pumps"), 0)
    motor_cv: float = figure(N_("Motor rating"))
    well_area_m2: float | None = figure(N_("Plan area of the wet well"))
    well_depth_m: float | None = figure(N_("Depth of the wet well"))
    level_min_m: float = figure(N_("Lowest water level"), 3)
    vessel_m3: float | None = figure(N_("Vessel volume"), 3)
    status: str = figure(N_("Status"))
    minutes_to_overflow: float | None = figure(N_("Minutes to overflow with no pump running"), 1)
    x: float | None = internal()
    y: float | None = internal()


@dataclass(frozen=True)
class ReachRow:
    station: str = figure(N_("Station"))
    reach: int = figure(N_("Reach"), 0)
    start_m: float = figure(N_("Chainage at the start"))
    length_m: float = figure(N_("Length"))
    material: str = figure(N_("Material"))
    diameter_mm: float = figure(N_("Nominal diameter"), 0)
    bore_mm: float = figure(N_("Bore"), 1)
    pressure_class_m: float | None = figure(N_("Pressure class"), 0)
    flow_ls: float = figure(N_("Flow"))
    velocity_ms: float = figure(N_("Velocity"))
    loss_m: float = figure(N_("Total loss"))
    xy: Floats = internal()


@dataclass(frozen=True)
class PointRow:
    station: str = figure(N_("Station"))
    kind: str = figure(N_("Kind"))
    chainage_m: float = figure(N_("Chainage"))
    ground_m: float = figure(N_("Ground level"), 3)
    pipe_m: float = figure(N_("Pipe level"), 3)
    head_m: float = figure(N_("Piezometric level"), 3)
    pressure_m: float = figure(N_("Pressure head"))
    surge_max_m: float = figure(N_("Highest pressure"))
    surge_min_m: float = figure(N_("Lowest pressure"))
    unprotected_max_m: float = figure(N_("Highest pressure without protection"))
    unprotected_min_m: float = figure(N_("Lowest pressure without protection"))
    x: float = internal()
    y: float = internal()


@dataclass(frozen=True)
class FindingRow:
    code: str = figure(N_("Code"))
    severity: str = figure(N_("Severity"))
    element: str = figure(N_("Element"))
    message: str = figure(N_("Message"))
    value: float | None = figure(N_("Value"), 3)
    limit: float | None = figure(N_("Limit"), 3)
    source: str = figure(N_("Source"))
    x: float | None = internal()
    y: float | None = internal()


@dataclass(frozen=True)
class ChangeRow:
    element: str = figure(N_("Element"))
    kind: str = figure(N_("Kind"))
    change: str = figure(N_("Change"))
    details: str = figure(N_("What changed"))
    cost_change_brl: float | None = figure(N_("Change in cost"))
    x: float | None = internal()
    y: float | None = internal()


def statuses(system: System, names: Sequence[str] | Texts) -> Texts:
    """Return the worst severity among each element's findings. Notes leave it ``ok``."""
    worst = {found.element: found.severity for found in reversed(system.findings) if found.severity != "note"}
    return texts(worst.get(name, "ok") for name in names)


def station_rows(system: System) -> list[StationRow]:
    rows = []
    for station, status in zip(
        system.stations.values(), statuses(system, list(system.stations)), strict=True
    ):
        pumps, well, transient = station.pumps, station.wet_well, system.transients.get(station.name)
        row = StationRow(
            name=station.name,
            ground_m=station.ground_m,
            inflow_ls=station.inflow.peak_ls,
            flow_ls=pumps.flow_ls,
            static_head_m=pumps.static_head_m,
            total_head_m=pumps.total_head_m,
            duty=pumps.duty,
            standby=pumps.standby,
            motor_cv=pumps.motor_cv,
            well_area_m2=well.area_m2 if well else None,
            well_depth_m=well.depth_m if well else None,
            level_min_m=pumps.suction_level_m,
            vessel_m3=transient.vessel.volume_m3 if transient and transient.vessel else None,
            status=status,
            minutes_to_overflow=well.minutes_to_overflow if well else None,
            x=station.x,
            y=station.y,
        )
        rows.append(row)
    return rows


def reach_rows(system: System) -> list[ReachRow]:
    return [
        ReachRow(
            station=station.name,
            reach=number,
            start_m=reach.start_m,
            length_m=reach.length_m,
            material=reach.material,
            diameter_mm=reach.diameter_mm,
            bore_mm=reach.bore_mm,
            pressure_class_m=reach.pressure_class_m,
            flow_ls=station.pumps.flow_ls,
            velocity_ms=reach.velocity_ms,
            loss_m=reach.loss_m,
            xy=reach_line(station, reach),
        )
        for station in system.stations.values()
        for number, reach in enumerate(station.force_main.reaches, 1)
    ]


def point_rows(system: System) -> list[PointRow]:
    stations = system.stations.values()
    return [row for station in stations for row in _points(station, system.transients.get(station.name))]


def finding_rows(system: System) -> list[FindingRow]:
    return [FindingRow(**vars(finding)) for finding in system.findings]


def change_rows(system: System) -> list[ChangeRow]:
    names = [field.name for field in fields(ChangeRow)]
    changes = system.changes.elements if system.changes else ()
    return [ChangeRow(**{name: getattr(change, name) for name in names}) for change in changes]


def place_on_main(station: Station, chainage_m: Floats) -> Floats:
    """Return the map coordinates of chainages, NaN for a main that is not drawn.

    A surveyed profile may be a little longer or shorter than the drawn line, and is stretched to fit.
    """
    if (route := station.site.route) is None:
        return np.full((len(chainage_m), 2), np.nan)
    drawn_m = chainage_m * route.chainage_m[-1] / station.force_main.length_m
    return np.column_stack([np.interp(drawn_m, route.chainage_m, column) for column in route.xy.T])


def reach_line(station: Station, reach: Reach) -> Floats:
    """Return the vertices of a reach on the map; none for a main that is not drawn."""
    if (route := station.site.route) is None:
        return np.empty((0, 2))
    vertices_m = route.chainage_m * station.force_main.length_m / route.chainage_m[-1]
    inner_m = vertices_m[(vertices_m > reach.start_m + 1e-6) & (vertices_m < reach.end_m - 1e-6)]
    return place_on_main(station, np.concatenate([[reach.start_m], inner_m, [reach.end_m]]))


def fixtures(station: Station, transient: Transient | None) -> list[tuple[str, float]]:
    """Return the kind and the chainage of every valve, block and surge device of a main, each once."""
    main = station.force_main
    groups: list[tuple[str, Sequence]] = [
        ("air_valve", main.air_valves),
        ("drain", main.drains),
        ("thrust_block", [block for block in main.thrust_blocks if block.chainage_m is not None]),
        ("thrust_block", main.vertical_blocks),
    ]
    if transient:
        groups += [
            ("vessel", [transient.vessel] if transient.vessel else []),
            ("relief_valve", transient.relief_valves),
            ("one_way_tank", transient.one_way_tanks),
        ]
    places = {
        (kind, round(item.chainage_m, 2)): (kind, item.chainage_m) for kind, items in groups for item in items
    }
    return list(places.values())


def _points(station: Station, transient: Transient | None) -> Iterator[PointRow]:
    profile = station.force_main.profile
    places = [("profile", at_m) for at_m in profile.chainage_m.tolist()] + fixtures(station, transient)
    at_m = np.array([chainage_m for _kind, chainage_m in places])
    steady = profile.ground_m, profile.pipe_m, profile.head_m, profile.pressure_m
    columns = [at_m, *(np.interp(at_m, profile.chainage_m, column) for column in steady)]
    for envelope in (transient.envelope, transient.unprotected_envelope) if transient else (None, None):
        for name in ("max_m", "min_m"):
            columns.append(
                np.interp(at_m, envelope.chainage_m, getattr(envelope, name)) if envelope else at_m * np.nan
            )
    table = np.column_stack([*columns, place_on_main(station, at_m)]).tolist()
    return (
        PointRow(station.name, kind, *values) for (kind, _at_m), values in zip(places, table, strict=True)
    )
