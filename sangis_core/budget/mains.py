"""Measure a force main with its fittings and valves, and the devices that protect it."""

from collections.abc import Iterator

import numpy as np

from sangis_core.arrays import texts
from sangis_core.budget.bill import Bill
from sangis_core.budget.pipes import Runs, add_runs
from sangis_core.budget.results import Lot
from sangis_core.budget.structures import Structure
from sangis_core.budget.working import Working
from sangis_core.costs import RULES, vessel_code
from sangis_core.i18n import _
from sangis_core.station import Fitting, Reach, Station, standard_bends
from sangis_core.surge import Transient

_NO_PIECES = "exit", "other"
"""Losses that stand for nothing to buy."""


def add_main(bill: Bill, station: Station, lot: Lot) -> list[Working]:
    """Measure each new reach between the points of its profile."""
    main = station.force_main
    new = [reach for reach in main.reaches if not reach.existing]
    for reach in new:
        for code, count in fitting_items(reach.fittings, reach.diameter_mm):
            bill.add("force_mains", code, lot, count)
        for block in main.vertical_blocks:
            if reach.start_m <= (block.chainage_m or 0) < reach.end_m:
                for bend in standard_bends(block.angle_deg):
                    bill.add("force_mains", f"fitting_{bend}_{reach.diameter_mm:.0f}", lot, 1)
    for valve in main.air_valves:
        for code in () if valve.existing else bill.model.air_valve_items(valve.diameter_mm):
            bill.add("force_mains", code, lot, 1)
    bill.add("force_mains", "drain", lot, sum(not drain.existing for drain in main.drains))
    blocks = (block for block in (*main.thrust_blocks, *main.vertical_blocks) if not block.existing)
    bill.add("force_mains", "thrust_concrete", lot, sum(block.count * block.concrete_m3 for block in blocks))
    if (box := main.discharge_box) and not main.reaches[-1].existing:
        shell = Structure(depth_m=box.height_m, length_m=box.length_m, width_m=box.width_m)
        for code, quantity in shell.items(bill.model.rules.haul_km):
            bill.add("discharge_boxes", code, lot, quantity)
    measured = (_runs(bill, station, reach, lot) for reach in new)
    return [add_runs(bill, runs, main=True) for runs in measured if len(runs.length_m)]


def fitting_items(fittings: tuple[Fitting, ...], diameter_mm: float) -> Iterator[tuple[str, int]]:
    for fitting in fittings:
        if fitting.name not in _NO_PIECES:
            yield f"fitting_{fitting.name}_{diameter_mm:.0f}", fitting.count


def add_protection(bill: Bill, station: Station, transient: Transient, lot: Lot) -> None:
    """The protection's air valves are among the main's."""
    if transient.vessel:
        bill.add("surge", vessel_code(transient.vessel.volume_m3), lot, 1)
    for valve in transient.relief_valves:
        bill.add("surge", f"relief_valve_{valve.diameter_mm:.0f}", lot, 1)
    for tank in transient.one_way_tanks:
        bill.add("surge", "one_way_tank", lot, tank.area_m2 * tank.water_depth_m)
    if transient.flywheel_kgm2:
        bill.add("surge", "flywheel", lot, station.pumps.duty + station.pumps.standby)


def _runs(bill: Bill, station: Station, reach: Reach, lot: Lot) -> Runs:
    profile = station.force_main.profile
    usual_m = RULES["main_cover_m"] + reach.diameter_mm / 1000
    at_m = np.clip(profile.chainage_m, reach.start_m, reach.end_m)
    depth_m, first = (
        np.nan_to_num(profile.ground_m - profile.pipe_m, nan=usual_m),
        np.flatnonzero(np.diff(at_m) > 0),
    )
    ends, count = np.column_stack([first, first + 1]), len(first)
    x, y = (np.zeros(len(at_m)) if axis is None else axis for axis in (profile.x, profile.y))
    return Runs(
        name=texts(
            _("{station}, {start:.1f} to {end:.1f} m", station=station.name, start=start_m, end=end_m)
            for start_m, end_m in at_m[ends].tolist()
        ),
        basin=np.full(count, lot.basin),
        stage=np.full(count, lot.stage),
        material=np.full(count, reach.material, object),
        diameter_mm=np.full(count, reach.diameter_mm),
        length_m=np.diff(at_m)[first],
        depth_m=depth_m[ends].mean(axis=1),
        pieces=bill.model.pieces(np.column_stack([x, y])[ends]),
    )
