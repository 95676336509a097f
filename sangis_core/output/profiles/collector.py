"""Describe the profile of a path of stretches."""

from collections.abc import Iterator

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.catalogue.sewers import material_label
from sangis_core.gravity import KIND_LABELS, Sewers
from sangis_core.i18n import _
from sangis_core.output.drawing import NAME_MM, figure_text, fitted, pens
from sangis_core.output.profiles.breaches import breach_note, breaches_by_element
from sangis_core.output.profiles.model import Curve, Mark, Note, Profile, Row, cells, estaca_cells
from sangis_core.output.profiles.wording import invert_text, manhole_name, step_text
from sangis_core.system import System

_LEAST_STEP_M = 0.005


class Collectors:
    """The profiles of a system's sewers. Make one and ask it for many."""

    def __init__(self, system: System, sewers: Sewers) -> None:
        self._system, self._network = system, sewers.network
        self._sheet, self._manholes = sewers.stretches, sewers.manholes
        self._breaches = breaches_by_element(sewers.findings, every_error=True)
        self._inlets: dict[int, list[int]] = {}
        for stretch, node in enumerate(sewers.network.down.tolist()):
            self._inlets.setdefault(node, []).append(stretch)

    def profile(self, path: Ints, title: str = "") -> Profile:
        """Describe stretches that each lead into the next."""
        network = self._network
        if not len(path) or (network.down[path[:-1]] != network.up[path[1:]]).any():
            raise ValueError("A profile needs stretches that each lead into the next.")
        nodes = np.append(network.up[path], network.down[path[-1]])
        posts_m = np.append(0, np.cumsum(network.length_m[path]))
        drawn = [
            *self._pipes(path, posts_m),
            self._ground(path, nodes, posts_m),
            *self._shafts(path, nodes, posts_m),
            *self._obstacles(path, posts_m),
            *self._broken(path, posts_m),
        ]
        return Profile(
            title,
            [part for part in drawn if isinstance(part, Curve)],
            [part for part in drawn if isinstance(part, Mark)],
            sorted((part for part in drawn if isinstance(part, Note)), key=lambda note: note.at_m),
            self._rows(path, nodes, posts_m),
            posts_m,
            self._manholes.invert_m[nodes],
        )

    def _ground(self, path: Ints, nodes: Ints, posts_m: Floats) -> Curve:
        inside = [self._network.ground.along(stretch) for stretch in path]
        at_m = np.concatenate([posts_m, *(posts_m[i] + at_m for i, (at_m, _level) in enumerate(inside))])
        level_m = np.concatenate([self._manholes.ground_m[nodes], *(level for _at, level in inside)])
        order = np.argsort(at_m, kind="stable")
        return Curve(pens.GROUND, at_m[order], level_m[order])

    def _pipes(self, path: Ints, posts_m: Floats) -> Iterator[Curve]:
        sheet = self._sheet
        at_m = np.column_stack([posts_m[:-1], posts_m[1:], posts_m[1:]]).ravel()

        def line(up_m: Floats, down_m: Floats) -> Floats:
            return np.column_stack([up_m[path], down_m[path], np.full(len(path), np.nan)]).ravel()

        invert_m = line(sheet.invert_up_m, sheet.invert_down_m)
        crown_m = invert_m + np.repeat(np.nan_to_num(sheet.bore_mm[path]), 3) / 1000
        yield Curve(pens.WATER, at_m, line(sheet.water_up_m, sheet.water_down_m), invert_m)
        worst = [found[0].severity if (found := self._breaches.get(name)) else "" for name in sheet.id[path]]
        existing = sheet.existing[path]
        groups = [(pens.SEWER, ~existing), (pens.EXISTING, existing)]
        for pen, own in groups:
            if own.any():
                yield Curve(pen, at_m, np.where(np.repeat(own, 3), crown_m, np.nan), invert_m)
        for severity, pen in pens.BROKEN.items():
            if severity in worst:
                yield Curve(pen, at_m, np.where(np.repeat(worst, 3) == severity, invert_m, np.nan))

    def _shafts(self, path: Ints, nodes: Ints, posts_m: Floats) -> Iterator[Mark | Note]:
        sheet, manholes, own = self._sheet, self._manholes, set(path.tolist())
        for place, (node, at_m) in enumerate(zip(nodes.tolist(), posts_m.tolist(), strict=True)):
            kind, ground_m, floor_m = manholes.kind[node], manholes.ground_m[node], manholes.invert_m[node]
            yield Mark(pens.MANHOLE, kind, at_m, ground_m, floor_m, _(KIND_LABELS[kind]))
            lines = [manhole_name(kind, manholes.id[node])]
            if place and sheet.drop_m[arriving := path[place - 1]] >= _LEAST_STEP_M:
                lines.append(step_text(sheet, arriving))
                if sheet.drop_pipe[arriving]:
                    yield Mark(pens.DROP_PIPE, "drop_pipe", at_m, sheet.invert_down_m[arriving], floor_m)
            if place == 0 and sheet.dry_head[path[0]]:
                lines.append(_("Dry head"))
            else:
                for inlet in (inlet for inlet in self._inlets.get(node, ()) if inlet not in own):
                    yield Mark(pens.INLET, "inlet", at_m, sheet.invert_down_m[inlet])
                    lines += self._inlet(inlet)
                lines += self._links(node, last=place == len(path))
            yield Note(at_m, ground_m, tuple(lines))

    def _inlet(self, inlet: int) -> list[str]:
        sheet = self._sheet
        lines = [
            _("Takes {name}", name=fitted(sheet.id[inlet], NAME_MM)),
            f"DN {figure_text(sheet.diameter_mm[inlet], 0)}  {invert_text(sheet.invert_down_m[inlet])}",
        ]
        if sheet.drop_pipe[inlet]:
            lines.append(_("by drop pipe, {height:.2f} m", height=sheet.drop_m[inlet]))
        return lines

    def _links(self, node: int, *, last: bool) -> Iterator[str]:
        """Say which force mains end at a manhole and, at the last one, where the flow goes."""
        network, mains = self._network, self._system.mains.values()
        for main in mains:
            if main.end_node == node:
                yield _("Takes {name}", name=fitted(main.station, NAME_MM))
        if last and (leaving := network.leaving[node]) >= 0:
            yield _("Flows to {name}", name=fitted(network.name[leaving], NAME_MM))
        elif last and self._system.sewers and self._system.sewers.manholes.lift_m[node]:
            yield _("In-line lift")
        elif last:
            station = next((main.station for main in mains if main.basin == network.node_basin[node]), None)
            yield _("Flows to {name}", name=fitted(station, NAME_MM)) if station else _("Basin outlet")

    def _obstacles(self, path: Ints, posts_m: Floats) -> Iterator[Mark | Note]:
        starts_m = dict(zip(path.tolist(), posts_m.tolist(), strict=False))
        for obstacle in self._network.obstacles:
            if obstacle.stretch not in starts_m:
                continue
            at_m = starts_m[obstacle.stretch] + obstacle.at_m
            yield Mark(pens.OBSTACLE, "ceiling", at_m, obstacle.crown_max_m)
            kind = _("Crossing") if obstacle.kind == "crossing" else _("Low house")
            lines = [
                kind,
                fitted(obstacle.name, NAME_MM),
                _("crown ≤ {level:.3f}", level=obstacle.crown_max_m),
            ]
            if np.isfinite(obstacle.invert_min_m):
                yield Mark(pens.OBSTACLE, "floor", at_m, obstacle.invert_min_m)
                lines.append(_("or invert ≥ {level:.3f}", level=obstacle.invert_min_m))
            yield Note(at_m, obstacle.crown_max_m, tuple(filter(None, lines)), pens.OBSTACLE)

    def _broken(self, path: Ints, posts_m: Floats) -> Iterator[Note]:
        sheet = self._sheet
        for place, stretch in enumerate(path.tolist()):
            if found := self._breaches.get(sheet.id[stretch]):
                level_m = (sheet.invert_up_m[stretch] + sheet.invert_down_m[stretch]) / 2
                yield breach_note(found, (posts_m[place] + posts_m[place + 1]) / 2, level_m)

    def _rows(self, path: Ints, nodes: Ints, posts_m: Floats) -> list[Row]:
        sheet, manholes = self._sheet, self._manholes

        def between(label: str, texts: list[str], rank: int = 9) -> Row:
            return Row(label, texts, posts_m, rank)

        def both(first: Floats, last: Floats) -> list[str]:
            return [
                f"{a} / {b}" if a or b else ""
                for a, b in zip(cells(first[path]), cells(last[path]), strict=True)
            ]

        return [
            Row(_("Manhole"), [fitted(name, NAME_MM) for name in manholes.id[nodes]], rank=7),
            Row(_("Estaca"), estaca_cells(posts_m), rank=8),
            Row(_("Distance (m)"), cells(posts_m)),
            Row(_("Ground level (m)"), cells(manholes.ground_m[nodes], 3), rank=5),
            Row(_("Invert arriving (m)"), ["", *cells(sheet.invert_down_m[path], 3)], rank=6),
            Row(_("Invert leaving (m)"), [*cells(sheet.invert_up_m[path], 3), ""], rank=6),
            Row(_("Depth arriving (m)"), ["", *cells(sheet.depth_down_m[path], 3)]),
            Row(_("Depth leaving (m)"), [*cells(sheet.depth_up_m[path], 3), ""]),
            Row(_("Manhole depth (m)"), cells(manholes.depth_m[nodes], 3), rank=0),
            between(_("Stretch"), [fitted(name, NAME_MM) for name in sheet.id[path]], 1),
            between(_("Length (m)"), cells(sheet.length_m[path]), 4),
            between(_("Diameter (mm)"), cells(sheet.diameter_mm[path], 0), 3),
            between(
                _("Material"), [fitted(material_label(name), NAME_MM) for name in sheet.material[path]], 8
            ),
            between(_("Slope (m/m)"), cells(sheet.slope[path], 5), 2),
            between(_("Flow, initial / final (L/s)"), both(sheet.flow_initial_ls, sheet.flow_final_ls)),
            between(_("Fill y/D, initial / final"), both(sheet.fill_initial, sheet.fill_final)),
            between(_("Shear stress (Pa)"), cells(sheet.shear_pa[path]), 0),
        ]
