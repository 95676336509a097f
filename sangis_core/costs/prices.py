"""A project's prices: its own table first, then the indicative ones."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from sangis_core.catalogue.prices import Price, code_of, general_code, indicative_price
from sangis_core.errors import InputError, Problem, raise_any
from sangis_core.i18n import N_, _
from sangis_core.tables import Column, Tables

_PRICE_HEADERS = tuple(
    name + unit
    for name in ("unit price", "preço unitário", "custo unitário", "price", "preço")
    for unit in ("", " (R$)")
)
_COLUMNS = (
    Column("code", N_("Code"), "text", ("código",), required=True),
    Column("unit_price_brl", N_("Unit price"), aliases=_PRICE_HEADERS, required=True, least=0, most=1e9),
)


@dataclass(frozen=True)
class PriceList:
    own: Mapping[str, float] = field(default_factory=dict)
    """The project's table, by code."""

    def __getitem__(self, code: str) -> Price:
        """Return an item's price. One that repeats the indicative price keeps that label."""
        if (indicative := indicative_price(code)) is None:
            raise KeyError(code)
        brl = self.own.get(code, self.own.get(general_code(code), indicative.brl))
        return indicative if brl == indicative.brl else Price(brl, "user")

    def lists(self, code: str) -> bool:
        """Say whether the project's table prices an item."""
        return code in self.own or general_code(code) in self.own

    def unknown(self) -> list[str]:
        """Return the codes of the project's table that name no item."""
        return [code for code in self.own if indicative_price(code) is None]


def read_prices(reference: str | None, tables: Tables) -> PriceList:
    """Read a price table. Rows that lack a code or a price, such as headings and totals, are passed over."""
    if reference is None:
        return PriceList()
    table = tables.read(reference, _COLUMNS, sparse=True)
    own: dict[str, float] = {}
    problems = []
    for code, brl in zip(map(code_of, table["code"]), table["unit_price_brl"].tolist(), strict=True):
        if code and not math.isnan(brl) and own.setdefault(code, brl) != brl:
            message = _(
                "{file}: {code} has two prices, {first:.2f} and {second:.2f}. Give it one.",
                file=reference,
                code=code,
                first=own[code],
                second=brl,
            )
            problems.append(Problem(message))
    raise_any(problems)
    if not any(map(indicative_price, own)):
        message = _(
            "{file}: no row has a price and a known code, such as pipe_pvc_150. "
            "Start from the budget sheet of design.xlsx.",
            file=reference,
        )
        raise InputError(message)
    return PriceList(own)
