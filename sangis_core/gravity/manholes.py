"""The depth and the kind of each manhole."""

from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints, Texts, texts
from sangis_core.figures import figure
from sangis_core.gravity.stretches import Stretches
from sangis_core.i18n import N_
from sangis_core.network import Network
from sangis_core.project import GravitySettings

KIND_LABELS = {"PV": N_("manhole (PV)"), "TIL": N_("inspection tube (TIL)"), "TL": N_("cleanout (TL)")}
TIL_MOST_INLETS = 2


@dataclass(frozen=True)
class Manholes:
    id: Texts = figure(N_("Manhole"))
    kind: Texts = figure(N_("Kind"))
    basin: Ints = figure(N_("Basin"), 0)
    ground_m: Floats = figure(N_("Ground level"), 3)
    invert_m: Floats = figure(N_("Invert level"), 3)
    depth_m: Floats = figure(N_("Depth"), 3)
    inlets: Ints = figure(N_("Inlets"), 0)
    drop_m: Floats = figure(N_("Greatest step"), 3)
    drop_pipes: Ints = figure(N_("Drop pipes"), 0)
    outlet: Flags = figure(N_("Basin outlet"))
    existing: Flags = figure(N_("Existing"))
    lift_m: Floats = figure(N_("Rise at an in-line lift"), 3)

    def __len__(self) -> int:
        return len(self.id)


def may_be_simple(network: Network, rules: GravitySettings, pumped: Flags) -> Flags:
    """Say where a TL or a TIL may stand. Outlets, dry heads and force mains' ends take a PV."""
    inlets, exits = (np.bincount(ends, minlength=len(network.nodes)) for ends in (network.down, network.up))
    outlet = (network.leaving < 0) & (inlets > 0)
    return (exits == 1) & (inlets <= TIL_MOST_INLETS) & ~outlet & ~pumped & (not rules.only_manholes)


def tabulate_manholes(
    network: Network, stretches: Stretches, rules: GravitySettings, pumped: Flags
) -> Manholes:
    """Give each manhole the simplest kind allowed."""
    count, up, down = len(network.nodes), network.up, network.down
    invert_m, drop_m, widest_mm = np.full(count, np.nan), np.zeros(count), np.zeros(count)
    np.fmax.at(drop_m, down, stretches.drop_m)
    for node, level_m in ((up, stretches.invert_up_m), (down, stretches.invert_down_m)):
        np.fmin.at(invert_m, node, level_m)
        np.fmax.at(widest_mm, node, stretches.diameter_mm)
    inlets = np.bincount(down, minlength=count)
    drop_pipes = np.bincount(down[stretches.drop_pipe], minlength=count)
    depth_m, outlet = network.nodes.ground_m - invert_m, (network.leaving < 0) & (inlets > 0)
    existing = np.zeros(count, bool)
    existing[up[stretches.existing]] = existing[down[stretches.existing]] = True

    small = (depth_m <= rules.til_max_depth_m) & (widest_mm <= rules.til_max_diameter_mm)
    simple = small & (drop_pipes == 0) & may_be_simple(network, rules, pumped)
    kind = np.where(simple, np.where(inlets > 0, 1, 2), 0)
    return Manholes(
        id=network.nodes.name,
        kind=texts(KIND_LABELS)[kind],
        basin=network.node_basin + 1,
        ground_m=network.nodes.ground_m,
        invert_m=invert_m,
        depth_m=depth_m,
        inlets=inlets,
        drop_m=drop_m,
        drop_pipes=drop_pipes,
        outlet=outlet,
        existing=existing,
        lift_m=np.zeros(count),
    )
