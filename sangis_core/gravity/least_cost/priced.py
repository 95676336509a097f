"""What the stretches and the manholes of a sized network cost, by the search's own prices."""

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.costs import WIDEST_MM, CostModel
from sangis_core.gravity.manholes import KIND_LABELS, Manholes
from sangis_core.gravity.stretches import Stretches
from sangis_core.network import Network


def stretches_brl(model: CostModel, network: Network, sheet: Stretches) -> Floats:
    """Return the cost of each stretch's pipe and trench."""
    new, brl = np.flatnonzero(~sheet.existing), np.zeros(len(sheet))
    columns = sheet.material, sheet.diameter_mm, (sheet.depth_up_m + sheet.depth_down_m) / 2
    rows = zip(
        *(column[new].tolist() for column in columns),
        model.stretch_pieces(network, new).mixes(len(new)),
        strict=True,
    )
    brl[new] = [model.sewer(material, size_mm, mix).one(depth_m) for material, size_mm, depth_m, mix in rows]
    return brl * sheet.length_m


def manholes_brl(model: CostModel, network: Network, sheet: Stretches, manholes: Manholes) -> float:
    """Return the cost of all the manholes and drop pipes."""
    brl = model.drop_pipe_brl * sheet.drop_m[sheet.drop_pipe & ~sheet.existing].sum()
    widest_mm = np.zeros(len(manholes))
    for node in (network.up, network.down):
        np.maximum.at(widest_mm, node, sheet.diameter_mm)
    sizes = np.searchsorted(WIDEST_MM, widest_mm)
    for kind in KIND_LABELS:
        for size, most_mm in enumerate(WIDEST_MM):
            if (built := (manholes.kind == kind) & (sizes == size) & ~manholes.existing).any():
                brl += model.manhole(kind, most_mm).many(manholes.depth_m[built]).sum()
    return float(brl)
