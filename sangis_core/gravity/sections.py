"""A basin cut at its in-line lifts: each section drains by gravity to one well, or to the outlet."""

from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.gravity.flows import Flows, Loads
from sangis_core.gravity.problem import local_places
from sangis_core.network import Network, last_stretch

PlanFlows = tuple[Flows, Flows]
"""At the start of the plan and at its end."""


class Section(NamedTuple):
    node: int
    stretches: Ints
    """Upstream first."""


def within(network: Network, stretches: Ints) -> Ints:
    """Return the place among some stretches of the one that each drains into, or else -1."""
    return local_places(len(network), stretches)[network.following[stretches]]


def sections_of(network: Network, stretches: Ints, lifted: Flags) -> list[Section]:
    """Cut whole basins, given upstream first, where a stretch starts from a lift. Upstream ones first."""
    following = within(network, stretches)
    following[lifted[stretches][following]] = -1
    node = network.down[stretches[last_stretch(following)]]
    order = np.argsort(node, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(node[order])) + 1)
    return [
        Section(int(node[group[0]]), stretches[group])
        for group in sorted(groups, key=lambda group: group[-1])
    ]


class Inflows:
    """What the force mains and the lifts add to a network's own loads."""

    def __init__(self, network: Network, loads: tuple[Loads, Loads]) -> None:
        self._network, self._loads = network, loads
        self.pumped_ls: Floats = np.zeros((2, len(network.nodes)))
        """The peak that force mains pour into each node, at both times."""
        self.pumped: Flags = np.zeros(len(network.nodes), bool)
        self._poured: dict[int, list[PlanFlows]] = {}
        self.lifts: dict[int, PlanFlows] = {}
        """What each designed lift sends into the stretch that starts from it."""

    def pour(self, node: int, flows: PlanFlows) -> None:
        self._poured.setdefault(node, []).append(flows)
        self.pumped_ls[:, node] += [each.max_ls for each in flows]
        self.pumped[node] = True

    def reaching(self, section: Section) -> PlanFlows:
        """Return all that reaches the end of a section."""
        network, stretches = self._network, section.stretches
        lifted = np.isin(stretches, list(self.lifts))
        takes = (network.leaving[network.up[stretches]] == stretches) & ~lifted
        nodes = np.append(network.up[stretches[takes]], section.node)
        sent = [self.lifts[i] for i in stretches[lifted].tolist()]
        sent += [flows for node in nodes[self.pumped[nodes]].tolist() for flows in self._poured[node]]
        first, last = (
            sum((flows[time] for flows in sent), loads.of(stretches, nodes))
            for time, loads in enumerate(self._loads)
        )
        return first, last
