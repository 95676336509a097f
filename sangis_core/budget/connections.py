"""Count and measure the house connections of the new sewers."""

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.budget.bill import Bill, Lots
from sangis_core.budget.pipes import Runs
from sangis_core.costs import RULES, Conditions, CostModel, Quantities, class_codes, paved_width_m, paving
from sangis_core.gravity import Sewers


def people_per_connection(model: CostModel) -> float:
    return model.demand.people_per_household or RULES["people_per_connection"]


def add_connections(bill: Bill, sewers: Sewers, new: Ints, runs: Runs, houses: Ints | None) -> int:
    """Add a connection for each of the houses, or else for each household that is served when its sewer is
    built. Return how many."""
    model, pieces, (initial, final) = bill.model, runs.pieces, sewers.loads
    homes = np.where(runs.stage > 1, final.people[new], initial.people[new]) / people_per_connection(model)
    if houses is not None:
        homes = np.bincount(houses, minlength=len(sewers.stretches))[new].astype(float)
    if (given := model.rules.connections) is not None:
        weight = homes if homes.any() else runs.length_m
        homes = given * weight / weight.sum()
    count = np.diff(np.floor(np.cumsum(homes[pieces.line] * pieces.share) + 0.5 + 1e-6), prepend=0)
    surfaces = [Conditions(kind.pavement, kind.paved, kind.soil, 0) for kind in pieces.kinds]
    for surface in dict.fromkeys(surfaces):
        rows = np.flatnonzero(np.array([each == surface for each in surfaces])[pieces.kind])
        lots = Lots.of(runs.basin[pieces.line[rows]], runs.stage[pieces.line[rows]])
        bill.add_many("connections", _items(model, surface, count[rows]), lots)
    return int(count.sum())


def _items(model: CostModel, surface: Conditions, count: Floats) -> Quantities:
    """A saddle, a bend, a pipe and a box, in a shallow trench that takes its own soil back."""
    if "connection" in model.prices.own:
        yield "connection", count
        return
    length_m = count * model.rules.connection_m
    for part in ("saddle", "bend", "box"):
        yield f"connection_{part}", count
    yield "connection_pipe", length_m
    depth_m, width_m = np.array([RULES["connection_depth_m"]]), np.array([RULES["connection_width_m"]])
    dug = class_codes("excavation", depth_m, width_m)[0] + (
        "" if surface.soil == "ordinary" else f"_{surface.soil}"
    )
    yield "excavation_1.5" if model.prices.in_layers else dug, length_m * width_m * depth_m
    yield class_codes("backfill", depth_m, width_m)[0], length_m * width_m * depth_m
    yield from paving(length_m * paved_width_m(width_m, surface), surface.pavement, model.rules, model.prices)
