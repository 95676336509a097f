"""The network in plan, at any scale: what the memo's map, the sheets and the DXF have in common."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.gravity import KIND_LABELS, Sewers
from sangis_core.i18n import N_, _, number
from sangis_core.network import Main, Network
from sangis_core.output.drawing import pens
from sangis_core.output.drawing.glyphs import width_mm
from sangis_core.output.drawing.items import Box, Item, Pen, Stroke, Text, box, strokes
from sangis_core.output.drawing.labels import Labels
from sangis_core.output.drawing.legend import Key
from sangis_core.output.drawing.lettering import round_step
from sangis_core.output.drawing.lines import Lines
from sangis_core.system import System

_ARROW_ROOM_MM = 5.0
_DRY_GAP_MM = 2.2


def mapped_points(system: System) -> Floats:
    """Return the coordinates of every manhole and of every vertex of a main. There may be none."""
    nodes = [system.sewers.network.nodes.xy] if system.sewers else []
    return np.concatenate([np.empty((0, 2)), *nodes, *(main.xy for main in system.mains.values())])


def courses(network: Network) -> Lines:
    """Return every stretch on the map, with its bends."""
    return Lines(*network.paths())


def outfalls(system: System) -> Floats:
    """Return where sewage leaves the system: outlets with no station, and mains that end at no manhole."""
    mains = system.mains.values()
    places = [main.xy[-1] for main in mains if main.end_node is None and not system.supply]
    if system.sewers:
        network, pumped = system.sewers.network, {main.basin for main in mains}
        places += [
            network.nodes.xy[node] for basin, node in enumerate(network.outlets) if basin not in pumped
        ]
    return np.reshape(places, (-1, 2))


@dataclass(frozen=True)
class Plan:
    system: System
    origin: Floats
    """The map coordinates of the paper's corner."""
    mm_per_m: float
    symbol_scale: float = 1.0
    """0 leaves out the manholes and the arrows."""
    angle_deg: float = 0.0
    """The direction on the map, anticlockwise from east, that runs to the right on paper."""
    only_stretches: Ints | None = None
    only_mains: tuple[str, ...] | None = None
    paths: Lines | None = None
    """``courses`` of the network, where many plans share them."""

    @property
    def crs_name(self) -> str:
        """The name that opens the coordinate system's WKT, or nothing."""
        found = re.search(r'"([^"]*)"', self.system.survey.crs_wkt or "")
        return found[1].replace("_", " ") if found else ""

    @cached_property
    def rows(self) -> Ints:
        """The stretches that are drawn."""
        count = len(self.system.sewers.network) if self.system.sewers else 0
        return np.arange(count) if self.only_stretches is None else self.only_stretches

    @cached_property
    def nodes(self) -> Ints:
        """Their manholes."""
        if not (sewers := self.system.sewers):
            return np.empty(0, int)
        return np.union1d(sewers.network.up[self.rows], sewers.network.down[self.rows])

    @cached_property
    def mains(self) -> dict[str, Main]:
        names = self.system.mains if self.only_mains is None else self.only_mains
        return {name: self.system.mains[name] for name in names}

    @cached_property
    def stations(self) -> dict[str, Floats]:
        """The place of each main's station and, on a whole plan, of each in-line lift."""
        places = {name: main.xy[0] for name, main in self.mains.items()}
        for name, station in self.system.stations.items() if self.only_stretches is None else ():
            if station.x is not None:
                places.setdefault(name, np.array([station.x, station.y], float))
        return places

    @cached_property
    def pipes(self) -> Lines:
        """The stretches of ``rows``, on paper."""
        if not (sewers := self.system.sewers):
            return Lines.of([])
        lines = (self.paths or courses(sewers.network)).take(self.rows)
        return Lines(self.paper(lines.xy), lines.offsets)

    @cached_property
    def _turn(self) -> Floats:
        cos, sin = math.cos(math.radians(self.angle_deg)), math.sin(math.radians(self.angle_deg))
        return np.array([(cos, -sin), (sin, cos)])

    def paper(self, xy: Floats) -> Floats:
        flat = (xy - self.origin) * self.mm_per_m
        return flat @ self._turn if self.angle_deg else flat

    def from_paper(self, xy: Floats) -> Floats:
        return self.origin + xy @ self._turn.T / self.mm_per_m

    def on_map(self, window: Box) -> Box:
        """Return the extent on the map of a part of the paper."""
        return Box.around(self.from_paper(box(pens.FRAME, *window).xy))

    def symbols(self, pen: Pen, symbol: str, xy: Floats, scale: float = 1.0) -> Stroke:
        return strokes(pen, self.paper(xy)[:, None] + scale * pens.SYMBOLS[symbol][:, :2])

    def drawn(self) -> tuple[list[Item], list[Key]]:
        """Return the pipes and the symbols, and their legend."""
        sewers, mains = self.system.sewers if len(self.rows) else None, self.mains.values()
        parts = list(self._pipes(sewers)) if sewers else []
        for main in mains:
            parts.append((Stroke(pens.PLAN_MAIN, self.paper(main.xy)), Key(_("Force main"), pens.PLAN_MAIN)))
        if self.stations:
            starts = np.array(list(self.stations.values()))
            key = Key(_("Station"), pens.PLAN_STATION, "station")
            parts.append(
                (self.symbols(pens.PLAN_STATION, "station", starts, max(1.3 * self.symbol_scale, 1)), key)
            )
        if sewers and self.symbol_scale:
            parts += self._sewer_symbols(sewers)
        if self.only_stretches is None and len(ends := outfalls(self.system)):
            key = Key(_("Outfall"), pens.PLAN_OUTFALL, "outfall")
            parts.append((self.symbols(pens.PLAN_OUTFALL, "outfall", ends), key))
        return [item for item, _key in parts], list(dict.fromkeys(key for _item, key in parts))

    def connections(self) -> tuple[list[Item], list[Key]]:
        """Return the house connections of the stretches that are drawn, and their legend."""
        if not ((found := self.system.connections) and self.symbol_scale):
            return [], []
        lines, own = Lines(found.xy, found.offsets), np.isin(found.table.row, self.rows)
        groups = (pens.CONNECTION, own & found.table.served), (pens.LOW_CONNECTION, own & ~found.table.served)
        drawn = [
            Stroke(pen, self.paper(lines.take(np.flatnonzero(rows)).joined()))
            for pen, rows in groups
            if rows.any()
        ]
        return [*drawn], [Key(_(line.pen.label), line.pen) for line in drawn]

    def grid(self, bounds: tuple[float, float, float, float], least_mm: float) -> Iterator[Item]:
        """Yield the map's outline, and coordinate crosses at least so far apart, named outside it."""
        left, bottom, right, top = bounds
        step_m = round_step(least_mm / self.mm_per_m)
        first = np.ceil((self.origin + np.array([left, bottom]) / self.mm_per_m) / step_m)
        crossings = step_m * (first + np.arange(max(right - left, top - bottom) / least_mm)[:, None])
        for (east, north), (x, y) in zip(crossings.tolist(), self.paper(crossings).tolist(), strict=True):
            eastings, northings = f"E {number(east, 0, grouped=True)}", f"N {number(north, 0, grouped=True)}"
            if min(x - left + 3, right - x) > width_mm(eastings) / 2:
                yield Text(pens.TITLE, x, bottom - 2.2, eastings)
            if min(y - bottom, top - y) > width_mm(northings) / 2:
                yield Text(pens.TITLE, left - 2.2, y, northings, angle_deg=90)
        xs, ys = (
            along[along < most] for along, most in zip(self.paper(crossings).T, (right, top), strict=True)
        )
        arms = [[(x - 1.5, y), (x + 1.5, y)] for x in (left, *xs, right) for y in ys]
        arms += [[(x, y - 1.5), (x, y + 1.5)] for x in xs for y in (bottom, *ys, top)]
        yield strokes(pens.PLAN_GRID, np.clip(np.reshape(arms, (-1, 2, 2)), bounds[:2], bounds[2:]))
        yield box(pens.FRAME, *bounds)

    def reserve(self, labels: Labels, *, sewers_too: bool = True) -> None:
        """Keep labels off the pipes and the symbols."""
        for main in self.mains.values():
            xy = self.paper(main.xy)
            labels.avoid_lines(xy[:-1], xy[1:], 0.4)
        labels.avoid_points(self.paper(np.reshape(list(self.stations.values()), (-1, 2))), 1.8)
        if self.only_stretches is None:
            labels.avoid_points(self.paper(outfalls(self.system)), 2.0)
        if (sewers := self.system.sewers) and sewers_too:
            labels.avoid_lines(*self.pipes.segments()[:2], 0.55)
            labels.avoid_points(self.paper(sewers.network.nodes.xy[self.nodes]), self.symbol_scale)

    def _pipes(self, sewers: Sewers) -> Iterator[tuple[Stroke, Key]]:
        sheet, lines = sewers.stretches, Lines(self.pipes.xy.copy(), self.pipes.offsets)
        if self.symbol_scale:
            lines.xy[lines.offsets[:-1][sheet.dry_head[self.rows]]] = self._dry_starts(sewers)[0]
        sizes_mm, existing = np.nan_to_num(sheet.diameter_mm), sheet.existing[self.rows]
        for place, diameter_mm in enumerate(np.unique(sizes_mm[~sheet.existing]).tolist()):
            colour = pens.DIAMETER_COLOURS[place % len(pens.DIAMETER_COLOURS)]
            width_mm = min(0.35 + 0.1 * place, 0.8) * (1 if self.symbol_scale else 0.5)
            pen = Pen(
                N_("PLAN-SEWER"), colour, width_mm, suffix=f"-DN{diameter_mm:.0f}" if diameter_mm else ""
            )
            if len(own := lines.take(np.flatnonzero((sizes_mm[self.rows] == diameter_mm) & ~existing))):
                label = (
                    _("Sewer DN {size:.0f}", size=diameter_mm) if diameter_mm else _("Sewer of unknown size")
                )
                yield Stroke(pen, own.joined() if self.symbol_scale else own.chained()), Key(label, pen)
        if existing.any():
            pen = pens.PLAN_EXISTING
            yield Stroke(pen, lines.take(np.flatnonzero(existing)).joined()), Key(_(pen.label), pen)

    def _dry_starts(self, sewers: Sewers) -> tuple[Floats, Floats]:
        """Return where dry heads are drawn from, a little away from their manholes, and their directions."""
        first = self.pipes.offsets[:-1][sewers.stretches.dry_head[self.rows]]
        start, end = self.pipes.xy[first], self.pipes.xy[first + 1]
        length = np.maximum(np.hypot(*(end - start).T), 1e-9)[:, None]
        along = (end - start) / length
        return start + along * np.minimum(_DRY_GAP_MM * self.symbol_scale, length / 3), along

    def _sewer_symbols(self, sewers: Sewers) -> Iterator[tuple[Stroke, Key]]:
        scale, (start, end) = self.symbol_scale, self.pipes.longest()
        length = np.hypot(*(end - start).T)[:, None]
        roomy = length[:, 0] >= _ARROW_ROOM_MM * scale
        along, middle = (end - start)[roomy] / length[roomy] * scale, ((start + end) / 2)[roomy]
        across = 0.55 * along[:, ::-1] * [-1, 1]
        corners = [middle + along, middle - along + across, middle - along - across, middle + along]
        yield (
            strokes(pens.PLAN_ARROW, np.stack(corners, axis=1)),
            Key(_("Direction of flow"), pens.PLAN_ARROW, "arrow"),
        )
        head, along = self._dry_starts(sewers)
        if len(head):
            across = 0.8 * scale * along[:, ::-1] * [-1, 1]
            ticks = strokes(pens.PLAN_DRY_HEAD, np.stack([head - across, head + across], axis=1))
            yield ticks, Key(_("Dry head"), pens.PLAN_DRY_HEAD, "dry_head")
        for kind, label in KIND_LABELS.items():
            if len(xy := sewers.network.nodes.xy[self.nodes[sewers.manholes.kind[self.nodes] == kind]]):
                key = Key(_(label), pens.PLAN_MANHOLE, f"plan_{kind}")
                yield self.symbols(pens.PLAN_MANHOLE, f"plan_{kind}", xy, scale), key


def north_arrow(x: float, y: float, angle_deg: float = 0.0) -> list[Item]:
    """Return an arrow to grid north, 10 mm tall from ``y`` up, for a plan with this ``Plan.angle_deg``."""
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    upright = np.array([(0, 9), (0, 7), (1.6, 0), (0, 1.6), (-1.6, 0), (0, 7)]) - np.array([0, 5])
    letter, *outline = upright @ np.array([(cos, -sin), (sin, cos)]) + np.array([x, y + 5])
    return [Stroke(pens.SOLID, np.array(outline)), Text(pens.TITLE, letter[0], letter[1], "N", size_mm=3)]


def scale_bar(x: float, y: float, length_m: float, mm_per_m: float) -> list[Item]:
    """Return a bar that starts at ``x``, with its figures above it."""
    edges = x + length_m * mm_per_m * np.linspace(0, 1, 5)
    blocks = [[(a, y), (b, y), (b, y + 1), (a, y + 1), (a, y)] for a, b in itertools.pairwise(edges)]
    return [
        strokes(pens.SOLID, blocks[::2]),
        strokes(pens.TITLE, blocks[1::2]),
        Text(pens.TITLE, edges[0], y + 2.8, "0"),
        Text(pens.TITLE, edges[-1], y + 2.8, f"{number(length_m, 0, grouped=True)} m"),
    ]
