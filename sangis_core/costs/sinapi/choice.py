"""The SINAPI prices of a project's state and payroll regime."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass

from sangis_core.catalogue.prices import SINAPI, Price
from sangis_core.costs.sinapi.books import listings_in
from sangis_core.costs.sinapi.sheets import Item, Listing
from sangis_core.errors import InputError
from sangis_core.files import resolve
from sangis_core.i18n import _
from sangis_core.project import CostSettings
from sangis_core.tables import Tables, fold

_REFERENCE = re.compile(rf"{SINAPI}(?:-([CI]))? (\d+)")


@dataclass(frozen=True)
class Sinapi:
    listings: tuple[Listing, ...]
    """Compositions, then inputs; either may be lacking."""

    def quote(self, reference: str, unit: str) -> Price | None:
        """Return a reference's price. A number may be both a composition's and an input's: ``SINAPI-C`` and
        ``SINAPI-I`` say which, and else the unit does."""
        if not (found := _REFERENCE.fullmatch(reference)):
            return None
        prices = [
            Price(
                item.brl,
                "sinapi",
                reference=f"{SINAPI} {found[2]}",
                source=SINAPI,
                state=listing.state,
                month=listing.month,
                supply=listing.inputs,
                unit=fold(item.unit).replace("x", ""),
                description=item.description,
            )
            for listing in self.listings
            if found[1] in (None, "I" if listing.inputs else "C") and (item := listing.items.get(found[2]))
        ]
        return min(prices, key=lambda price: price.unit != unit, default=None)


def read_sinapi(rules: CostSettings, tables: Tables, codes: Collection[str]) -> Sinapi | None:
    """Return the prices of some codes. They are kept among the tables' cells, so that a result package runs
    again without Caixa's files."""
    if not rules.sinapi:
        return None
    files = (rules.sinapi,) if isinstance(rules.sinapi, str) else rules.sinapi
    key = json.dumps([SINAPI, *files, rules.state, rules.payroll_relief])
    if key not in tables.cells or not set(codes) <= set(tables.cells[key][0]):
        listings = _chosen([found for file in files for found in _listings(file, rules, tables)], rules)
        kept = [
            listing._replace(
                items={code: listing.items[code] for code in sorted(listing.items.keys() & codes)}
            )
            for listing in listings
        ]
        tables.cells[key] = [sorted(codes), list(map(json.dumps, kept))]
    stored = [Listing(*json.loads(text)) for text in tables.cells[key][1]]
    return Sinapi(
        tuple(old._replace(items={code: Item(*item) for code, item in old.items.items()}) for old in stored)
    )


def _listings(file: str, rules: CostSettings, tables: Tables) -> list[Listing]:
    found = listings_in(resolve(tables.folder, file), rules.state, bool(rules.payroll_relief))
    if not any(listing.items for listing in found):
        message = _(
            "{file}: no SINAPI prices were found. Give Caixa's zip in XLSX format, its reference workbook, "
            "or its files of synthetic compositions and of inputs, as downloaded.",
            file=file,
        )
        raise InputError(message)
    return [listing for listing in found if listing.items]


def _chosen(listings: list[Listing], rules: CostSettings) -> list[Listing]:
    """Keep the latest compositions and inputs. Another state's serve only where the project's has none."""
    relief = rules.payroll_relief
    relief = all(listing.relief is not False for listing in listings) if relief is None else relief
    if not (listings := [listing for listing in listings if listing.relief in (relief, None)]):
        message = (
            _(
                "cost.sinapi: the files are without payroll relief. "
                "Give those with it, or change cost.payroll_relief."
            )
            if relief
            else _(
                "cost.sinapi: the files are with payroll relief. "
                "Give those without it, or change cost.payroll_relief."
            )
        )
        raise InputError(message)
    states = ", ".join(sorted({listing.state for listing in listings}))
    if rules.state and all(listing.state not in (rules.state, "") for listing in listings):
        message = _(
            "cost.sinapi: the files are for {states}, not for {state}. "
            "Give those of {state}, or change cost.state.",
            states=states,
            state=rules.state,
        )
        raise InputError(message)
    chosen: list[Listing] = []
    for inputs in (False, True):
        state = rules.state or (chosen[0].state if chosen else None)
        kind = [listing for listing in listings if listing.inputs == inputs]
        if not state and len({listing.state for listing in kind}) > 1:
            message = _(
                '{file} has the prices of several states. Choose one in cost.state, such as "SP".',
                file="cost.sinapi",
            )
            raise InputError(message)
        if kind := [listing for listing in kind if listing.state == state] or kind:
            chosen.append(max(kind, key=lambda listing: listing.month))
    return chosen
