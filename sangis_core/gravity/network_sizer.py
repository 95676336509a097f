"""Size a network a few basins at a time, as the stations upstream of them become known."""

from dataclasses import replace

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.costs import CostModel
from sangis_core.gravity.assumptions import material_assumptions
from sangis_core.gravity.checks import check_stretches
from sangis_core.gravity.flows import plan_loads, point_inflows
from sangis_core.gravity.given import given_findings, given_sizes, require_any_size, without_unknown_bores
from sangis_core.gravity.least_cost import LeastCost, lift_findings
from sangis_core.gravity.manholes import Manholes, tabulate_manholes
from sangis_core.gravity.overflows import overflow_findings
from sangis_core.gravity.pipes import PipeChoices, pipe_choices
from sangis_core.gravity.problem import Sizes, local_places, pose
from sangis_core.gravity.results import Sewers
from sangis_core.gravity.standard import size_standard
from sangis_core.gravity.steep import is_steep, manholes_wanted, steep_findings
from sangis_core.gravity.stretches import Stretches, StretchFlows, tabulate
from sangis_core.gravity.summary import summarise
from sangis_core.gravity.years import yearly_flows
from sangis_core.hydraulics import sewer
from sangis_core.network import Network, accumulate, last_stretch
from sangis_core.progress import Progress, silent
from sangis_core.project import Settings


class NetworkSizer:
    """A network being sized: ``size`` some basins, ``pour`` their pumped flow into the next, ``finish``."""

    def __init__(self, network: Network, settings: Settings, costs: CostModel | None = None) -> None:
        """With no ``costs``, the standard method is used whatever the settings say."""
        if network.checked:
            require_any_size(network)
        optimise = settings.gravity.method == "least_cost" and not network.checked
        self._least_cost = LeastCost(network, costs) if costs and optimise else None
        self.network, self._settings = network, settings
        self.loads = plan_loads(network, settings.demand)
        self._choices = pipe_choices(network, settings.gravity)
        self._pumped_ls = np.zeros((2, len(network.nodes)))
        self._pumped = np.zeros(len(network.nodes), bool)
        """Where force mains end."""
        count = len(network)
        self._sizes = Sizes(np.zeros(count, int), np.zeros(count), np.zeros(count), np.zeros(count, int))
        if network.checked:
            self._sizes = given_sizes(network, self._choices)
        self._flows = [StretchFlows(loads.along_ls, np.zeros(count), np.zeros(count)) for loads in self.loads]

    def pour(self, node: int, initial_ls: float, final_ls: float) -> None:
        """Add a station's pumped flows to a manhole."""
        self._pumped_ls[:, node] += initial_ls, final_ls
        self._pumped[node] = True

    def size(self, basins: Flags, progress: Progress = silent) -> None:
        """Accumulate the flows of some basins and size their stretches."""
        network = self.network
        stretches = network.order[basins[network.basin[network.order]]]
        if not len(stretches):
            return
        following = local_places(len(network), stretches)[network.following[stretches]]
        for loads, flows, pumped_ls in zip(self.loads, self._flows, self._pumped_ls, strict=True):
            flows.point_ls[stretches] = point_inflows(network, loads, pumped_ls, stretches)
            flows.total_ls[stretches] = accumulate((flows.along_ls + flows.point_ls)[stretches], following)
        if network.checked:
            return
        initial_ls, final_ls = (flows.total_ls[stretches] for flows in self._flows)
        problem = pose(network, stretches, self._settings.gravity, self._choices, (initial_ls, final_ls))
        if self._least_cost:
            sizes = self._least_cost.size(problem, stretches, self._pumped, progress)
        else:
            sizes = size_standard(problem, progress)
        for name, values in vars(sizes).items():
            getattr(self._sizes, name)[stretches] = values

    def outlet_invert_m(self, basin: int) -> float | None:
        """Return the lowest invert that arrives at a sized basin's outlet, if any is known."""
        lowest_m = np.fmin.reduce(self._sizes.invert_down_m[self.network.down == self.network.outlets[basin]])
        return None if np.isnan(lowest_m) else float(lowest_m)

    def storage(self, stretches: Ints) -> dict[str, Floats]:
        """Return what a station needs to know of sized stretches, to tell how much they can store."""
        network, (choices, sizes) = self.network, self._printed(self._sizes)
        pipes = [choices.pipes[pipe] for pipe in sizes.pipe[stretches].tolist()]
        bore_m, manning_n = np.array([(pipe.bore_mm / 1000, pipe.manning_n) for pipe in pipes]).T
        up_m, down_m, length_m = (
            sizes.invert_up_m[stretches],
            sizes.invert_down_m[stretches],
            network.length_m[stretches],
        )
        flow_m3s = self._flows[1].total_ls[stretches] / 1000
        return {
            "length_m": length_m,
            "bore_m": bore_m,
            "invert_up_m": up_m,
            "invert_down_m": down_m,
            "ground_up_m": network.nodes.ground_m[network.up[stretches]],
            "fill": sewer.fill_at(flow_m3s, bore_m, (up_m - down_m) / length_m, manning_n),
        }

    def above(self, basin: int) -> Ints:
        """Return the stretches that drain to a sized basin's outlet by gravity alone."""
        network = self.network
        stretches = network.order[network.basin[network.order] == basin]
        if self._least_cost and self._least_cost.lifted[stretches].any():
            following = local_places(len(network), stretches)[network.following[stretches]]
            following[self._least_cost.lifted[stretches][following]] = -1
            last = stretches[last_stretch(following)]
            return stretches[network.following[last] < 0]
        return stretches

    def manholes_wanted(self) -> Floats:
        """Return the points where steep ground calls for a manhole, once every basin is sized.

        The standard method decides, so that both methods are compared on the same manholes.
        """
        if not is_steep(self.network).any():
            return np.empty((0, 2))
        sizes = self._least_cost.standard if self._least_cost else self._sizes
        return manholes_wanted(self.network, self._tabulate(self.network, sizes)[0], self._settings.gravity)

    def finish(self) -> Sewers:
        """Tabulate and check the network, once every basin is sized."""
        network, rules, saving = self.network, self._settings.gravity, None
        if self._least_cost:
            network, (sheet, manholes), saving = self._least_cost.finish(self._sizes, self._tabulate)
        else:
            sheet, manholes = self._tabulate(network, self._sizes)
        findings = (
            *network.findings,
            *given_findings(network),
            *overflow_findings(network, sheet),
            *check_stretches(network, sheet, self._printed(self._sizes)[0], rules),
            *steep_findings(network, sheet, rules),
            *lift_findings(network, saving.lifts if saving else ()),
        )
        network = replace(network, assumptions=(*network.assumptions, *material_assumptions(network, sheet)))
        demand = yearly_flows(self._settings.demand, *self.loads)
        return Sewers(
            network, sheet, manholes, summarise(sheet, manholes), demand, findings, self.loads, saving
        )

    def _printed(self, sizes: Sizes) -> tuple[PipeChoices, Sizes]:
        return without_unknown_bores(self.network, self._choices, sizes)

    def _tabulate(self, network: Network, sizes: Sizes) -> tuple[Stretches, Manholes]:
        sheet = tabulate(network, self._settings.gravity, *self._printed(sizes), *self._flows)
        pumped = np.concatenate([self._pumped, np.ones(len(network.lifts), bool)])
        return sheet, tabulate_manholes(network, sheet, self._settings.gravity, pumped)
