"""Where a force main runs: its reaches, levels and bends, before any pipe is chosen."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.i18n import _
from sangis_core.project import BendSettings, ForceMainSettings, StationSettings
from sangis_core.station.force_main.grade import lay_under, sawtooth
from sangis_core.station.force_main.profile_table import NO_LEVELS, Levels, read_profile
from sangis_core.station.force_main.results import ProfileSource
from sangis_core.station.review import Review, refusal
from sangis_core.station.site import Route
from sangis_core.tables import Tables

_DRAWING_TOLERANCE = 0.02
_TABLE_TOLERANCE_M = 0.5
_LONGEST_GAP_M = 100.0
_UNSEEN_END_M = 5.0


@dataclass(frozen=True)
class Course:
    """What the project and the map tell of a main."""

    ends_m: tuple[float, ...]
    """The chainage of the start, and of the end of each reach."""
    ground: Levels
    ground_is_tabled: bool
    pipe: Levels
    source: ProfileSource
    bends: tuple[BendSettings, ...]
    route: Route | None

    @property
    def length_m(self) -> float:
        return self.ends_m[-1]

    def places(self, chainage_m: Floats) -> tuple[Floats, Floats] | None:
        """Return the eastings and northings of some chainages, if the main is drawn."""
        if (route := self.route) is None:
            return None
        drawn_m = chainage_m * (route.chainage_m[-1] / self.length_m)
        x, y = (np.interp(drawn_m, route.chainage_m, axis) for axis in route.xy.T)
        return x, y

    def place(self, chainage_m: float | None) -> dict[str, float | None]:
        """Return ``x`` and ``y`` of one chainage."""
        found = None if chainage_m is None else self.places(np.array([chainage_m]))
        return {"x": found and float(found[0][0]), "y": found and float(found[1][0])}


@dataclass(frozen=True)
class Grade:
    """The breaks of grade of a main, and the ends of its reaches."""

    chainage_m: Floats
    level_m: Floats
    buried: Floats
    """1 where ``level_m`` is the crown, under its cover; 0 where it is the invert."""

    def invert_m(self, outside_mm: float) -> Floats:
        return self.level_m - self.buried * (outside_mm / 1000)


def find_course(settings: StationSettings, route: Route | None, tables: Tables, review: Review) -> Course:
    """Put together the table, the drawn line and the reaches, which must agree."""
    main, ground, pipe, table_m = settings.force_main, NO_LEVELS, NO_LEVELS, None
    source: ProfileSource = "terrain" if route and len(route.ground_m) > 2 else "straight"
    if main.profile:
        ground, pipe, table_m = read_profile(settings.name, main.profile, tables)
    drawn_m, tabled = float(route.chainage_m[-1]) if route else None, bool(len(ground))
    ends_m = _reach_ends(settings, table_m, drawn_m, on_terrain=source == "terrain")
    if route and drawn_m:
        if abs(ends_m[-1] / drawn_m - 1) > _DRAWING_TOLERANCE:
            message = _(
                "The main is designed with {value:.1f} m and drawn with {limit:.1f} m. Check both.",
                value=ends_m[-1],
                limit=drawn_m,
            )
            review.find("force_main_length", "warning", message, ends_m[-1], drawn_m)
        # Under a table, two ends say nothing of the ground between them.
        known = slice(None if source == "terrain" or not main.profile else 1)
        if not tabled:
            ground = Levels(
                _stretched(route, route.ground_chainage_m[known], ends_m[-1]), route.ground_m[known]
            )
    bends = _bends(settings, route, ends_m[-1])
    return Course(
        ends_m=ends_m,
        ground=ground,
        ground_is_tabled=tabled,
        pipe=pipe,
        source="table" if main.profile else source,
        bends=bends,
        route=route,
    )


def _stretched(route: Route, drawn_m: Floats, length_m: float) -> Floats:
    """Turn distances along the drawn line into chainages of a main whose length may differ."""
    return np.interp(drawn_m, [0, route.chainage_m[-1]], [0, length_m])


def _reach_ends(
    settings: StationSettings, table_m: float | None, drawn_m: float | None, *, on_terrain: bool
) -> tuple[float, ...]:
    lengths = [reach.length_m for reach in settings.force_main.reaches]
    given_m, whole_m = sum(filter(None, lengths)), table_m or drawn_m
    if whole_m is None:
        if None in lengths:
            message = _("give the length of every reach, or a profile, or draw the force main.")
            raise refusal(settings.name, "force_main.reach.length_m", message)
        whole_m = given_m
    rest_m = whole_m - given_m
    if None in lengths:
        fits = rest_m >= 0.01
    elif table_m:
        fits = abs(rest_m) <= min(_TABLE_TOLERANCE_M, (lengths[-1] or 0) / 2)
    else:
        fits, whole_m = not on_terrain or abs(rest_m) <= _DRAWING_TOLERANCE * whole_m, given_m
    if not fits:
        message = _(
            "the reaches add up to {given:.2f} m and the profile is {whole:.2f} m long. "
            "Correct them; one reach may leave out length_m and take the rest.",
            given=given_m,
            whole=given_m + rest_m,
        )
        raise refusal(settings.name, "force_main.reach.length_m", message)
    return (0.0, *accumulate(length or rest_m for length in lengths[:-1]), whole_m)


def _bends(settings: StationSettings, route: Route | None, length_m: float) -> tuple[BendSettings, ...]:
    if (given := settings.force_main.bend) is not None:
        for number, bend in enumerate(given, 1):
            if bend.chainage_m > length_m:
                message = _("lies beyond the end of the main, at {length:.2f} m.", length=length_m)
                raise refusal(settings.name, f"force_main.bend[{number}].chainage_m", message)
        return tuple(sorted(given, key=lambda bend: bend.chainage_m))
    if route is None:
        return ()
    east, north = np.diff(route.xy, axis=0).T
    angles_deg = np.abs((np.diff(np.degrees(np.arctan2(north, east))) + 180) % 360 - 180)
    at_m = _stretched(route, route.chainage_m[1:-1], length_m)
    return tuple(
        BendSettings(chainage_m=chainage_m, angle_deg=angle_deg)
        for chainage_m, angle_deg in zip(at_m.tolist(), angles_deg.tolist(), strict=True)
        if angle_deg >= settings.limits.min_bend_deg
    )


def lay_main(course: Course, main: ForceMainSettings, start_m: float, review: Review) -> Grade:
    """Keep the levels that are given and bury the rest. ``start_m`` is the level where none is known."""
    ground, pipe = course.ground, course.pipe
    points = {
        at: (level, 0.0) for at, level in zip(pipe.chainage_m.tolist(), pipe.level_m.tolist(), strict=True)
    }
    before = ground.chainage_m < min(points, default=np.inf)
    after = ground.chainage_m > max(points, default=np.inf)
    for free in (before, after):
        line = lay_under(ground.chainage_m[free], ground.level_m[free] - main.cover_m, main.smoothing_m)
        if main.sawtooth:
            limits = review.limits
            line = sawtooth(
                *line, limits.min_rising_slope, limits.min_falling_slope, limits.max_air_valve_spacing_m
            )
        points |= {at: (crown, 1.0) for at, crown in np.transpose(line).tolist()}
    if before.any() or after.any():
        message = _("The main follows the ground with at least {cover:.2f} m of cover.", cover=main.cover_m)
        review.assume("force_main.cover_m", message)
    if course.source != "table":
        _complete_ends(points, course, main, start_m, review)
    at_m = np.array(sorted(points))
    level_m, buried = np.transpose([points[at] for at in at_m.tolist()])
    chainage_m = np.union1d(at_m, course.ends_m)
    return Grade(chainage_m, np.interp(chainage_m, at_m, level_m), np.interp(chainage_m, at_m, buried))


def _complete_ends(
    points: dict[float, tuple[float, float]],
    course: Course,
    main: ForceMainSettings,
    start_m: float,
    review: Review,
) -> None:
    """Give a level to an end that the ground does not reach, and say what was not seen."""
    known_m = course.ground.chainage_m
    if not points or min(points) > _UNSEEN_END_M:
        points[0.0] = (start_m, 0.0)
    if course.length_m - max(points) > _UNSEEN_END_M or len(points) == 1:
        if main.outlet_level_m is not None:
            points[course.length_m] = (main.outlet_level_m, 0.0)
        elif course.route is None:
            raise refusal(review.name, "force_main.outlet_level_m", _("give this level, or a profile."))
        else:
            message = _(
                "No level is known for the end of the main, so it was taken as flat from chainage {at:.0f} m "
                "and the head may be far too low. Give force_main.outlet_level_m, a profile or a terrain.",
                at=max(points),
            )
            review.find("outlet_level_unknown", "error", message)
    if course.source == "straight":
        review.assume(
            "force_main.profile", _("The main is taken as straight between its ends, with no summit.")
        )
    elif (gap_m := float(np.diff([0, *known_m, course.length_m]).max())) > _LONGEST_GAP_M:
        message = _(
            "The terrain misses {value:.0f} m of the main, where a summit would go unseen. "
            "Extend the terrain or give a profile.",
            value=gap_m,
        )
        review.find("force_main_ground_missing", "warning", message, gap_m, _LONGEST_GAP_M)
