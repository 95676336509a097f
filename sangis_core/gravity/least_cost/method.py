"""The least-cost method, applied to a network a few basins at a time."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sangis_core.arrays import Flags, Ints
from sangis_core.costs import CostModel
from sangis_core.gravity.least_cost.lifts import describe_lifts, split_manholes
from sangis_core.gravity.least_cost.options import Options
from sangis_core.gravity.least_cost.pricing import NetworkPricing
from sangis_core.gravity.least_cost.saving import Design, Saving, compare
from sangis_core.gravity.least_cost.search import Optimum, most_rungs_with_lifts, search
from sangis_core.gravity.problem import Sizes, SizingProblem, local_places
from sangis_core.gravity.standard import Sizer, size_standard
from sangis_core.network import Ground, Network
from sangis_core.progress import Progress, silent


class LeastCost:
    """Sizes basins for the least cost, and keeps the standard design of each to compare with."""

    def __init__(self, network: Network, model: CostModel) -> None:
        self._network, self._model, count = network, model, len(network)
        self.standard = Sizes(np.zeros(count, int), np.zeros(count), np.zeros(count), np.zeros(count, int))
        self.lifted = np.zeros(count, bool)
        self._most_rungs: int | None = None

    def size(self, problem: SizingProblem, stretches: Ints, pumped: Flags, progress: Progress) -> Sizes:
        """Size a problem posed for some stretches. ``pumped`` marks the nodes where force mains end."""
        lifts = problem.rules.inline_lifts
        self._most_rungs = most_rungs_with_lifts(problem.following) if lifts else None
        standard, best = self._search(problem, stretches, pumped, lifts, progress)
        for name, values in vars(standard).items():
            getattr(self.standard, name)[stretches] = values
        self.lifted[stretches] = best.lifted
        return best.sizes

    def resize(self, problem: SizingProblem, stretches: Ints, pumped: Flags) -> Sizes:
        """Size a section again for the flows of its lifts' pumps, and place no further lift."""
        return self._search(problem, stretches, pumped, False, silent)[1].sizes

    def _search(
        self, problem: SizingProblem, stretches: Ints, pumped: Flags, lifts: bool, progress: Progress
    ) -> tuple[Sizes, Optimum]:
        network, sizer = self._network, Sizer(problem)
        standard = size_standard(problem, sizer=sizer)
        return standard, search(
            Options(problem, sizer, standard, _ground_of(network, stretches)),
            NetworkPricing(self._model, network, stretches, problem, standard, pumped),
            network.basin[stretches],
            lifts=lifts,
            most_rungs=self._most_rungs,
            progress=progress,
        )

    def finish(
        self, sizes: Sizes, tabulate: Callable[[Network, Sizes], Design]
    ) -> tuple[Network, Design, Saving]:
        """Return the network with its lifts, its tables with the changes marked, and the saving."""
        network = split_manholes(self._network, np.flatnonzero(self.lifted))
        sheet, manholes = tabulate(network, sizes)
        lifts = tuple(describe_lifts(network, sheet, self._model))
        lift_m = np.zeros(len(manholes))
        lift_m[[well for well, _chamber in network.lifts]] = [lift.rise_m for lift in lifts]
        manholes = replace(manholes, lift_m=lift_m, outlet=manholes.outlet & (lift_m == 0))
        sheet, saving = compare(
            self._model,
            (self._network, network),
            tabulate(self._network, self.standard),
            (sheet, manholes),
            lifts,
        )
        return network, (sheet, manholes), saving


def _ground_of(network: Network, stretches: Ints) -> Ground:
    ground = network.ground
    owner = local_places(len(network), stretches)[ground.stretch]
    points = np.flatnonzero(owner >= 0)
    points = points[np.argsort(owner[points], kind="stable")]
    return Ground(owner[points], ground.at_m[points], ground.level_m[points])
