"""Short ways along the streets, with few bends, found only as far from a station as they are asked for."""

from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from sangis_core.network import Network

_RIGHT_ANGLE_M = 25.0
"""A main goes this far out of its way to save a bend."""


class StreetMap:
    """Every stretch in both directions."""

    def __init__(self, network: Network) -> None:
        tail, head, xy = (
            np.append(network.up, network.down),
            np.append(network.down, network.up),
            network.nodes.xy,
        )
        length_m = np.tile(network.length_m, 2)
        self.tail: list[int] = tail.tolist()
        self.head: list[int] = head.tolist()
        self.length_m: list[float] = length_m.tolist()
        self.leaving: list[list[int]] = [[] for _node in xy]
        for step, node in enumerate(self.tail):
            self.leaving[node].append(step)
        heading = ((xy[head] - xy[tail]) / length_m[:, None]).tolist()
        self.onward = [
            [
                (
                    other,
                    self.length_m[other]
                    + _RIGHT_ANGLE_M * (1 - x * heading[other][0] - y * heading[other][1]),
                )
                for other in self.leaving[node]
                if self.head[other] != self.tail[step]
            ]
            for step, (node, (x, y)) in enumerate(zip(self.head, heading, strict=True))
        ]
        """What may follow each step, and its length with an allowance for the bend."""


class Routes:
    """Dijkstra's search from one station, which goes on from where it last stopped."""

    def __init__(self, streets: StreetMap, station: int) -> None:
        self._streets, self._station = streets, station
        self._queue = sorted((streets.length_m[step], step, -1) for step in streets.leaving[station])
        self._before: dict[int, int] = {}
        self._last = {station: -1}
        self._reached: list[tuple[int, float]] = []

    def nearest_first(self) -> Iterator[tuple[int, float]]:
        """Yield the other nodes, with the length to each."""
        place = 0
        while place < len(self._reached) or self._reach_one():
            yield self._reached[place]
            place += 1

    def to(self, target: int) -> list[int]:
        """Return the nodes from the station to a target, which must be on its streets."""
        while target not in self._last and self._reach_one():
            pass
        nodes, step = [target], self._last.get(target, -1)
        while step >= 0:
            nodes.append(self._streets.tail[step])
            step = self._before[step]
        return nodes[::-1]

    def _reach_one(self) -> bool:
        queue, before, streets = self._queue, self._before, self._streets
        while queue:
            length_m, step, earlier = heappop(queue)
            if step in before:
                continue
            before[step] = earlier
            for other, more_m in streets.onward[step]:
                if other not in before:
                    heappush(queue, (length_m + more_m, other, step))
            if (node := streets.head[step]) not in self._last:
                self._last[node] = step
                self._reached.append((node, length_m))
                return True
        return False
