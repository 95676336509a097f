"""A node with more than pipe at it: an end of the line, or devices."""

import math
from collections.abc import Callable

from sangis_core.surge.devices import State, flow_through
from sangis_core.surge.model import Line, orifice_resistance

_TOLERANCE_M = 1e-4

End = Callable[[float, float], float]
"""The head at an open end, from the head that it would have if closed, and the time."""


def reservoir_end(head_m: float) -> End:
    return lambda _closed, _time: head_m


def outlet_end(line: Line, impedance: float) -> End:
    """Return the outlet. Its steady loss acts on the way out only; a closing valve acts both ways."""
    outlet = line.outlet
    surplus = max(float(line.steady_head_at(line.ends_m[-1])) - outlet.head_m, 0.0)
    exit_loss = surplus / line.flow_m3s**2
    valve_loss = orifice_resistance(outlet.valve_k, line.pipes[-1].bore_m)

    def head(closed: float, time_s: float) -> float:
        loss = exit_loss if closed > outlet.head_m else 0.0
        if outlet.closure_s is not None:
            if time_s >= outlet.closure_s:
                return closed
            loss += valve_loss * ((1 - time_s / outlet.closure_s) ** -2 - 1)
        return closed - impedance * flow_through(closed - outlet.head_m, impedance, loss)

    return head


class Junction:
    """Solves H = H₀ + B·ΣQ(H), where H₀ is the head that the pipes alone would give."""

    def __init__(self, head_m: float, impedance: float, floor_m: float) -> None:
        self.end: End | None = None
        self.states: list[State] = []
        self.log: list[tuple[float, ...]] = []
        """The time and the volume of each state, whenever they acted."""
        self._head, self._impedance, self._floor = head_m, impedance, floor_m
        self._slope, self._low, self._high = 1.0, math.inf, -math.inf

    def solve(self, alone: float, time_s: float) -> float:
        """Return the head. One below the floor is returned as it is: the shortfall opens a cavity."""
        head = self.end(alone, time_s) if self.end else alone
        if not self.states or self._low <= head <= self._high:
            return head
        head = math.nan if self.end else self._directly(alone)
        if not head >= self._floor:
            head = self._balance(alone, time_s)
        else:
            self._head = head
        self._low, self._high, row = -math.inf, math.inf, [time_s]
        for state in self.states:
            state.advance()
            row.append(state.volume)
            low, high = state.idle
            self._low = low if low > self._low else self._low
            self._high = high if high < self._high else self._high
        self.log.append(tuple(row))
        return head

    def _directly(self, alone: float) -> float:
        """Return the head when no state but the last one acts, as behind a shut check valve; else NaN."""
        head = self.states[-1].meet(alone, self._impedance)
        for state in self.states[:-1]:
            if not head >= self._floor or state.flow(head):
                return math.nan
        return head

    def _balance(self, alone: float, time_s: float) -> float:
        """Use secants inside a bracket. The root always lies between a trial head and what it leads to."""
        head, slope, floor = self._head, self._slope, self._floor
        low, high, last, last_error = floor, math.inf, head, 0.0
        for attempt in range(200):
            flow = 0.0
            for state in self.states:
                flow += state.flow(head)
            led_to = alone + self._impedance * flow
            if self.end:
                led_to = self.end(led_to, time_s)
            error = (led_to if led_to > floor else floor) - head
            if -_TOLERANCE_M < error < _TOLERANCE_M or high - low < 1e-11:
                break
            if error > 0:
                low, high = head, min(high, head + error)
            else:
                low, high = max(low, head + error), head
            if head != last:
                slope = max((last_error - error) / (head - last), 1.0)
            last, last_error = head, error
            head += error / slope
            if head == last or not low <= head <= high or (attempt > 5 and attempt % 2):
                head = (low + high) / 2
        self._head, self._slope = head, slope
        return led_to if led_to < floor and head - floor < _TOLERANCE_M else head
