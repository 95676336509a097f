"""What other programs call their fields, where the words alone do not tell, and which of them are results."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sangis_core.tables import fold


@dataclass(frozen=True)
class Dialect:
    """All its names are folded, and the patterns match whole names."""

    marks: tuple[str, ...]
    """A layer is in it when it has a field for each of these patterns."""
    names: Mapping[str, str] = field(default_factory=dict)
    """For our fields, its own names, the best first."""
    results: str = ""
    """The fields to leave with no warning."""


GISWATER = Dialect(
    ("arcid|nodeid", "arccatid|nodecatid|epatype"),
    {
        "id": "arcid nodeid",
        "diameter_mm": "catgeom1 geom1",
        "material": "matcatid catmatcatid",
        "shape": "catshape",
        "kind": "arctype systype",
        "status": "state",
        "invert_up_m": "syselev1 elev1",
        "invert_down_m": "syselev2 elev2",
        "depth_up_m": "sysy1 y1",
        "depth_down_m": "sysy2 y2",
        "ground_m": "systopelev topelev",
        "invert_m": "syselev elev",
        "depth_m": "sysymax ymax",
    },
    r"node(sys)?elev[12]|sysslope|slope|[zr][12]|code|syscode",
)
_DIALECTS = (
    # QEsg
    Dialect(("dcid", "pvm", "pvj", "coletor"), results=r"na(mon|jus)|prf[mj]|decl(min)?|(q|lam)(ini|fim)"),
    # RedBasica's pipes, and its nodes
    Dialect(("idcol", "idtrmn"), results=r"htapp[12]|caida.*|qr?[if]|y(n|rel)[if]|s"),
    Dialect(("idnodon", "ctn"), results=r"cfnodo2?|hnodo.*|citrdnodo|tapnodo"),
    # The stretches and the manholes of our own results
    Dialect(
        ("governedby|governedb", "shearpa"),
        results=r"(depth|slope|flow|along|capacity|spare|drop|bore|cover|standard|diameterr).*|status",
    ),
    Dialect(("inlets", "droppipes"), results=r"invertm|depthm|dropm|liftm|status"),
    GISWATER,
    # SWMM's junctions, whose elevation is their invert, and its conduits
    Dialect(
        ("maxdepth", "elevation|elev|invertelev|invertel|invert"),
        {"invert_m": "invertelev invertel invert elevation elev", "depth_m": "maxdepth"},
        r"(init|sur(charge)?)dep(th)?",
    ),
    Dialect(
        ("geom1", "fromnode|inletnode"),
        {"diameter_mm": "geom1", "node_up": "fromnode inletnode", "node_down": "tonode outletnode"},
        r"(init|max)flow",
    ),
    # SewerGEMS and SewerCAD, whose ID is a counter
    Dialect(("id", "label", r"startnode|elev(ation)?(gr?o?u?nd|rim|inv).*"), {"id": "label"}),
)


def speaks(dialect: Dialect, headers: Sequence[str]) -> bool:
    """Tell whether a layer with these fields is in a dialect."""
    names = list(map(fold, headers))
    return all(any(re.fullmatch(mark, name) for name in names) for mark in dialect.marks)


def known_fields(headers: Sequence[str]) -> tuple[dict[str, str], list[str]]:
    """Return what the layer's dialect, if it has one, calls our fields, and the fields that are its results.

    >>> known_fields(["Name", "Elevation", "MaxDepth", "InitDepth"])
    ({'invert_m': 'Elevation', 'depth_m': 'MaxDepth'}, ['InitDepth'])
    """
    if (dialect := next((each for each in _DIALECTS if speaks(each, headers)), None)) is None:
        return {}, []
    by_fold = {fold(header): header for header in headers}
    mapping = {
        ours: found[0]
        for ours, theirs in dialect.names.items()
        if (found := [by_fold[name] for name in theirs.split() if name in by_fold])
    }
    return mapping, [header for header in headers if re.fullmatch(dialect.results or "(?!)", fold(header))]
