"""What a profile can show, named so that it can be found again after a new run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from sangis_core.workbench import _

if TYPE_CHECKING:
    from sangis_core.workbench import Floats, Network, System

_MANHOLE_SHARE = 0.6
"""Of a click's reach, so that a short stretch can still be picked between its manholes."""


class Element(NamedTuple):
    """A manhole or a stretch by its row, or a main by its station."""

    kind: Literal["manhole", "stretch", "main"]
    row: int = -1
    station: str = ""


@dataclass(frozen=True)
class Subject:
    """A force main by its station, a collector's run by its first stretch, or a path by its two manholes."""

    kind: Literal["main", "run", "path"]
    name: str
    end: str = ""


def subjects(system: System) -> dict[Subject, str]:
    """Return the title of every force main and collector."""
    found = {}
    if system.sewers:
        network = system.sewers.network
        for run in network.runs():
            found[Subject("run", network.name[run[0]])] = _(
                "Collector {name}", name=network.collector[run[0]]
            )
    mains = {Subject("main", name): _("Force main of {name}", name=name) for name in system.stations}
    return dict(list(found.items())[:1]) | mains | found


def run_of(network: Network, stretch: int) -> Subject:
    return Subject("run", network.name[next(run for run in network.runs() if stretch <= run[-1])[0]])


def stretches_of(network: Network, subject: Subject) -> list[int]:
    """Return the rows of a run or a path; none where it no longer exists."""
    if subject.kind == "run":
        return next((run.tolist() for run in network.runs() if network.name[run[0]] == subject.name), [])
    return _downstream(network, subject.name, subject.end) or _downstream(network, subject.end, subject.name)


def _downstream(network: Network, first: str, last: str) -> list[int]:
    names = network.nodes.name
    # The stretch that takes the manhole's flow is tried before any dry head that starts there.
    starts = np.flatnonzero(names[network.up] == first).tolist()
    for stretch in sorted(starts, key=lambda start: network.fields["dry_head"][start]):
        path = []
        while stretch >= 0:
            path.append(stretch)
            if names[network.down[stretch]] == last:
                return path
            stretch = int(network.following[stretch])
    return []


def _nearest(starts: Floats, ends: Floats, point: Floats) -> tuple[int, float]:
    along, towards = ends - starts, point - starts
    share = np.clip((towards * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12), 0, 1)
    off_m = np.hypot(*(towards - along * share[:, None]).T)
    return int(off_m.argmin()), float(off_m.min())


def element_at(system: System, x: float, y: float, reach_m: float) -> Element | None:
    """Return the manhole, or else the nearest stretch or main, within reach of a point."""
    point, near = np.array([x, y]), []
    if system.sewers:
        network = system.sewers.network
        node, off_m = _nearest(network.nodes.xy, network.nodes.xy, point)
        if off_m <= _MANHOLE_SHARE * reach_m:
            return Element("manhole", node)
        xy, offsets = network.paths()
        starts = np.delete(np.arange(len(xy)), offsets[1:] - 1)
        piece, off_m = _nearest(xy[starts], xy[starts + 1], point)
        near.append((off_m, Element("stretch", int(np.searchsorted(offsets, starts[piece], "right")) - 1)))
    for name, main in system.mains.items():
        near.append((_nearest(main.xy[:-1], main.xy[1:], point)[1], Element("main", station=name)))
    return next((element for off_m, element in sorted(near) if off_m <= reach_m), None)
