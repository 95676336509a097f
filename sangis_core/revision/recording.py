"""Make the record of a design: from its results, or from the layers of a package that holds none."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sangis_core.arrays import texts
from sangis_core.budget import Budget
from sangis_core.figures import figure
from sangis_core.gravity import Sewers
from sangis_core.i18n import N_
from sangis_core.revision.record import NAME_COLUMNS, Record, Table, empty_tables
from sangis_core.station import Station
from sangis_core.surge import Transient
from sangis_core.survey import compat

MANHOLE_FIGURES = ("kind", "ground_m", "depth_m")
STRETCH_FIGURES = (
    "node_up",
    "node_down",
    "length_m",
    "diameter_mm",
    "material",
    "invert_up_m",
    "invert_down_m",
    "dry_head",
    "existing",
)
"""What is built. Flows are left out: a metre of pipe anywhere changes them all."""
_STRETCH_COLUMNS = (*NAME_COLUMNS["stretches"], "basin", *STRETCH_FIGURES)


@dataclass(frozen=True)
class StationFigures:
    flow_ls: float = figure(N_("Flow of all duty pumps"))
    total_head_m: float = figure(N_("Total head"))
    duty: int = figure(N_("Duty pumps"), 0)
    standby: int = figure(N_("Standby pumps"), 0)
    motor_cv: float = figure(N_("Motor rating"))
    well_area_m2: float | None = figure(N_("Plan area of the wet well"))
    well_depth_m: float | None = figure(N_("Depth of the wet well"))
    vessel_m3: float | None = figure(N_("Vessel volume"), 3)
    main_length_m: float = figure(N_("Length of the force main"))
    main_pipes: str = figure(N_("Pipes of the force main"))


class Designed(NamedTuple):
    sewers: Sewers | None
    stations: Mapping[str, Station]
    transients: Mapping[str, Transient]
    budget: Budget


def make_record(crs_wkt: str | None, designed: Designed, previous: Record | None) -> Record:
    sewers, stations, transients, budget = designed
    tables, works_brl = empty_tables(), {cost.name: cost.works_brl for cost in budget.stations}
    if sewers:
        x, y = sewers.network.nodes.xy.T
        tables["manholes"] = {name: getattr(sewers.manholes, name) for name in ("id", *MANHOLE_FIGURES)}
        tables["manholes"] |= {"x": x, "y": y, "cost_brl": budget.manhole_brl}
        tables["stretches"] = {name: getattr(sewers.stretches, name) for name in _STRETCH_COLUMNS}
        tables["stretches"]["cost_brl"] = budget.stretch_brl
    if stations:
        rows = [
            _station_row(station, transients.get(name)) | {"cost_brl": works_brl.get(name, 0.0)}
            for name, station in stations.items()
        ]
        tables["stations"] = {name: _column([row[name] for row in rows]) for name in rows[0]}
    retired = previous.retiring(tables) if previous else empty_tables()
    return Record(crs_wkt, budget.works_brl, tables, retired)


def _station_row(station: Station, transient: Transient | None) -> dict[str, object]:
    pumps, well, main, route = station.pumps, station.wet_well, station.force_main, station.site.route
    figures = StationFigures(
        flow_ls=pumps.flow_ls,
        total_head_m=pumps.total_head_m,
        duty=pumps.duty,
        standby=pumps.standby,
        motor_cv=pumps.motor_cv,
        well_area_m2=well.area_m2 if well else None,
        well_depth_m=well.depth_m if well else None,
        vessel_m3=transient.vessel.volume_m3 if transient and transient.vessel else None,
        main_length_m=main.length_m,
        main_pipes=_pipes((reach.material, reach.diameter_mm) for reach in main.reaches),
    )
    end_x, end_y = route.xy[-1] if route else (None, None)
    return {"id": station.name, "x": station.x, "y": station.y, "end_x": end_x, "end_y": end_y} | vars(
        figures
    )


def _pipes(reaches: Iterable[tuple[str, float]]) -> str:
    return ", ".join(dict.fromkeys(f"{material} DN {diameter_mm:g}" for material, diameter_mm in reaches))


def _column(values: list[object]) -> np.ndarray:
    return texts(values) if any(isinstance(value, str) for value in values) else np.array(values, float)


def record_of_layers(package: Path) -> Record:
    """Read a package of the first release, which has its result layers and no record."""
    frames = {name: compat.read_frame(package, name) for name in (*NAME_COLUMNS, "force_mains")}
    stations, mains = frames["stations"].rename(columns={"name": "id"}), frames["force_mains"]
    reaches = [mains[mains["station"] == name] for name in stations["id"]]
    stations["main_length_m"] = [each["length_m"].sum() for each in reaches]
    stations["main_pipes"] = [
        _pipes(zip(each["material"], each["diameter_mm"], strict=True)) for each in reaches
    ]
    stations["end_x"] = stations["end_y"] = np.nan
    wanted = {
        "manholes": (frames["manholes"], ("id", *MANHOLE_FIGURES)),
        "stretches": (frames["stretches"], _STRETCH_COLUMNS),
        "stations": (stations, ("id", "end_x", "end_y", *(field.name for field in fields(StationFigures)))),
    }
    tables = empty_tables()
    for kind, (frame, names) in wanted.items():
        if len(frame):
            table: Table = {name: _column(frame[name].tolist()) for name in names}
            if kind != "stretches":
                xy = [(point.x, point.y) if point else (np.nan, np.nan) for point in frame.geometry]
                table["x"], table["y"] = np.array(xy).T
            tables[kind] = table | {"cost_brl": np.full(len(frame), np.nan)}
    crs = frames["manholes"].crs
    return Record(crs and crs.to_wkt(), np.nan, tables, empty_tables())
