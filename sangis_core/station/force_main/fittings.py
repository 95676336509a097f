"""The fittings of the reaches and of the manifold."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping

from sangis_core.catalogue.equipment import table
from sangis_core.project import ManifoldSettings, ReachSettings
from sangis_core.station.force_main.alignment import Course
from sangis_core.station.force_main.results import Fitting


def standard_bends(angle_deg: float) -> Iterator[str]:
    """Yield the commercial bends that make a deflection, to within half of the smallest one.

    >>> list(standard_bends(88)), list(standard_bends(133)), list(standard_bends(3))
    (['bend_90'], ['bend_90', 'bend_45'], ['bend_11'])
    """
    angles = table("bend_deg")
    slack_deg = min(angles.values()) / 2
    angle_deg = max(angle_deg, slack_deg)
    while angle_deg >= slack_deg:
        name = next(name for name, bend_deg in angles.items() if bend_deg <= angle_deg + slack_deg)
        angle_deg -= angles[name]
        yield name


def reach_at(course: Course, chainage_m: float) -> int:
    """Return the index of the reach that holds a chainage."""
    return bisect_right(course.ends_m[1:-1], chainage_m)


def located_bends(course: Course) -> list[Counter[str]]:
    """Return, for each reach, the commercial bends that have a chainage."""
    counts = [Counter[str]() for _end in course.ends_m[1:]]
    for bend in course.bends:
        counts[reach_at(course, bend.chainage_m)].update(standard_bends(bend.angle_deg))
    return counts


def reach_fittings(reaches: tuple[ReachSettings, ...], course: Course) -> tuple[tuple[Fitting, ...], ...]:
    """Count each reach's bends, and the exit of the last one, unless it adopts a K."""
    counts = located_bends(course)
    counts[-1]["exit"] = 1
    return tuple(
        listed_fittings((dict(counted) if reach.k is None else {}) | reach.fittings.given(), reach.k)
        for reach, counted in zip(reaches, counts, strict=True)
    )


def is_usual(part: ManifoldSettings) -> bool:
    """Tell whether a part of the manifold leaves its fittings to be assumed."""
    return part.k is None and not part.fittings.given()


def manifold_fittings(part: ManifoldSettings) -> tuple[Fitting, ...]:
    return listed_fittings(table("usual_manifold") if is_usual(part) else part.fittings.given(), part.k)


def total_k(fittings: tuple[Fitting, ...]) -> float:
    return sum((fitting.total_k for fitting in fittings), 0.0)


def listed_fittings(counts: Mapping[str, int], other_k: float | None, **more_k: float) -> tuple[Fitting, ...]:
    rows = [(name, counts.get(name, 0), k) for name, k in table("fitting_k").items()]
    rows += [(name, 1, k) for name, k in {**more_k, "other": other_k or 0.0}.items()]
    return tuple(
        Fitting(name=name, count=count, k=k, total_k=count * k) for name, count, k in rows if count * k
    )
