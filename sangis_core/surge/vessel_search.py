"""Find the smallest standard vessel beside given devices.

More air softens the surge, so each size does best with the most air that keeps its reserve of water. Every
run tells how far its air expands, and so how to fill the next. The sizes are bracketed on the rough grid, and
the least is then found on the full one.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence

from sangis_core.project import VesselSettings
from sangis_core.surge.equipment import steady_pressure_m
from sangis_core.surge.model import Device
from sangis_core.surge.search import Search, Trial
from sangis_core.surge.vessel import VESSEL_VOLUMES_M3, make_vessel

_DOUBLING = 3  # places among the standard volumes
_MOST_SCREENINGS, _MOST_FILLINGS = 12, 4
_STEPS_UP = (1, 1, 1, 2, 2, 3)  # places, from a size that fails in full
_LEAST_DROP_M = 3.0
_EXTRA_RESERVE = 0.012  # of the volume: the aim, so that a finer grid still leaves the reserve
_SPARE_WATER = 0.03  # of the volume: with more than this over the reserve, more air is worth a run
_USUAL_EXPONENT, _LEAST_EXPONENT = 0.75, 0.35  # of expanded air against air while pumping
_LEAST_AIR, _MOST_AIR = 0.01, 0.9  # of the volume
_IMPROVING = 0.8  # of the excess, left by a vessel twice as large
_AS_GOOD_M = 0.25


class VesselSearch:
    def __init__(self, search: Search, settings: VesselSettings, others: Sequence[Device]) -> None:
        self._search, self._settings, self._others = search, settings, tuple(others)
        self._trials: list[Trial] = []

    def ample(self) -> Trial:
        """Screen a vessel that is likely to be more than enough."""
        return self._try(self._search.screen, _volume(self._first_guess() + 2 * _DOUBLING))

    def screened(self) -> Trial:
        """Return about the smallest size that passes on the rough grid, or else the nearest."""
        fails, passes, place = -1, None, self._first_guess()
        rising: list[Trial] = []
        for _round in range(_MOST_SCREENINGS):
            trial = self._try(self._search.screen, _volume(place))
            needed = trial.expanded_m3 / (1 - self._search.water_reserve)
            if trial.excess_m:
                fails = max(fails, bisect_right(VESSEL_VOLUMES_M3, needed / (1 - 2 * _SPARE_WATER)) - 1)
                rising.append(trial)
            else:
                passes = min(bisect_left(VESSEL_VOLUMES_M3, needed), math.inf if passes is None else passes)
            if passes is not None and passes - fails <= 1:
                break
            if passes is not None:
                place = int(max((passes + fails) // 2, passes - _DOUBLING))
            elif _is_improving(rising):
                place = max(place, fails) + _DOUBLING
            else:
                break
        if passes is None:
            return self._filled(self._search.screen, self._size_for(nearest(rising, any_reserve=True)))
        return self._filled(self._search.screen, _volume(int(passes)))

    def least(self, screened: Trial) -> Trial:
        """Return the smallest size that holds in full and on the finer grid, or else the nearest."""
        search, place = self._search, bisect_left(VESSEL_VOLUMES_M3, screened.volume_m3)
        self._trials.append(screened)
        sizes: dict[int, Trial] = {}

        def size(place: int) -> Trial:
            if place not in sizes:
                sizes[place] = self.filled(_volume(place))
            return sizes[place]

        # An air valve's slam can fail one size and spare the one below.
        reach = 2 if size(place).working_valves else 1
        while size(place).passes:
            smaller = (
                below for below in range(place - 1, max(place - reach, 0) - 1, -1) if size(below).passes
            )
            if (below := next(smaller, None)) is None:
                break
            place = below
        failed = place - 1
        for step in (0, *(_STEPS_UP[:1] if screened.excess_m else _STEPS_UP)):
            place += step
            if search.holds(size(place)):
                return next(size(each) for each in range(failed + 1, place + 1) if search.holds(size(each)))
            failed = place
        return nearest(list(sizes.values()))

    def filled(self, volume_m3: float) -> Trial:
        """Run a vessel in full, with enough air to pass, or else the most that keeps its reserve."""
        if not self._trials:
            self._filled(self._search.screen, volume_m3, to_the_brim=True)
        return self._filled(self._search.confirm, volume_m3)

    def _filled(
        self, run: Callable[[Sequence[Device]], Trial], volume_m3: float, *, to_the_brim: bool = False
    ) -> Trial:
        trials = []
        for _round in range(_MOST_FILLINGS):
            trials.append(trial := self._try(run, volume_m3))
            spare = trial.least_water_m3 / volume_m3 - self._search.water_reserve
            is_near = -_SPARE_WATER < spare < 0 and trial.excess_m > _AS_GOOD_M  # less air would not mend it
            if (trial.passes and not to_the_brim) or 0 <= spare < _SPARE_WATER:
                break
            if is_near and not (to_the_brim or self._settings.given_m3) and self._any_passes():
                break
        kept = [trial for trial in trials if trial.keeps_reserve]
        if not kept:
            return max(trials, key=lambda trial: trial.least_water_m3)
        return min(kept, key=lambda trial: (trial.excess_m, -trial.air_m3))

    def _any_passes(self) -> bool:
        return any(not trial.excess_m for trial in self._trials)

    def _try(self, run: Callable[[Sequence[Device]], Trial], volume_m3: float) -> Trial:
        fraction = min(max(self._air_m3(volume_m3) / volume_m3, _LEAST_AIR), _MOST_AIR)
        vessel = make_vessel(self._settings, self._search.line, volume_m3, fraction)
        self._trials.append(trial := run([vessel, *self._others]))
        return trial

    def _air_m3(self, volume_m3: float) -> float:
        """Return the air that should expand just short of the reserve, by a power law through two runs."""
        wanted = volume_m3 * (1 - self._search.water_reserve - _EXTRA_RESERVE)
        if not self._trials:
            return wanted / self._swing()[1]
        last = self._trials[-1]
        alike = [trial for trial in self._trials if trial.outcome.hasty == last.outcome.hasty]
        anchor, *others = sorted(alike, key=lambda trial: abs(math.log(trial.expanded_m3 / wanted)))
        anchor = last if last.volume_m3 == volume_m3 else anchor
        other = next((each for each in others if abs(math.log(each.air_m3 / anchor.air_m3)) > 0.1), None)
        exponent = _USUAL_EXPONENT
        if other:
            exponent = math.log(other.expanded_m3 / anchor.expanded_m3) / math.log(
                other.air_m3 / anchor.air_m3
            )
        return anchor.air_m3 * (wanted / anchor.expanded_m3) ** (1 / min(max(exponent, _LEAST_EXPONENT), 1))

    def _size_for(self, trial: Trial) -> float:
        return _volume(bisect_left(VESSEL_VOLUMES_M3, trial.expanded_m3 / (1 - self._search.water_reserve)))

    def _swing(self) -> tuple[float, float]:
        """Return a rough drop below the level at rest that the main could bear, and the air's expansion."""
        line, at = self._search.line, self._settings.chainage_m
        lift = max(line.outlet.head_m, float(line.level_m.max())) - float(line.level_at(at))
        drop = max(lift / 3, _LEAST_DROP_M)
        steady, lowest = steady_pressure_m(line, at) + line.atmosphere_m, lift - drop + line.atmosphere_m
        return drop, max(steady / max(lowest, 1.0), 1.1) ** (1 / self._settings.polytropic)

    def _first_guess(self) -> int:
        """Return a place a little under where a rigid column, braked by friction, would put the vessel."""
        line, (drop, expansion) = self._search.line, self._swing()
        friction = max(sum(pipe.loss_m for pipe in line.pipes), 1e-6)
        drawn = line.inertance * line.flow_m3s**2 / (2 * friction) * math.log1p(2 * friction / drop)
        volume = drawn * expansion / (expansion - 1) / (1 - self._search.water_reserve)
        return max(bisect_left(VESSEL_VOLUMES_M3, volume) - _DOUBLING, 0)


def nearest(trials: Sequence[Trial], *, any_reserve: bool = False) -> Trial:
    """Return the smallest trial that passes, or else the smallest that is about as good as the best."""
    trials = [trial for trial in trials if trial.keeps_reserve or any_reserve] or trials
    least = min(trial.excess_m for trial in trials)
    good = [trial for trial in trials if trial.excess_m <= (least and least + _AS_GOOD_M)]
    return min(good, key=lambda trial: (trial.volume_m3, len(trial.devices), -trial.air_m3))


def _volume(place: int) -> float:
    return VESSEL_VOLUMES_M3[min(max(place, 0), len(VESSEL_VOLUMES_M3) - 1)]


def _is_improving(failed: list[Trial]) -> bool:
    """A small vessel leaves the pressure at that of vapour, so the gain is judged over the last three."""
    return len(failed) < 4 or failed[-1].excess_m < _IMPROVING * max(each.excess_m for each in failed[-3:-1])
