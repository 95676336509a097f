"""A project's prices: its own table first, then Caixa's files, then the built-in ones."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from sangis_core.catalogue.prices import SINAPI, Catalogue, Price, any_depth_code, laying_code, listed, quotes
from sangis_core.costs.items import ALLOWANCE, describe
from sangis_core.costs.rules import BANDS_M
from sangis_core.costs.sinapi import Sinapi
from sangis_core.tables import fold

WHOLES = "paving", "connection", "air_valve", "sand", "backfill", "shoring_open", "shoring_closed"
"""Items that only a project's table prices. Each stands for several of the built-in ones."""
_KIND_OF = re.compile(r"(air_valve|sand|backfill|shoring_open|shoring_closed)_.+")


class Entry(NamedTuple):
    """A row of the project's table: a price, another table's code to look up, or both."""

    brl: float | None
    reference: str = ""
    source: str = ""
    state: str = ""
    month: str = ""


def unit_key(unit: str) -> str:
    """Write a unit as the catalogue does.

    >>> unit_key("M3XKM"), unit_key("m³·km"), unit_key("each")
    ('m3km', 'm3km', 'un')
    """
    return "un" if unit == "each" else fold(unit).replace("x", "")


def is_item(code: str) -> bool:
    """Say whether a code names anything that a budget may hold."""
    own_only = code in WHOLES or code.startswith(ALLOWANCE)
    return describe(code) is not None and (own_only or Catalogue().price(code) is not None)


class PriceList:
    def __init__(
        self,
        own: Mapping[str, Entry] | None = None,
        sinapi: Sinapi | None = None,
        *,
        low_interference: bool = False,
    ) -> None:
        self.own = own = own or {}
        """The project's table, by code."""
        self.sinapi = sinapi
        self.in_layers = any(f"excavation_{band}" in own for band in BANDS_M)
        """The table prices excavation by horizontal layers, so it is measured that way."""
        self._catalogue = Catalogue(low_interference, self._requote)
        self._known: dict[str, Price] = {}

    def __getitem__(self, code: str) -> Price:
        if code not in self._known:
            self._known[code] = self.price(code)
        return self._known[code]

    def price(self, code: str, usual: Price | None = None) -> Price:
        """Return an item's price. A row that repeats the ``usual`` one, or a table's, keeps that label."""
        usual, entry = usual or self._usual(code), self.entry(code) or Entry(None)
        quoted = self.quote(entry.reference, code) if entry.reference else usual
        if entry.brl is None or (quoted and entry.brl == quoted.brl):
            if not (price := quoted or usual):
                raise KeyError(code)
            return price
        like = quoted or usual
        laid = entry.reference and quoted and not quoted.supply and laying_code(code) not in self.own
        return Price(
            entry.brl,
            "user",
            reference=entry.reference,
            source=entry.source,
            state=entry.state,
            month=entry.month,
            supply=not laid if laying_code(code) else bool(like and like.supply),
            description=quoted.description if quoted and entry.reference else "",
        )

    def entry(self, code: str) -> Entry | None:
        """Return the row of the project's table that prices an item."""
        return self.own.get(code, self.own.get(any_depth_code(code)))

    def billed(self, code: str) -> str:
        """Return the code of an item's line: that of its whole kind, where the table prices only the kind."""
        if code == "bedding_wide" and code not in self.own:
            return "bedding" if "bedding" in self.own and self["bedding"].origin == "user" else code
        kind = _KIND_OF.fullmatch(code)
        return kind[1] if kind and code not in self.own and kind[1] in self.own else code

    def as_unit(self, manhole: str) -> bool:
        """Say whether the table prices a kind of manhole as a unit and its further depth."""
        return any(any_depth_code(code) in (manhole, f"{manhole}_extra") for code in self.own)

    def unknown(self) -> list[str]:
        """Return the codes of the project's table that name no item."""
        return [code for code in self.own if not is_item(code)]

    def quote(self, reference: str, code: str) -> Price | None:
        """Return the price that a reference has in Caixa's files, or else among the built-in ones."""
        if self.sinapi and (found := self.sinapi.quote(reference, unit_key((describe(code) or ("", ""))[1]))):
            return found
        return quotes().get(reference.replace(f"{SINAPI}-I", SINAPI))

    def _usual(self, code: str) -> Price | None:
        laying = self.own.get(laying_code(code) or "")
        if laying and code in listed() and (laying.brl is not None or laying.reference):
            return self._catalogue.unlaid(code)
        return self._catalogue.price(code)

    def _requote(self, price: Price) -> Price:
        reference = price.reference.replace(SINAPI, f"{SINAPI}-I" if price.supply else f"{SINAPI}-C")
        found = self.sinapi and self.sinapi.quote(reference, price.unit)
        return replace(found, supply=price.supply) if found and found.unit == price.unit else price
