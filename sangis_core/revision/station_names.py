"""Keep each station's name, and so its settings, with its own force main."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.revision.record import Record, places
from sangis_core.station import Station
from sangis_core.survey import Features, Survey

_MOVED_M = 150.0
"""How far a station may move and still be the same: a stretch or two."""
_SAME_OUTLET_M = 5.0


def with_station_names(survey: Survey, earlier: Record, *, only_if_related: bool = False) -> Survey:
    """Name the mains that have no name as they were named before, and new ones with unused numbers."""
    if (mains := survey.force_mains) is None or (mains.fields["station"] != "").all():
        return survey
    names, used = mains.fields["station"].copy(), set()
    for table in (earlier.standing["stations"], earlier.retired["stations"]):
        used |= set(table["id"].tolist())
        moved_m = _MOVED_M if table is earlier.standing["stations"] else _SAME_OUTLET_M
        for _apart_m, main, station in sorted(_offers(mains, places(table), places(table, "end_"), moved_m)):
            if not names[main] and table["id"][station] not in names:
                names[main] = table["id"][station]
    if only_if_related and (names == mains.fields["station"]).all():
        return survey
    used |= set(names.tolist())
    free = (name for name in map("EEE-{}".format, itertools.count(1)) if name not in used)
    names[names == ""] = list(itertools.islice(free, int((names == "").sum())))
    return replace(survey, force_mains=replace(mains, fields=mains.fields | {"station": names}))


def _offers(
    mains: Features, start: np.ndarray, end: np.ndarray, moved_m: float
) -> Iterator[tuple[float, int, int]]:
    """Yield how far each main is from each earlier one that it may be, drawn either way."""
    length_m = np.hypot(*(end - start).T)
    for main, ends in enumerate(mains.ends):
        for first, last in (ends, ends[::-1]):
            start_m, end_m = np.hypot(*(start - first).T), np.hypot(*(end - last).T)
            same_outlet = (end_m <= _SAME_OUTLET_M) & (start_m <= length_m) & (moved_m > _SAME_OUTLET_M)
            for station in np.flatnonzero((start_m <= moved_m) | same_outlet).tolist():
                yield float(start_m[station] + np.nan_to_num(end_m[station])), main, station


def attached_by_order(drawn: Survey, described: Iterable[Station]) -> Iterator[Finding]:
    """Warn of settings that could pass to another station when the drawing changes."""
    typed = drawn.force_mains.fields["station"].tolist() if drawn.force_mains else []
    message = _(
        "This station's settings are tied to its force main only by an automatic number, which an edit "
        "can give to another. Confirm the place, and write the name in the main's station field."
    )
    for station in described if typed.count("") > 1 else ():
        if station.site.route and station.name not in typed:
            yield Finding("station_by_order", "warning", station.name, message, x=station.x, y=station.y)
