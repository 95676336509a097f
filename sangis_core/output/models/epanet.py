"""An EPANET model of each station: its duty pumps, from the lowest water level to the outlet.

EPANET has no part-full flow. A pressure sustaining valve stands for the air valve at each high point that may
set the head, so the flow is right at any duty. Just past such a valve its pressures are below the real ones.
"""

from collections.abc import Sequence

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.i18n import _
from sangis_core.output.job import Job
from sangis_core.output.layer_rows import place_on_main
from sangis_core.output.models.inp import Sections, ascii_text
from sangis_core.output.names import file_names
from sangis_core.station import ForceMain, ManifoldPart, PumpCurve, Pumps, Reach, Station
from sangis_core.system import System

_HEADERS = {
    "TITLE": "",
    "JUNCTIONS": "ID Elevation",
    "RESERVOIRS": "ID Head",
    "PIPES": "ID From To Length Diameter Roughness MinorLoss",
    "PUMPS": "ID From To Curve",
    "VALVES": "ID From To Diameter Type Setting MinorLoss",
    "CURVES": "ID Flow Head",
    "ENERGY": "",
    "OPTIONS": "",
    "COORDINATES": "Node X Y",
}
_FITTING_LENGTH_M = 0.001
_FITTING_C, _FITTING_ROUGHNESS_MM = 140.0, 0.01
_EPANET_VISCOSITY = 1.022e-6
_SKETCH_M = 3.0


def write(system: System, job: Job) -> None:
    for name, stem in file_names(system.stations).items():
        _Model(system.stations[name], system.name).file.save(job.folder / f"{stem}.epanet.inp")


class _Model:
    def __init__(self, station: Station, project: str) -> None:
        self.file, self._station, main = Sections(_HEADERS), station, station.force_main
        # A model has one friction formula. Mixed reaches take the C that gives their design loss.
        pipes = [*main.reaches, *([main.riser] if main.riser else [])]
        self._darcy = all(pipe.roughness_mm is not None and not pipe.extra_loss_m for pipe in pipes)
        at_m = main.profile.chainage_m
        self._xy = place_on_main(station, at_m) if station.site.route else np.column_stack([at_m, 0 * at_m])
        self.file.add("TITLE", f"SanGIS: {ascii_text(project)}, {ascii_text(station.name)}")
        self.file.add("TITLE", ascii_text(_("Duty pumps at the lowest water level")))
        self.file.add("OPTIONS", "UNITS", "LPS")
        self.file.add("OPTIONS", "HEADLOSS", "D-W" if self._darcy else "H-W")
        self.file.add("OPTIONS", "VISCOSITY", round(main.viscosity / _EPANET_VISCOSITY, 4))
        self.file.add("OPTIONS", "ACCURACY", 0.00001)
        self.file.add(
            "ENERGY", "GLOBAL EFFIC", 100 * station.pumps.pump_efficiency * station.pumps.motor_efficiency
        )
        self._add_pumps()
        self._add_main()

    def _add_pumps(self) -> None:
        """Draw each pump with its own fittings, then the shared ones, as a sketch west of chainage 0."""
        pumps, main = self._station.pumps, self._station.force_main
        own = [part for part in main.manifold if part.per_pump]
        shared: list[Reach | ManifoldPart] = [main.riser] if main.riser else []
        shared += [part for part in main.manifold if not part.per_pump]
        west = len(own) + len(shared) + 1
        self._node("RESERVOIRS", "well", pumps.suction_level_m, self._sketch(west, 0))
        header = self._chain("M", shared, "J0", 0, 0)
        for number in range(1, pumps.duty + 1):
            outlet = self._chain(f"B{number}-", own, header, len(shared), number - (pumps.duty + 1) / 2)
            self.file.add("PUMPS", f"B{number}", "well", outlet, "HEAD", "pump")
        for flow_ls, head_m in _curve(pumps):
            self.file.add("CURVES", "pump", round(flow_ls, 6), round(head_m, 6))

    def _chain(
        self, prefix: str, parts: Sequence[Reach | ManifoldPart], end: str, west: int, north: float
    ) -> str:
        """Add parts in series that lead to a node, and return the node that they start at."""
        for place, part in enumerate(reversed(parts)):
            start = f"{prefix}{len(parts) - place}"
            self._node("JUNCTIONS", start, self._station.pumps.axis_m, self._sketch(west + place + 1, north))
            if isinstance(part, Reach):
                self._pipe(f"P{start}", start, end, part, part.length_m)
            else:
                roughness = _FITTING_ROUGHNESS_MM if self._darcy else _FITTING_C
                self.file.add(
                    "PIPES", f"P{start}", start, end, _FITTING_LENGTH_M, part.bore_mm, roughness, part.k
                )
            end = start
        return end

    def _add_main(self) -> None:
        main = self._station.force_main
        at_m, ends_m = main.profile.chainage_m, [reach.end_m for reach in main.reaches[:-1]]
        names = [*(f"J{row}" for row in range(len(at_m) - 1)), "outlet"]
        vented = vented_rows(main)
        for row, reach in enumerate(np.searchsorted(ends_m, (at_m[:-1] + at_m[1:]) / 2).tolist()):
            self._node("JUNCTIONS", names[row], float(main.profile.pipe_m[row]), self._xy[row])
            start = names[row]
            if row in vented:
                start = f"{start}v"
                self._node("JUNCTIONS", start, float(main.profile.pipe_m[row]), self._xy[row])
                bore_mm = main.reaches[reach].bore_mm
                self.file.add("VALVES", f"V{row}", names[row], start, bore_mm, "PSV", main.static_margin_m, 0)
            self._pipe(
                f"P{row + 1}",
                start,
                names[row + 1],
                main.reaches[reach],
                float(at_m[row + 1] - at_m[row]),
            )
        self._node("RESERVOIRS", "outlet", main.end_head_m, self._xy[-1])

    def _pipe(self, name: str, start: str, end: str, reach: Reach, length_m: float) -> None:
        roughness = reach.roughness_mm if self._darcy else round(reach.epanet_hazen_c, 3)
        k = reach.k * length_m / reach.length_m
        self.file.add(
            "PIPES", name, start, end, round(length_m, 6), reach.bore_mm, roughness or 1e-6, round(k, 6)
        )

    def _node(self, section: str, name: str, level_m: float, xy: Floats) -> None:
        self.file.add(section, name, round(level_m, 4))
        self.file.add("COORDINATES", name, *xy.round(2).tolist())

    def _sketch(self, west: int, north: float) -> Floats:
        return self._xy[0] + np.array([-west, north]) * _SKETCH_M


def vented_rows(main: ForceMain) -> set[int]:
    """Return the rows of the profile where air may enter: air valves that stand above all that follows."""
    if main.head_rule != "profile":
        return set()
    line = main.profile
    beyond_m = np.maximum(np.maximum.accumulate(line.pipe_m[::-1])[::-1], main.outlet_level_m)
    places_m = [valve.chainage_m for valve in main.air_valves]
    rows = np.flatnonzero(np.isin(line.chainage_m, places_m) & (line.pipe_m >= beyond_m))
    return set(rows.tolist())


def falling_part(curve: PumpCurve) -> list[tuple[float, float]]:
    """Return the points from a curve's highest head on, since both programs need one flow for each head."""
    points: list[tuple[float, float]] = []
    for point in zip(curve.flow_ls[::-1].tolist(), curve.head_m[::-1].tolist(), strict=True):
        if not points or point[1] > points[0][1] + 1e-5:
            points.insert(0, point)
    return points


def _curve(pumps: Pumps) -> list[tuple[float, float]]:
    """Return the falling part of the maker's curve, or the duty point, from which EPANET draws a curve."""
    if pumps.curve is None:
        return [(pumps.flow_each_ls, pumps.total_head_m)]
    points = falling_part(pumps.curve)
    if len(points) == 3:  # EPANET would fit a parabola where the design runs straight between points
        points.insert(1, ((points[0][0] + points[1][0]) / 2, (points[0][1] + points[1][1]) / 2))
    return points
