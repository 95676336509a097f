"""A result's figures with their labels and units, and how they are printed."""

import math
from dataclasses import dataclass, replace
from typing import Any, TypeGuard

import numpy as np

from sangis_core.figures import label_of, unit_of
from sangis_core.hydraulics.constants import GRAVITY_MS2
from sangis_core.i18n import _, number

ABSENT = "–"
_SI_UNITS = {"L/s": "m³/s", "mm": "m"}
_NOISE = 1e-9


@dataclass(frozen=True)
class Value:
    label: str
    amount: Any
    """A number, a flag, a text or ``None``, as its field holds it."""
    unit: str = ""
    decimals: int = 2

    def rounded(self, significant: int) -> "Value":
        """Round to the declared decimals, or to more where those would leave too few digits.

        >>> [Value("", amount).rounded(4).amount for amount in (1234.567, 0.0312345, 0.5)]
        [1234.57, 0.03123, 0.5]
        """
        if not (is_number(self.amount) and abs(self.amount) > _NOISE):
            return self
        wanted = significant - 1 - math.floor(math.log10(abs(self.amount)))
        needed = len(f"{self.amount:.{max(wanted, 1)}f}".rstrip("0").partition(".")[2])
        decimals = max(self.decimals, min(wanted, needed))
        return replace(self, amount=round(float(self.amount), decimals), decimals=decimals)

    def digits(self) -> str:
        return cell(self.amount, self.decimals)

    def text(self) -> str:
        """Print the amount with its unit."""
        digits = self.digits()
        if not (self.unit and is_number(self.amount)):
            return digits
        if self.unit == "R$":
            return f"R$\N{NO-BREAK SPACE}{digits}"
        return digits + ("" if self.unit == "°" else "\N{NO-BREAK SPACE}") + self.unit

    def in_si(self) -> "Value":
        """Turn L/s into m³/s, and mm into m."""
        amount = self.amount / 1000
        needed = len(f"{amount:.{self.decimals + 3}f}".rstrip("0").partition(".")[2])
        return Value(self.label, amount, _SI_UNITS[self.unit], max(needed, 3))


def is_number(amount: object) -> TypeGuard[float]:
    """Tell a finite number from a text, a flag or a gap."""
    return (
        isinstance(amount, int | float | np.number) and not isinstance(amount, bool) and math.isfinite(amount)
    )


def cell(amount: object, decimals: int = 2) -> str:
    """Print a number, a flag or a text."""
    if isinstance(amount, str):
        return amount
    if isinstance(amount, bool | np.bool_):
        return _("yes") if amount else _("no")
    return number(amount, decimals, grouped=True) if is_number(amount) else ABSENT


def value(
    owner: Any, name: str, label: str = "", *, unit: str | None = None, row: int | None = None
) -> Value:
    """Read a figure or a setting as it was declared. ``row`` picks from a column."""
    field, amount = owner.__dataclass_fields__[name], getattr(owner, name)
    amount = amount if row is None else amount[row]
    decimals = field.metadata.get("decimals")
    return Value(
        label or label_of(field, with_unit=False),
        amount,
        unit_of(name) if unit is None else unit,
        _typed_decimals(amount) if decimals is None else decimals,
    )


def given(label: str, amount: float, unit: str = "") -> Value:
    """Return a constant or a limit, to be printed with the decimals that it has."""
    return Value(label, amount, unit, _typed_decimals(amount))


def values(owner: Any, *names: str) -> list[Value]:
    """Read several figures."""
    return [value(owner, name) for name in names]


def gravity() -> Value:
    return given(_("Acceleration of gravity"), GRAVITY_MS2, "m/s²")


def column_of(owner: Any, name: str) -> list[str]:
    """Print a column of a result that holds arrays."""
    decimals = owner.__dataclass_fields__[name].metadata.get("decimals", 3)
    return [cell(amount, decimals) for amount in getattr(owner, name).tolist()]


def _typed_decimals(amount: object) -> int:
    """Count the decimals of a number that someone typed; one that was calculated takes three."""
    if not is_number(amount):
        return 0
    return next((places for places in range(7) if math.isclose(round(amount, places), amount)), 3)
