"""Find the air valves and the smallest vessel that keep a main within its limits.

Air valves go first, on the crests, because a vessel cannot hold up a point that lies near the grade line
at rest. What passes the screening is confirmed on the full grid, and strengthened if it fails there.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from sangis_core.project.surge_settings import AirValveSettings, VesselSettings
from sangis_core.surge.envelope import too_low_m, worst_of_each_stretch
from sangis_core.surge.grid import crests
from sangis_core.surge.model import AirValve, Device
from sangis_core.surge.sizes import make_air_valve
from sangis_core.surge.trials import Search, Trial
from sangis_core.surge.vessel_search import ample_vessel, nearest, next_vessel, screen_vessels

_LEAST_CREST_M = 1.0
_NEAR_GRADE_M = 5.0
_MOST_EXTRA_VALVES = 2
_VALVE_ROUNDS, _CONFIRMING_ROUNDS = 5, 5


def protect(search: Search, bare: Trial, vessel: VesselSettings | None, summits_m: Sequence[float]) -> Trial:
    """Return the least protection that passes, or else the nearest. ``vessel`` asks for one in any case."""
    settings, envelope = vessel or VesselSettings(), bare.envelope
    places = [*summits_m, *(at for at in crests(search.line, _LEAST_CREST_M) if at >= 0)]
    lowest = np.interp(places, envelope.chainage_m, envelope.min_m)
    valves = _with_valves(search, [], (at for at, low in zip(places, lowest, strict=True) if low < 0))
    for rounds_left in reversed(range(_VALVE_ROUNDS)):
        sets: list[Sequence[Device]] = [[ample_vessel(search, settings), *valves], valves]
        ample, *alone = search.screen(sets if valves and not vessel else sets[:1])
        if alone and alone[0].passes and (trial := _confirm_valves(search, alone[0])).passes:
            return trial
        more = _with_valves(search, valves, _beyond_a_vessel(ample))
        if len(more) == len(valves) or not rounds_left:
            break
        valves = more
    if not vessel and (trial_of_more := _with_more_valves(search, alone[0] if alone else bare)):
        return trial_of_more
    screened = screen_vessels(search, settings, valves, ample)
    best = _confirm_vessel(search, settings, screened, screened.working_valves, may_add_valves=True)
    return best if best.passes or vessel else nearest([bare, best])


def size_vessel(search: Search, settings: VesselSettings, others: Sequence[Device]) -> Trial:
    """Return the smallest standard vessel that passes beside adopted devices, or else the nearest."""
    screened = screen_vessels(search, settings, others)
    return _confirm_vessel(search, settings, screened, others, may_add_valves=False)


def _with_more_valves(search: Search, failed: Trial) -> Trial | None:
    """Return the trial of air valves alone, if a valve or two more spare the vessel."""
    valves = _with_valves(search, failed.air_valves, _beyond_a_vessel(failed)[:_MOST_EXTRA_VALVES])
    if len(valves) > len(failed.air_valves) and (screened := search.screen([valves])[0]).passes:
        trial = search.confirm(screened.working_valves)
        return trial if trial.passes else None
    return None


def _confirm_valves(search: Search, screened: Trial) -> Trial:
    trial = search.confirm(screened.working_valves)
    more = _with_valves(search, trial.air_valves, _beyond_a_vessel(trial))
    return search.confirm(more) if len(more) > len(trial.air_valves) else trial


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
