"""Give the nodes the names, levels and flows of the surveyed manhole points."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats
from sangis_core.errors import raise_any
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.survey.fields import MANHOLES
from sangis_core.survey.model import Features

_REACH_M = 0.5


def match(
    points: Features | None, xy: Floats, snap_m: float
) -> tuple[dict[str, NDArray[Any]], list[Finding]]:
    """Return the fields of each node, and a finding for each point that lies on none."""
    fields = {column.name: column.empty(len(xy)) for column in MANHOLES}
    if points is None:
        return fields, []
    distance_m, node = cKDTree(xy).query(points.xy)
    near = distance_m <= max(snap_m, _REACH_M)
    crowded = near & (np.bincount(node[near], minlength=len(xy))[node] > 1)
    message = _("another manhole point lies on the same manhole. Delete one of them.")
    raise_any(points.problem(point, message) for point in np.flatnonzero(crowded).tolist())
    for name, values in fields.items():
        values[node[near]] = points.fields[name][near]
    findings = []
    for point in np.flatnonzero(~near).tolist():
        message = _(
            "This point is {distance:.2f} m from the nearest vertex of a collector and was not used. "
            "Move it onto one.",
            distance=distance_m[point],
        )
        x, y = points.xy[point].tolist()
        findings.append(Finding("manhole_unused", "warning", points.describe(point), message, x=x, y=y))
    return fields, findings
