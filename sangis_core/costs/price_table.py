"""Read a project's price table, and the part of Caixa's files that its prices need."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from sangis_core.catalogue.prices import SINAPI, code_of, quotes
from sangis_core.costs.items import describe
from sangis_core.costs.prices import WHOLES, Entry, PriceList, is_item, unit_key
from sangis_core.costs.sinapi import read_sinapi
from sangis_core.errors import InputError, Problem, raise_any
from sangis_core.i18n import N_, _
from sangis_core.project import CostSettings
from sangis_core.tables import Column, Tables

_PRICE_HEADERS = tuple(
    name + unit
    for name in ("unit price", "preço unitário", "custo unitário", "price", "preço")
    for unit in ("", " (R$)")
)
_CODE = Column("code", N_("Code"), "text", ("código",), required=True)
_PRICE = Column("unit_price_brl", N_("Unit price"), aliases=_PRICE_HEADERS, least=0, most=1e9)
_COLUMNS = (
    _CODE,
    _PRICE,
    Column("reference", N_("Reference"), "text", ("referência", "sinapi", "código sinapi")),
    Column("source", N_("Source"), "text", ("fonte",)),
    Column("state", N_("State"), "text", ("uf", "estado")),
    Column("month", N_("Month"), "text", ("mês", "data-base")),
    Column("exported_brl", N_("As exported"), aliases=("as exported", "como exportado"), least=0, most=1e9),
)
_SINAPI_CODE = re.compile(r"(?:sinapi\W*(i)?\W*)?0*(\d{1,3}[., ]\d{3}|\d+)(?:[.,]0+)?", re.IGNORECASE)


def read_prices(rules: CostSettings, tables: Tables) -> PriceList:
    """Return the prices that the settings name."""
    own = _read_table(rules.prices, tables, requoted=bool(rules.sinapi)) if rules.prices else {}
    references = {*quotes(), *(entry.reference for entry in own.values())}
    codes = {reference.split()[-1] for reference in references if reference.startswith(SINAPI)}
    prices = PriceList(own, read_sinapi(rules, tables, codes), low_interference=rules.interference == "low")
    raise_any(_bad_references(rules.prices or "", prices))
    return prices


def reference_of(text: str) -> str:
    """Write a reference as the budget does. A bare number is SINAPI's.

    >>> reference_of("90.701"), reference_of("sinapi-i 9828"), reference_of("ORSE  2450")
    ('SINAPI 90701', 'SINAPI-I 9828', 'ORSE 2450')
    """
    if found := _SINAPI_CODE.fullmatch(text.strip()):
        return f"{SINAPI}{'-I' if found[1] else ''} {''.join(filter(str.isdigit, found[2]))}"
    return " ".join(text.split())


def _read_table(file: str, tables: Tables, *, requoted: bool) -> dict[str, Entry]:
    """Rows with no code, or with neither price nor reference, are passed over, as headings and totals are.

    A price that is still as design.xlsx exported it is not the engineer's. It gives way to Caixa's files, and
    is worked out afresh where it came from no table.
    """
    tables.rows(file, (_CODE, replace(_PRICE, required=True)))  # of a workbook's sheets, the one with prices
    table = tables.read(file, _COLUMNS, sparse=True, key="prices")
    own: dict[str, Entry] = {}
    problems = []
    for text, brl, reference, source, state, month, exported_brl in zip(
        *(table[column.name].tolist() for column in _COLUMNS), strict=True
    ):
        if not (code := code_of(text)) or (math.isnan(brl) and not re.search(r"\d", reference)):
            continue
        entry = Entry(None if math.isnan(brl) else brl, reference_of(reference), source, state, month)
        if brl == exported_brl and (requoted or not reference or _is_built_in(entry)):
            entry = Entry(None, entry.reference)
        elif brl != exported_brl and not math.isnan(exported_brl):
            entry = Entry(entry.brl, entry.reference)
        first = own.setdefault(code, entry)
        if first.brl is None and entry.brl is not None:
            own[code] = entry
        elif entry.brl is not None and first.brl != entry.brl:
            message = _(
                "{file}: {code} has two prices, {first:.2f} and {second:.2f}. Give it one.",
                file=file,
                code=code,
                first=first.brl,
                second=brl,
            )
            problems.append(Problem(message))
        if entry.brl is None and first.reference and entry.reference not in ("", first.reference):
            message = _(
                "{file}: {code} has two references, {first} and {second}. Give it one.",
                file=file,
                code=code,
                first=first.reference,
                second=entry.reference,
            )
            problems.append(Problem(message))
    raise_any(problems)
    if not any(map(is_item, own)):
        message = _(
            "{file}: no row has a price and a known code, such as pipe_pvc_150. "
            "Start from the budget sheet of design.xlsx, or give Caixa's files in cost.sinapi.",
            file=file,
        )
        raise InputError(message)
    return own


def _is_built_in(entry: Entry) -> bool:
    """Tell a built-in price, even beside a replaced reference, from one of an earlier run's files."""
    row = entry.brl, entry.state, entry.month
    return any((quote.brl, quote.state, quote.month) == row for quote in quotes().values())


def _bad_references(file: str, prices: PriceList) -> Iterator[Problem]:
    for code, entry in prices.own.items():
        item, quote = describe(code), prices.quote(entry.reference, code)
        if code in WHOLES and entry.brl is None and not quote:
            yield Problem(
                _(
                    "{file}: {code} has no price. Give one, or a reference that SINAPI's files have.",
                    file=file,
                    code=code,
                )
            )
        elif entry.brl is None and item and quote and quote.unit != unit_key(item[1]):
            message = _(
                "{file}: {code} is measured in {unit}, but {reference} is priced by {other}. "
                "Choose another reference, or give a price alone.",
                file=file,
                code=code,
                unit=_(item[1]),
                reference=entry.reference,
                other=quote.unit,
            )
            yield Problem(message)
