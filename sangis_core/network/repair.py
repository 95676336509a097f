"""The order of the repairs that turn drawn lines into stretches."""

from dataclasses import replace

import numpy as np

from sangis_core.arrays import Flags, Floats
from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.network import given_levels, manhole_inverts, overshoots, tidy
from sangis_core.network.direction import MAIN_REACH_M, orient
from sangis_core.network.edges import PIN_REACH_M, Edges, cut_at_junctions, cut_at_points, trace
from sangis_core.network.main_ends import cut_for_mains
from sangis_core.network.manhole_points import ground_at, match
from sangis_core.network.nearby import tree_of
from sangis_core.network.segments import Segments, cut
from sangis_core.project import Settings
from sangis_core.survey import Features, Log, Survey


def repaired(
    survey: Survey, lines: Features, settings: Settings, *, check: bool, added: Floats, log: Log
) -> Segments:
    """Mend the drawing, and cut it into stretches. Pipes that are ``as_built`` keep their shape."""
    snap_m, mains = settings.input.snap_m, survey.force_mains

    def ground(xy: Floats) -> Floats:
        return ground_at(survey, xy, snap_m)

    lines = _with_standing(given_levels.with_inverts(lines, ground, log), check)
    lines = manhole_inverts.at_line_ends(lines, survey.manholes, log)
    edges = trace(lines, snap_m, log)
    if not len(edges.up):
        raise InputError(_("{file}: the layer is empty. Draw the collectors in it.", file=lines.source))
    points = survey.manholes.xy if survey.manholes else np.empty((0, 2))
    main_ends = mains.ends if mains else np.empty((0, 2, 2))
    pins = np.concatenate([points, main_ends.reshape(-1, 2)])
    edges = overshoots.join_at_manholes(edges, lines, points, log)
    edges = overshoots.trim_tails(edges, lines, pins, snap_m, log)
    edges = cut_at_junctions(overshoots.trim_heads(edges, lines, pins, snap_m, log), lines, snap_m, log)
    edges = cut_at_points(edges, lines, points, max(PIN_REACH_M, snap_m), log)
    edges = cut_for_mains(edges, lines, main_ends, max(MAIN_REACH_M, snap_m), log)
    edges = tidy.without_copies(edges, lines, ground, log)
    edges = tidy.without_scraps(tidy.straighten(edges, lines, pins, log), lines, pins, log)

    marked = np.empty(0, int)
    if survey.manholes and survey.manholes.fields["outlet"].any():
        marked = np.flatnonzero(match(survey, edges.xy, snap_m, Log())["outlet"])
    settled = (lines.fields["shape"] == "pressure") | (lines.fields["shape"] == "siphon")
    if lines.fields["as_built"].any():
        settled |= lines.fields["as_built"] & given_levels.falls_as_drawn(lines, ground)
    edges, turned = orient(edges, lines, marked=marked, settled=settled, mains=mains, ground=ground, log=log)
    spacing_m = np.inf if check else settings.gravity.max_spacing_m
    bent = _bent(edges, lines, points, main_ends.reshape(-1, 2), snap_m)
    segments = cut(edges, lines, turned=turned, bent=bent, max_spacing_m=spacing_m, added=added, log=log)
    return manhole_inverts.along_lines(segments, survey.manholes)


def _with_standing(lines: Features, check: bool) -> Features:
    """Settle which pipes exist, and which of them are surveyed and so to be taken as they are."""
    fields = lines.fields
    shape = fields.get("shape", np.full(len(lines), "", object))
    existing = fields["existing"] | (fields["stage"] == 0) | (shape != "")
    as_built = (existing & ~np.isnan(fields["diameter_mm"])) | (shape != "") | check
    return replace(lines, fields=fields | {"shape": shape, "existing": existing, "as_built": as_built})


def _bent(edges: Edges, lines: Features, points: Floats, main_ends: Floats, snap_m: float) -> Flags:
    """Return the edges that end at a mere bend: inside a built pipe, where nothing shows a manhole."""
    goes_on = np.append(~edges.is_first[1:] & (edges.down[:-1] == edges.up[1:]), False)
    bent = goes_on & lines.fields["as_built"][edges.feature]
    if not bent.any():
        return bent
    stop = np.zeros(len(edges.xy), bool)
    stop[edges.down[~bent]] = stop[edges.up[~np.append(False, bent[:-1])]] = True
    used, stops = np.unique([edges.up, edges.down]), tree_of(edges.xy[stop])
    for pins, reach_m in ((points, max(PIN_REACH_M, snap_m)), (main_ends, max(MAIN_REACH_M, snap_m))):
        distance_m, closest = tree_of(edges.xy[used]).query(pins)
        # A point beside the end of a pipe belongs to that end, even if a bend is nearer.
        free = stops.query(pins)[0] > reach_m
        stop[used[closest[(distance_m <= reach_m) & (free | (distance_m <= snap_m))]]] = True
    bent &= ~stop[edges.down]
    pipe = np.cumsum(~np.append(False, bent[:-1])) - 1
    rings = edges.up[np.diff(pipe, prepend=-1) != 0] == edges.down[~bent]
    return bent & ~rings[pipe]
