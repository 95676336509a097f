"""Measure a lift station: its well, pumps, piping and generator, and an allowance for the rest."""

import math
from collections.abc import Iterator

from sangis_core.budget.bill import Bill
from sangis_core.budget.mains import add_fittings
from sangis_core.budget.results import Lot, StationCost
from sangis_core.catalogue.prices import Catalogue, Price, code_of
from sangis_core.costs import ALLOWANCE, RULES, CostModel
from sangis_core.station import Station, WetWell

_SIZES = RULES["station"]
"""Assumed, since no structure is designed."""


def station_cost(model: CostModel, station: Station, well: WetWell, lot: Lot, code: str) -> StationCost:
    """The allowance brings the station, at the built-in prices, to the figure that the searches use."""
    bill, pumps = Bill(model), station.pumps
    installed = pumps.duty + pumps.standby
    depth_m = max(well.depth_m or _SIZES["inlet_depth_m"] + well.inlet_invert_m - well.floor_m, 0)
    for item, quantity in _well(well, depth_m, model.rules.haul_km):
        bill.add("station", item, lot, quantity)
    bill.add("station", f"pump_{pumps.motor_cv:g}", lot, installed)
    bill.add("station", f"generator_{pumps.duty * pumps.motor_cv:g}", lot, 1)
    for number, part in enumerate(station.force_main.manifold):
        has_check_valve = any(fitting.name == "check_valve" for fitting in part.fittings)
        sets = installed if part.per_pump or has_check_valve else 1
        length_m = _SIZES["manifold_m"] + (0 if number else depth_m)
        bill.add("station", f"station_pipe_{part.bore_mm:.0f}", lot, sets * length_m)
        add_fittings(bill, "station", part.fittings, part.bore_mm, lot, sets)
    usual = ((Catalogue().price(line.code), line.quantity) for line in bill.lines())
    measured_brl = sum(price.brl * quantity for price, quantity in usual if price)
    allowance_brl = model.station_works_brl(pumps.flow_ls) - measured_brl
    energy_brl = model.station_energy_brl(station.inflow.mean_ls, max(pumps.total_head_m, 0))
    return _closed(bill, station.name, lot, code, allowance_brl, energy_brl)


def lift_cost(
    model: CostModel, name: str, lot: Lot, code: str, works_brl: float, energy_brl: float
) -> StationCost:
    """An in-line lift is not designed, so all of it is an allowance."""
    return _closed(Bill(model), name, lot, code, works_brl, energy_brl)


def allowance_code(name: str, taken: set[str]) -> str:
    """Return a code for a station's allowance that no other has, and add it to those taken."""
    code = code_of(f"{ALLOWANCE} {name}")
    while code in taken:
        code += "_b"
    taken.add(code)
    return code


def _closed(
    bill: Bill, name: str, lot: Lot, code: str, allowance_brl: float, energy_brl: float
) -> StationCost:
    if allowance_brl > 0 or code in bill.model.prices.own:
        bill.add("station", code, lot, 1, Price(round(max(allowance_brl, 0), 2), "assumed"))
    lines = tuple(bill.lines())
    return StationCost(
        name=name,
        works_brl=sum(line.total_brl for line in lines),
        energy_brl=energy_brl,
        tender_brl=sum(line.tender_brl for line in lines),
        lines=lines,
    )


def _well(well: WetWell, depth_m: float, haul_km: float) -> Iterator[tuple[str, float]]:
    """A reinforced concrete box or cylinder with a cover slab, in an upright pit with room to work."""

    def plan(beyond_m: float) -> tuple[float, float]:
        """Return the area and the perimeter at a distance outside the inner face."""
        if well.diameter_m:
            return math.pi * (well.diameter_m / 2 + beyond_m) ** 2, math.pi * (well.diameter_m + 2 * beyond_m)
        length_m, width_m = ((side_m or 0) + 2 * beyond_m for side_m in (well.length_m, well.width_m))
        return length_m * width_m, 2 * (length_m + width_m)

    (inner_m2, inner_m), (outer_m2, outer_m) = plan(0), plan(_SIZES["wall_m"])
    pit_m2, pit_m = plan(_SIZES["wall_m"] + _SIZES["working_room_m"])
    dug_m = depth_m + _SIZES["slab_m"] + _SIZES["blinding_m"]
    concrete_m3 = (outer_m2 - inner_m2) * depth_m + outer_m2 * (_SIZES["slab_m"] + _SIZES["cover_slab_m"])
    yield "station_excavation", pit_m2 * dug_m
    yield "station_shoring", pit_m * dug_m
    yield "station_backfill", (pit_m2 - outer_m2) * dug_m
    yield "spoil_haul", RULES["swell"] * outer_m2 * dug_m * haul_km
    yield "station_blinding", outer_m2 * _SIZES["blinding_m"]
    yield "station_formwork", (inner_m + outer_m) * depth_m + inner_m2
    yield "station_steel", concrete_m3 * _SIZES["steel_kg_m3"]
    yield "station_concrete", concrete_m3
    yield "station_waterproofing", inner_m * depth_m + inner_m2
