"""The built-in price of each item: listed in a public table, scaled from one that is, or assumed."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from sangis_core.catalogue.data import load
from sangis_core.i18n import N_

Origin = Literal["user", "sinapi", "indicative", "extrapolated", "assumed"]
ORIGIN_LABELS: dict[str, str] = {
    "user": N_("project's table"),
    "sinapi": N_("SINAPI file"),
    "indicative": N_("indicative"),
    "extrapolated": N_("indicative, extrapolated"),
    "assumed": N_("assumed, with no quotation"),
}
SINAPI = "SINAPI"
_SIZED = re.compile(r"(.+)_(\d+(?:\.\d+)?)")
_MANHOLE_BAND = re.compile(r"(manhole_(?:pv|til|tl))_(?:[\d.]+|deeper)")
_BEYOND_CLASSES = re.compile(r"([a-z_]+?)_(?:([\d.]+)_wider|deeper_w[\d.]+|deeper_wider)(_soft|_hard)?")


@dataclass(frozen=True)
class Price:
    brl: float
    origin: Origin
    reference: str = ""
    """The table and its code, such as ``SINAPI 90695``."""
    source: str = ""
    state: str = ""
    month: str = ""
    """As 2024-12."""
    supply: bool = False
    """Goods that are only delivered, and take the lower BDI."""
    unit: str = ""
    description: str = ""
    """The last two are the table's own, where they are known."""


def code_of(text: str) -> str:
    """Write a text as a price code.

    >>> code_of(" Pipe Cerâmico 150"), code_of("excavation_1,50"), code_of("excavation_3.0")
    ('pipe_ceramico_150', 'excavation_1.5', 'excavation_3')
    """
    bare = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    code = "_".join(re.findall(r"[a-z0-9.]+", bare.replace(",", ".")))
    return re.sub(r"\d+\.\d+$", lambda digits: f"{float(digits[0]):g}", code)


def any_depth_code(code: str) -> str:
    """Return the code that prices a manhole of any depth; any other code is its own.

    >>> any_depth_code("manhole_pv_4.5"), any_depth_code("manhole_pv_extra")
    ('manhole_pv', 'manhole_pv_extra')
    """
    return band[1] if (band := _MANHOLE_BAND.fullmatch(code)) else code


def laying_code(code: str) -> str | None:
    """Return the code of the laying of a pipe; ``None`` for any other item.

    >>> laying_code("pipe_pvc_150"), laying_code("main_steel_80"), laying_code("main_laying_steel_80")
    ('laying_pvc_150', 'main_laying_steel_80', None)
    """
    item, _mark, pipe = code.partition("_")
    if item not in ("pipe", "main") or pipe.startswith("laying_"):
        return None
    return f"laying_{pipe}" if item == "pipe" else f"main_laying_{pipe}"


@cache
def listed(low_interference: bool = False) -> dict[str, Price]:
    """Return the items that a public table lists."""
    prices = {}
    for table in load("prices_listed")["table"]:
        items = table["items"] | (table.get("low_interference", {}) if low_interference else {})
        for item, (code, unit, brl) in items.items():
            prices[item] = Price(
                brl,
                "indicative",
                reference=f"{table['source']} {code}",
                source=table["source"],
                state=table["state"],
                month=table["month"],
                supply=table.get("supply", False),
                unit=unit,
            )
    return prices


@cache
def quotes() -> dict[str, Price]:
    """Return every listed price, by its reference."""
    return {price.reference: price for low in (False, True) for price in listed(low).values()}


@cache
def _sizes(stem: str) -> list[float]:
    found = map(_SIZED.fullmatch, listed())
    return sorted(float(item[2]) for item in found if item and item[1] == stem)


class Catalogue:
    """Prices any item. ``requote`` swaps a listed price for a local one, which those scaled from it follow.

    >>> [(p.brl, p.reference) for p in map(Catalogue().price, ("pipe_pvc_150", "pump_12.5", "pipe_pvc_500"))]
    [(95.94, 'SINAPI 90695'), (44183.14, 'SEINFRA I9674'), (913.62, '')]
    """

    def __init__(
        self, low_interference: bool = False, requote: Callable[[Price], Price] | None = None
    ) -> None:
        self._listed, self._requote = listed(low_interference), requote

    def price(self, code: str) -> Price | None:
        """Return an item's price, or ``None`` when the code names no item."""
        data, code = load("prices"), any_depth_code(code)
        if code in self._listed:
            return self._quote(code)
        if code in data["assumed"]:
            return Price(data["assumed"][code], "assumed")
        if code in data["extrapolated"]:
            like, factor = data["extrapolated"][code]
            return _scaled(self._quote(like), factor)
        if (beyond := _BEYOND_CLASSES.fullmatch(code)) and beyond[1] in data["classes"]:
            band = beyond[2] or f"{data['classes'][beyond[1]][-1][0]:g}"
            like = f"{beyond[1]}_{band}_w2.5{beyond[3] or ''}"
            factor = 1 if beyond[2] else data["measure"]["beyond_classes"]
            return _scaled(self._quote(like), factor) if like in self._listed else None
        sized = _SIZED.fullmatch(code)
        return self._of_series(sized[1], float(sized[2])) if sized and float(sized[2]) else None

    def unlaid(self, code: str) -> Price:
        """Return the price of a listed item; of a pipe that is listed as laid, that of the pipe alone."""
        price, laying = self._quote(code), laying_code(code)
        if price.supply or not laying:
            return price
        return Price(round(price.brl - self._quote(laying).brl, 2), "extrapolated", supply=True)

    def _quote(self, code: str) -> Price:
        return self._requote(self._listed[code]) if self._requote else self._listed[code]

    def _of_series(self, stem: str, size: float) -> Price | None:
        series = load("prices")["series"]
        names = [name for name in series if stem == name or ("_" in stem and stem.startswith(name))]
        if not names:
            return None
        rule = series[max(names, key=len)]
        like, factor = rule["like"], rule.get("factor", 1)
        if (own := _sizes(stem)) and own[0] <= size:
            like, factor = stem, 1
        sizes = _sizes(like)
        if rule.get("next") and stem != like:
            return None
        if (rule.get("next") and size <= sizes[-1]) or (rule.get("same") and size in sizes):
            return self._quote(f"{like}_{next(made for made in sizes if made >= size):g}")
        nearest = min(sizes, key=lambda made: abs(math.log(made / size)))
        factor *= (size / nearest) ** rule["exponent"]
        origin: Origin = "assumed" if rule.get("assumed") else "extrapolated"
        return _scaled(self.unlaid(f"{like}_{nearest:g}"), factor, origin)


def _scaled(price: Price, factor: float, origin: Origin = "extrapolated") -> Price:
    return Price(round(price.brl * factor, 2), origin, supply=price.supply)
