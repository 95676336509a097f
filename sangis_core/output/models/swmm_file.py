"""What every SWMM model here shares: its options, its nodes, and a force main."""

import math
from collections.abc import Callable, Hashable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.output.models.epanet import vented_rows
from sangis_core.output.models.inp import Ids, Sections, ascii_text
from sangis_core.station import Reach, Station

_HEADERS = {
    "TITLE": "",
    "OPTIONS": "",
    "JUNCTIONS": ";Name Invert MaxDepth InitDepth SurDepth",
    "OUTFALLS": ";Name Invert Type",
    "STORAGE": ";Name Invert MaxDepth InitDepth Shape A1 A2 Area",
    "CONDUITS": ";Name From To Length Roughness InOffset OutOffset InitFlow",
    "PUMPS": ";Name From To Curve Status Startup Shutoff",
    "WEIRS": ";Name From To Type Crest Coefficient",
    "XSECTIONS": ";Link Shape Geom1 Geom2 Geom3 Geom4",
    "LOSSES": ";Link Entry Exit Average",
    "CONTROLS": "",
    "DWF": ";Node Constituent Baseline",
    "CURVES": ";Name Type Depth Flow",
    "PATTERNS": ";Name Type Factors",
    "REPORT": "",
    "COORDINATES": ";Node X Y",
    "VERTICES": ";Link X Y",
}
_OPTIONS = {
    "FLOW_UNITS": "LPS",
    "FLOW_ROUTING": "DYNWAVE",
    "LINK_OFFSETS": "ELEVATION",
    "FORCE_MAIN_EQUATION": "H-W",
    "REPORT_STEP": "00:01:00",
    "ROUTING_STEP": 2,
    "VARIABLE_STEP": 0.75,
    "LENGTHENING_STEP": 2,
    "MIN_SURFAREA": 0.1,  # SWMM leaves this storage out of its balance
    "MAX_TRIALS": 20,
    "HEAD_TOLERANCE": 0.0001,
    "INERTIAL_DAMPING": "PARTIAL",
    "NORMAL_FLOW_LIMITED": "BOTH",
}
_START = datetime(2000, 1, 1)
_SEALED_M = 2000.0
_MAIN_MANNING_N = 0.011  # counts only while a main is part full
_SHORTEST_M = 1.0
_RUN_OVER_RISE = 3
_FLOW_EXPONENT = 1.852


class SwmmFile(Sections):
    def __init__(self, title: str, about: str, hours: int, **options: object) -> None:
        super().__init__(_HEADERS)
        self.nodes, self.links = Ids(), Ids()
        self.add("TITLE", f"SanGIS: {ascii_text(title)}")
        self.add("TITLE", ascii_text(about))
        for key, value in (_OPTIONS | options).items():
            self.add("OPTIONS", key, value)
        for key, time in (("START", _START), ("END", _START + timedelta(hours=hours))):
            self.add("OPTIONS", f"{key}_DATE", f"{time:%m/%d/%Y}")
            self.add("OPTIONS", f"{key}_TIME", f"{time:%H:%M:%S}")
        for kind in ("NODES", "LINKS"):
            self.add("REPORT", kind, "ALL")

    def node(self, section: str, key: Hashable, name: str, xy: Floats, *cells: object) -> str:
        node = self.nodes.of(key, name)
        self.add(section, node, *(round(cell, 4) if isinstance(cell, float) else cell for cell in cells))
        self.add("COORDINATES", node, *xy.round(2).tolist())
        return node

    def force_main(
        self,
        station: Station,
        reaches: Sequence[Reach],
        places: Callable[[Floats], Floats],
        discharge: Callable[[Floats, float], str],
        *,
        entry_k: float = 0.0,
        longest_m: float = math.inf,
    ) -> str:
        """Add a full main, with a node at each high point that may set its head. Return its first node.

        The design's levels are those of the water, so each high point and the outlet have their crown there.
        ``discharge`` makes the last node, from its place and its invert. A pipe over ``longest_m`` becomes
        a shorter and rougher one with the same loss at every flow.
        """
        main, name = station.force_main, station.name
        line, ends_m = main.profile, [0.0, *(reach.end_m for reach in reaches)]
        high_m = [
            at_m
            for at_m in line.chainage_m[sorted(vented_rows(main))].tolist()
            if np.abs(np.subtract(ends_m, at_m)).min() > _SHORTEST_M
        ]
        at_m = np.union1d(ends_m, high_m)
        pipes = [reaches[row] for row in np.searchsorted(ends_m[1:-1], at_m[:-1], side="right").tolist()]
        bores_m = [pipe.bore_mm / 1000 for pipe in (*pipes, pipes[-1])]
        inverts_m = (np.interp(at_m, line.chainage_m, line.pipe_m) + main.static_margin_m - bores_m).round(4)
        rest_m = np.maximum(np.maximum.accumulate((inverts_m + bores_m)[::-1])[::-1], main.end_head_m)
        xy, nodes = places(at_m), []
        for i, invert_m in enumerate(inverts_m[:-1].tolist()):
            depths_m = bores_m[i], float(rest_m[i]) - invert_m, _SEALED_M
            nodes.append(self.node("JUNCTIONS", (name, i), f"{name}_{i}", xy[i], invert_m, *depths_m))
        nodes.append(discharge(xy[-1], float(inverts_m[-1])))
        for i, (start_m, end_m) in enumerate(pairwise(at_m.tolist())):
            pipe, link, length_m = pipes[i], self.links.of((name, i), f"{name}_{i + 1}"), end_m - start_m
            levels_m = inverts_m[i : i + 2].tolist()
            model_m = min(length_m, max(longest_m, _RUN_OVER_RISE * abs(levels_m[1] - levels_m[0])))
            hazen_c = pipe.epanet_hazen_c * (model_m / length_m) ** (1 / _FLOW_EXPONENT)
            self.add("CONDUITS", link, *nodes[i : i + 2], round(model_m, 3), _MAIN_MANNING_N, *levels_m, 0)
            self.add("XSECTIONS", link, "FORCE_MAIN", bores_m[i], round(hazen_c, 3), 0, 0)
            self.add("LOSSES", link, 0, 0, round(pipe.k * length_m / pipe.length_m + entry_k * (i == 0), 3))
            if station.site.route:
                inside = (line.chainage_m > start_m) & (line.chainage_m < end_m)
                for vertex in places(line.chainage_m[inside]):
                    self.add("VERTICES", link, *vertex.round(2).tolist())
        return nodes[0]
