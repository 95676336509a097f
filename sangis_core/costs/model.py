"""The cost of a stretch, a manhole, a device and a station, without BDI.

The budget multiplies quantities by their prices. A search needs the same sum millions of times, so it is
folded once into straight lines of the depth.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Floats, Ints
from sangis_core.catalogue.prices import code_of
from sangis_core.costs.conditions import FIELDS, Conditions, Mix, Pieces, conditions_along, usual_conditions
from sangis_core.costs.depth_cost import DepthCost, blended, folded
from sangis_core.costs.manholes import WIDEST_MM, manhole, manhole_breaks_m
from sangis_core.costs.price_table import read_prices
from sangis_core.costs.prices import PriceList
from sangis_core.costs.rules import RULES, Quantities
from sangis_core.costs.trenches import Section, section, section_breaks_m, trench
from sangis_core.hydraulics.constants import GRAVITY_MS2
from sangis_core.hydraulics.pump import present_worth_factor
from sangis_core.network import Network
from sangis_core.project import Settings
from sangis_core.survey import Features
from sangis_core.tables import Tables

Amount = TypeVar("Amount", float, Floats)

_HOURS_A_YEAR = 8760


class CostModel:
    """A project's prices and rules of measurement.

    A stretch costs ``length_m * model.sewer(material, diameter_mm).one(mean_depth_m)``, the depth being the
    mean of the inverts' at its two ends. Keep the ``DepthCost`` outside a hot loop.
    """

    def __init__(
        self, settings: Settings, prices: PriceList | None = None, zones: Features | None = None
    ) -> None:
        self.rules, self.demand, self.zones = settings.cost, settings.demand, zones
        self.prices = prices or PriceList(low_interference=self.rules.interference == "low")
        self._worth = present_worth_factor(self.rules.discount_rate, self.demand.horizon_years)
        self._usual: Mix = ((usual_conditions(self.rules), 1.0),)
        self._pipes: dict[tuple[str, float, bool, Mix], DepthCost] = {}
        self._manholes: dict[tuple[str, int], DepthCost] = {}
        self.drop_pipe_brl = self.prices["drop_pipe"].brl
        """For each metre of the step."""

    def sewer(self, material: str, diameter_mm: float, mix: Mix | None = None) -> DepthCost:
        """Return the cost of a metre of sewer, laid and buried, by its mean depth."""
        return self._buried(material, diameter_mm, False, mix or self._usual)

    def force_main(self, material: str, diameter_mm: float) -> DepthCost:
        """Return the cost of a metre of force main, laid and buried, by the depth of its invert."""
        return self._buried(material, diameter_mm, True, self._usual)

    def manhole(self, kind: str = "PV", widest_mm: float = 0) -> DepthCost:
        """Return the cost of a PV, a TIL or a TL, by its depth. A PV's size follows its greatest pipe."""
        size = bisect_left(WIDEST_MM, widest_mm)
        if (kind, size) not in self._manholes:
            self._manholes[kind, size] = folded(
                lambda depth_m: self._total(manhole(kind, size, depth_m, self.prices)), manhole_breaks_m(size)
            )
        return self._manholes[kind, size]

    def pieces(self, ends: Floats, fields: Mapping[str, NDArray[Any]] | None = None) -> Pieces:
        """Return the pavement and the ground along straight lines, given as [line, end, axis]."""
        return conditions_along(self.rules, self.zones, ends, fields or {})

    def stretch_pieces(self, network: Network, stretches: Ints) -> Pieces:
        """Return the pavement and the ground along some stretches."""
        ends = network.nodes.xy[np.column_stack([network.up[stretches], network.down[stretches]])]
        names = network.fields.keys() & {*FIELDS, "sidewalk"}
        return self.pieces(ends, {name: network.fields[name][stretches] for name in names})

    def metre(self, material: str, diameter_mm: float, dug: Section, *, main: bool) -> Quantities:
        """Yield the items of a metre of pipe in its trench."""
        one = np.ones(len(dug.depth_m))
        yield "setting_out", one
        if dug.conditions.trenchless:
            yield f"trenchless_{diameter_mm:g}", one
            return
        pipe, laying = pipe_codes(material, diameter_mm, main=main)
        yield pipe, one
        if self.prices[pipe].supply:
            yield laying, one
        yield from trench(dug, self.rules, self.prices)

    def air_valve_items(self, diameter_mm: float) -> Iterator[str]:
        """Yield the items of an air valve. A table's ``air_valve`` includes the chamber."""
        yield (code := self.prices.billed(f"air_valve_{diameter_mm:g}"))
        if code != "air_valve":
            yield from ("valve_chamber", "manhole_cover")

    def air_valve_brl(self, diameter_mm: float) -> float:
        """Return the cost of an air valve with its chamber."""
        return sum(self.prices[code].brl for code in self.air_valve_items(diameter_mm))

    def vessel_brl(self, volume_m3: float) -> float:
        """Return the price of an air vessel of the 1 MPa class."""
        return self.prices[vessel_code(volume_m3)].brl

    def relief_valve_brl(self, diameter_mm: float) -> float:
        return self.prices[f"relief_valve_{diameter_mm:.0f}"].brl

    def tank_brl(self, volume_m3: float) -> float:
        return self.prices["one_way_tank"].brl * volume_m3

    def flywheel_brl(self, inertia_kgm2: float) -> float:
        """Return the cost of one pump's flywheel, which is the same at any size."""
        return self.prices["flywheel"].brl if inertia_kgm2 else 0.0

    def station_works_brl(self, flow_ls: Amount) -> Amount:
        """Return the cost of building a lift station, without its force main. Floats or arrays."""
        return self.rules.station_brl + self.rules.station_per_ls_brl * flow_ls

    def station_energy_brl(self, mean_ls: Amount, head_m: Amount) -> Amount:
        """Return the present worth of the energy over the plan, g·Q·H/η · 8760 h · price · Σ(1 + i)^-year."""
        power_kw = GRAVITY_MS2 * mean_ls / 1000 * head_m / RULES["station_efficiency"]
        return power_kw * _HOURS_A_YEAR * self.rules.kwh_price_brl * self._worth

    def energy_brl(self, yearly_kwh: float) -> float:
        """Return the present worth of the same energy in each year of the plan."""
        return yearly_kwh * self.rules.kwh_price_brl * self._worth

    def station_brl(self, peak_ls: Amount, head_m: Amount) -> Amount:
        """Return works and energy for a final peak flow, whose mean is taken as peak / (k1·k2).

        >>> round(CostModel(Settings()).station_brl(18.0, 10.0), -3)
        1235000.0
        """
        mean_ls = peak_ls / (self.demand.k1 * self.demand.k2)
        return self.station_works_brl(peak_ls) + self.station_energy_brl(mean_ls, head_m)

    def _buried(self, material: str, diameter_mm: float, main: bool, mix: Mix) -> DepthCost:
        if (key := (material, diameter_mm, main, mix)) not in self._pipes:
            if len(mix) > 1:
                parts = [
                    (self._buried(material, diameter_mm, main, ((each, 1.0),)), share) for each, share in mix
                ]
                self._pipes[key] = blended(parts)
            else:
                self._pipes[key] = self._fold(material, diameter_mm, main, mix[0][0])
        return self._pipes[key]

    def _fold(self, material: str, diameter_mm: float, main: bool, conditions: Conditions) -> DepthCost:
        def brl_at(depth_m: Floats) -> Floats:
            dug = section(diameter_mm, depth_m, self.rules, conditions)
            return self._total(self.metre(material, diameter_mm, dug, main=main))

        return folded(brl_at, section_breaks_m(diameter_mm, self.rules, conditions))

    def _total(self, quantities: Iterable[tuple[str, Floats]]) -> Floats:
        prices = self.prices
        return np.sum([prices[prices.billed(code)].brl * amount for code, amount in quantities], axis=0)


def pipe_codes(material: str, diameter_mm: float, *, main: bool = False) -> tuple[str, str]:
    """Return the codes of a pipe and of its laying.

    >>> pipe_codes("PVC", 150), pipe_codes("PVC DEFoFo", 100, main=True)
    (('pipe_pvc_150', 'laying_pvc_150'), ('main_pvc_defofo_100', 'main_laying_pvc_defofo_100'))
    """
    name = f"{code_of(material) or 'other'}_{diameter_mm:g}"
    return (f"main_{name}", f"main_laying_{name}") if main else (f"pipe_{name}", f"laying_{name}")


def vessel_code(volume_m3: float) -> str:
    return f"vessel_{max(round(1000 * volume_m3), 1)}"


def cost_model(settings: Settings, tables: Tables, zones: Features | None = None) -> CostModel:
    """Return a project's cost model, reading its price table and Caixa's files if it names them."""
    return CostModel(settings, read_prices(settings.cost, tables), zones)
