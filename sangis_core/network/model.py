"""The network: manholes and stretches as arrays, and the same as a networkx graph."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Floats, Ints, Texts
from sangis_core.findings import Assumption, Finding
from sangis_core.network.bends import Bends, Legs, legs_of

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True)
class Ground:
    """The ground inside stretches, in order of stretch and then of distance from its upstream end."""

    stretch: Ints
    at_m: Floats
    level_m: Floats

    def along(self, stretch: int) -> tuple[Floats, Floats]:
        """Return the distances and levels inside one stretch."""
        first, last = np.searchsorted(self.stretch, [stretch, stretch + 1])
        return self.at_m[first:last], self.level_m[first:last]


@dataclass(frozen=True)
class Obstacle:
    """A place where the pipe's crown must stay low, unless its invert can pass above."""

    kind: str
    """``crossing`` or ``house``."""
    name: str
    stretch: int
    at_m: float
    crown_max_m: float
    invert_min_m: float = np.inf


@dataclass(frozen=True)
class Nodes:
    name: Texts
    xy: Floats
    ground_m: Floats
    fields: dict[str, NDArray[Any]]
    """The values of ``survey.fields.MANHOLES``."""

    def __len__(self) -> int:
        return len(self.name)


@dataclass(frozen=True)
class Network:
    """Stretches in the order of the calculation sheet: by collector, and downstream along each."""

    nodes: Nodes
    name: Texts
    collector: Texts
    up: Ints
    down: Ints
    length_m: Floats
    feature: Ints
    """The surveyed collector that each stretch comes from."""
    feature_number: Ints
    """The number by which the user knows that collector: its row, or its id in a GeoPackage."""
    fields: dict[str, NDArray[Any]]
    """The values of ``survey.fields.COLLECTORS``, and the people of each where a layer gives them.

    Building adds ``as_built`` (taken as it is), ``overflow`` (a second outlet of its manhole), and
    ``sloped_up`` and ``sloped_down`` (an invert that comes from the slope).
    """
    leaving: Ints
    """For each node, the stretch that takes its flow; -1 where there is none."""
    order: Ints
    """Every stretch comes after all that drain into it."""
    basin: Ints
    outlets: Ints
    """The node that each basin drains to."""
    ground: Ground
    obstacles: tuple[Obstacle, ...] = ()
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    lifts: tuple[tuple[int, int], ...] = ()
    """In-line lifts, from a node that no stretch drains to another at the same place, in the same basin."""
    bends: Bends = field(default_factory=Bends)
    """Only built pipes have any."""
    checked: bool = False
    """True when every pipe is to be taken as given. Ground levels may then be NaN."""

    def __len__(self) -> int:
        return len(self.name)

    @cached_property
    def following(self) -> Ints:
        """The stretch that each one drains into; -1 at an outlet."""
        return self.leaving[self.down]

    @cached_property
    def node_basin(self) -> Ints:
        """The basin that a flow poured into each node reaches."""
        basin = np.empty(len(self.nodes), int)
        basin[self.up] = self.basin
        basin[self.down] = self.basin
        basin[self.leaving >= 0] = self.basin[self.leaving[self.leaving >= 0]]
        return basin

    @cached_property
    def graph(self) -> "networkx.DiGraph":
        """A DiGraph of manhole names. It is built on demand: the calculation itself runs on the arrays."""
        import networkx

        graph, names = networkx.DiGraph(), self.nodes.name
        for name, (x, y), ground_m in zip(names, self.nodes.xy.tolist(), self.nodes.ground_m, strict=True):
            graph.add_node(name, x=x, y=y, ground_m=float(ground_m))
        columns = names[self.up], names[self.down], self.name, self.length_m, self.fields["dry_head"]
        for up, down, name, length_m, dry_head in zip(*columns, strict=True):
            graph.add_edge(up, down, id=name, length_m=float(length_m), dry_head=bool(dry_head))
        for well, chamber in self.lifts:
            graph.add_edge(names[well], names[chamber], id=names[chamber], length_m=0.0, dry_head=False)
        return graph

    @cached_property
    def legs(self) -> Legs:
        return legs_of(self.nodes.xy, self.up, self.down, self.bends)

    def paths(self) -> tuple[Floats, Ints]:
        """Return the vertices of every stretch, ends included: ``xy[offsets[i]:offsets[i + 1]]``."""
        return self.legs.paths()

    def path(self, stretch: int) -> Floats:
        """Return the vertices of one stretch, ends included."""
        first, last = np.searchsorted(self.bends.stretch, [stretch, stretch + 1])
        start, end = self.nodes.xy[[self.up[stretch], self.down[stretch]]]
        return np.vstack([start, self.bends.xy[first:last], end])

    def point_on(self, stretch: int | Ints, fraction: float | Floats = 0.5) -> Floats:
        """Return the coordinates of points along stretches."""
        if self.bends:
            return self.legs.point_on(stretch, fraction)
        start, end = self.nodes.xy[self.up[stretch]], self.nodes.xy[self.down[stretch]]
        return start + (end - start) * np.asarray(fraction)[..., None]

    def runs(self) -> list[Ints]:
        """Return the stretches of each collector, cut wherever one does not lead into the next."""
        apart = (self.collector[1:] != self.collector[:-1]) | (self.up[1:] != self.down[:-1])
        return np.split(np.arange(len(self)), np.flatnonzero(apart) + 1)
