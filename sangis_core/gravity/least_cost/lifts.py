"""In-line lifts: the manhole becomes a well, and the pipe goes on from a new chamber at the same place."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sangis_core.arrays import Ints, texts
from sangis_core.costs import CostModel
from sangis_core.figures import figure
from sangis_core.findings import Finding
from sangis_core.gravity.least_cost.pricing import lift_head_m
from sangis_core.gravity.stretches import Stretches
from sangis_core.i18n import N_, _
from sangis_core.network import Network, Nodes

LIFT_PREFIX = "EL-"
"""With its manhole's name, it names a lift's station."""


@dataclass(frozen=True)
class Lift:
    manhole: str = figure(N_("Manhole"))
    chamber: str = figure(N_("Discharge chamber"))
    stretch: str = figure(N_("Stretch"))
    flow_ls: float = figure(N_("Flow"))
    rise_m: float = figure(N_("Rise at an in-line lift"), 3)
    head_m: float = figure(N_("Total head"))
    works_brl: float = figure(N_("Works"))
    energy_brl: float = figure(N_("Energy over the plan, at present worth"))
    """Flow, head and costs are estimates until the budget restates them from the designed station."""
    station: str = figure(N_("Station"))


def split_manholes(network: Network, lifted: Ints) -> Network:
    """Start each lifted stretch from a node of its own, added after the others. Basins stay as they are."""
    nodes, wells = network.nodes, network.up[lifted]
    names, taken = [], set(nodes.name.tolist())
    for name in nodes.name[wells]:
        while name in taken:
            name += "-R"
        taken.add(name)
        names.append(name)
    source = np.concatenate([np.arange(len(nodes)), wells])
    fields = {key: values[source] for key, values in nodes.fields.items()}
    grown = Nodes(texts([*nodes.name, *names]), nodes.xy[source], nodes.ground_m[source], fields)
    up, leaving = network.up.copy(), network.leaving[source]
    up[lifted], leaving[wells] = len(nodes) + np.arange(len(lifted)), -1
    links = tuple(zip(wells.tolist(), up[lifted].tolist(), strict=True))
    return replace(network, nodes=grown, up=up, leaving=leaving, lifts=links)


def describe_lifts(network: Network, sheet: Stretches, model: CostModel) -> Iterator[Lift]:
    """Yield the lifts of a split network."""
    for well, chamber in network.lifts:
        i, names = network.leaving[chamber], network.nodes.name
        flow_ls = float(max(sheet.flow_initial_ls[i], sheet.flow_final_ls[i]))
        rise_m = float(sheet.invert_up_m[i] - sheet.invert_down_m[network.down == well].min())
        head_m, works_brl = lift_head_m(rise_m), model.station_works_brl(flow_ls)
        costs_brl = works_brl, model.station_brl(flow_ls, head_m) - works_brl
        yield Lift(
            names[well],
            names[chamber],
            sheet.id[i],
            flow_ls,
            rise_m,
            head_m,
            *costs_brl,
            LIFT_PREFIX + names[well],
        )


def lift_findings(network: Network, lifts: tuple[Lift, ...]) -> Iterator[Finding]:
    """Say where each lift is, and which station it is."""
    for (well, _chamber), lift in zip(network.lifts, lifts, strict=True):
        yield _finding(lift, *network.nodes.xy[well].tolist())


def _finding(lift: Lift, x: float, y: float) -> Finding:
    message = _(
        "An in-line lift raises the sewer by {rise:.2f} m here. It is designed as station {name}.",
        rise=lift.rise_m,
        name=lift.station,
    )
    return Finding("inline_lift", "note", lift.manhole, message, lift.rise_m, x=x, y=y)
