"""One sheet of SINAPI's prices, in the layout of one state (to 12/2024) or of all states (from 2025)."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, get_args

from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.project import State
from sangis_core.tables import exact_text, fold, read_numbers

STATES: tuple[str, ...] = get_args(State)
_CAPITALS = [
    "riobranco",
    "maceio",
    "manaus",
    "macapa",
    "salvador",
    "fortaleza",
    "brasilia",
    "vitoria",
    "goiania",
    "saoluis",
    "belohorizonte",
    "campogrande",
    "cuiaba",
    "belem",
    "joaopessoa",
    "recife",
    "teresina",
    "curitiba",
    "riodejaneiro",
    "natal",
    "portovelho",
    "boavista",
    "portoalegre",
    "florianopolis",
    "aracaju",
    "saopaulo",
    "palmas",
]
_TITLE_ROWS = 20
_CODE_HEADERS = "codigodacomposicao", "codigodoinsumo", "codigo"
_PRICE_HEADERS = "custototal", "precomediano"
_IN_FORMULA = re.compile(r"MATCH\(\s*(\d+)|[,;]\s*\"?(\d+)\"?\s*\)\s*$", re.IGNORECASE)
_MONTH = re.compile(r"(?:PRE[CÇ]O|COLETA|REFER[EÊ]NCIA)\W*(?:(\d\d?)/(\d{4})|(\d{4})-(\d\d))", re.IGNORECASE)


class Item(NamedTuple):
    brl: float
    unit: str
    description: str


class Listing(NamedTuple):
    """The prices of one state. An item with a zero or a blank is left out."""

    inputs: bool
    """Inputs are goods; the others are compositions."""
    state: str
    month: str
    relief: bool | None
    items: dict[str, Item]


def state_in_name(file: str) -> str:
    """Return the state that a file of the older layout is named for.

    >>> state_in_name("SINAPI_Preco_Ref_Insumos_PA_202412_NaoDesonerado.xlsx"), state_in_name("prices.xlsx")
    ('PA', '')
    """
    found = re.search(rf"[_ -]({'|'.join(STATES)})[_ -]\d{{6}}", file.upper())
    return found[1] if found else ""


def relief_in(text: str) -> bool | None:
    """Return whether a title or a file's name says that payroll relief is included."""
    text = fold(text)
    return False if re.search("(nao|sem)desoner", text) else True if "desoner" in text else None


def read_listing(rows: Iterable[Sequence[object]], file: str, state: str | None) -> Listing | None:
    """Return a sheet's prices; ``None`` when it is not one of SINAPI's. ``state`` picks among columns."""
    rows, titles = iter(rows), list[list[str]]()
    for row in islice(rows, _TITLE_ROWS):
        titles.append([exact_text(cell) for cell in row])
        header = [fold(cell) for cell in titles[-1]]
        if (code := next((header.index(name) for name in _CODE_HEADERS if name in header), None)) is not None:
            break
    else:
        return None
    text, unit, price = (
        _after(header, code, names) for names in (("descricao",), ("unidade",), _PRICE_HEADERS)
    )
    title = " ".join(cell for cells in titles for cell in cells)
    if text is None or unit is None or "semencargos" in fold(" ".join(map(" ".join, titles[:2]))):
        return None
    if price is not None:
        state = _state_of(title) or state_in_name(file)
    elif columns := _state_columns(titles, header):
        if state not in columns:
            raise InputError(_no_column(file, state, columns))
        price = columns[state]
    else:
        return None
    month = _MONTH.search(title)
    relief = relief_in(" ".join(cell for cells in titles[:5] for cell in cells))
    return Listing(
        inputs=header[code] != _CODE_HEADERS[0],
        state=state or "",
        month=f"{month[2] or month[3]}-{int(month[1] or month[4]):02}" if month else "",
        relief=relief_in(file) if relief is None else relief,
        items=dict(_items(rows, code, text, unit, price)),
    )


def _after(header: list[str], first: int, names: tuple[str, ...]) -> int | None:
    return next((place for place in range(first, len(header)) if header[place].startswith(names)), None)


def _state_of(title: str) -> str:
    place = fold(title).partition("localidade")[2].lstrip("0123456789")
    return next((state for state, city in zip(STATES, _CAPITALS, strict=True) if place.startswith(city)), "")


def _state_columns(titles: list[list[str]], header: list[str]) -> dict[str, int]:
    """Compositions have a column of costs for each state, whose names some copies leave out."""
    costs = [place for place, name in enumerate(header) if name.startswith("custo")]
    named = {cell: place for cells in titles for place, cell in enumerate(cells) if cell in STATES}
    if len(costs) == len(STATES) and len(named) < len(STATES):
        return dict(zip(STATES, costs, strict=True))
    if costs:  # a name may stand over either of its two columns
        return {
            state: max(c for c in costs if c <= place) for state, place in named.items() if place >= costs[0]
        }
    return named


def _no_column(file: str, state: str | None, columns: Iterable[str]) -> str:
    if state is None:
        return _(
            '{file} has the prices of several states. Choose one in cost.state, such as "SP".', file=file
        )
    return _(
        "{file} has no prices for {state}, only for {states}.",
        file=file,
        state=state,
        states=", ".join(columns),
    )


def _items(
    rows: Iterator[Sequence[object]], code: int, text: int, unit: int, price: int
) -> Iterator[tuple[str, Item]]:
    """Of rows with the same code, as in the analytic file, the first is the item's own."""
    found: dict[str, list[str]] = {}
    for row in rows:
        if len(row) > price and (number := _code(exact_text(row[code]))) and number not in found:
            found[number] = [exact_text(row[place]) for place in (price, unit, text)]
    prices = read_numbers([cells[0] for cells in found.values()])[0].tolist()
    for (number, (_price, unit_name, description)), brl in zip(found.items(), prices, strict=True):
        if 0 < brl < math.inf:
            yield number, Item(brl, unit_name, " ".join(description.split()))


def _code(cell: str) -> str:
    """From 2025 a composition's code is a link, whose stored value is 0.

    >>> _code('=HYPERLINK("#"&CELL("address",OFFSET(A!$B$1,MATCH(104658,A!$B:$B,0)-1,3)),104658)')
    '104658'
    """
    if cell.startswith("="):
        found = _IN_FORMULA.search(cell)
        return (found[1] or found[2]) if found else ""
    return cell.lstrip("0") if cell.isdigit() else ""
