"""Indicative prices, by the code of each item."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from sangis_core.catalogue.data import load
from sangis_core.i18n import N_

Origin = Literal["user", "indicative", "extrapolated", "assumed"]
ORIGIN_LABELS: dict[str, str] = {
    "user": N_("project's table"),
    "indicative": N_("indicative"),
    "extrapolated": N_("indicative, extrapolated"),
    "assumed": N_("indicative, with no quotation"),
}
_LISTED: tuple[Origin, ...] = ("indicative", "extrapolated", "assumed")
_PIPE_CODE = re.compile(r"(pipe|laying|main_laying|main)_(.+)_(\d+(?:\.\d+)?)")
_MANHOLE_BAND = re.compile(r"(manhole_[a-z]+)_(?:[\d.]+|deeper)")
_QUOTED_MM = 150


@dataclass(frozen=True)
class Price:
    brl: float
    origin: Origin


def code_of(text: str) -> str:
    """Write a text as a price code.

    >>> code_of(" Pipe Cerâmico 150"), code_of("excavation_1,50"), code_of("excavation_3.0")
    ('pipe_ceramico_150', 'excavation_1.5', 'excavation_3')
    """
    bare = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    code = "_".join(re.findall(r"[a-z0-9.]+", bare.replace(",", ".")))
    return re.sub(r"\d+\.\d+$", lambda digits: f"{float(digits[0]):g}", code)


def general_code(code: str) -> str:
    """Return the code that prices a manhole of any depth; any other code is its own.

    >>> general_code("manhole_pv_4.5"), general_code("manhole_pv_extra")
    ('manhole_pv', 'manhole_pv_extra')
    """
    return band[1] if (band := _MANHOLE_BAND.fullmatch(code)) else code


def indicative_price(code: str) -> Price | None:
    """Return an item's price, or ``None`` when the code names no item.

    >>> indicative_price("pipe_pvc_150"), indicative_price("laying_pvc_300")
    (Price(brl=85.78, origin='indicative'), Price(brl=18.38, origin='extrapolated'))
    """
    catalogue, code = load("prices"), general_code(code)
    for origin in _LISTED:
        if code in catalogue[origin]:
            return Price(catalogue[origin][code], origin)
    if not (pipe := _PIPE_CODE.fullmatch(code)):
        return None
    item, material, size = pipe[1], pipe[2], float(pipe[3]) / _QUOTED_MM
    scale = catalogue["scaling"][max(filter(material.startswith, catalogue["scaling"]), key=len)]
    if item.endswith("laying"):
        brl = catalogue["indicative"]["laying_pvc_150"] * scale["laying"] * size
    else:
        brl = catalogue["indicative"]["pipe_pvc_150"] * scale["factor"] * size ** scale["exponent"]
    return Price(round(brl, 2), "extrapolated")
