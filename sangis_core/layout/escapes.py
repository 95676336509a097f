"""The way by which a sewer leaves a hollow with the least depth, searched from the hollow outwards."""

from collections.abc import Callable, Iterator
from functools import partial
from heapq import heappop, heappush
from typing import NamedTuple

from sangis_core.layout.arcs import Arcs

_MOST_NODES = 1500
"""Some 70 km of streets. No sewer that starts in a hollow finds its way out farther off."""


class Escape(NamedTuple):
    node: int
    extra_m: float
    """How much deeper than cover requires the sewer must lie somewhere on the way."""
    here_m: float
    """The same at the node itself; negative where the ground has fallen below the sewer."""
    path: Callable[[], list[int]]
    """Returns the arcs from the hollow."""


def escapes(arcs: Arcs, start: int, most_m: float) -> Iterator[Escape]:
    """Yield the nodes that a sewer at the least slope reaches within an extra depth, the easiest first."""
    ground_m, came_by = arcs.ground_m, dict[int, int]()

    def path_to(node: int) -> list[int]:
        found = []
        while node != start:
            found.append(came_by[node])
            node = arcs.tail[came_by[node]]
        return found[::-1]

    queue = [(0.0, 0.0, start, -1, ground_m[start])]
    while queue and len(came_by) < _MOST_NODES:
        extra_m, here_m, node, arc, sewer_m = heappop(queue)
        if node in came_by:
            continue
        came_by[node] = arc
        if node != start:
            yield Escape(node, extra_m, here_m, partial(path_to, node))
        drawn = arcs.drawn_out[node]
        for arc in arcs.choices[node] if drawn < 0 else (drawn,):
            below, next_m = arcs.head[arc], sewer_m - arcs.least_slope * arcs.length_m[arc >> 1]
            if (depth_m := ground_m[below] - next_m) <= most_m and below not in came_by:
                heappush(queue, (max(extra_m, depth_m), depth_m, below, arc, min(next_m, ground_m[below])))
