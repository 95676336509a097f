"""Lay out the ruler and the table under a profile."""

from collections.abc import Iterator

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.hydraulics.constants import ESTACA_M
from sangis_core.i18n import _, number
from sangis_core.output.drawing import Item, Text, pens, round_step, spread, strokes, thin, width_mm
from sangis_core.output.profiles.model import CLEAR_MM, TOUCH_M, Profile, Row
from sangis_core.output.profiles.panel import KINK_MM, Frame

ROW_MM = 4.0
LIVE_ROW_MM = 3.3
"""A dock is low, so its rows stand closer."""
RULER_MM = 4.5


def heading_mm(rows: list[Row]) -> float:
    """Return the width of the column that names the rows."""
    return max(width_mm(label) for label in (_("Distance (m)"), *(row.label for row in rows))) + 2.5


def posts_between(profile: Profile, start_m: float, end_m: float) -> Ints:
    return np.flatnonzero((profile.posts_m >= start_m - TOUCH_M) & (profile.posts_m <= end_m + TOUCH_M))


def columns_mm(profile: Profile, posts: Ints) -> float:
    """Return the width that neighbouring columns need, side by side."""
    if not len(posts):
        return 0.0
    return float(profile.post_gaps_mm[posts[:-1]].sum() + profile.post_widths_mm[posts[[0, -1]]].sum() / 2)


def sheet_band(profile: Profile, frame: Frame) -> Iterator[Item]:
    """Yield estacas and the whole table. Manholes too close for their figures are drawn apart in it."""
    posts, places = _thinned(profile, profile.rows, frame)
    if profile.post_ranks is None and len(posts := posts_between(profile, frame.start_m, frame.end_m)):
        first_mm, last_mm = profile.post_widths_mm[posts[[0, -1]]] / 2
        wanted, gaps = frame.x(profile.posts_m[posts]), profile.post_gaps_mm[posts[:-1]]
        places = spread(wanted, gaps, frame.left + first_mm, frame.right - last_mm)
    true, top = frame.x(profile.posts_m[posts]), frame.bottom - RULER_MM - KINK_MM
    feet = frame.y(profile.post_levels_m[posts])
    yield from _ruler(frame, _("Estacas of 20 m"), ESTACA_M, true, named=profile.post_ranks is None)
    leaders = zip(true, feet, places, strict=True)
    yield strokes(pens.LEADER, [[(x, y), (x, top + KINK_MM), (place, top)] for x, y, place in leaders])
    yield from _table(profile, profile.rows, frame, top, posts, places)


def live_band(profile: Profile, rows: list[Row], frame: Frame) -> Iterator[Item]:
    """Yield metres and some rows, with the figures that have room where they belong."""
    yield from _ruler(frame, _("Distance (m)"), 1, np.empty(0))
    if rows:
        posts, places = _thinned(profile, rows, frame)
        even, top = _evenly_spaced(profile, frame, posts), frame.bottom - RULER_MM
        if any(row.edges_m is None for row in rows):
            yield strokes(pens.BAND, [[(x, top), (x, top + 0.7)] for x in places[even]])
        yield from _table(profile, rows, frame, top, posts[even], places[even], row_mm=LIVE_ROW_MM)


def _evenly_spaced(profile: Profile, frame: Frame, shown: Ints) -> Flags:
    """Keep only the ranks that mostly had room, so that columns stand at round distances of the ruler."""
    if (ranks := profile.post_ranks) is None:
        return np.ones(len(shown), bool)
    in_view = np.bincount(
        ranks[posts_between(profile, frame.start_m, frame.end_m)], minlength=ranks.max() + 1
    )
    crowded = (np.bincount(ranks[shown], minlength=len(in_view)) < 0.6 * in_view) & (in_view > 2)
    return ~np.logical_or.accumulate(crowded)[ranks[shown]]


def _thinned(profile: Profile, rows: list[Row], frame: Frame) -> tuple[Ints, Floats]:
    posts = posts_between(profile, frame.start_m, frame.end_m)
    widths = np.max([np.zeros(len(posts)), *(r.widths_mm[posts] for r in rows if r.edges_m is None)], axis=0)
    places = frame.x(profile.posts_m[posts])
    ranks = np.zeros(len(posts)) if profile.post_ranks is None else profile.post_ranks[posts]
    inside = (places - widths / 2 >= frame.left) & (places + widths / 2 <= frame.right)
    shown = thin(places, widths, (i for i in np.argsort(ranks, kind="stable") if inside[i]))
    return posts[shown], places[shown]


def _ruler(frame: Frame, label: str, unit_m: float, leaders: Floats, *, named: bool = True) -> Iterator[Item]:
    step = max(1, round_step((width_mm(f"{frame.end_m / unit_m:.0f}") + 6) / frame.mm_per_m / unit_m))
    first = np.ceil(max(frame.start_m, 0) / unit_m / step - 1e-9)
    counts = step * np.arange(first, frame.end_m / unit_m / step + 1e-9)
    places, y = frame.x(counts * unit_m), frame.bottom - RULER_MM / 2 - 0.4
    yield strokes(pens.GRID, [[(x, frame.bottom), (x, frame.top)] for x in places])
    if not named:
        return
    yield strokes(pens.BAND, [[(x, frame.bottom), (x, frame.bottom - 1)] for x in places])
    yield Text(pens.FIGURES, frame.left - 1, y - 0.4, label, 1)
    for count, x in zip(counts.tolist(), places.tolist(), strict=True):
        half = width_mm(text := number(count, 0)) / 2 + 0.3
        if frame.left <= x - half and x + half <= frame.right and not (np.abs(leaders - x) < half).any():
            yield Text(pens.FIGURES, x, y, text)


def _table(
    profile: Profile,
    rows: list[Row],
    frame: Frame,
    top: float,
    posts: Ints,
    places: Floats,
    *,
    row_mm: float = ROW_MM,
) -> Iterator[Item]:
    left, bottom = frame.left - heading_mm(rows), top - row_mm * len(rows)
    lines = [[(left, y), (frame.right, y)] for y in top - row_mm * np.arange(len(rows) + 1)]
    lines += [[(x, top), (x, bottom)] for x in (left, frame.left, frame.right)]
    for place, row in enumerate(rows):
        above = top - place * row_mm
        y = above - row_mm / 2
        yield Text(pens.FIGURES, left + 1, y, row.label, 0)
        if row.edges_m is None:
            filled = [(x, row.cells[post]) for post, x in zip(posts, places, strict=True)]
        else:
            edges = frame.x(np.clip(row.edges_m, frame.start_m, frame.end_m))
            if row.edges_m is profile.posts_m:
                edges = _following(edges, posts, places)
            fits = np.flatnonzero(np.diff(edges) >= row.widths_mm - CLEAR_MM / 2)
            filled = [((edges[i] + edges[i + 1]) / 2, row.cells[i]) for i in fits]
            shown = [x for x, at_m in zip(edges, row.edges_m, strict=True) if frame.shows(at_m)]
            lines += [[(x, above), (x, above - row_mm)] for x in shown]
        yield from (Text(pens.FIGURES, x, y, text) for x, text in filled if text)
    yield strokes(pens.BAND, lines)


def _following(edges: Floats, posts: Ints, places: Floats) -> Floats:
    """Move the edges of cells with their columns, and leave no width to cells that are out of view."""
    edges = edges.copy()
    if len(posts):
        before, after = edges[: posts[0]], edges[posts[-1] + 1 :]
        before[before == edges[posts[0]]], after[after == edges[posts[-1]]] = places[0], places[-1]
        edges[posts] = places
    return edges
