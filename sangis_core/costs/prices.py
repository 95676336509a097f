"""A project's prices: its own table first, then the indicative ones."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from sangis_core.catalogue.prices import Price, code_of, general_code, indicative_price
from sangis_core.errors import InputError, Problem, raise_any
from sangis_core.i18n import N_, _
from sangis_core.project.columns import Column
from sangis_core.project.tables import Tables

_PRICE_HEADERS = tuple(
    name + unit
    for name in ("unit price", "preço unitário", "custo unitário", "price", "preço")
    for unit in ("", " (R$)")
)
_COLUMNS = (
    Column("code", N_("Code"), "text", ("código",), required=True),
    Column("unit_price_brl", N_("Unit price"), "text", _PRICE_HEADERS, required=True),
)
_DECIMAL_COMMA = re.compile(r",\d{1,2}$|\..*,")
_DECIMAL_POINT = re.compile(r"\.\d{1,2}$|\.\d{4,}$|,.*\.")
_DEAREST_BRL = 1e12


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
    rows = [(code_of(code), text) for code, text in zip(*table.values(), strict=True) if code and text]
    own: dict[str, float] = {}
    raise_any(Problem(f"{reference}: {fault}") for fault in _fill(own, rows))
    if not any(map(indicative_price, own)):
        message = _(
            "{file}: no row has a price and a known code, such as pipe_pvc_150. "
            "Start from the budget sheet of design.xlsx.",
            file=reference,
        )
        raise InputError(message)
    return PriceList(own)


def _fill(own: dict[str, float], rows: list[tuple[str, str]]) -> Iterator[str]:
    """Store each row's price, and yield the faults."""
    commas = any(_DECIMAL_COMMA.search(text) for _code, text in rows)
    for code, text in rows:
        brl = _amount(text, commas)
        if not 0 <= brl <= _DEAREST_BRL:
            yield _("the price of {code}, '{cell}', is not a number from zero up.", code=code, cell=text)
        elif own.setdefault(code, brl) != brl:
            yield _(
                "{code} has two prices, {first:.2f} and {second:.2f}. Give it one.",
                code=code,
                first=own[code],
                second=brl,
            )


def _amount(text: str, commas: bool) -> float:
    """Read money. ``commas`` says that the table has decimal commas, which settles a cell such as 1.346.

    >>> _amount("R$ 1.346,10", True), _amount("1,346.10", False), _amount("1.346", True), _amount("9.5", True)
    (1346.1, 1346.1, 1346.0, 9.5)
    """
    digits = re.sub(r"R\$|\s", "", text)
    has_point = _DECIMAL_POINT.search(digits) or not (commas or "," in digits)
    try:
        return float(digits.replace(",", "") if has_point else digits.replace(".", "").replace(",", "."))
    except ValueError:
        return math.nan
