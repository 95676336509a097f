"""Find the air valves and the smallest vessel that keep a main within its limits.

Air valves go first, on the crests, because a vessel cannot hold up a point that lies near the grade line
at rest. The pressures then depend on the vessel's air alone, and its volume follows from how far that air
expands. So the search brackets the air, and tries the standard volumes inside the bracket.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from sangis_core.progress import Progress, part, silent
from sangis_core.project.surge_settings import AirValveSettings, VesselSettings
from sangis_core.surge.envelope import Limits, envelope_of, too_high_m, too_low_m, worst_of_each_stretch
from sangis_core.surge.grid import crests, places
from sangis_core.surge.model import AirValve, Case, Device, Line, Vessel
from sangis_core.surge.results import Envelope
from sangis_core.surge.sizes import VESSEL_VOLUMES_M3, make_air_valve, make_vessel, steady_pressure_m
from sangis_core.surge.solver import Outcome, solve

_LEAST_CREST_M = 1.0
_NEAR_GRADE_M = 5.0
_VALVE_ROUNDS, _LADDER_ROUNDS, _REFINING_ROUNDS = 4, 3, 3
_DOUBLING = 3  # places in VESSEL_VOLUMES_M3
_LEAST_DROP_M = 3.0
_EXTRA_RESERVE = 0.01
_AS_GOOD_M = 0.25
_AIR_FRACTIONS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7)


@dataclass(frozen=True, eq=False)
class Trial:
    """A simulated set of devices, judged."""

    outcome: Outcome
    envelope: Envelope
    excess_m: float
    """The most by which a pressure breaks a limit that protection could keep."""
    vessel: Vessel | None
    least_water_m3: float
    keeps_reserve: bool

    @property
    def passes(self) -> bool:
        return self.excess_m == 0 and self.keeps_reserve

    @property
    def volume_m3(self) -> float:
        return round(self.vessel.volume_m3, 9) if self.vessel else 0.0

    @property
    def air_m3(self) -> float:
        return self.vessel.air_m3 if self.vessel else 0.0

    @property
    def air_valves(self) -> list[AirValve]:
        return [device for device in self.outcome.case.devices if isinstance(device, AirValve)]


@dataclass
class Search:
    """Runs sets of devices on one line, and keeps every trial."""

    line: Line
    limits: Limits
    segments: int
    water_reserve: float = 0.2
    progress: Progress = silent
    trials: list[Trial] = field(default_factory=list)
    _done: float = 0.0

    def judge(self, outcome: Outcome) -> Trial:
        envelope = envelope_of(outcome, self.limits)
        low = too_low_m(envelope)[envelope.steady_m >= envelope.min_allowed_m]
        high = too_high_m(envelope)[envelope.steady_m <= envelope.max_allowed_m]
        excess = float(max(low.max(initial=0), high.max(initial=0)))
        for device, trace in zip(outcome.case.devices, outcome.traces, strict=True):
            if isinstance(device, Vessel):
                least = float(trace.volume_m3.min())
                return Trial(
                    outcome, envelope, excess, device, least, least >= self.water_reserve * device.volume_m3
                )
        return Trial(outcome, envelope, excess, None, 0.0, True)

    def run(self, sets: Iterable[Sequence[Device]]) -> list[Trial]:
        start, self._done = self._done, self._done + (1 - self._done) / 4
        cases = [Case(self.line, tuple(devices)) for devices in sets]
        outcomes = solve(cases, self.segments, None, part(self.progress, start, self._done))
        trials = [self.judge(outcome) for outcome in outcomes]
        self.trials += trials
        return trials


def protect(search: Search, bare: Trial, vessel: VesselSettings | None, summits_m: Iterable[float]) -> Trial:
    """Return the least protection that passes, or else the nearest. ``vessel`` asks for one in any case."""
    line, settings = search.line, vessel or VesselSettings()

    def lowest(chainage_m: float) -> float:
        return float(np.interp(chainage_m, bare.envelope.chainage_m, bare.envelope.min_m))

    failing = [at for at in crests(line, _LEAST_CREST_M) if at >= 0 and lowest(at) < 0]
    valves = _with_valves(search, [], [*failing, *(at for at in summits_m if lowest(at) < 0)])
    ample = _vessel(search, settings, _first_guess(search, settings) + _DOUBLING)
    for rounds_left in reversed(range(_VALVE_ROUNDS)):
        sets: list[Sequence[Device]] = [[ample, *valves], valves]
        with_vessel, *alone = search.run(sets if valves and not vessel else sets[:1])
        if alone and alone[0].passes:
            return alone[0]
        more = _with_valves(search, valves, _beyond_a_vessel(line, with_vessel.envelope))
        if len(more) == len(valves) or not rounds_left:
            break
        valves = more
    best = size_vessel(search, settings, valves, [with_vessel])
    return best if best.passes or vessel else _nearest([bare, *alone, best])


def size_vessel(
    search: Search, settings: VesselSettings, others: Sequence[Device], known: Sequence[Trial] = ()
) -> Trial:
    """Return the smallest standard vessel that passes beside other devices, or else the nearest."""
    trials, middle = list(known), _first_guess(search, settings)
    top = bottom = middle + _DOUBLING
    indexes = [] if trials else [top]
    for rounds_left in reversed(range(_LADDER_ROUNDS + 1)):
        if indexes:
            trials += search.run([_vessel(search, settings, index), *others] for index in indexes)
        trials.sort(key=lambda trial: trial.air_m3)
        if not rounds_left:
            break
        if not any(trial.excess_m for trial in trials) and bottom > 0:
            indexes = sorted({max(bottom - _DOUBLING * count, 0) for count in (1, 2, 3)})
            bottom = indexes[0]
        elif trials[-1].excess_m and _is_improving(trials):
            indexes = [top + _DOUBLING] if len(trials) > 1 else [top - _DOUBLING, top + _DOUBLING]
            top += _DOUBLING
        else:
            break
    for _round in range(_REFINING_ROUNDS):
        if not (vessels := _inside_bracket(search, settings, trials)):
            break
        trials += search.run([vessel, *others] for vessel in vessels)
    return _nearest(trials)


def fill_vessel(
    search: Search, settings: VesselSettings, others: Sequence[Device], volume_m3: float
) -> Trial:
    """Return an adopted vessel with the most air that keeps its reserve of water."""
    vessels = (make_vessel(settings, search.line, volume_m3, fraction) for fraction in _AIR_FRACTIONS)
    trials = search.run([vessel, *others] for vessel in vessels)
    kept = [trial for trial in trials if trial.keeps_reserve]
    if not kept:
        return max(trials, key=lambda trial: trial.least_water_m3)
    return min(kept, key=lambda trial: (trial.excess_m, -trial.air_m3))


def _with_valves(search: Search, valves: list[AirValve], chainages_m: Iterable[float]) -> list[AirValve]:
    """Add air valves, the first named first, while the grid has room. None goes right beside another."""
    line, found = search.line, [valve.chainage_m for valve in valves]
    spacing = (line.ends_m[-1] - line.ends_m[0]) / search.segments / 4
    for chainage in chainages_m:
        has_room = len(places(line, found)) < search.segments // 2
        if has_room and chainage < line.ends_m[-1] and all(abs(chainage - at) > spacing for at in found):
            found.append(chainage)
    return [make_air_valve(AirValveSettings(chainage_m=at), line) for at in sorted(found)]


def _beyond_a_vessel(line: Line, envelope: Envelope) -> list[float]:
    """Return the worst low points among those that have little or no pressure at rest."""
    at_rest = np.maximum(np.maximum.accumulate(envelope.pipe_m[::-1])[::-1], line.outlet.head_m)
    excess = np.where(at_rest - envelope.pipe_m < _NEAR_GRADE_M, too_low_m(envelope), 0.0)
    return [float(envelope.chainage_m[index]) for index in worst_of_each_stretch(excess)]


def _swing(search: Search, settings: VesselSettings) -> tuple[float, float]:
    """Return a rough drop below the level at rest that the main could bear, and the air's expansion to it."""
    line, at = search.line, settings.chainage_m
    lift = max(line.outlet.head_m, float(line.level_m.max())) - float(line.level_at(at))
    drop = max(lift / 3, _LEAST_DROP_M)
    steady, lowest = steady_pressure_m(line, at) + line.atmosphere_m, lift - drop + line.atmosphere_m
    return drop, max(steady / lowest, 1.1) ** (1 / settings.polytropic)


def _first_guess(search: Search, settings: VesselSettings) -> int:
    """Return the place in the standard volumes where a rigid column, braked by friction, would put it."""
    line, (drop, expansion) = search.line, _swing(search, settings)
    friction = max(sum(pipe.loss_m for pipe in line.pipes), 1e-6)
    drawn = line.inertance * line.flow_m3s**2 / (2 * friction) * math.log1p(2 * friction / drop)
    return bisect_left(VESSEL_VOLUMES_M3, drawn * expansion / (expansion - 1) / (1 - search.water_reserve))


def _vessel(search: Search, settings: VesselSettings, index: int) -> Vessel:
    volume = VESSEL_VOLUMES_M3[min(max(index, 0), len(VESSEL_VOLUMES_M3) - 1)]
    return make_vessel(
        settings, search.line, volume, (1 - search.water_reserve) / _swing(search, settings)[1]
    )


def _is_improving(trials: list[Trial]) -> bool:
    return len(trials) < 2 or trials[-1].excess_m < 0.7 * trials[-2].excess_m


def _inside_bracket(search: Search, settings: VesselSettings, trials: list[Trial]) -> list[Vessel]:
    """Return the untried vessels between too little air and enough, each filled to just keep its reserve."""
    trials = sorted(trials, key=lambda trial: trial.air_m3)
    usable = 1 - search.water_reserve - _EXTRA_RESERVE
    air = np.array([trial.air_m3 for trial in trials])
    needed = np.maximum.accumulate([(trial.volume_m3 - trial.least_water_m3) / usable for trial in trials])
    goal = min(trial.excess_m for trial in trials)
    enough = next(i for i, trial in enumerate(trials) if trial.excess_m <= (goal and goal + _AS_GOOD_M))
    last = bisect_left(VESSEL_VOLUMES_M3, needed[enough])
    first = bisect_left(VESSEL_VOLUMES_M3, needed[enough - 1]) if enough and not goal else last
    smallest = min((trial.volume_m3 for trial in trials if trial.passes), default=math.inf)
    vessels = []
    for volume in VESSEL_VOLUMES_M3[first : last + 1]:
        fraction = math.exp(np.interp(math.log(volume), np.log(needed), np.log(air / needed)))
        tried = (trial.air_m3 / volume for trial in trials if trial.volume_m3 == volume)
        if volume < smallest and all(abs(other / fraction - 1) > 0.01 for other in tried):
            vessels.append(make_vessel(settings, search.line, volume, fraction))
    return vessels


def _nearest(trials: list[Trial]) -> Trial:
    """Return the smallest trial that passes, or else the smallest that is about as good as the best."""
    trials = [trial for trial in trials if trial.keeps_reserve] or trials
    least = min(trial.excess_m for trial in trials)
    good = [trial for trial in trials if trial.excess_m <= (least and least + _AS_GOOD_M)]
    return min(good, key=lambda trial: (trial.volume_m3, len(trial.outcome.case.devices), -trial.air_m3))
