"""The network in plan, at any scale: what the memo's map and the DXF have in common."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.gravity import KIND_LABELS, Sewers
from sangis_core.i18n import N_, _, number
from sangis_core.output.drawing import pens
from sangis_core.output.drawing.glyphs import width_mm
from sangis_core.output.drawing.items import Item, Pen, Stroke, Text, box, strokes
from sangis_core.output.drawing.labels import Labels
from sangis_core.output.drawing.legend import Key
from sangis_core.output.drawing.lettering import round_step
from sangis_core.system import System

_ARROW_ROOM_MM = 5.0
_DRY_GAP_MM = 2.2


def mapped_points(system: System) -> Floats:
    """Return the coordinates of every manhole and of every vertex of a main. There may be none."""
    nodes = [system.sewers.network.nodes.xy] if system.sewers else []
    return np.concatenate([np.empty((0, 2)), *nodes, *(main.xy for main in system.mains.values())])


@dataclass(frozen=True)
class Plan:
    system: System
    origin: Floats
    """The map coordinates of the paper's corner."""
    mm_per_m: float
    symbol_scale: float = 1.0
    """0 leaves out the manholes and the arrows."""

    @property
    def crs_name(self) -> str:
        """The name that opens the coordinate system's WKT, or nothing."""
        found = re.search(r'"([^"]*)"', self.system.survey.crs_wkt or "")
        return found[1].replace("_", " ") if found else ""

    def paper(self, xy: Floats) -> Floats:
        return (xy - self.origin) * self.mm_per_m

    def ends(self, sewers: Sewers) -> tuple[Floats, Floats]:
        """Return both ends of every stretch, on paper."""
        xy = self.paper(sewers.network.nodes.xy)
        return xy[sewers.network.up], xy[sewers.network.down]

    def symbols(self, pen: Pen, symbol: str, xy: Floats, scale: float = 1.0) -> Stroke:
        return strokes(pen, self.paper(xy)[:, None] + scale * pens.SYMBOLS[symbol][:, :2])

    def drawn(self) -> tuple[list[Item], list[Key]]:
        """Return the pipes and the symbols, and their legend."""
        sewers, mains = self.system.sewers, self.system.mains.values()
        parts = list(self._pipes(sewers)) if sewers else []
        for main in mains:
            parts.append((Stroke(pens.PLAN_MAIN, self.paper(main.xy)), Key(_("Force main"), pens.PLAN_MAIN)))
        if sewers and self.symbol_scale:
            parts += self._sewer_symbols(sewers)
        if mains:
            stations = self.symbols(pens.PLAN_STATION, "station", np.array([main.xy[0] for main in mains]))
            parts.append((stations, Key(_("Station"), pens.PLAN_STATION, "station")))
        return [item for item, _key in parts], list(dict.fromkeys(key for _item, key in parts if key))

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
        for main in self.system.mains.values():
            xy = self.paper(main.xy)
            labels.avoid_lines(xy[:-1], xy[1:], 0.4)
            labels.avoid_points(xy[:1], 1.4)
        if (sewers := self.system.sewers) and sewers_too:
            labels.avoid_lines(*self.ends(sewers), 0.55)
            labels.avoid_points(self.paper(sewers.network.nodes.xy), self.symbol_scale)

    def _pipes(self, sewers: Sewers) -> Iterator[tuple[Stroke, Key | None]]:
        sheet, lines = sewers.stretches, np.stack(self.ends(sewers), axis=1)
        if self.symbol_scale:
            lines[sheet.dry_head, 0] = self._dry_starts(sewers)[0]
        for place, diameter_mm in enumerate(np.unique(sheet.diameter_mm[~sheet.existing]).tolist()):
            colour = pens.DIAMETER_COLOURS[place % len(pens.DIAMETER_COLOURS)]
            width_mm = min(0.35 + 0.1 * place, 0.8) * (1 if self.symbol_scale else 0.5)
            pen = Pen(N_("PLAN-SEWER"), colour, width_mm, suffix=f"-DN{diameter_mm:.0f}")
            own = (sheet.diameter_mm == diameter_mm) & ~sheet.existing
            yield (
                (strokes if self.symbol_scale else _chained)(pen, lines[own]),
                Key(f"DN {number(diameter_mm, 0)}", pen),
            )
        if sheet.existing.any():
            pen = pens.PLAN_EXISTING
            yield strokes(pen, lines[sheet.existing]), Key(_(pen.label), pen)

    def _dry_starts(self, sewers: Sewers) -> tuple[Floats, Floats]:
        """Return where dry heads are drawn from, a little away from their manholes, and their directions."""
        start, end = (xy[sewers.stretches.dry_head] for xy in self.ends(sewers))
        length = np.hypot(*(end - start).T)[:, None]
        along = (end - start) / length
        return start + along * np.minimum(_DRY_GAP_MM * self.symbol_scale, length / 3), along

    def _sewer_symbols(self, sewers: Sewers) -> Iterator[tuple[Stroke, Key | None]]:
        scale, (start, end) = self.symbol_scale, self.ends(sewers)
        length = np.hypot(*(end - start).T)[:, None]
        roomy = length[:, 0] >= _ARROW_ROOM_MM * scale
        along, middle = ((end - start) / length)[roomy] * scale, ((start + end) / 2)[roomy]
        across = 0.55 * along[:, ::-1] * [-1, 1]
        corners = [middle + along, middle - along + across, middle - along - across, middle + along]
        yield strokes(pens.PLAN_ARROW, np.stack(corners, axis=1)), None
        head, along = self._dry_starts(sewers)
        if len(head):
            across = 0.8 * scale * along[:, ::-1] * [-1, 1]
            ticks = strokes(pens.PLAN_DRY_HEAD, np.stack([head - across, head + across], axis=1))
            yield ticks, Key(_("Dry head"), pens.PLAN_DRY_HEAD, "dry_head")
        for kind, label in KIND_LABELS.items():
            if len(xy := sewers.network.nodes.xy[sewers.manholes.kind == kind]):
                key = Key(_(label), pens.PLAN_MANHOLE, f"plan_{kind}")
                yield self.symbols(pens.PLAN_MANHOLE, f"plan_{kind}", xy, scale), key


def _chained(pen: Pen, lines: Floats) -> Stroke:
    """Join each line to the next where that starts at its end. A city then takes far fewer entities."""
    kept = np.ones((len(lines), 3), bool)
    kept[:-1, 1:] = (lines[:-1, 1] != lines[1:, 0]).any(axis=1)[:, None]
    return Stroke(pen, strokes(pen, lines).xy[kept.ravel()])


def north_arrow(x: float, y: float) -> list[Item]:
    """Return an arrow to grid north, 10 mm tall from ``y`` up."""
    outline = np.array([(0, 7), (1.6, 0), (0, 1.6), (-1.6, 0), (0, 7)]) + np.array([x, y])
    return [Stroke(pens.SOLID, outline), Text(pens.TITLE, x, y + 9, "N", size_mm=3)]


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
