"""Which streets need a collector: those inside the boundary, and with buildings those that have any."""

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Flags, Floats
from sangis_core.connections import Lots
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.layout.graph import EASEMENT, SERVED, Graph, insert
from sangis_core.layout.streets import Streets
from sangis_core.network import SERVICE_REACH_M, crossings, lengths_m, nearest, pairs_within, point_at, steps
from sangis_core.survey import Features, Survey

_AREA_REACH_M = 40.0
"""The points that stand for a block or a census area are about 25 m apart, and some way from its streets."""
_SCRAP_M = 0.01


def inside(streets: Streets, boundary: Features) -> Streets:
    """Return the streets cut at a boundary. Easements that the user drew may pass it."""
    area = Lots(boundary)
    segment, _side, fraction = crossings(streets.segments, area.sides)
    segments, origin = steps(
        *insert(streets.segments, segment, point_at(streets.segments[segment], fraction))
    )
    middles = point_at(segments, np.full(len(segments), 0.5))
    kept = streets.chosen[origin] & (streets.kind["use"][origin] == EASEMENT)
    kept |= is_inside(area, middles)
    findings = streets.findings
    if length_m := float(lengths_m(segments)[~kept & (streets.kind["use"][origin] == SERVED)].sum()):
        message = _(
            "{length:,.0f} m of streets lie outside the boundary and got no collector.", length=length_m
        )
        findings += (Finding("street_outside_boundary", "note", boundary.source, message, length_m),)
    return replace(streets.only(origin[kept]), segments=segments[kept], findings=findings)


def is_inside(area: Lots, xy: Floats) -> Flags:
    """Tell which points lie in an area or on its edge."""
    found = np.zeros(len(xy), bool)
    found[area.holding(xy)[0]] = found[pairs_within(xy, area.sides, _SCRAP_M)[0]] = True
    return found


def without_vacant(graph: Graph, streets: Streets, survey: Survey) -> tuple[Graph, Floats]:
    """Make an easement of each stretch that no building would drain to. Return those stretches too."""
    served = np.flatnonzero(graph.kind["use"] == SERVED)
    if not (survey.buildings and len(served)):
        return graph, np.empty((0, 2, 2))
    segments = graph.segments[served]
    wanted = streets.chosen[streets.under(segments)]
    for layer in filter(None, (survey.buildings, survey.houses)):
        wanted |= _occupied(segments, layer)
    if survey.manholes:  # a point flow needs its sewer
        flows_ls = np.fmax(
            survey.manholes.fields["point_initial_ls"], survey.manholes.fields["point_final_ls"]
        )
        wanted[pairs_within(survey.manholes.xy[flows_ls > 0], segments, _SCRAP_M)[1]] = True
    if not wanted.any():  # the layer lies elsewhere, which building the network reports
        return graph, np.empty((0, 2, 2))
    kind = graph.kind.copy()
    kind["use"][served[~wanted]], kind["sides"][served[~wanted]] = EASEMENT, 0
    return replace(graph, kind=kind), segments[~wanted]


def _occupied(segments: Floats, layer: Features) -> Flags:
    occupied = np.zeros(len(segments), bool)
    near = nearest(layer.xy, segments[:, 0], segments[:, 1])
    occupied[near.segment[near.distance_m <= SERVICE_REACH_M]] = True
    if len(spread := layer.xy[(np.diff(layer.offsets) > 1)[layer.owner]]):
        tree = cKDTree(spread)
        spacing_m = tree.query(spread, [2])[0][:, 0]
        distance_m, point = tree.query(segments.mean(axis=1))
        occupied |= distance_m <= np.maximum(spacing_m[point], _AREA_REACH_M)
    return occupied
