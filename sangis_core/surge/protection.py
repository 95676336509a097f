"""Find the air valves and the smallest vessel that keep a main within its limits.

Air valves go first, on the crests, because a vessel cannot hold up a point that lies near the grade line
at rest. What passes the screening is confirmed on the full grid, and strengthened if it fails there.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from sangis_core.project import AirValveSettings, VesselSettings
from sangis_core.surge.envelope import TOLERANCE_M, too_low_m, worst_of_each_stretch
from sangis_core.surge.equipment import make_air_valve
from sangis_core.surge.grid import crests
from sangis_core.surge.model import AirValve, Device
from sangis_core.surge.search import Search, Trial
from sangis_core.surge.vessel_search import ample_vessel, nearest, next_vessel, screen_vessels

_LEAST_CREST_M = 1.0
_NEAR_GRADE_M = 5.0
_FEW_VALVES = 2
_VACUUM_USED = 0.75
_WORTH_HAVING = 0.5  # of the bare main's excess, left by a protection that does not pass
_VALVE_ROUNDS, _CONFIRMING_ROUNDS = 5, 5


def protect(search: Search, bare: Trial, vessel: VesselSettings | None, summits_m: Sequence[float]) -> Trial:
    """Return the least protection that passes, or else the nearest. ``vessel`` asks for one in any case.

    ``summits_m`` are where the main has air valves for its steady flow.
    """
    settings, valves = vessel or VesselSettings(), _first_valves(search, bare, summits_m)
    for rounds_left in reversed(range(_VALVE_ROUNDS)):
        sets: list[Sequence[Device]] = [[ample_vessel(search, settings), *valves], valves]
        ample, *alone = search.screen(sets if valves and not vessel else sets[:1])
        if alone and (trial := _valves_alone(search, alone[0], summits_m)):
            return trial
        more = _with_valves(search, valves, _beyond_a_vessel(ample))
        if len(more) == len(valves) or not rounds_left:
            break
        valves = more
    more = _with_valves(search, valves, _beyond_a_vessel(alone[0] if alone else bare)[:_FEW_VALVES])
    may_spare_it = len(more) > len(valves) and not vessel
    if may_spare_it and (trial := _valves_alone(search, search.screen([more])[0], summits_m)):
        return trial
    screened = screen_vessels(search, settings, valves, ample)
    best = _confirm_vessel(search, settings, screened, screened.working_valves, may_add_valves=True)
    return best if vessel or best.excess_m <= _WORTH_HAVING * bare.excess_m else bare


def size_vessel(search: Search, settings: VesselSettings, others: Sequence[Device]) -> Trial:
    """Return the smallest standard vessel that passes beside adopted devices, or else the nearest."""
    screened = screen_vessels(search, settings, others)
    return _confirm_vessel(search, settings, screened, others, may_add_valves=False)


def _first_valves(search: Search, bare: Trial, summits_m: Sequence[float]) -> list[AirValve]:
    """Return valves on the crests and summits that fall below the atmosphere, the most marked first."""
    marked = [at for at in crests(search.line, _LEAST_CREST_M) if at >= 0]
    places = [*(at for at in marked if at in summits_m), *marked, *summits_m]
    lowest = np.interp(places, bare.envelope.chainage_m, bare.envelope.min_m)
    return _with_valves(search, [], (at for at, low in zip(places, lowest, strict=True) if low < 0))


def _valves_alone(search: Search, screened: Trial, summits_m: Sequence[float]) -> Trial | None:
    """Confirm air valves with no vessel, leaving out as many as possible of those that are on no summit."""
    if not _is_safe(screened):
        return None
    working, summits = screened.working_valves, {round(at, 2) for at in summits_m}
    extra = sorted((v for v in working if v.chainage_m not in summits), key=screened.pocket_m3, reverse=True)
    counts = sorted({len(extra) * quarters // 4 for quarters in range(4)}) if len(extra) > 1 else []
    leaner = [kept for count in counts if (kept := [v for v in working if v not in extra[count:]])]
    leanest = [trial for trial in (search.screen(leaner) if leaner else []) if _is_safe(trial)][:1]
    for candidate in [*leanest, screened]:
        if _is_safe(trial := search.confirm(candidate.working_valves)):
            return trial
    more = _with_valves(search, trial.air_valves, _beyond_a_vessel(trial))
    trial = search.confirm(more) if len(more) > len(trial.air_valves) else trial
    return trial if _is_safe(trial) else None


def _is_safe(trial: Trial) -> bool:
    """Air valves alone must pass with a margin: their low peaks are sharp, and deepen on a finer grid."""
    allowed = np.minimum(trial.envelope.min_allowed_m, 0) * _VACUUM_USED
    return trial.passes and bool((trial.envelope.min_m >= allowed - TOLERANCE_M).all())


def _confirm_vessel(
    search: Search, settings: VesselSettings, screened: Trial, others: Sequence[Device], may_add_valves: bool
) -> Trial:
    """Run a vessel in full. While it fails, take a larger one, with valves wherever that did not help."""
    trials = [search.confirm([screened.outcome.case.devices[0], *others])]
    for attempt in range(_CONFIRMING_ROUNDS if screened.passes else 1):
        if (last := trials[-1]).passes:
            break
        if may_add_valves and (attempt or not screened.passes):
            others = _with_valves(search, last.air_valves, _beyond_a_vessel(last))
        trials.append(search.confirm([next_vessel(search, settings, last, max(attempt, 1)), *others]))
    return nearest(trials)


def _with_valves(search: Search, valves: list[AirValve], chainages_m: Iterable[float]) -> list[AirValve]:
    """Add air valves, the first named first, while the grid has room. None goes right beside another."""
    line, found = search.line, [valve.chainage_m for valve in valves]
    spacing = (line.ends_m[-1] - line.ends_m[0]) / search.segments / 4
    for chainage in chainages_m:
        has_room = len(found) < search.segments // 2
        if (
            has_room
            and chainage < line.ends_m[-1] - spacing
            and all(abs(chainage - at) > spacing for at in found)
        ):
            found.append(round(float(chainage), 2))
    return [make_air_valve(AirValveSettings(chainage_m=at), line) for at in sorted(found)]


def _beyond_a_vessel(trial: Trial) -> list[float]:
    """Return the worst low points among those that have little or no pressure at rest."""
    envelope, outlet = trial.envelope, trial.outcome.case.line.outlet
    at_rest = np.maximum(np.maximum.accumulate(envelope.pipe_m[::-1])[::-1], outlet.head_m)
    excess = np.where(at_rest - envelope.pipe_m < _NEAR_GRADE_M, too_low_m(envelope), 0.0)
    return [float(envelope.chainage_m[index]) for index in worst_of_each_stretch(excess)]
