"""The figures of a plan: what each stretch, manhole and main says, and the order in which they seek room."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.gravity import Sewers
from sangis_core.hydraulics.constants import ESTACA_M
from sangis_core.i18n import _, number
from sangis_core.output.drawing import (
    NAME_MM,
    Box,
    Item,
    Key,
    Labels,
    Pen,
    Plan,
    Text,
    figure_text,
    fitted,
    outfalls,
    pens,
    strokes,
)
from sangis_core.output.layer_rows import POINT_LABELS, fixtures, place_on_main
from sangis_core.output.profiles import (
    device_text,
    estaca_text,
    ground_text,
    invert_text,
    manhole_name,
    pipe_text,
)
from sangis_core.station import Station

_NEAR_MM = 3.5, 7, 11, 16, 22
_FAR_MM = (*_NEAR_MM, 29, 37)
"""A longer leader is hard to follow, and a table reads better."""


class Flag(NamedTuple):
    """A label that needs a leader to the point that it names."""

    pen: Pen
    point: list[float]
    lines: list[str]


class Lettering:
    """Call ``start``, letter the streets, and call ``finish``.

    ``bounds_at`` gives, for points on paper, the box that the label of each must stay in.
    """

    def __init__(
        self, plan: Plan, labels: Labels, bounds_at: Callable[[Floats], list[Box]] | None = None
    ) -> None:
        self._plan, self._labels, self._whole = plan, labels, labels.bounds
        self._bounds_at = bounds_at or (lambda xy: [self._whole] * len(xy))
        self._crowded: list[tuple[int, Flag]] = []
        self._main_flags: list[Flag] = []
        self.symbols: list[Item] = []
        """The mains' devices and estacas."""
        self.keys: list[Key] = []
        self.manhole_texts: dict[int, list[Text]] = {}
        self.tabled_stretches: list[int] = []
        self.tabled_manholes: list[int] = []
        """The rows whose figures found no room. They have their names where those fit."""

    def start(self) -> None:
        """Place the labels that have the least choice: the stations', and those along the pipes."""
        plan, system = self._plan, self._plan.system
        for name in plan.mains:
            self._main_flags += self._main(system.stations[name]) + self._estacas(system.stations[name])
        self._place([self._station(system.stations[name], xy) for name, xy in plan.stations.items()], _FAR_MM)
        if system.sewers and len(plan.rows) and plan.symbol_scale:
            self._along(system.sewers)
        self._labels.bounds = self._whole

    def finish(self) -> None:
        plan = self._plan
        if (sewers := plan.system.sewers) and len(plan.rows) and plan.symbol_scale:
            manholes = list(zip(plan.nodes.tolist(), self._manholes(sewers), strict=True))
            manholes = self._unplaced(manholes, _NEAR_MM, self.manhole_texts)
            stretches = self._unplaced(self._crowded, _NEAR_MM, {})
            self.tabled_manholes = self._in_brief(manholes, self.manhole_texts, lambda flag: flag.lines[0])
            self.tabled_stretches = self._in_brief(
                stretches, {}, lambda flag: flag.lines[0].rpartition("  ")[0]
            )
        if plan.only_stretches is None:
            self._main_flags += [
                Flag(pens.PLAN_OUTFALL, xy, [_("Outfall")])
                for xy in plan.paper(outfalls(plan.system)).tolist()
            ]
        self._place(self._main_flags, _FAR_MM)
        self._labels.bounds = self._whole

    def _place(self, flags: list[Flag], reaches_mm: tuple[float, ...]) -> list[list[Text]]:
        """Return the texts of each flag; none for one that found no room."""
        placed, labels = [], self._labels
        for flag, labels.bounds in zip(
            flags, self._bounds_at(np.reshape([f.point for f in flags], (-1, 2))), strict=True
        ):
            is_shown = labels.bounds.holds(np.array(flag.point))
            found = labels.groups[-1] if is_shown and labels.flag(*flag, reaches_mm) else []
            placed.append([item for item in found if isinstance(item, Text)])
        return placed

    def _unplaced(
        self, flags: list[tuple[int, Flag]], reaches_mm: tuple[float, ...], texts: dict[int, list[Text]]
    ) -> list[tuple[int, Flag]]:
        placed = self._place([flag for _row, flag in flags], reaches_mm)
        texts |= {row: found for (row, _flag), found in zip(flags, placed, strict=True) if found}
        return [pair for pair, found in zip(flags, placed, strict=True) if not found]

    def _in_brief(
        self, flags: list[tuple[int, Flag]], texts: dict[int, list[Text]], name: Callable[[Flag], str]
    ) -> list[int]:
        self._unplaced([(row, flag._replace(lines=[name(flag)])) for row, flag in flags], _FAR_MM, texts)
        return [row for row, _flag in flags]

    def _along(self, sewers: Sewers) -> None:
        sheet, labels, (starts, ends) = sewers.stretches, self._labels, self._plan.pipes.longest()
        middles = (starts + ends) / 2
        for i, start, end, middle, labels.bounds in zip(
            self._plan.rows.tolist(),
            starts.tolist(),
            ends.tolist(),
            middles.tolist(),
            self._bounds_at(middles),
            strict=True,
        ):
            name, length = fitted(sheet.id[i], NAME_MM), f"L={number(sheet.length_m[i])} m"
            pipe, slope = (
                pipe_text(sheet.material[i], sheet.diameter_mm[i]),
                f"i={figure_text(sheet.slope[i], 5)}",
            )
            wide, narrow = [f"{name}  {length}", f"{pipe}  {slope}"], [name, length, pipe, slope]
            if not any(labels.along(pens.STRETCH_LABEL, start, end, lines) for lines in (wide, narrow)):
                self._crowded.append((i, Flag(pens.STRETCH_LABEL, middle, wide)))

    def _manholes(self, sewers: Sewers) -> list[Flag]:
        manholes, sheet, network, plan = sewers.manholes, sewers.stretches, sewers.network, self._plan
        flags = {}
        for i, point in zip(
            plan.nodes.tolist(), plan.paper(network.nodes.xy[plan.nodes]).tolist(), strict=True
        ):
            lines = [
                manhole_name(manholes.kind[i], manholes.id[i]),
                ground_text(manholes.ground_m[i]),
                invert_text(manholes.invert_m[i]),
                f"h {figure_text(manholes.depth_m[i], 3)}",
                *([_("In-line lift")] if manholes.lift_m[i] > 0 else []),
            ]
            flags[i] = Flag(pens.MANHOLE_LABEL, point, lines)
        for i in plan.rows[sheet.drop_pipe[plan.rows]].tolist():
            flags[network.down[i]].lines.append(drop_text(sheet.drop_m[i], sheet.id[i]))
        return list(flags.values())

    def _station(self, station: Station, xy: Floats) -> Flag:
        pumps = station.pumps
        duty = (
            _("Q = {flow:.2f} L/s", flow=pumps.flow_ls),
            _("Total head {head:.2f} m", head=pumps.total_head_m),
        )
        return Flag(pens.MAIN_LABEL, self._plan.paper(xy).tolist(), [fitted(station.name, NAME_MM), *duty])

    def _on_main(self, station: Station, pen: Pen, at_m: float, *lines: str) -> Flag:
        return Flag(pen, self._plan.paper(place_on_main(station, np.array([at_m])))[0].tolist(), list(lines))

    def _main(self, station: Station) -> list[Flag]:
        """Draw a main's devices, and return the flags of its pipes and of those."""
        plan, main, flags = self._plan, station.force_main, []
        for reach in main.reaches:
            title = _("{name}: force main", name=fitted(station.name, NAME_MM))
            pipe = f"{pipe_text(reach.material, reach.diameter_mm)}  L={number(reach.length_m)} m"
            flags.append(
                self._on_main(station, pens.MAIN_LABEL, (reach.start_m + reach.end_m) / 2, title, pipe)
            )
        bends = {
            block.chainage_m: _("Vertical bend {angle:.1f}°", angle=block.angle_deg)
            for block in main.vertical_blocks
        }
        bends |= {
            block.chainage_m: _("Bend {angle:.1f}°", angle=block.angle_deg) for block in main.thrust_blocks
        }
        for kind, at_m in fixtures(station, plan.system.transients.get(station.name)):
            place, label = place_on_main(station, np.array([at_m])), _(POINT_LABELS[kind])
            self.symbols.append(plan.symbols(pens.PLAN_DEVICE, kind, place))
            self.keys.append(Key(label, pens.PLAN_DEVICE, kind))
            self._labels.avoid_points(plan.paper(place) + np.array([0, pens.SYMBOLS[kind][:, 1].mean()]), 2.0)
            label = bends[at_m] if kind == "thrust_block" else device_text(station, None, kind, at_m)
            flags.append(self._on_main(station, pens.PLAN_DEVICE, at_m, label, estaca_text(at_m)))
        return flags

    def _estacas(self, station: Station) -> list[Flag]:
        """Tick every estaca of a main, and return a flag for every fifth."""
        at_m = np.arange(ESTACA_M, station.force_main.length_m, ESTACA_M)
        before, places, after = (
            self._plan.paper(place_on_main(station, at_m + off_m)) for off_m in (-0.01, 0, 0.01)
        )
        along = after - before
        across = 0.8 * along[:, ::-1] * [-1, 1] / np.maximum(np.hypot(*along.T), 1e-12)[:, None]
        self.symbols.append(strokes(pens.MAIN_LABEL, np.stack([places - across, places + across], axis=1)))
        fifths = zip(at_m[4::5].tolist(), places[4::5].tolist(), strict=True)
        return [Flag(pens.MAIN_LABEL, place, [estaca_text(distance_m)]) for distance_m, place in fifths]


def drop_text(height_m: float, stretch: str) -> str:
    return _("DP {height:.2f} ({stretch})", height=height_m, stretch=fitted(stretch, NAME_MM))
