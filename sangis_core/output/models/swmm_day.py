"""A SWMM model of each simulated day of a station, with its pumps' curves and levels."""

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.hydraulics.pressure import local_loss_m, pipe_velocity_ms
from sangis_core.i18n import _
from sangis_core.output.job import Job
from sangis_core.output.layer_rows import place_on_main
from sangis_core.output.models.epanet import falling_part
from sangis_core.output.models.inp import ascii_text
from sangis_core.output.models.swmm_file import SwmmFile
from sangis_core.output.names import file_names
from sangis_core.station import Day, Station, WetWell
from sangis_core.system import System

_STEP_S = 2
_LONGEST_PIPE_M = 100.0
"""SWMM has no pressure waves. A longer rigid column swings at each stop, and its pump then chatters."""


def write_days(system: System, job: Job) -> None:
    for name, stem in file_names(system.stations).items():
        station = system.stations[name]
        for day in station.days if station.wet_well else ():
            day_model(station, day, system.name).save(job.folder / f"{stem}.{day.period}_day.swmm.inp")


def day_model(station: Station, day: Day, project: str) -> SwmmFile:
    """Return the model. Its pumps are the lead and the lags, whichever machines take those turns."""
    about = (
        _("A day at the start of the plan") if day.period == "initial" else _("A day at the end of the plan")
    )
    file = SwmmFile(f"{project}, {station.name}", about, 24, ROUTING_STEP=_STEP_S, LENGTHENING_STEP=_STEP_S)
    file.add("TITLE", ascii_text(_("Long pipes are shortened and roughened to the same head loss")))
    main, plant, well = station.force_main, day.plant, station.wet_well
    if well is None:
        return file

    def places(at_m: Floats) -> Floats:
        return place_on_main(station, at_m) if station.site.route else np.column_stack([at_m, 0 * at_m])

    def outfall(xy: Floats, invert_m: float) -> str:
        return file.node("OUTFALLS", "out", "outlet", xy, invert_m, "FIXED", main.end_head_m)

    depths_m = well.level_overflow_m - well.floor_m, well.submergence_m
    xy = places(np.zeros(1))[0] - 2
    file.node("STORAGE", "well", "well", xy, well.floor_m, *depths_m, "FUNCTIONAL", 0, 0, well.area_m2)
    mean_ls = float(day.hourly_ls.mean())
    file.add("DWF", "well", "FLOW", round(mean_ls, 6), '"day"')
    for row, factors in enumerate((day.hourly_ls / mean_ls).round(5).reshape(4, 6).tolist()):
        file.add("PATTERNS", "day", "" if row else "HOURLY", *factors)

    # SWMM cannot solve a manifold's very short pipes. Its K goes to the main, at the main's velocity; where
    # pumps start in turn, each one's own fittings come off its curve instead.
    in_turn, bore_mm = len(plant.levels) > 1, plant.reaches[0].bore_mm
    own = [part for part in main.manifold if part.per_pump and in_turn]
    entry_k = sum(
        part.k * (bore_mm / part.bore_mm) ** 4 / (plant.duty if part.per_pump else 1) ** 2
        for part in main.manifold
        if part not in own
    )
    start = file.force_main(
        station, plant.reaches, places, outfall, entry_k=entry_k, longest_m=_LONGEST_PIPE_M
    )
    _add_pumps(file, day, well, start)
    if plant.curve is None:
        file.add("CURVES", "pump", "PUMP2", round(depths_m[0], 4), round(plant.flow_ls / plant.duty, 6))
        return file
    for row, (flow_ls, head_m) in enumerate(reversed(falling_part(plant.curve))):
        head_m -= sum(local_loss_m(part.k, pipe_velocity_ms(flow_ls, part.bore_mm)) for part in own)
        kind = "" if row else "PUMP5" if plant.least_speed < 1 else "PUMP3"
        file.add("CURVES", "pump", kind, round(head_m, 6), round(flow_ls, 6))
    return file


def _add_pumps(file: SwmmFile, day: Day, well: WetWell, start: str) -> None:
    plant = day.plant
    for number in range(1, plant.duty + 1):
        levels, pump = next(each for each in plant.levels if each.pumps >= number), f"B{number}"
        on_m, off_m = round(levels.start_m - well.floor_m, 4), round(levels.stop_m - well.floor_m, 4)
        file.add("PUMPS", file.links.of(pump, pump), "well", start, "pump", "OFF", on_m, off_m)
        if plant.least_speed < 1:
            file.add("CONTROLS", f"RULE speed_{pump}")
            file.add("CONTROLS", f"IF PUMP {pump} SETTING > 0")
            file.add("CONTROLS", f"AND NODE well DEPTH >= {off_m}")
            file.add("CONTROLS", f"THEN PUMP {pump} SETTING = CURVE speed")
    if plant.least_speed < 1:
        low_m, high_m = (round(level_m - well.floor_m, 4) for level_m in plant.ramp_m)
        file.add("CURVES", "speed", "CONTROL", low_m, plant.least_speed)
        file.add("CURVES", "speed", "", high_m, 1)
