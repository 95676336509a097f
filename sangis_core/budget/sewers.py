"""Measure the sewers, their manholes and their house connections. What exists already costs nothing."""

from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.budget.bill import Bill, Lots
from sangis_core.budget.connections import add_connections
from sangis_core.budget.pipes import Runs, add_runs
from sangis_core.budget.working import Working
from sangis_core.costs import WIDEST_MM, manhole
from sangis_core.gravity import KIND_LABELS, Sewers


@dataclass(frozen=True)
class MeasuredSewers:
    stretch_brl: Floats
    manhole_brl: Floats
    unmeasured: Flags
    """New stretches that lack a diameter or a depth."""
    working: tuple[Working, ...] = ()
    connections: int = 0


def add_sewers(bill: Bill, sewers: Sewers, houses: Ints | None) -> MeasuredSewers:
    sheet = sewers.stretches
    depth_m, stretch_brl = (sheet.depth_up_m + sheet.depth_down_m) / 2, np.zeros(len(sheet))
    known = sheet.calculated & np.isfinite(depth_m + sheet.diameter_mm)
    unmeasured, new = ~known & ~sheet.existing, np.flatnonzero(known & ~sheet.existing)
    if not len(new):
        return MeasuredSewers(stretch_brl, np.zeros(len(sewers.manholes)), unmeasured)
    runs = Runs(
        name=sheet.id[new],
        basin=sheet.basin[new],
        stage=sheet.stage[new],
        material=sheet.material[new],
        diameter_mm=sheet.diameter_mm[new],
        length_m=sheet.length_m[new],
        depth_m=depth_m[new],
        pieces=bill.model.stretch_pieces(sewers.network, new),
    )
    working = add_runs(bill, runs, main=False)
    drops = [("drop_pipe", np.where(sheet.drop_pipe, sheet.drop_m, 0)[new])]
    stretch_brl[new] = np.bincount(runs.pieces.line, working.total_brl)
    stretch_brl[new] += bill.add_many("manholes", drops, Lots.of(runs.basin, runs.stage))
    connections = add_connections(bill, sewers, new, runs, houses)
    return MeasuredSewers(stretch_brl, _add_manholes(bill, sewers, new), unmeasured, (working,), connections)


def _add_manholes(bill: Bill, sewers: Sewers, new: Ints) -> Floats:
    """A manhole is built with the first of its pipes."""
    manholes, network, never = sewers.manholes, sewers.network, np.iinfo(np.int32).max
    stage, widest_mm, brl = np.full(len(manholes), never), np.zeros(len(manholes)), np.zeros(len(manholes))
    for node in (network.up[new], network.down[new]):
        np.minimum.at(stage, node, sewers.stretches.stage[new])
        np.maximum.at(widest_mm, node, sewers.stretches.diameter_mm[new])
    built = ~manholes.existing & (stage < never) & np.isfinite(manholes.depth_m)
    sizes = np.searchsorted(WIDEST_MM, widest_mm)
    for kind in KIND_LABELS:
        of_kind = built & (manholes.kind == kind)
        for size in np.unique(sizes[of_kind]).tolist():
            rows = np.flatnonzero(of_kind & (sizes == size))
            items = manhole(kind, size, manholes.depth_m[rows], bill.model.prices)
            brl[rows] = bill.add_many("manholes", items, Lots.of(manholes.basin[rows], stage[rows]))
    return brl
