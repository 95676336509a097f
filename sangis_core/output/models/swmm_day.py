"""A SWMM model of each simulated day of a station, with its pumps' curves and levels.

SWMM has no pressure waves and no suction: a long column swings at each stop, empties the nodes and makes the
pumps chatter. So each pipe is modelled short, rough enough to lose the same head at every flow, and sunk
where it stays full. A weir stands for each high point.
"""

import math

import numpy as np

from sangis_core.hydraulics.constants import GRAVITY_MS2
from sangis_core.hydraulics.pressure import (
    EPANET_HAZEN_WILLIAMS,
    hazen_williams_gradient,
    local_loss_m,
    pipe_velocity_ms,
)
from sangis_core.i18n import _
from sangis_core.output.job import Job
from sangis_core.output.models.epanet import falling_part
from sangis_core.output.models.inp import ascii_text
from sangis_core.output.models.swmm_file import MAIN_MANNING_N, SEALED_M, WEIR_C, SwmmFile, cut_main
from sangis_core.output.names import file_names
from sangis_core.station import Day, Station, WetWell
from sangis_core.system import System

_STEP_S = 2
_SETTLING_S = 5
"""L·V/(g·h) of a modelled pipe. The solver diverges where that is under a step or two."""
_PIPE_M = 30.0
_SUNK_M = 200.0
_FLOW_EXPONENT, _BORE_EXPONENT = EPANET_HAZEN_WILLIAMS[1:]
_LEAST_SHARE = 0.02
_SMOOTH_C = 1000.0
"""For a manifold, which loses only at its fittings."""
_ON_WEIR_M = 0.05
"""The head on a high point's weir at the design flow."""


def write_days(system: System, job: Job) -> None:
    for name, stem in file_names(system.stations).items():
        station = system.stations[name]
        for day in station.days:
            if well := station.wet_well:
                model = DayModel(station, well, day, system.name)
                model.file.save(job.folder / f"{stem}.{day.period}_day.swmm.inp")


def _loss_m(flow_ls: float, bore_mm: float, hazen_c: float, k: float) -> float:
    friction_m = _PIPE_M * hazen_williams_gradient(flow_ls, bore_mm, hazen_c, EPANET_HAZEN_WILLIAMS)
    return friction_m + local_loss_m(k, pipe_velocity_ms(flow_ls, bore_mm))


class DayModel:
    """Its pumps are the lead and the lags, whichever machines take those turns."""

    def __init__(self, station: Station, well: WetWell, day: Day, project: str) -> None:
        initial = day.period == "initial"
        about = _("A day at the start of the plan") if initial else _("A day at the end of the plan")
        self.file = SwmmFile(
            f"{project}, {station.name}", about, 24, ROUTING_STEP=_STEP_S, LENGTHENING_STEP=0, MAX_TRIALS=50
        )
        self.file.add("TITLE", ascii_text(_("The pipes are short and sunk, with the real ones' head losses")))
        self._main, self._plant, self._well = station.force_main, day.plant, well
        self._invert_m = round(min(well.floor_m, self._main.end_head_m) - _SUNK_M)
        self._add_well(day)
        self._bore_mm = self._plant.reaches[0].bore_mm
        # SWMM converges badly where a pipe of almost no loss feeds a rough one, so its K joins the main's.
        own_m = sum(part.loss_m for part in self._main.manifold if part.per_pump)
        apart = len(self._plant.levels) > 1 and own_m > _LEAST_SHARE * station.pumps.total_head_m
        own_k, self._shared_k = (self._manifold_k(self._bore_mm, per_pump=each) for each in (True, False))
        self._own_k = own_k if apart else 0.0
        self._shared_k += 0.0 if apart else own_k / self._plant.duty**2
        self._add_main(float(day.flow_ls[day.flow_ls > 0].min(initial=self._plant.flow_ls)))
        self._add_pumps()

    def _add_well(self, day: Day) -> None:
        well, mean_ls = self._well, float(day.hourly_ls.mean())
        cells = (
            well.floor_m,
            well.level_overflow_m - well.floor_m,
            well.submergence_m,
            "FUNCTIONAL",
            0,
            0,
            well.area_m2,
        )
        self.file.node("STORAGE", "well", "well", np.array([-3 * _PIPE_M, 0]), *cells)
        self.file.add("DWF", "well", "FLOW", round(mean_ls, 6), '"day"')
        for row, factors in enumerate((day.hourly_ls / mean_ls).round(5).reshape(4, 6).tolist()):
            self.file.add("PATTERNS", "day", "" if row else "HOURLY", *factors)

    def _junction(self, name: str, east: float, north: float, rest_m: float) -> str:
        cells = self._invert_m, 0, rest_m - self._invert_m, SEALED_M
        return self.file.node("JUNCTIONS", name, name, np.array([east, north]) * _PIPE_M, *cells)

    def _pipe(self, name: str, ends: tuple[str, str], bore_mm: float, hazen_c: float, k: float) -> None:
        """``hazen_c`` is for the shortest pipe. One that loses much is made longer, and smoother."""
        velocity_ms = pipe_velocity_ms(self._plant.flow_ls, bore_mm)
        loss_m = _loss_m(self._plant.flow_ls, bore_mm, hazen_c, k)
        length_m = max(round(_SETTLING_S * GRAVITY_MS2 * loss_m / velocity_ms), _PIPE_M)
        hazen_c *= (length_m / _PIPE_M) ** (1 / _FLOW_EXPONENT)
        self.file.add("CONDUITS", name, *ends, length_m, MAIN_MANNING_N, "*", "*", 0)
        self.file.add("XSECTIONS", name, "FORCE_MAIN", bore_mm / 1000, round(hazen_c, 3), 0, 0)
        self.file.add("LOSSES", name, 0, 0, round(k, 4))

    def _add_main(self, least_ls: float) -> None:
        """Work upstream from the outlet, with one pipe between the high points that may set the head."""
        main, plant, bore_mm = self._main, self._plant, self._bore_mm
        at_m, pipes, high_m = cut_main(main, plant.reaches)
        xy, self._rest_m = np.array([2 * len(pipes) * _PIPE_M, 0]), main.end_head_m
        node = self.file.node(
            "OUTFALLS", "outlet", "outlet", xy, self._invert_m - 0.01, "FIXED", self._rest_m
        )
        resistance = k = 0.0
        for row, pipe in reversed(list(enumerate(pipes))):
            length_m, ratio = float(at_m[row + 1] - at_m[row]), bore_mm / pipe.bore_mm
            resistance += length_m * ratio**_BORE_EXPONENT / pipe.epanet_hazen_c**_FLOW_EXPONENT
            k += pipe.k * length_m / pipe.length_m * ratio**4
            hazen_c, level_m = (_PIPE_M / resistance) ** (1 / _FLOW_EXPONENT), high_m[row]
            crest_m = -math.inf if level_m is None else level_m + main.static_margin_m
            is_free = crest_m > self._rest_m + _loss_m(least_ls, bore_mm, hazen_c, k)
            if row and not is_free:
                continue
            start = self._junction(f"J{row}", 2 * row, 0, self._rest_m)
            self._pipe(
                f"P{row + 1}", (start, node), bore_mm, hazen_c, k + (0 if row or is_free else self._shared_k)
            )
            node, resistance, k = start, 0.0, 0.0
            if is_free:
                node = self._weir(row, crest_m, start)
            if is_free and not row and self._shared_k:
                start = self._junction("M", -1.2, 0, self._rest_m)
                self._pipe("M", (start, node), bore_mm, _SMOOTH_C, self._shared_k)
                node = start
        self._header = node

    def _weir(self, row: int, level_m: float, below: str) -> str:
        """Add a weir over which the design flow stands at a level, and return the node before it."""
        self._rest_m = level_m - _ON_WEIR_M
        node = self._junction(f"H{row}", 2 * row - 0.5, 0, self._rest_m)
        width_m = round(self._plant.flow_ls / 1000 / WEIR_C / _ON_WEIR_M**1.5, 4)
        self.file.add("WEIRS", f"V{row}", node, below, "TRANSVERSE", round(self._rest_m, 4), WEIR_C)
        self.file.add("XSECTIONS", f"V{row}", "RECT_OPEN", 3 * _ON_WEIR_M, width_m, 0, 0)
        return node

    def _manifold_k(self, bore_mm: float, *, per_pump: bool) -> float:
        """Return the K of a pump's own fittings, or of the shared ones, at the velocity in another bore."""
        parts = (part for part in self._main.manifold if part.per_pump == per_pump)
        return sum(part.k * (bore_mm / part.bore_mm) ** 4 for part in parts)

    def _add_pumps(self) -> None:
        file, plant, floor_m = self.file, self._plant, self._well.floor_m
        for number in range(1, plant.duty + 1):
            levels, pump = next(each for each in plant.levels if each.pumps >= number), f"B{number}"
            on_m, off_m = round(levels.start_m - floor_m, 4), round(levels.stop_m - floor_m, 4)
            node = self._header
            if self._own_k:
                node = self._junction(f"D{number}", -2, number - (plant.duty + 1) / 2, self._rest_m)
                self._pipe(f"M{number}", (node, self._header), self._bore_mm, _SMOOTH_C, self._own_k)
            file.add("PUMPS", pump, "well", node, "pump", "OFF", on_m, off_m)
            if plant.least_speed < 1:
                file.add("CONTROLS", f"RULE start_{pump}")
                file.add("CONTROLS", f"IF NODE well DEPTH >= {on_m}")
                file.add("CONTROLS", f"THEN PUMP {pump} SETTING = CURVE speed")
                file.add("CONTROLS", f"RULE speed_{pump}")
                file.add("CONTROLS", f"IF PUMP {pump} SETTING > 0")
                file.add("CONTROLS", f"AND NODE well DEPTH >= {off_m}")
                file.add("CONTROLS", f"THEN PUMP {pump} SETTING = CURVE speed")
        if plant.least_speed < 1:
            low_m, high_m = (round(level_m - floor_m, 4) for level_m in plant.ramp_m)
            file.add("CURVES", "speed", "CONTROL", low_m, plant.least_speed)
            file.add("CURVES", "speed", "", high_m, 1)
        if plant.curve is None:
            top_m = round(self._well.level_overflow_m - floor_m, 4)
            file.add("CURVES", "pump", "PUMP2", top_m, round(plant.flow_ls / plant.duty, 6))
        for row, (flow_ls, head_m) in enumerate(reversed(falling_part(plant.curve) if plant.curve else [])):
            kind = "" if row else "PUMP5" if plant.least_speed < 1 else "PUMP3"
            file.add("CURVES", "pump", kind, round(head_m, 6), round(flow_ls, 6))
