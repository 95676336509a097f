"""Measure lengths of pipe in their trenches, for sewers and force mains alike."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats, Ints, Texts
from sangis_core.budget.bill import Bill, Lots
from sangis_core.budget.working import Working
from sangis_core.costs import PAVEMENT_LABELS, Pieces, excavation_codes, section, shoring_codes
from sangis_core.i18n import _


@dataclass(frozen=True, kw_only=True)
class Runs:
    """Lengths of new pipe, each at one mean depth."""

    name: Texts
    basin: Ints
    stage: Ints
    material: Texts
    diameter_mm: Floats
    length_m: Floats
    depth_m: Floats
    pieces: Pieces


def add_runs(bill: Bill, runs: Runs, *, main: bool) -> Working:
    """Add the runs to a bill. The working has a row for each of their pieces, of which there must be some."""
    parts = [(rows, _measure(bill, runs, rows, main)) for rows in _alike(runs)]
    order = np.argsort(np.concatenate([rows for rows, _part in parts]))
    names = vars(parts[0][1])
    return Working(
        **{name: np.concatenate([getattr(part, name) for _rows, part in parts])[order] for name in names}
    )


def _alike(runs: Runs) -> Iterator[Ints]:
    """Yield the pieces that have the same pipe and conditions."""
    line, materials = (
        runs.pieces.line,
        {name: place for place, name in enumerate(dict.fromkeys(runs.material))},
    )
    keys = np.array(
        [
            runs.pieces.kind,
            np.array([materials[name] for name in runs.material])[line],
            runs.diameter_mm[line],
        ]
    )
    order = np.lexsort(keys)
    yield from np.split(order, np.flatnonzero(np.diff(keys[:, order]).any(axis=0)) + 1)


def _measure(bill: Bill, runs: Runs, rows: Ints, main: bool) -> Working:
    model, line = bill.model, runs.pieces.line[rows]
    conditions, length_m = (
        runs.pieces.kinds[runs.pieces.kind[rows[0]]],
        runs.length_m[line] * runs.pieces.share[rows],
    )
    material, diameter_mm = runs.material[line[0]], float(runs.diameter_mm[line[0]])
    dug = section(diameter_mm, runs.depth_m[line], model.rules, conditions)
    bill.name_pipe(material, diameter_mm, main=main)
    total_brl = bill.add_many(
        "force_mains" if main else "sewers",
        ((code, amount * length_m) for code, amount in model.metre(material, diameter_mm, dug, main=main)),
        Lots.of(runs.basin[line], runs.stage[line]),
    )
    shoring = shoring_codes(dug)
    billed = {code: model.prices.billed(code) for code in set(shoring.tolist())}
    return Working(
        id=runs.name[line],
        basin=runs.basin[line],
        stage=runs.stage[line],
        material=runs.material[line],
        diameter_mm=runs.diameter_mm[line],
        length_m=length_m,
        invert_m=runs.depth_m[line],
        depth_m=dug.depth_m,
        width_m=dug.width_m,
        trenchless=np.full(len(line), conditions.trenchless),
        soil_m3=dug.soil_m3 * length_m,
        excavation=np.where((dug.soil_m3 > 0) & (not model.prices.in_layers), excavation_codes(dug), ""),
        rock_m3=dug.rock_m3 * length_m,
        shoring_m2=dug.shoring_m2 * length_m,
        shoring=np.where(dug.shoring_m2 > 0, np.array([billed[code] for code in shoring], object), ""),
        dewatering_m=dug.wet * length_m,
        bedding_m3=dug.bedding_m3 * length_m,
        sand_m3=dug.sand_m3 * length_m,
        backfill_m3=dug.backfill_m3 * length_m,
        spoil_m3=dug.spoil_m3 * length_m,
        pavement=np.full(len(line), _(PAVEMENT_LABELS[conditions.pavement]), object),
        paving_m2=dug.paving_m2 * length_m,
        total_brl=total_brl,
    )
