"""What a manhole takes. In SINAPI it is a base, rings, a chimney and a cover."""

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.costs.prices import PriceList
from sangis_core.costs.rules import BANDS_M, ON_LIMIT_M, RULES, Quantities

WIDEST_MM: list[float] = [widest_mm for widest_mm, _diameter_m, _base_m in RULES["manholes"]]
"""The greatest pipe that each size of PV takes."""


def manhole(kind: str, size: int, depth_m: Floats, prices: PriceList) -> Quantities:
    """Yield the items of a PV, a TIL or a TL. ``size`` is a place in ``WIDEST_MM``.

    >>> {code: round(float(n[0]), 2) for code, n in manhole("PV", 0, np.array([2.5]), PriceList())}
    {'manhole_base_1': 1.0, 'manhole_rings_1': 0.15, 'manhole_chimney': 1.0, 'manhole_cover': 1.0}
    """
    one, name = np.ones(len(depth_m)), f"manhole_{kind.lower()}"
    if kind == "TL" or prices.as_unit(name):
        place = np.searchsorted(np.add(RULES["bands_m"], ON_LIMIT_M), depth_m)
        for number, band in enumerate(BANDS_M):
            yield f"{name}_{band}", one * (place == number)
        yield f"{name}_extra", np.maximum(depth_m - RULES["manhole_base_m"], 0)
    elif kind == "TIL":
        yield "inspection_base", one
        yield "manhole_chimney", np.maximum(depth_m - RULES["inspection_base_m"], 0)
    else:
        _widest_mm, diameter_m, base_m = RULES["manholes"][size]
        yield f"manhole_base_{diameter_m:g}", one
        yield f"manhole_rings_{diameter_m:g}", np.maximum(depth_m - base_m - RULES["chimney_m"], 0)
        yield "manhole_chimney", np.clip(depth_m - base_m, 0, RULES["chimney_m"])
    yield "manhole_cover", one


def manhole_breaks_m(size: int) -> list[float]:
    """Return the depths between which every quantity of a manhole is a straight line."""
    base_m = RULES["manholes"][size][-1]
    bases_m = RULES["manhole_base_m"], RULES["inspection_base_m"], base_m, base_m + RULES["chimney_m"]
    return [*bases_m, *RULES["bands_m"]]
