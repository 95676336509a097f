"""The rules of measurement: what a metre of trench and one manhole take, by price code."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.catalogue.data import load
from sangis_core.project import CostSettings

Quantities = Iterator[tuple[str, Floats]]

RULES = load("prices")["measure"]
BANDS_M = {
    f"{high:g}" if high < math.inf else "deeper": (low, high)
    for low, high in pairwise([0.0, *RULES["bands_m"], math.inf])
}
"""The depth bands, by the ending of their codes."""
ON_LIMIT_M = 1e-7
"""A depth this close past a limit is still on it, whatever the rounding of the levels."""


def trench_width_m(diameter_mm: float, depth_m: Floats, rules: CostSettings) -> Floats:
    """Return the width for the depth; a pipe over DN 150 needs at least DN + 0.60 m.

    >>> trench_width_m(200, np.array([1.5, 2.5, 9.0]), CostSettings()).tolist()
    [0.8, 0.85, 1.05]
    """
    depths_m, widths_m = np.array(rules.trench_widths_m).T
    by_pipe_m = diameter_mm / 1000 + RULES["clearance_m"] if diameter_mm > RULES["narrow_to_mm"] else 0
    return np.maximum(widths_m[np.searchsorted(depths_m[:-1] + ON_LIMIT_M, depth_m)], by_pipe_m)


def trench(diameter_mm: float, depth_m: Floats, rules: CostSettings) -> Quantities:
    """Yield the quantities of a metre of trench whose invert lies at a mean depth h.

    With width w and bedding b: excavation w·(h + b), cut into layers; shoring 2·h; bedding w·b; sand
    w·(D + 0.30) − π·D²/4; backfill up from there; spoil 1.30·(excavation − backfill); paving w + 0.30.

    >>> metre = dict(trench(150, np.array([1.6]), CostSettings()))
    >>> [round(float(metre[code][0]), 4) for code in ("excavation_1.5", "excavation_3", "backfill")]
    [0.975, 0.13, 0.7475]
    """
    dug, depth_m, bore_m = depth_m > ON_LIMIT_M, np.maximum(depth_m, 0), diameter_mm / 1000
    width_m = trench_width_m(diameter_mm, depth_m, rules) * dug
    for band, (low_m, high_m) in BANDS_M.items():
        yield f"excavation_{band}", width_m * (np.clip(depth_m + rules.bedding_m, low_m, high_m) - low_m)
    walls_m2 = 2 * depth_m * (depth_m > rules.shoring_from_m + ON_LIMIT_M)
    closed = depth_m > RULES["closed_shoring_from_m"] + ON_LIMIT_M
    yield "shoring_open", walls_m2 * ~closed
    yield "shoring_closed", walls_m2 * closed
    sand_top_m = np.minimum(depth_m, bore_m + RULES["sand_over_pipe_m"])
    yield "bedding", width_m * rules.bedding_m
    yield "sand", width_m * sand_top_m - math.pi * bore_m / 4 * np.minimum(depth_m, bore_m)
    yield "backfill", width_m * (depth_m - sand_top_m)
    spoil_m3 = RULES["swell"] * width_m * (rules.bedding_m + sand_top_m)
    yield "spoil_loading", spoil_m3
    yield "spoil_haul", spoil_m3 * rules.haul_km
    yield "paving", (width_m + RULES["paving_margin_m"]) * rules.paved_fraction * dug


def trench_breaks_m(diameter_mm: float, rules: CostSettings) -> list[float]:
    """Return the depths between which every quantity of a trench is a straight line."""
    bore_m = diameter_mm / 1000
    return [
        *(0.0, bore_m, bore_m + RULES["sand_over_pipe_m"]),
        *(rules.shoring_from_m, RULES["closed_shoring_from_m"]),
        *(depth_m for depth_m, _width_m in rules.trench_widths_m),
        *(depth_m - rules.bedding_m for depth_m in RULES["bands_m"]),
    ]


def manhole(kind: str, depth_m: Floats) -> Quantities:
    """Yield the quantities of a manhole: one in its depth band, and the metres beyond the first.

    >>> {code: float(count[0]) for code, count in manhole("PV", np.array([2.5])) if count[0]}
    {'manhole_pv_3': 1.0, 'manhole_pv_extra': 1.5}
    """
    place = np.searchsorted(np.array(RULES["bands_m"]) + ON_LIMIT_M, depth_m)
    for number, band in enumerate(BANDS_M):
        yield f"manhole_{kind.lower()}_{band}", (place == number).astype(float)
    yield f"manhole_{kind.lower()}_extra", np.maximum(depth_m - RULES["manhole_base_m"], 0)


def manhole_breaks_m() -> list[float]:
    """Return the depths between which every quantity of a manhole is a straight line."""
    return [RULES["manhole_base_m"], *RULES["bands_m"]]
