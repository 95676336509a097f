"""A SWMM model as the layers of collectors, manholes and force mains."""

from __future__ import annotations

import math
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.arrays import Floats, offsets_of
from sangis_core.errors import InputError
from sangis_core.findings import Severity
from sangis_core.i18n import _
from sangis_core.project import SWMM_LAYERS, Project, SwmmLink, read_swmm
from sangis_core.survey import compat
from sangis_core.survey.model import Log
from sangis_core.tables import some_of

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_LOCAL_GRID = (
    'PROJCS["Local grid",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],'
    'PARAMETER["latitude_of_origin",0],PARAMETER["central_meridian",0],PARAMETER["scale_factor",1],'
    'PARAMETER["false_easting",{:.0f}],PARAMETER["false_northing",{:.0f}],UNIT["metre",1]]'
)
_TRUE_SCALE = 0.05
_OTHER_LAYERS = "terrain", "crossings", "houses", "buildings", "lots", "zones"
_FLOWS_NOT_READ = "SUBCATCHMENTS", "RDII", "TIMESERIES"
_Columns = dict[str, tuple[str, list[object]]]
"""For each of our fields, the model's name for it and its cells."""


class SwmmLayers:
    """One model's layers. Making it logs what was not taken from the model."""

    def __init__(self, path: Path, source: str, project: Project, log: Log, *, check: bool) -> None:
        self._model, self._source, self._log, self._check = read_swmm(path), source, log, check
        given, self._demand = project.settings.input, project.settings.demand
        self._has_terrain = bool(given.terrain) or "terrain" in project.layers
        self._has_people = self._demand.population_final is not None or bool(given.buildings)
        self._sewers = self._kept_links()
        ends = {node.name: node for link in self._sewers for node in (link.up, link.down)}
        self._manholes = list(ends.values())
        self._mains = [main for main in self._model.mains if main[0].up.name in ends]
        self._require_coordinates()
        self._scale = 1.0
        self._crs: str | None = None
        if not (given.crs or project.layers or any(getattr(given, key) for key in _OTHER_LAYERS)):
            self._use_local_grid()
        self._report()

    def layer(self, key: str) -> GeoDataFrame:
        """Return one of ``SWMM_LAYERS``. Its ``attrs`` say which of its fields is which of ours."""
        if key not in SWMM_LAYERS:
            raise InputError(
                _("{file}: a SWMM model gives only {names}.", file=self._source, names=", ".join(SWMM_LAYERS))
            )
        columns, geometry = {
            "collectors": self._conduits,
            "manholes": self._nodes,
            "force_mains": self._pumps,
        }[key]()
        frame = compat.make_frame(dict(columns.values()), geometry, self._crs)
        frame.attrs["names"] = {ours: header for ours, (header, _cells) in columns.items()}
        return frame

    def _remark(self, code: str, severity: Severity, message: str) -> None:
        self._log.remark(code, severity, self._source, message)

    def _kept_links(self) -> list[SwmmLink]:
        """Leave out overflows: a weir or an orifice beside a pipe, and whatever else leaves a wet well."""
        wells = {main[0].up.name for main in self._model.mains}
        drained = {link.up.name for link in self._model.links if link.kind == "CONDUITS"} | wells
        kept, left = [], []
        for link in sorted(self._model.links, key=lambda link: link.kind == "WEIRS"):
            if link.up.name in (wells if link.kind == "CONDUITS" else drained):
                left.append(link.name)
            else:
                kept.append(link)
                drained.add(link.up.name)
        if left:
            message = _(
                "These links were taken for overflows, and were left out: {names}.", names=some_of(left)
            )
            self._remark("setting_not_used", "warning", message)
        return kept

    def _require_coordinates(self) -> None:
        nodes = [*self._manholes, *(link.down for main in self._mains for link in main)]
        if missing := [node.name for node in nodes if node.xy is None]:
            message = _(
                "{file}: these nodes have no [COORDINATES]: {names}. Place them on SWMM's map.",
                file=self._source,
                names=some_of(missing),
            )
            raise InputError(message)

    def _use_local_grid(self) -> None:
        """A model's map has no system, and is often a sketch in feet or in no unit at all."""
        drawn = np.array([np.hypot(*np.diff(self._line(link), axis=0).T).sum() for link in self._sewers])
        ratios = np.array([link.length_m for link in self._sewers])[drawn > 0] / drawn[drawn > 0]
        if len(ratios := ratios[ratios > 0]) and abs(np.median(ratios) - 1) > _TRUE_SCALE:
            self._scale = float(np.median(ratios))
        self._crs = _LOCAL_GRID.format(*np.median([node.xy for node in self._manholes], axis=0) * self._scale)
        message = _(
            "The model has no coordinate system, so the results are on a local grid, at {scale:.4g} "
            "m for each "
            "unit of its map. To place them on the Earth, give input.crs or --crs.",
            scale=self._scale,
        )
        self._remark("crs_assumed", "warning", message)

    def _report(self) -> None:
        model = self._model
        if unread := [f"[{name}]" for name in _FLOWS_NOT_READ if name in model.sections]:
            message = _("Rain and inflows that vary in time were not read: {names}.", names=", ".join(unread))
            self._remark("setting_not_used", "warning", message)
        if total_ls := sum(node.sewage_ls for node in model.nodes):
            if self._has_people:
                message = _(
                    "Its dry-weather flows, {flow:.2f} L/s at their peak, gave way to the population.",
                    flow=total_ls,
                )
            else:
                message = _(
                    "Its dry-weather flows, {flow:.2f} L/s at their peak, were read as point flows. "
                    "demand.infiltration_ls_km adds to them.",
                    flow=total_ls,
                )
            self._remark("flows_from_model", "warning" if self._has_people else "note", message)
        if self._mains:
            message = _(
                "Pumps and wet wells were sized again, and each main was taken as straight to its "
                "highest level. "
                "To keep them, describe each [[station]]: {names}.",
                names=some_of([main[0].up.name for main in self._mains]),
            )
            self._remark("sized_again", "warning", message)
        fed = {node.name for node in self._manholes}
        if lone := [main[0].name for main in model.mains if main[0].up.name not in fed]:
            message = _(
                "No conduit reaches these pumps, which were left out with their flows: {names}.",
                names=some_of(lone),
            )
            self._remark("setting_not_used", "warning", message)

    def _line(self, link: SwmmLink) -> Floats:
        return np.array([link.up.xy, *link.vertices, link.down.xy]) * self._scale

    def _lines(self, links: list[SwmmLink]) -> compat.Geometries:
        lines = [self._line(link) for link in links]
        return compat.make_lines(
            np.concatenate([np.empty((0, 2)), *lines]), offsets_of(np.array([*map(len, lines)], int))
        )

    def _conduits(self) -> tuple[_Columns, compat.Geometries]:
        links, heads = self._sewers, self._dry_heads()
        columns: _Columns = {
            "id": ("Name", [link.name for link in links]),
            "given_length_m": ("Length", [link.length_m for link in links]),
            "manning_n": ("Roughness", [link.manning_n for link in links]),
            "invert_up_m": ("Elevation + InOffset", [link.invert_up_m for link in links]),
            "invert_down_m": ("Elevation + OutOffset", [link.invert_down_m for link in links]),
            "diameter_mm": ("Geom1", [link.diameter_mm for link in links]),
            "shape": ("Shape", [link.shape if link.kind == "CONDUITS" else "virtual" for link in links]),
        }
        if heads:
            columns["dry_head"] = "dry_head", [link.name in heads for link in links]
        return columns, self._lines(links)

    def _dry_heads(self) -> set[str]:
        """A design needs one way out of each manhole: the lowest, or of two as low the widest."""
        leaving = defaultdict(list)
        for link in () if self._check else self._sewers:
            leaving[link.up.name].append(link)
        ranked = (
            sorted(out, key=lambda link: (link.invert_up_m, -link.diameter_mm)) for out in leaving.values()
        )
        if heads := [link.name for out in ranked for link in out[1:]]:
            message = _(
                "These conduits leave a node beside a lower one, and were taken as dry heads: {names}.",
                names=some_of(heads),
            )
            self._remark("shared_head", "warning", message)
        return set(heads)

    def _nodes(self) -> tuple[_Columns, compat.Geometries]:
        nodes, depths_m = self._manholes, self._depths_m()
        flows_ls: list[object] = [
            node.inflow_ls + (0 if self._has_people else node.sewage_ls) or math.nan for node in nodes
        ]
        columns: _Columns = {
            "id": ("Name", [node.name for node in nodes]),
            "ground_m": ("Elevation + MaxDepth", [node.invert_m + depths_m[node.name] for node in nodes]),
            "outlet": ("[OUTFALLS]", [node.is_outfall for node in nodes]),
        }
        if not np.isnan(np.array(flows_ls, float)).all():
            columns |= dict.fromkeys(("point_initial_ls", "point_final_ls"), ("[DWF] + [INFLOWS]", flows_ls))
        return columns, compat.make_points(np.array([node.xy for node in nodes]) * self._scale)

    def _depths_m(self) -> dict[str, float]:
        """An outfall has no rim, and a junction may have none. With no terrain they take a neighbour's depth.

        A check needs no ground, so it leaves the junctions without.
        """
        depths_m, assumed = {node.name: node.depth_m for node in self._manholes}, list[str]()
        pairs = [(link.down, link.up) for link in self._sewers] + [
            (link.up, link.down) for link in self._sewers
        ]
        while not self._has_terrain and (
            found := {
                node.name: depths_m[other.name]
                for node, other in reversed(pairs)
                if math.isnan(depths_m[node.name])
                and depths_m[other.name] > 0
                and (node.is_outfall or not self._check)
            }
        ):
            depths_m |= found
            assumed += found
        if assumed:
            message = _(
                "These nodes have no ground level, and were taken to be as deep as a neighbour: {names}.",
                names=some_of(assumed),
            )
            self._remark("ground_interpolated", "warning", message)
        return depths_m

    def _pumps(self) -> tuple[_Columns, compat.Geometries]:
        links, stations, sizes_mm = [], list[object](), list[object]()
        for main in self._mains:
            known_mm = [link.diameter_mm for link in main if link.diameter_mm > 0] or [math.nan]
            size_mm = known_mm[0]
            for link in main:
                size_mm = link.diameter_mm if link.diameter_mm > 0 else size_mm
                if np.ptp(self._line(link), axis=0).any():
                    links.append(link)
                    stations.append(main[0].up.name)
                    sizes_mm.append(size_mm)
        return {"station": ("[PUMPS] From Node", stations), "diameter_mm": ("Geom1", sizes_mm)}, self._lines(
            links
        )
