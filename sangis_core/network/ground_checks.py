"""Hold the sources of the ground against each other, and against the drawing."""

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats
from sangis_core.errors import Problem
from sangis_core.i18n import _
from sangis_core.network.edges import PIN_REACH_M
from sangis_core.survey import Features, Log, Mosaic, Survey, Terrain, TinTerrain

_STEADY_M, _STEADY_SHARE = 0.5, 0.8
"""An offset is common to the manholes when it passes this, and this share of them lie on its side."""
_APART_M, _TIMES_USUAL = 1.0, 5
"""One manhole disagrees when it is this far off the terrain, and this many times as far as most."""
_SCATTERED_M = 1.0
_INVERT_DEPTHS_M = 0.7, 7.0
_CANDIDATES, _VOTERS, _SAME_SHIFT_M = 12, 200, 1.0


def check_ground(survey: Survey, xy: Floats, surveyed_m: Floats, log: Log) -> None:
    """Report on the nodes at ``xy``, which have these surveyed levels or NaN."""
    if survey.manholes:
        _report_miss(survey.manholes, xy, survey.terrain is None and bool(np.isnan(surveyed_m).any()), log)
    if survey.terrain is not None:
        _report_mismatch(survey, xy, surveyed_m - survey.terrain.levels(xy), log)
        _report_gaps(survey.terrain, xy[np.isnan(surveyed_m)], log)


def _report_miss(points: Features, xy: Floats, needed: bool, log: Log) -> None:
    """Points that nearly all miss the collectors are one fault: most often another datum."""
    tree = cKDTree(xy, balanced_tree=False)
    distance_m = tree.query(points.xy)[0]
    hits = (distance_m <= PIN_REACH_M).sum()
    if len(points) < 2 or hits > min(len(points), len(xy)) / 4:
        return
    message = _(
        "{count} of its {total} manhole points miss the collectors, by about {distance:.1f} m.",
        count=int(len(points) - hits),
        total=len(points),
        distance=float(np.median(distance_m)),
    )
    if (shift := _common_shift(points.xy, xy, tree)) is not None:
        message = _(
            "Its manhole points miss the collectors by {distance:.1f} m, all the same way "
            "({east:+.1f} m east, {north:+.1f} m north).",
            distance=float(np.hypot(*shift)),
            east=float(shift[0]),
            north=float(shift[1]),
        )
    message += " " + _(
        "Check that both layers have the right datum, such as SAD69 or SIRGAS 2000, or move them."
    )
    log.findings[:] = [finding for finding in log.findings if finding.code != "manhole_unused"]
    if needed:
        log.problems.append(Problem(f"{points.source}: {message}", *points.xy[0].tolist()))
    else:
        log.remark("manhole_unused", "warning", points.source, message, points.xy[0])


def _common_shift(points: Floats, xy: Floats, tree: cKDTree) -> Floats | None:
    """Return the one move from the nodes that explains most points, if there is one."""
    points = points[:: len(points) // _VOTERS + 1]
    nearest = tree.query(points, np.arange(min(_CANDIDATES, len(xy))) + 1)[1]
    shifts = (points[:, None] - xy[nearest]).reshape(-1, 2)
    shifts = shifts[np.argsort(np.hypot(*shifts.T), kind="stable")]
    votes = cKDTree(shifts).query_ball_point(shifts, _SAME_SHIFT_M, return_length=True)
    return shifts[votes.argmax()] if votes.max() > max(len(points) / 2, 1) else None


def _report_mismatch(survey: Survey, xy: Floats, over_m: Floats, log: Log) -> None:
    known = np.flatnonzero(~np.isnan(over_m))
    if not len(known):
        return
    over_m, xy = over_m[known], xy[known]
    source, field = _origin(survey)
    usual_m = float(np.median(over_m))
    steady = (
        len(known) > 1 and abs(usual_m) > _STEADY_M and (over_m / usual_m > 1 / 3).mean() >= _STEADY_SHARE
    )
    off_m = over_m - usual_m * steady
    scatter_m = float(np.median(np.abs(off_m))) if len(known) > _TIMES_USUAL else 0.0
    words = {"field": field, "count": len(known), "height": abs(usual_m)}
    if steady and _INVERT_DEPTHS_M[0] < -usual_m < _INVERT_DEPTHS_M[1]:
        message = _(
            "The manholes ({count}) lie about {height:.2f} m under the terrain by the field {field}, which "
            "was "
            "taken as their ground. If it is the invert, say so in [input.fields]; else check the terrain's "
            "datum.",
            **words,
        )
    elif steady:
        message = _(
            "The manholes ({count}) lie about {offset:+.2f} m off the terrain by the field {field}, which "
            "was "
            "taken as their ground. Check that field, and that both have the same vertical datum and unit.",
            offset=usual_m,
            **words,
        )
    else:
        message = _(
            "By the field {field}, the manholes ({count}) lie about {scatter:.2f} m above or below the "
            "terrain. "
            "Their levels were used. Check the terrain's position and precision.",
            scatter=scatter_m,
            **words,
        )
    if steady or scatter_m > _SCATTERED_M:
        log.remark("ground_mismatch", "warning", source, message, xy[0])
    for node in np.flatnonzero(np.abs(off_m) > max(_APART_M, _TIMES_USUAL * scatter_m)).tolist():
        message = _(
            "By the field {field}, this manhole lies {offset:+.2f} m off the terrain. Its level was used. "
            "Check both.",
            field=field,
            offset=float(over_m[node]),
        )
        log.remark("ground_mismatch", "warning", source, message, xy[node])


def _origin(survey: Survey) -> tuple[str, str]:
    """Return the file and the field that gave the manholes their ground."""
    for key, name in (
        ("manholes", "ground_m"),
        ("collectors", "ground_up_m"),
        ("collectors", "ground_down_m"),
    ):
        for record in survey.inputs:
            if record.key == key and name in record.read:
                return record.source, record.read[name]
    layer = survey.manholes or survey.collectors
    return layer.source if layer else "", "ground_m"


def _report_gaps(terrain: Terrain, xy: Floats, log: Log) -> None:
    """A triangulation spans any bay or hole of a survey, and gives a level there that nobody measured."""
    for surface in terrain.surfaces if isinstance(terrain, Mosaic) else [terrain]:
        if isinstance(surface, TinTerrain) and (distance_m := surface.unsurveyed_m(xy)).any():
            message = _(
                "{count} manholes lie up to {distance:.0f} m from the nearest level of the terrain, so their "
                "ground is a guess across the gap. Survey them.",
                count=int(np.count_nonzero(distance_m)),
                distance=float(distance_m.max()),
            )
            log.remark("terrain_sparse", "warning", _("Terrain"), message, xy[distance_m.argmax()])
        if isinstance(terrain, Mosaic):
            xy = xy[np.isnan(surface.levels(xy))]
