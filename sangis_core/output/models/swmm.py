"""model.swmm.inp: the sewers under their final design flows, with wells, pumps and mains."""

from collections.abc import Hashable
from functools import partial

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.gravity import Sewers
from sangis_core.i18n import _
from sangis_core.output.job import Job
from sangis_core.output.layer_rows import place_on_main
from sangis_core.output.models.swmm_day import write_days
from sangis_core.output.models.swmm_file import WEIR_C, SwmmFile
from sangis_core.station import Station, WetWell
from sangis_core.system import System

_LEAST_HOURS = 4
_SKETCH_M = 2.0


def write(system: System, job: Job) -> None:
    if system.sewers or any(station.wet_well for station in system.stations.values()):
        _Model(system).file.save(job.folder / "model.swmm.inp")
    if system.sewers and (count := int((~system.sewers.stretches.calculated).sum())):
        job.remarks.append(
            _(
                "The SWMM model leaves out the stretches with no hydraulics ({count}). The flow leaves it "
                "above each of them, and comes back below.",
                count=count,
            )
        )
    write_days(system, job)


def _hours(system: System) -> int:
    """Return the time for the pipes to fill three times over, and for some cycles of the pumps."""
    filling_s = [
        station.force_main.length_m / station.force_main.velocity_ms for station in system.stations.values()
    ]
    if sewers := system.sewers:
        network, sheet = sewers.network, sewers.stretches
        travel_s = [*np.nan_to_num(sheet.length_m / sheet.velocity_final_ms).tolist(), 0.0]
        for stretch in network.order[::-1].tolist():
            travel_s[stretch] += travel_s[network.following[stretch]]
        filling_s.append(max(travel_s))
    return _LEAST_HOURS + round(3 * sum(filling_s) / 3600)


class _Model:
    """Manholes are keyed by their row. A basin's outlet is its station's wet well, or an outfall."""

    def __init__(self, system: System) -> None:
        about = _("Steady final peak flows; pumps deliver their design flow")
        self.file, self._system = SwmmFile(system.name, about, _hours(system)), system
        self._nodes, self._links, self._node = self.file.nodes, self.file.links, self.file.node
        self._well_at: dict[int, str] = {}
        saving = system.sewers.saving if system.sewers else None
        lifts = {lift.station for lift in saving.lifts} if saving else set()
        self._left_out: set[int] = set()
        """The manholes that no modelled pipe reaches or leaves."""
        if sewers := system.sewers:
            emptying = (main for main in system.mains.values() if main.basin is not None)
            self._well_at = {int(sewers.network.outlets[main.basin]): main.station for main in emptying}
            self._add_manholes(sewers)
            self._add_stretches(sewers)
            for well, chamber in sewers.network.lifts:  # a pump with no curve passes on all that it gets
                pump = self._links.of(("lift", well), sewers.manholes.id[chamber])
                self.file.add("PUMPS", pump, self._nodes.of(well), self._nodes.of(chamber), "*", "ON", 0, 0)
        for row, station in enumerate(system.stations.values()):
            if station.wet_well and station.name not in lifts:
                self._add_station(station, station.wet_well, row)

    def _add_manholes(self, sewers: Sewers) -> None:
        manholes, xy = sewers.manholes, sewers.network.nodes.xy
        modelled = sewers.stretches.calculated
        inlets = np.bincount(sewers.network.down[modelled], minlength=len(manholes))
        goes_on = np.append(modelled, False)[sewers.network.leaving] | (manholes.lift_m > 0)
        columns = manholes.id, manholes.invert_m.tolist(), np.nan_to_num(manholes.depth_m).tolist()
        for row, (name, invert_m, depth_m) in enumerate(zip(*columns, strict=True)):
            if row in self._well_at:
                self._nodes.of(row, self._well_at[row])
            elif inlets[row] == 1 and not goes_on[row]:
                self._node("OUTFALLS", row, name, xy[row], invert_m, "FREE")
            elif inlets[row] or goes_on[row]:
                self._node("JUNCTIONS", row, name, xy[row], invert_m, max(depth_m, 0.0), 0, 0)
            else:
                self._left_out.add(row)
        for row in np.flatnonzero(~goes_on & (inlets > 1)).tolist():
            if row not in self._well_at:  # an outfall takes one link alone
                name, invert_m = f"{manholes.id[row]}_out", float(manholes.invert_m[row]) - 0.01
                outfall = self._node("OUTFALLS", name, name, xy[row] - _SKETCH_M, invert_m, "FREE")
                link = self._links.of(("out", row), name)
                self.file.add("CONDUITS", link, self._nodes.of(row), outfall, 1, 0.013, "*", "*", 0)
                self.file.add("XSECTIONS", link, "DUMMY", 0, 0, 0, 0)

    def _add_stretches(self, sewers: Sewers) -> None:
        """Pour each stretch's own flow in at its start, so that it carries its design flow."""
        sheet, network = sewers.stretches, sewers.network
        final = sewers.loads[1]
        own_ls = (final.along_ls + final.point_ls).tolist()
        inflow_ls: dict[Hashable, float] = dict(enumerate(final.node_point_ls.tolist()))
        for well, chamber in network.lifts:  # what its pumps deliver beyond its inflow
            below = network.leaving[chamber]
            arriving_ls = sheet.flow_final_ls[network.down == well].sum() + inflow_ls[well]
            inflow_ls[chamber] = max(
                float(sheet.point_final_ls[below] - final.point_ls[below] - arriving_ls), 0.0
            )
        for row, name in enumerate(sheet.id):
            if not sheet.calculated[row]:
                inflow_ls[int(network.down[row])] += float(sheet.flow_final_ls[row])
                continue
            up_m, down_m = round(float(sheet.invert_up_m[row]), 4), round(float(sheet.invert_down_m[row]), 4)
            start: Hashable = int(network.up[row])
            if network.leaving[network.up[row]] != row:
                start, xy = ("head", row), network.point_on(row, min(_SKETCH_M / sheet.length_m[row], 0.2))
                depth_m = float(np.fmax(sheet.depth_up_m[row], 0.0))
                self._node("JUNCTIONS", start, f"{name}_head", xy, up_m, depth_m, 0, 0)
            inflow_ls[start] = inflow_ls.get(start, 0) + own_ls[row]
            link, ends = self._links.of(row, name), map(self._nodes.of, (start, int(network.down[row])))
            length_m, n = round(float(sheet.length_m[row]), 3), float(sheet.manning_n[row])
            self.file.add("CONDUITS", link, *ends, length_m, n, up_m, down_m, 0)
            self.file.add("XSECTIONS", link, "CIRCULAR", float(sheet.bore_mm[row]) / 1000, 0, 0, 0)
            for vertex in network.path(row)[1:-1] if network.bends else ():
                self.file.add("VERTICES", link, *vertex.round(2).tolist())
        for key, flow_ls in inflow_ls.items():
            if flow_ls > 0 and key not in self._left_out:
                self.file.add("DWF", self._nodes.of(key), "FLOW", round(flow_ls, 6))

    def _add_station(self, station: Station, well: WetWell, row: int) -> None:
        key = next((node for node, name in self._well_at.items() if name == station.name), None)
        xy = self._places(station, np.zeros(1), row)[0] - _SKETCH_M
        top_m = max(station.ground_m or -np.inf, well.inlet_invert_m + 1)
        on_m, off_m = (round(level_m - well.floor_m, 4) for level_m in (well.level_max_m, well.level_min_m))
        shape = "FUNCTIONAL", 0, 0, well.area_m2
        name = station.name
        node = self._node(
            "STORAGE",
            name if key is None else key,
            name,
            xy,
            well.floor_m,
            top_m - well.floor_m,
            on_m,
            *shape,
        )
        if key is None:
            self.file.add("DWF", node, "FLOW", round(station.inflow.max_ls, 6))
        places, discharge = partial(self._places, station, row=row), partial(self._add_discharge, station)
        start = self.file.force_main(station, station.force_main.reaches, places, discharge)
        pump = self._links.of(("pump", name), name)
        self.file.add("PUMPS", pump, node, start, pump, "ON", on_m, off_m)
        self.file.add(
            "CURVES", pump, "PUMP2", round(top_m - well.floor_m, 4), round(station.pumps.flow_ls, 6)
        )

    def _add_discharge(self, station: Station, xy: Floats, invert_m: float) -> str:
        """End a main under water, since SWMM loses flow in a rising pipe whose top runs dry."""
        main, name, drawn = station.force_main, f"{station.name}_out", self._system.mains.get(station.name)
        key, bore_m = (station.name, "out"), main.reaches[-1].bore_mm / 1000
        stage_m = max(main.end_head_m, invert_m + bore_m)
        if (
            not (drawn and drawn.end_node is not None and self._system.sewers)
            or drawn.end_node in self._left_out
        ):
            return self._node("OUTFALLS", key, name, xy, invert_m, "FIXED", stage_m)
        stage_m = max(stage_m, float(self._system.sewers.manholes.invert_m[drawn.end_node]) + bore_m)
        width_m, depth_m = max(1.0, 4 * bore_m), stage_m - invert_m
        cells = invert_m, depth_m + width_m, depth_m, "FUNCTIONAL", 0, 0, width_m**2
        chamber, weir = self._node("STORAGE", key, name, xy + _SKETCH_M, *cells), self._links.of(key, name)
        self.file.add(
            "WEIRS", weir, chamber, self._nodes.of(drawn.end_node), "TRANSVERSE", round(stage_m, 4), WEIR_C
        )
        self.file.add("XSECTIONS", weir, "RECT_OPEN", width_m, width_m, 0, 0)
        return chamber

    def _places(self, station: Station, at_m: Floats, row: int) -> Floats:
        """Return points of a main. One that is not drawn is sketched as a straight line."""
        if station.site.route:
            return place_on_main(station, at_m)
        corner = self._system.sewers.network.nodes.xy.min(axis=0) if self._system.sewers else np.zeros(2)
        return corner + np.column_stack([at_m, np.full(len(at_m), -50.0 * (row + 1))])
