"""Find the air valves and the smallest vessel that keep a main within its limits.

The air valves that the main has for its steady flow always take part. More go on the crests, because a vessel
cannot hold up a point that lies near the grade line at rest.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from sangis_core.project import AirValveSettings, VesselSettings
from sangis_core.surge.envelope import worst_of_each_stretch
from sangis_core.surge.equipment import make_air_valve
from sangis_core.surge.grid import crests
from sangis_core.surge.model import AirValve
from sangis_core.surge.search import MARGIN, Search, Trial
from sangis_core.surge.vessel_search import VesselSearch, nearest

_LEAST_CREST_M = 1.0
_NEAR_GRADE_M = 5.0  # of pressure at rest, under which a vessel does little
FEW_VALVES = 2
"""Off the crests. Where more are needed a vessel is chosen, since air valves fail when they are not kept."""
MANY_VALVES = 5
"""The most that are offered in its place."""
_VALVES_MARGIN = 0.25  # of the limits, for air valves with no vessel: their low peaks are sharp
_WORTH_HAVING = 0.5  # of the bare main's excess, left by a protection that does not pass
_VALVE_ROUNDS, _VESSEL_ROUNDS = 5, 2
_SAME_CHAMBER_M = 1.0


class Protector:
    def __init__(self, search: Search, bare: Trial, installed: Sequence[AirValve]) -> None:
        self.search, self.bare, self.installed = search, bare, list(installed)
        marked = [at for at in crests(search.line, _LEAST_CREST_M) if at >= 0]
        lowest = np.interp(marked, bare.envelope.chainage_m, bare.envelope.min_m)
        self.first_valves = self._with(
            self.installed, (at for at, low in zip(marked, lowest, strict=True) if low < 0)
        )

    def needs_nothing(self) -> bool:
        """Tell whether the bare main holds, and still does when the air valves that it has open."""
        search, bare = self.search, self.bare
        at_m = [valve.chainage_m for valve in self.installed]
        opens = (np.interp(at_m, bare.envelope.chainage_m, bare.envelope.min_m) < 0).any()
        return search.holds(bare) and not (opens and not search.holds(search.confirm(self.installed)))

    def valves_alone(self, most: int) -> Trial | None:
        """Return air valves that pass with a wide margin: those on the crests, and at ``most`` a few more."""
        search, valves, run = self.search, self.first_valves, self.search.screen
        while (room := len(self.first_valves) + most - len(valves)) >= 0:
            trial = run(valves) if valves else self.bare
            if valves and trial.outcome.hasty and not trial.beyond_m(_VALVES_MARGIN):
                run = search.confirm
                for leaner in self._leaner(trial):
                    if not (trial := run(leaner)).beyond_m(_VALVES_MARGIN):
                        break
            if trial.devices and not trial.beyond_m(_VALVES_MARGIN):
                return trial if search.holds(trial) else None
            more = self._with(valves, _low_points(trial, _VALVES_MARGIN, near_grade=False)[: min(room, 2)])
            if len(more) == len(valves):
                break
            valves = more
        return None

    def vessel(self, settings: VesselSettings) -> Trial:
        """Return the smallest vessel that holds, with the air valves that it needs; or else the nearest."""
        search, valves, found = self.search, self.first_valves, []
        for _round in range(_VALVE_ROUNDS):
            sizes = VesselSearch(search, settings, valves)
            more = self._with(valves, _low_points(sizes.ample(), MARGIN, near_grade=True))
            if len(more) == len(valves):
                break
            valves = more
        screened = sizes.screened()
        valves = self._needed(screened)
        for _round in range(_VESSEL_ROUNDS):
            found.append(best := VesselSearch(search, settings, valves).least(screened))
            if search.holds(best):
                return best
            failed = search.refine(best) if best.passes else best
            more = self._with(valves, _low_points(failed, MARGIN, near_grade=True))
            if len(more) == len(valves):
                break
            valves, screened = more, VesselSearch(search, settings, more).screened()
        return nearest(found)

    def is_worth_having(self, trial: Trial) -> bool:
        return trial.excess_m <= _WORTH_HAVING * self.bare.excess_m

    def _needed(self, trial: Trial) -> list[AirValve]:
        """Leave out the added valves that never open."""
        return [valve for valve in trial.air_valves if valve in self.installed or trial.pocket_m3(valve)]

    def _leaner(self, screened: Trial) -> list[list[AirValve]]:
        """Return the fewest valves that pass the screening, where some can go, and then all that work."""
        working = self._needed(screened)
        added = sorted((v for v in working if v not in self.installed), key=screened.pocket_m3, reverse=True)
        for count in sorted({len(added) * quarters // 4 for quarters in range(4)}) if added else ():
            kept = [valve for valve in working if valve not in added[count:]]
            if kept and not self.search.screen(kept).beyond_m(_VALVES_MARGIN):
                return [kept, working]
        return [working] if working else []

    def _with(self, valves: list[AirValve], chainages_m: Iterable[float]) -> list[AirValve]:
        """Add air valves, the first named first, while the grid has room. None goes right beside another."""
        line, segments, found = self.search.line, self.search.segments, list(valves)
        spacing = max((line.ends_m[-1] - line.ends_m[0]) / segments / 4, _SAME_CHAMBER_M)
        for chainage in chainages_m:
            has_room = len(found) - len(self.installed) < segments // 2
            is_apart = all(abs(chainage - valve.chainage_m) > spacing for valve in found)
            if has_room and is_apart and chainage < line.ends_m[-1] - spacing:
                found.append(make_air_valve(AirValveSettings(chainage_m=round(float(chainage), 2)), line))
        return sorted(found, key=lambda valve: valve.chainage_m)


def _low_points(trial: Trial, margin: float, *, near_grade: bool) -> list[float]:
    """Return the worst point of each stretch that is too low; ``near_grade``, only those beyond a vessel."""
    envelope, outlet = trial.envelope, trial.outcome.case.line.outlet
    excess = np.nan_to_num(np.maximum(envelope.min_allowed_m * (1 - margin) - envelope.min_m, 0))
    if near_grade:
        at_rest = np.maximum(np.maximum.accumulate(envelope.pipe_m[::-1])[::-1], outlet.head_m)
        excess = np.where(at_rest - envelope.pipe_m < _NEAR_GRADE_M, excess, 0.0)
    return [float(envelope.chainage_m[index]) for index in worst_of_each_stretch(excess)]
