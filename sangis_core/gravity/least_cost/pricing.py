"""The budget's prices, in the form that the search asks for them."""

from collections.abc import Sequence
from math import inf

import numpy as np

from sangis_core.arrays import Flags, Ints
from sangis_core.costs import RULES, WIDEST_MM, CostModel, DepthCost, Mix
from sangis_core.gravity.least_cost.options import Line
from sangis_core.gravity.least_cost.search import Label
from sangis_core.gravity.manholes import may_be_simple
from sangis_core.gravity.pipes import Pipe
from sangis_core.gravity.problem import Sizes, SizingProblem
from sangis_core.network import Network


def lift_head_m(rise_m: float) -> float:
    """Return the head of an in-line lift: the rise of the invert, and an allowance for well and losses."""
    return rise_m + RULES["lift_allowance_m"]


class _Metres(dict[int, DepthCost]):
    """A metre of each pipe under one mix of conditions, priced when it is first asked for."""

    def __init__(self, model: CostModel, pipes: Sequence[Pipe], mix: Mix) -> None:
        self._model, self._pipes, self._mix = model, pipes, mix
        self._dearer: dict[tuple[int, int], bool] = {}

    def __missing__(self, pipe: int) -> DepthCost:
        self[pipe] = self._model.sewer(self._pipes[pipe].material, self._pipes[pipe].diameter_mm, self._mix)
        return self[pipe]

    def dearer(self, pipe: int, other: int) -> bool:
        if (pipe, other) not in self._dearer:
            self._dearer[pipe, other] = self[pipe].at_least(self[other])
        return self._dearer[pipe, other]


class NetworkPricing:
    """Prices some basins of a network. ``stretches`` are their places in it, in the problem's order.

    A dry head starts at another collector's manhole. That manhole is priced as at least as deep as the
    standard method's dry head, and the dry head pays for going deeper, so no saving is overstated.
    """

    def __init__(
        self,
        model: CostModel,
        network: Network,
        stretches: Ints,
        problem: SizingProblem,
        standard: Sizes,
        pumped: Flags,
    ) -> None:
        self._model, self._rules, self._pipes = model, problem.rules, problem.choices.pipes
        mixes = model.stretch_pieces(network, stretches).mixes(len(stretches))
        metres = {mix: _Metres(model, self._pipes, mix) for mix in set(mixes)}
        self._metres = [metres[mix] for mix in mixes]
        self._pv, self._til, self._tl = (model.manhole(kind) for kind in ("PV", "TIL", "TL"))

        up, down, existing = network.up[stretches], network.down[stretches], network.fields["existing"]
        built = np.zeros(len(network.nodes), bool)
        built[network.up[existing]] = built[network.down[existing]] = True
        guest, floor_m = network.leaving[up] != stretches, np.zeros(len(network.nodes))
        np.maximum.at(floor_m, up[guest], (problem.ground_up_m - standard.invert_up_m)[guest])
        self._guest, self._existing = guest.tolist(), existing[stretches].tolist()
        self._built_up, self._built_down = built[up].tolist(), built[down].tolist()
        self._floor_up_m, self._floor_down_m = floor_m[up].tolist(), floor_m[down].tolist()
        self._simple = may_be_simple(network, problem.rules, pumped)[up].tolist()
        self._ground_up_m, self._ground_down_m = problem.ground_up_m.tolist(), problem.ground_down_m.tolist()
        self._length_m, self._standard = problem.length_m.tolist(), standard
        self._peak_ls = np.maximum(problem.flow_initial_ls, problem.flow_final_ls).tolist()

    def stretch(self, i: int, line: Line, inlets: Sequence[Label]) -> float:
        rules, brl = self._rules, self._pipe(i, line)
        lowest_m, widest_mm, simple = line.up_m, self._pipes[line.pipe].diameter_mm, self._simple[i]
        for inlet in inlets:
            lowest_m, widest_mm = min(lowest_m, inlet.invert_m), max(widest_mm, inlet.diameter_mm)
            if (step_m := inlet.invert_m - line.up_m) >= rules.drop_pipe_m - 1e-9:
                brl += 0 if self._existing[inlet.stretch] else step_m * self._model.drop_pipe_brl
                simple = False
        if self._built_up[i]:
            return brl
        depth_m = max(self._ground_up_m[i] - lowest_m, self._floor_up_m[i])
        simple = simple and depth_m <= rules.til_max_depth_m and widest_mm <= rules.til_max_diameter_mm
        manhole = (self._til if inlets else self._tl) if simple else self._sized_pv(widest_mm)
        return brl + manhole.one(depth_m) - (manhole.one(self._floor_up_m[i]) if self._guest[i] else 0)

    def lifted(self, i: int, line: Line, inlets: Sequence[Label]) -> float:
        """The inlets end in one manhole and the pipe starts from another."""
        if self._existing[i]:
            return inf
        head_m = lift_head_m(line.up_m - min(inlet.invert_m for inlet in inlets))
        chamber = self._sized_pv(self._pipes[line.pipe].diameter_mm)
        manholes_brl = self.outlet(inlets) + chamber.one(self._ground_up_m[i] - line.up_m)
        return self._pipe(i, line) + manholes_brl + self._model.station_brl(self._peak_ls[i], head_m)

    def outlet(self, inlets: Sequence[Label]) -> float:
        i = inlets[0].stretch
        depth_m = self._ground_down_m[i] - min(inlet.invert_m for inlet in inlets)
        pv = self._sized_pv(max(inlet.diameter_mm for inlet in inlets))
        return 0 if self._built_down[i] else pv.one(max(depth_m, self._floor_down_m[i]))

    def dearer(self, i: int, pipe: int, other: int) -> bool:
        return self._existing[i] or self._metres[i].dearer(pipe, other)

    def _sized_pv(self, widest_mm: float) -> DepthCost:
        return self._pv if widest_mm <= WIDEST_MM[0] else self._model.manhole("PV", widest_mm)

    def _pipe(self, i: int, line: Line) -> float:
        if self._existing[i]:
            sizes = self._standard
            given = sizes.pipe[i], sizes.invert_up_m[i], sizes.invert_down_m[i]
            return 0 if (line.pipe, line.up_m, line.down_m) == given else inf
        depth_m = (self._ground_up_m[i] - line.up_m + self._ground_down_m[i] - line.down_m) / 2
        return self._length_m[i] * self._metres[i][line.pipe].one(depth_m)
