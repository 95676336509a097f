"""Measure the sewers, manholes and force mains of a design."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.budget.results import GROUP_LABELS, BudgetLine
from sangis_core.catalogue.sewers import material_label
from sangis_core.costs import CostModel, describe, measure, pipe_codes
from sangis_core.gravity import KIND_LABELS, Sewers
from sangis_core.i18n import N_, _
from sangis_core.station import ForceMain

_NOTHING = 1e-9


class Bill:
    """Quantities being added up, by group and code."""

    def __init__(self, model: CostModel) -> None:
        self._model = model
        self._amounts: dict[tuple[str, str], float] = defaultdict(float)
        self._pipes: dict[str, str] = {}

    def add_sewers(self, sewers: Sewers) -> None:
        sheet, new = sewers.stretches, ~sewers.stretches.existing
        depth_m = (sheet.depth_up_m + sheet.depth_down_m) / 2
        laid = [np.flatnonzero(new & (sheet.pipe == pipe)) for pipe in np.unique(sheet.pipe[new])]
        for rows in sorted(laid, key=lambda rows: sheet.diameter_mm[rows[0]]):
            material, diameter_mm = sheet.material[rows[0]], float(sheet.diameter_mm[rows[0]])
            self._add_pipe(material, diameter_mm, sheet.length_m[rows], depth_m[rows], main=False)

    def add_manholes(self, sewers: Sewers) -> None:
        manholes, sheet = sewers.manholes, sewers.stretches
        for kind in KIND_LABELS:
            depth_m = manholes.depth_m[(manholes.kind == kind) & ~manholes.existing]
            for code, amount in measure.manhole(kind, depth_m):
                self._amounts["manholes", code] += float(amount.sum())
        self._amounts["manholes", "drop_pipe"] += float(sheet.drop_m[sheet.drop_pipe & ~sheet.existing].sum())

    def add_main(self, main: ForceMain) -> None:
        """Measure a main between the points of its profile."""
        at_m, known_m = main.profile.chainage_m, main.profile.ground_m - main.profile.pipe_m
        for reach in main.reaches:
            depth_m = np.nan_to_num(known_m, nan=measure.RULES["main_cover_m"] + reach.diameter_mm / 1000)
            length_m = np.diff(np.clip(at_m, reach.start_m, reach.end_m))
            mean_m = (depth_m[1:] + depth_m[:-1]) / 2
            self._add_pipe(reach.material, reach.diameter_mm, length_m, mean_m, main=True)
        self._amounts["force_mains", "air_valve"] += len(main.air_valves)
        self._amounts["force_mains", "drain"] += len(main.drains)
        concrete_m3 = sum(block.count * block.volume_m3 for block in main.thrust_blocks)
        self._amounts["force_mains", "thrust_concrete"] += concrete_m3

    def _add_pipe(
        self, material: str, diameter_mm: float, length_m: Floats, depth_m: Floats, *, main: bool
    ) -> None:
        texts = N_("Pipe, {material} DN {size:g}: supply"), N_("Pipe, {material} DN {size:g}: laying")
        for code, text in zip(pipe_codes(material, diameter_mm, main=main), texts, strict=True):
            self._pipes[code] = _(text, material=material_label(material), size=diameter_mm)
            self._amounts["force_mains" if main else "pipes", code] += float(length_m.sum())
        for code, amount in measure.trench(diameter_mm, depth_m, self._model.rules):
            group = "force_mains" if main else "paving" if code == "paving" else "earthworks"
            self._amounts[group, code] += (amount * length_m).sum()

    def lines(self) -> Iterator[BudgetLine]:
        groups = list(GROUP_LABELS)
        for group, code in sorted(self._amounts, key=lambda k: (groups.index(k[0]), k[1] not in self._pipes)):
            if (quantity := float(self._amounts[group, code])) > _NOTHING:
                text, unit = (self._pipes[code], "m") if code in self._pipes else describe(code)
                price = self._model.prices[code]
                yield BudgetLine(
                    code=code,
                    group=group,
                    description=text,
                    unit=unit,
                    quantity=quantity,
                    unit_price_brl=price.brl,
                    total_brl=quantity * price.brl,
                    origin=price.origin,
                )
