"""The units that a header or a cell may name, and the unit of diameters that name none."""

import re
import unicodedata

import numpy as np

from sangis_core.arrays import Floats

_INCH_AS_DN_MM = 25.0
"""Pipes are named by inches as they are by DN: an 8-inch pipe is DN 200."""
_WATER_M_PER_KPA = 1 / 9.80665
_LENGTHS_M = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "in": _INCH_AS_DN_MM / 1000}
_HEADS_M = {"mca": 1.0, "kPa": _WATER_M_PER_KPA, "bar": 100 * _WATER_M_PER_KPA, "kgf/cm²": 10.0}
_HEADS_M["psi"] = 6.894757 * _WATER_M_PER_KPA
FLOWS_LS = {
    "L/s": 1.0,
    "L/min": 1 / 60,
    "L/h": 1 / 3600,
    "L/d": 1 / 86400,
    "m³/s": 1000.0,
    "m³/min": 1000 / 60,
    "m³/h": 1 / 3.6,
    "m³/d": 1 / 86.4,
    "gpm": 3.785412 / 60,
    "cfs": 28.316847,
    "mgd": 3.785412e6 / 86400,
    "ML/d": 1e6 / 86400,
}
_POWERS_CV = {"cv": 1.0, "hp": 1.01387, "kW": 1.35962}
_SCALES = (_LENGTHS_M | _HEADS_M, FLOWS_LS, _POWERS_CV, {"m/m": 1.0, "%": 0.01, "‰": 0.001})
_OTHER_SPELLINGS = {
    "m": "metro metros meter meters metre metres msnm",
    "mm": "milimetros",
    "ft": "feet pes",
    "in": "inch inches pol polegada polegadas pulg pulgadas plg",
    "mca": "mh2o mwc mce",
    "L/s": "lps lseg lts",
    "L/min": "lpm",
    "L/d": "ldia lday",
    "m³/s": "cms",
    "m³/h": "m3hr m3hora cmh",
    "m³/d": "m3dia m3day",
    "gpm": "usgpm galmin",
    "%": "pct percent perc",
    "‰": "pmil permil mkm",
    "rpm": "rmin 1min",
    "R$": "brl",
}
_SYMBOLS = str.maketrans({"%": "pct", "‰": "pmil", '"': "in", "”": "in", "″": "in", "$": "brl"})


def _key(text: str) -> str:
    text = unicodedata.normalize("NFKD", text.replace("R$", "$").replace("''", '"').translate(_SYMBOLS))
    return re.sub(r"[^a-z0-9]", "", text.lower())


_UNITS = {_key(unit): unit for unit in ("rpm", *(u for scale in _SCALES for u in scale))}
_UNITS |= {other: unit for unit, others in _OTHER_SPELLINGS.items() for other in others.split()} | {
    "mm": "mm"
}
_INCHES_ALONE = {4, 6, 8, 12, 14, 16, 18, 21, 24, 27, 33, 36, 42, 48}
"""Sizes that pipes have in inches and not in centimetres."""
_LARGEST_M = 3.5
_SMALLEST_MM = 50


def unit_named(text: str) -> str:
    """Return the unit that a text spells, if any.

    >>> [unit_named(text) for text in ("m3/h", "m.c.a.", "(l/s)", '"', "PV")]
    ['m³/h', 'mca', 'L/s', 'in', '']
    """
    return "m/m" if text.strip(" ()[]").lower() in ("m/m", "ft/ft") else _UNITS.get(_key(text), "")


def unit_factor(unit: str, wanted: str) -> float | None:
    """Return what turns one unit into another, or ``None`` if they measure different things.

    >>> unit_factor("in", "mm"), unit_factor("", "mm"), unit_factor("L/s", "m")
    (25.0, 1.0, None)
    """
    if unit in ("", wanted):
        return 1.0
    return next((scale[unit] / scale[wanted] for scale in _SCALES if unit in scale and wanted in scale), None)


def diameter_unit(values: Floats, named: str, least_mm: float) -> str | None:
    """Return the unit of some diameters, or ``None`` where inches and centimetres both fit.

    The ``named`` unit holds unless it gives no pipe: a shapefile cuts ``diameter_mm`` to ``diameter_m``.

    >>> [diameter_unit(np.array(sizes), "", 50) for sizes in ([150.0], [0.2, 1.2], [8.0, 10], [15.0, 20])]
    ['mm', 'm', 'in', None]
    """
    if not len(sizes := values[values > 0]):
        return "mm"
    usual = np.sort(sizes)[len(sizes) // 2]
    if named and least_mm <= usual * (unit_factor(named, "mm") or 0) <= 1000 * _LARGEST_M:
        return named
    if usual >= _SMALLEST_MM or (usual >= least_mm and usual not in _INCHES_ALONE):
        return "mm"
    if usual < _LARGEST_M and usual != 3:
        return "m"
    return "in" if usual == 3 or _INCHES_ALONE & set(np.unique(sizes).tolist()) else None
