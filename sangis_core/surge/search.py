"""Simulate sets of devices on one line, and judge them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from sangis_core.progress import Progress, part, silent
from sangis_core.surge.envelope import Limits, envelope_of, too_high_m, too_low_m
from sangis_core.surge.grid import choose_segments, rough_segments
from sangis_core.surge.model import AirValve, Case, Device, Line, Vessel
from sangis_core.surge.results import Envelope
from sangis_core.surge.solver import Outcome, solve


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

    @property
    def working_valves(self) -> list[AirValve]:
        """The air valves that let air in."""
        return [valve for valve in self.air_valves if self.pocket_m3(valve)]

    def pocket_m3(self, valve: AirValve) -> float:
        return float(self.outcome.traces[self.outcome.case.devices.index(valve)].volume_m3.max())


@dataclass
class Search:
    """Keeps every trial. Candidates are screened in short runs on a rough grid, then confirmed in full."""

    line: Line
    limits: Limits
    longest_step_s: float | None = None
    water_reserve: float = 0.2
    progress: Progress = silent
    trials: dict[tuple[Device, ...], Trial] = field(default_factory=dict)
    _done: float = 0.0

    @cached_property
    def segments(self) -> int:
        """Of the full grid with no devices."""
        return choose_segments(self.line, self.longest_step_s)

    def screen(self, sets: Iterable[Sequence[Device]]) -> list[Trial]:
        cases = [Case(self.line, tuple(devices)) for devices in sets]
        segments = rough_segments(self.line, self.segments, max(len(case.devices) for case in cases))
        return [self._keep(each) for each in solve(cases, segments, None, self._next(0.1), hasty=True)]

    def confirm(self, devices: Sequence[Device]) -> Trial:
        """Run devices just as they would run if they were adopted."""
        segments = choose_segments(self.line, self.longest_step_s, (device.chainage_m for device in devices))
        return self._keep(solve([Case(self.line, tuple(devices))], segments, None, self._next(0.5))[0])

    def judge(self, outcome: Outcome) -> Trial:
        envelope = envelope_of(outcome, self.limits)
        low = too_low_m(envelope)[envelope.steady_m >= envelope.min_allowed_m]
        high = too_high_m(envelope)[envelope.steady_m <= envelope.max_allowed_m]
        excess = float(max(low.max(initial=0), high.max(initial=0)))
        for device, trace in zip(outcome.case.devices, outcome.traces, strict=True):
            if isinstance(device, Vessel):
                least = float(trace.volume_m3.min())
                keeps_reserve = least >= self.water_reserve * device.volume_m3
                return Trial(outcome, envelope, excess, device, least, keeps_reserve)
        return Trial(outcome, envelope, excess, None, 0.0, True)

    def _keep(self, outcome: Outcome) -> Trial:
        self.trials[outcome.case.devices] = trial = self.judge(outcome)
        return trial

    def _next(self, share: float) -> Progress:
        start, self._done = self._done, self._done + (1 - self._done) * share
        return part(self.progress, start, self._done)
