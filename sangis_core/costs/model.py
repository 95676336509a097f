"""The cost of a stretch, a manhole and a station.

The budget multiplies the quantities of ``measure`` by their prices. A search needs the same sum millions of
times, so it is folded once into straight lines of the depth.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.catalogue.prices import code_of
from sangis_core.costs import measure
from sangis_core.costs.prices import PriceList, read_prices
from sangis_core.hydraulics.constants import GRAVITY_MS2
from sangis_core.hydraulics.pump import present_worth_factor
from sangis_core.project import Settings
from sangis_core.tables import Tables

Amount = TypeVar("Amount", float, Floats)

_HOURS_A_YEAR = 8760
_DEEPEST_M = 200
"""The greatest depth limit that a project may set."""


@dataclass(frozen=True, slots=True)
class DepthCost:
    """A cost that is a straight line of the depth between breaks, where it may jump.

    >>> cost = DepthCost((1.25,), (100.0, 100.0), (20.0, 120.0))
    >>> cost.one(1.25), cost.many(np.array([1.0, 2.0])).tolist()
    (125.0, [120.0, 340.0])
    """

    breaks_m: tuple[float, ...]
    fixed_brl: tuple[float, ...]
    per_metre_brl: tuple[float, ...]

    def one(self, depth_m: float) -> float:
        """Return the cost at one depth, on plain floats."""
        piece = bisect_left(self.breaks_m, depth_m)
        return self.fixed_brl[piece] + self.per_metre_brl[piece] * depth_m

    def many(self, depth_m: Floats) -> Floats:
        """Return the cost at each depth of an array."""
        piece = np.searchsorted(self.breaks_m, depth_m)
        return np.take(self.fixed_brl, piece) + np.take(self.per_metre_brl, piece) * depth_m

    def at_least(self, other: "DepthCost") -> bool:
        """Say whether this costs no less than another, at every depth that a trench can have."""
        breaks_m = np.array([*self.breaks_m, *other.breaks_m])
        depth_m = np.concatenate([breaks_m, breaks_m + measure.ON_LIMIT_M, [_DEEPEST_M]])
        return bool((self.many(depth_m) >= other.many(depth_m)).all())


class CostModel:
    """A project's prices and rules of measurement.

    A stretch costs ``length_m * model.sewer(material, diameter_mm).one(mean_depth_m)``, the depth being the
    mean of the inverts' at its two ends. Keep the ``DepthCost`` outside a hot loop.
    """

    def __init__(self, settings: Settings, prices: PriceList | None = None) -> None:
        self.rules, self.prices, self._demand = settings.cost, prices or PriceList(), settings.demand
        self._worth = present_worth_factor(self.rules.discount_rate, self._demand.horizon_years)
        self._folded: dict[str | tuple[str, str], DepthCost] = {}
        self.drop_pipe_brl = self.prices["drop_pipe"].brl
        """For each metre of the step."""

    def sewer(self, material: str, diameter_mm: float) -> DepthCost:
        """Return the cost of a metre of sewer, laid and buried, by its mean depth."""
        return self._buried(pipe_codes(material, diameter_mm), diameter_mm)

    def force_main(self, material: str, diameter_mm: float) -> DepthCost:
        """Return the cost of a metre of force main, laid and buried, by the depth of its invert."""
        return self._buried(pipe_codes(material, diameter_mm, main=True), diameter_mm)

    def manhole(self, kind: str = "PV") -> DepthCost:
        """Return the cost of a PV, a TIL or a TL, by its depth."""
        if kind not in self._folded:
            self._folded[kind] = self._fold(partial(measure.manhole, kind), measure.manhole_breaks_m(), 0)
        return self._folded[kind]

    def station_works_brl(self, flow_ls: Amount) -> Amount:
        """Return the cost of building a lift station, without its force main. Floats or arrays."""
        return self.rules.station_brl + self.rules.station_per_ls_brl * flow_ls

    def station_energy_brl(self, mean_ls: Amount, head_m: Amount) -> Amount:
        """Return the present worth of the energy over the plan, g·Q·H/η · 8760 h · price · Σ(1 + i)^-year."""
        power_kw = GRAVITY_MS2 * mean_ls / 1000 * head_m / measure.RULES["station_efficiency"]
        return power_kw * _HOURS_A_YEAR * self.rules.kwh_price_brl * self._worth

    def station_brl(self, peak_ls: Amount, head_m: Amount) -> Amount:
        """Return works and energy for a final peak flow, whose mean is taken as peak / (k1·k2).

        >>> round(CostModel(Settings()).station_brl(18.0, 10.0), -3)
        506000.0
        """
        mean_ls = peak_ls / (self._demand.k1 * self._demand.k2)
        return self.station_works_brl(peak_ls) + self.station_energy_brl(mean_ls, head_m)

    def _buried(self, codes: tuple[str, str], diameter_mm: float) -> DepthCost:
        if codes not in self._folded:
            self._folded[codes] = self._fold(
                partial(measure.trench, diameter_mm, rules=self.rules),
                measure.trench_breaks_m(diameter_mm, self.rules),
                sum(self.prices[code].brl for code in codes),
            )
        return self._folded[codes]

    def _fold(
        self, quantities: Callable[[Floats], measure.Quantities], breaks_m: list[float], fixed_brl: float
    ) -> DepthCost:
        """Price two depths inside each piece, and draw the line through them."""
        breaks = np.unique(np.round(breaks_m, 4))
        edges = np.concatenate([[breaks[0] - 1], breaks, [breaks[-1] + 1]])
        depth_m = edges[:-1] + np.diff(edges) * np.array([[0.25], [0.75]])
        brl = np.sum([self.prices[code].brl * amount for code, amount in quantities(depth_m)], axis=0)
        rise = (brl[1] - brl[0]) / (depth_m[1] - depth_m[0])
        columns = breaks + measure.ON_LIMIT_M, fixed_brl + brl[0] - rise * depth_m[0], rise
        return DepthCost(*(tuple(column.tolist()) for column in columns))


def pipe_codes(material: str, diameter_mm: float, *, main: bool = False) -> tuple[str, str]:
    """Return the codes of a pipe's supply and of its laying.

    >>> pipe_codes("PVC", 150), pipe_codes("PVC DEFoFo", 100, main=True)
    (('pipe_pvc_150', 'laying_pvc_150'), ('main_pvc_defofo_100', 'main_laying_pvc_defofo_100'))
    """
    name = f"{code_of(material) or 'other'}_{diameter_mm:g}"
    return (f"main_{name}", f"main_laying_{name}") if main else (f"pipe_{name}", f"laying_{name}")


def cost_model(settings: Settings, tables: Tables) -> CostModel:
    """Return a project's cost model, reading its price table if it has one."""
    return CostModel(settings, read_prices(settings.cost.prices, tables))
