"""What lies over and around a pipe: pavement, soil, rock and water, from the collectors' fields or zones."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import inf, isnan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sangis_core.arrays import Floats, Ints
from sangis_core.costs.overlay import cut_by_zones
from sangis_core.i18n import N_
from sangis_core.project import CostSettings
from sangis_core.survey import Features
from sangis_core.tables import fold

PAVEMENT_LABELS = {
    "asphalt": N_("asphalt"),
    "blocks": N_("interlocking blocks"),
    "cobbles": N_("cobbles"),
    "concrete": N_("concrete"),
    "none": N_("unpaved"),
}
SOIL_LABELS = {"ordinary": N_("1st category"), "soft": N_("soft soil"), "hard": N_("2nd category")}
# Matched at the start of the folded text, or anywhere after ".*". The first that fits wins.
_WORDS = {
    "pavement": {
        "none": "sem|nao|nenhum|none|no$|unpaved|dirt|earth|gravel|terra|chao|leito"
        "|.*natural|cascalh|saibro|grama",
        "asphalt": ".*(asf|asph|cbuq|cauq|betum)|tsd",
        "blocks": ".*(bloc|bloq|intertrav|paver|lajota|sextav)",
        "cobbles": ".*(paralel|pedra|poliedr|cobble|sett|calcamento)",
        "concrete": ".*(concret|ciment|passeio|calcada|sidewalk)",
    },
    "soil": {
        "soft": ".*(mole|soft|lodo|brejo|turfa)",
        "hard": "(solo)?(de)?2|.*(segunda|hard|duro|branda|alterada|decomposta)",
        "rock": "(solo)?(de)?3|.*(terceira|roch|rock)",
        "ordinary": "(solo)?(de)?1|.*(primeira|ordinary|comum|normal|terra|argil|are[in]|silt|clay|sand)",
    },
    "trenchless": {
        "no": "(0|n|nao|no|f|false|falso|vca)$|.*(vala|abert|open)",
        "yes": "(1|s|sim|y|yes|t|true|v|verdadeiro|x)$|.*(mnd|hdd|naodestr|crava|trenchless)",
    },
}
_NUMBERS = "rock_depth_m", "rock_fraction", "water_depth_m"
FIELDS = (*_WORDS, *_NUMBERS)


class Conditions(NamedTuple):
    pavement: str
    paved: float
    """The fraction of the length that has that pavement."""
    soil: str
    rock_fraction: float
    """Of what is dug above ``rock_depth_m``."""
    rock_depth_m: float = inf
    water_depth_m: float = inf
    trenchless: bool = False


Mix = tuple[tuple[Conditions, float], ...]
"""The conditions along one line, each with its share of the length."""


@dataclass(frozen=True)
class Pieces:
    """Lines cut wherever their conditions change, in the order of the lines."""

    line: Ints
    share: Floats
    """Of the line's length."""
    kind: Ints
    """A place in ``kinds``."""
    kinds: list[Conditions]

    def mixes(self, count: int) -> list[Mix]:
        """Return the conditions along each of so many lines."""
        mixes: list[Mix] = [()] * count
        for line, share, kind in zip(
            self.line.tolist(), self.share.tolist(), self.kind.tolist(), strict=True
        ):
            mixes[line] += ((self.kinds[kind], share),)
        return mixes


def usual_conditions(rules: CostSettings) -> Conditions:
    """Return the conditions where no layer says anything."""
    return Conditions(rules.pavement, rules.paved_fraction, rules.soil, rules.rock_fraction)


@lru_cache(1024)
def meaning(field: str, text: str) -> str | None:
    """Return what a text says of a pavement, a soil or trenchless work; ``None`` when it is not understood.

    >>> [meaning("pavement", text) for text in ("Concreto asfáltico", "Não pavimentada", "?")]
    ['asphalt', 'none', None]
    """
    return next((name for name, words in _WORDS[field].items() if re.match(words, fold(text))), None)


def unread_words(fields: Mapping[str, NDArray[Any]]) -> Iterator[tuple[str, list[str]]]:
    """Yield each field that has texts which are not understood, and those texts."""
    for field in _WORDS:
        texts = set(fields[field].tolist()) if field in fields else ()
        if unread := sorted(text for text in texts if fold(text) and not meaning(field, text)):
            yield field, unread


def conditions_along(
    rules: CostSettings, zones: Features | None, ends: Floats, fields: Mapping[str, NDArray[Any]]
) -> Pieces:
    """Return the conditions along straight lines. A line's own field wins over a zone's, which wins over
    the settings; of two zones that give the same field, the later one wins."""
    line, share, piece, ring = cut_by_zones(ends, zones)
    columns = []
    for field in FIELDS:
        values = np.full(len(line), np.nan)
        if zones and field in zones.fields:
            given = _as_numbers(field, zones.fields[field])
            last, says = np.full(len(line), -1), ~np.isnan(given[ring])
            np.maximum.at(last, piece[says], ring[says])
            values = np.where(last >= 0, given[last], np.nan)
        if field in fields:
            own = _as_numbers(field, fields[field])[line]
            values = np.where(np.isnan(own), values, own)
        columns.append(values)
    columns.append(fields["sidewalk"][line] if "sidewalk" in fields else np.zeros(len(line)))
    key, rows = np.zeros(len(line), np.int64), np.column_stack(columns)
    for values in np.nan_to_num(rows, nan=-1).T:
        if len(values) and np.ptp(values):
            distinct, place = np.unique(values, return_inverse=True)
            key = np.unique(key * len(distinct) + place, return_inverse=True)[1]
    _keys, first, kind = np.unique(key, return_index=True, return_inverse=True)
    kinds = [
        _conditions(rules, dict(zip((*FIELDS, "sidewalk"), row, strict=True))) for row in rows[first].tolist()
    ]
    joined, place = np.unique(line * max(len(kinds), 1) + kind, return_inverse=True)
    line, kind = np.divmod(joined, max(len(kinds), 1))
    return Pieces(line, np.bincount(place, share, len(joined)).astype(float), kind, kinds)


def _as_numbers(field: str, values: NDArray[Any]) -> Floats:
    """Depths are taken to 0.1 m, which keeps the kinds of conditions few."""
    if field in _NUMBERS:
        return np.round(values.astype(float), 1 if field.endswith("_m") else 2)
    places = {name: float(place) for place, name in enumerate(_WORDS[field])}
    known = {text: places.get(meaning(field, text) or "", np.nan) for text in set(values.tolist())}
    return np.array([known[text] for text in values.tolist()], float)


def _conditions(rules: CostSettings, row: dict[str, float]) -> Conditions:
    given = {field: value for field, value in row.items() if not isnan(value)}
    words = {field: list(names)[int(given[field])] for field, names in _WORDS.items() if field in given}
    rock = words.get("soil") == "rock"
    usual_pavement = "concrete" if given["sidewalk"] and rules.pavement != "none" else rules.pavement
    return Conditions(
        pavement=words.get("pavement", usual_pavement),
        paved=1.0 if "pavement" in words else rules.paved_fraction,
        soil=rules.soil if rock else words.get("soil", rules.soil),
        rock_fraction=given.get("rock_fraction", 0.0 if "rock_depth_m" in given else rules.rock_fraction),
        rock_depth_m=given.get("rock_depth_m", 0.0 if rock and "rock_fraction" not in given else inf),
        water_depth_m=given.get("water_depth_m", inf),
        trenchless=words.get("trenchless") == "yes",
    )
