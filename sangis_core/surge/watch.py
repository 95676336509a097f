"""Decide when a run has passed its extremes."""

import math
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.surge.devices import AirValveState, OneWayTankState, PumpState, State, VesselState
from sangis_core.surge.model import Line

_QUIET_WAVE_PERIODS = 5
_QUIET_VESSEL_PERIODS = 0.75
_MOST_WINDOWS = 8  # of quiet time, after which a main that drains is given up
_HEAD_TOLERANCE_M, _VOLUME_TOLERANCE = 0.05, 0.002  # a smaller change of an extreme counts as none
_HASTY_WINDOW, _HASTY_TOLERANCE_M = 0.4, 0.25  # enough to rank candidates
_LEAST_SLAM_M = 3.0  # a pocket that would close more gently is not waited for
_WEAKEST_BRAKE_M = 1.0  # the least head that is taken to stop the column


@dataclass(frozen=True)
class _Sample:
    time_s: float
    pockets_m3: list[float]
    pump_flow_m3s: float


def least_duration_s(line: Line) -> float:
    """Return the soonest that a run can be over."""
    rundown = line.pumps.rundown_s if line.pumps and line.pumps.rundown_s < math.inf else 0.0
    return (line.outlet.closure_s or 0.0) + max(_QUIET_WAVE_PERIODS * 4 * line.travel_s, 2 * rundown)


class Watch:
    """A run is over when no extreme has moved for a while and nothing is about to close.

    That while is the longest of five wave periods, the pumps' run-down and most of a vessel's swing.
    """

    def __init__(self, line: Line, states: list[State], hasty: bool) -> None:
        self._line, self.hasty = line, hasty
        self._tolerance_m = _HASTY_TOLERANCE_M if hasty else _HEAD_TOLERANCE_M
        self._vessels = [state for state in states if isinstance(state, VesselState)]
        self._stores = [state for state in states if isinstance(state, VesselState | OneWayTankState)]
        self._pockets = [state for state in states if isinstance(state, AirValveState)]
        self._pumps = [state for state in states if isinstance(state, PumpState)]
        self._moved_s = self._jumped_s = self._event_s = line.outlet.closure_s or 0.0
        self._window = (least_duration_s(line) - self._event_s) * (_HASTY_WINDOW if hasty else 1)
        self._full = np.array([store.volume for store in self._stores])
        self._least, self._envelope = self._full, np.array(math.inf)
        self._samples: list[_Sample] = []

    @property
    def horizon_s(self) -> float:
        """The time after which waiting is of no use: a main that drains never comes to rest."""
        braking = self._line.inertance * self._line.flow_m3s / _WEAKEST_BRAKE_M
        return self._event_s + max(_MOST_WINDOWS * self._window, 2 * braking)

    def has_settled(self, time_s: float) -> bool:
        """Tell whether the extremes are past. At the horizon they may still creep."""
        if time_s >= self.horizon_s:
            return time_s - self._jumped_s >= self._window
        return time_s - self._moved_s >= self._window and not self._is_closing()

    def is_over(self, time_s: float, high: Floats, low: Floats, vapour_m3: float) -> bool:
        """Take note of the run as it stands, and tell whether it may stop."""
        envelope, water = np.concatenate([high, low]), np.array([store.volume for store in self._stores])
        drawn = (self._least - water > _VOLUME_TOLERANCE * self._full).any()
        change_m = np.abs(envelope - self._envelope).max()
        if drawn or change_m > _LEAST_SLAM_M:
            self._jumped_s = time_s
        if drawn or change_m > self._tolerance_m:
            self._moved_s, self._envelope = max(time_s, self._event_s), envelope
            self._least = np.minimum(self._least, water)
        for vessel in self._vessels:
            self._window = max(self._window, _QUIET_VESSEL_PERIODS * vessel.period_s(self._line.inertance))
        pockets = [vapour_m3, *(pocket.volume for pocket in self._pockets)]
        self._samples.append(_Sample(time_s, pockets, sum(pumps.flows[-1] for pumps in self._pumps)))
        return time_s >= self.horizon_s or self.has_settled(time_s)

    def _is_closing(self) -> bool:
        """Tell whether, on its present course, a pocket or the check valves will shut before the horizon."""
        if len(self._samples) < 3:
            return True
        first, middle, now = self._samples[-5::2] if len(self._samples) >= 5 else self._samples[-3:]
        gap, left = now.time_s - middle.time_s, max(self.horizon_s - now.time_s, 0.0)
        if 0 < now.pump_flow_m3s < (middle.pump_flow_m3s - now.pump_flow_m3s) / gap * left:
            return True
        if self.hasty:
            return False
        least_rate = _LEAST_SLAM_M * self._line.travel_s / self._line.inertance
        for before, between, volume in zip(first.pockets_m3, middle.pockets_m3, now.pockets_m3, strict=True):
            braking = max((2 * between - before - volume) / gap**2, 0.0)
            rate = (volume - between) / gap - braking * gap / 2
            closes = volume + rate * left - braking * left**2 / 2 < 0
            if volume > 0 and closes and rate**2 + 2 * braking * volume > least_rate**2:
                return True
        return False
