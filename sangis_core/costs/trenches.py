"""What a metre of trench takes. As in SINAPI, its mean depth and its width choose one item for all of it."""

import math
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Flags, Floats, Texts, texts
from sangis_core.catalogue.data import load
from sangis_core.costs.conditions import Conditions
from sangis_core.costs.prices import PriceList
from sangis_core.costs.rules import BANDS_M, DEEPEST_M, ON_LIMIT_M, RULES, Quantities
from sangis_core.project import CostSettings


@dataclass(frozen=True)
class Section:
    """A metre of trench, at each of some depths."""

    conditions: Conditions
    depth_m: Floats
    """To the floor of the trench, under the bedding."""
    width_m: Floats
    soil_m3: Floats
    rock_m3: Floats
    shoring_m2: Floats
    closed: Flags
    wet: Flags
    bedding_m3: Floats
    sand_m3: Floats
    backfill_m3: Floats
    spoil_m3: Floats
    paving_m2: Floats

    @property
    def soil_depth_m(self) -> Floats:
        return np.minimum(self.depth_m, self.conditions.rock_depth_m)


def trench_width_m(diameter_mm: float, depth_m: Floats, rules: CostSettings) -> Floats:
    """Return the width for the depth; a pipe over DN 150 needs at least DN + 0.60 m.

    >>> trench_width_m(200, np.array([1.5, 2.5, 9.0]), CostSettings()).tolist()
    [0.8, 0.85, 1.05]
    """
    depths_m, widths_m = np.array(rules.trench_widths_m).T
    by_pipe_m = diameter_mm / 1000 + RULES["clearance_m"] if diameter_mm > RULES["narrow_to_mm"] else 0
    return np.maximum(widths_m[np.searchsorted(depths_m[:-1] + ON_LIMIT_M, depth_m)], by_pipe_m)


def section(diameter_mm: float, invert_m: Floats, rules: CostSettings, conditions: Conditions) -> Section:
    """Measure a metre of trench whose invert lies at a mean depth h.

    With width w and bedding b: excavation w·(h + b); shoring 2·h; bedding w·b; sand w·(D + 0.30) − π·D²/4;
    backfill up from there; spoil 1.30·(excavation − backfill); paving w + 0.30. Rock is not shored and does
    not go back: sand makes up for the soil that is then lacking.

    >>> metre = section(150, np.array([1.6]), CostSettings(), Conditions("asphalt", 1, "ordinary", 0))
    >>> [round(float(amount[0]), 4) for amount in (metre.soil_m3, metre.shoring_m2, metre.backfill_m3)]
    [1.105, 3.2, 0.7475]
    """
    dug = (invert_m > ON_LIMIT_M) & (not conditions.trenchless)
    invert_m, bore_m = invert_m * dug, diameter_mm / 1000
    width_m, depth_m = trench_width_m(diameter_mm, invert_m, rules) * dug, (invert_m + rules.bedding_m) * dug
    soil_m3 = width_m * np.minimum(depth_m, conditions.rock_depth_m) * (1 - conditions.rock_fraction)
    over_pipe_m3 = width_m * np.maximum(invert_m - bore_m - RULES["sand_over_pipe_m"], 0)
    backfill_m3, wall_m = np.minimum(over_pipe_m3, soil_m3), np.minimum(invert_m, conditions.rock_depth_m)
    wet = depth_m > conditions.water_depth_m + ON_LIMIT_M
    return Section(
        conditions=conditions,
        depth_m=depth_m,
        width_m=width_m,
        soil_m3=soil_m3,
        rock_m3=width_m * depth_m - soil_m3,
        shoring_m2=2 * wall_m * (wall_m > rules.shoring_from_m + ON_LIMIT_M),
        closed=wet | (wall_m > RULES["closed_shoring_from_m"] + ON_LIMIT_M),
        wet=wet,
        bedding_m3=width_m * rules.bedding_m,
        sand_m3=width_m * invert_m - backfill_m3 - math.pi * bore_m / 4 * np.minimum(invert_m, bore_m),
        backfill_m3=backfill_m3,
        spoil_m3=RULES["swell"] * (width_m * depth_m - backfill_m3),
        paving_m2=paved_width_m(width_m, conditions) * dug,
    )


def paved_width_m(width_m: Floats, conditions: Conditions) -> Floats:
    return (width_m + RULES["paving_margin_m"]) * conditions.paved * (conditions.pavement != "none")


def section_breaks_m(diameter_mm: float, rules: CostSettings, conditions: Conditions) -> list[float]:
    """Return the depths of the invert between which every quantity of a trench is a straight line."""
    bore_m, rock_m, fraction = diameter_mm / 1000, conditions.rock_depth_m, conditions.rock_fraction
    sand_m = bore_m + RULES["sand_over_pipe_m"]
    floors_m = [*RULES["bands_m"], rock_m]
    if conditions.water_depth_m < math.inf:
        floors_m += [conditions.water_depth_m, *RULES["dewatering_m"]]
    if fraction:  # here, and at the sand's depth under solid rock, the soil starts to fall short
        floors_m.append((sand_m + rules.bedding_m) / fraction)
    breaks_m = [
        *(0.0, bore_m, sand_m, rock_m, sand_m + min(rock_m, DEEPEST_M) * (1 - fraction)),
        *(rules.shoring_from_m, RULES["closed_shoring_from_m"]),
        *(depth_m for depth_m, _width_m in rules.trench_widths_m),
        *(depth_m - rules.bedding_m for depth_m in floors_m),
    ]
    return [depth_m for depth_m in breaks_m if depth_m < DEEPEST_M]


def class_codes(item: str, depth_m: Floats, width_m: Floats) -> Texts:
    """Return the item that SINAPI has for each trench: by its greatest depth, and a width that it is under.

    >>> class_codes("excavation", np.array([1.5, 1.6, 7.0]), np.array([0.65, 0.8, 1.05])).tolist()
    ['excavation_1.5_w0.8', 'excavation_3_w1.5', 'excavation_deeper_w2.5']
    """
    classes, codes = load("prices")["classes"][item], np.empty(len(depth_m), object)
    band = np.searchsorted([limit_m + ON_LIMIT_M for limit_m, _widths_m in classes], depth_m)
    for place in np.unique(band).tolist():
        limit_m, widths_m = classes[place] if place < len(classes) else (None, classes[-1][1][-1:])
        stem = f"{item}_{limit_m:g}" if limit_m else f"{item}_deeper"
        names = texts([*(f"{stem}_w{width:g}" for width in widths_m), f"{stem}_wider"])
        codes[band == place] = names[np.searchsorted(widths_m, width_m[band == place] + ON_LIMIT_M)]
    return codes


def excavation_codes(metre: Section) -> Texts:
    codes, soil = class_codes("excavation", metre.soil_depth_m, metre.width_m), metre.conditions.soil
    return codes if soil == "ordinary" else codes + f"_{soil}"


def shoring_codes(metre: Section) -> Texts:
    open_, closed = (
        class_codes(f"shoring_{kind}", metre.soil_depth_m, metre.width_m) for kind in ("open", "closed")
    )
    closed[metre.soil_depth_m > load("prices")["classes"]["shoring_closed"][-1][0] + ON_LIMIT_M] = (
        "shoring_closed_deeper"
    )
    return np.where(metre.closed, closed, open_)


def trench(metre: Section, rules: CostSettings, prices: PriceList) -> Quantities:
    """Yield the items of a metre of trench."""
    if prices.in_layers:
        for band, (low_m, high_m) in BANDS_M.items():
            layer_m = np.clip(metre.soil_depth_m, low_m, high_m) - low_m
            yield f"excavation_{band}", metre.width_m * layer_m * (1 - metre.conditions.rock_fraction)
    else:
        yield from _by_code(excavation_codes(metre), metre.soil_m3)
    yield "rock_breaking", metre.rock_m3
    yield "rock_removal", metre.rock_m3
    yield from _by_code(shoring_codes(metre), metre.shoring_m2)
    if metre.wet.any():
        names = texts(f"dewatering_{limit_m}" for limit_m in (*RULES["dewatering_m"], "deeper"))
        place = np.searchsorted(np.add(RULES["dewatering_m"], ON_LIMIT_M), metre.depth_m)
        yield from _by_code(names[place], metre.wet.astype(float))
    wide = metre.width_m + ON_LIMIT_M >= RULES["wide_from_m"]
    yield "bedding", metre.bedding_m3 * ~wide
    yield "bedding_wide", metre.bedding_m3 * wide
    yield from _by_code(class_codes("sand", metre.depth_m, metre.width_m), metre.sand_m3)
    yield from _by_code(class_codes("backfill", metre.depth_m, metre.width_m), metre.backfill_m3)
    yield from spoil(metre.spoil_m3, rules)
    yield from paving(metre.paving_m2, metre.conditions.pavement, rules, prices)


def spoil(volume_m3: Floats, rules: CostSettings) -> Quantities:
    yield "spoil_loading", volume_m3
    yield "spoil_haul", volume_m3 * rules.haul_km


def paving(area_m2: Floats, pavement: str, rules: CostSettings, prices: PriceList) -> Quantities:
    """Yield the items of a pavement, or the one ``paving`` of a table that has no price for its kind."""
    if pavement == "none":
        return
    if "paving" in prices.own and f"paving_{pavement}" not in prices.own:
        yield "paving", area_m2
    elif pavement == "asphalt":
        yield "paving_asphalt", area_m2 * rules.asphalt_m
        yield "paving_base", area_m2 * rules.asphalt_base_m
    else:
        if pavement == "concrete":
            yield "paving_concrete_removal", area_m2
        yield f"paving_{pavement}", area_m2


def _by_code(codes: Texts, amount: Floats) -> Quantities:
    for code in sorted(set(codes[amount != 0].tolist())):
        yield code, amount * (codes == code)
