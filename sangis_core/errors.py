"""The exceptions that SanGIS raises on purpose."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sangis_core.i18n import _

_MOST_SHOWN, _SHOWN_OF_A_KIND = 30, 3
_KIND_WORDS = 3
"""Problems whose messages open with the same words, after the feature's name, are of one kind."""


class SanGISError(Exception):
    """Base of every error that SanGIS reports to its user."""


@dataclass(frozen=True)
class Problem:
    """One fault in the input: what, where and the remedy. ``x`` and ``y`` are in the working CRS."""

    message: str
    x: float | None = None
    y: float | None = None

    def __str__(self) -> str:
        if self.x is None or self.y is None:
            return self.message
        return f"{self.message} [E {self.x:.2f}, N {self.y:.2f}]"


class InputError(SanGISError):
    """Input that cannot be designed. ``problems`` holds every fault found."""

    crs_wkt: str | None = None
    """The coordinate system of the problems' ``x`` and ``y``."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__("\n".join(_listed(self.problems)))


def _listed(problems: tuple[Problem, ...]) -> Iterator[str]:
    """List every problem or, of very many, the first few of each kind, so that none hides another."""
    if len(problems) <= _MOST_SHOWN:
        yield from map(str, problems)
        return
    kinds: dict[str, list[Problem]] = {}
    for problem in problems:
        opening = re.sub(r"\S*\d\S*", "", problem.message.split(": ", 1)[-1]).split()[:_KIND_WORDS]
        kinds.setdefault(" ".join(opening), []).append(problem)
    for alike in list(kinds.values())[:_MOST_SHOWN]:
        yield from map(str, alike[:_SHOWN_OF_A_KIND])
        if len(alike) > _SHOWN_OF_A_KIND:
            yield _("... and {count} more like these.", count=len(alike) - _SHOWN_OF_A_KIND)
    if hidden := sum(map(len, list(kinds.values())[_MOST_SHOWN:])):
        yield _("... and {count} more.", count=hidden)


class OutputError(SanGISError):
    """Results could not be written. Earlier results are untouched, unless the message says otherwise."""


def raise_any(problems: Iterable[Problem]) -> None:
    """Raise one error with all the problems, if there are any."""
    if found := tuple(problems):
        raise InputError(found)


@contextmanager
def placed_in(crs_wkt: str | None) -> Iterator[None]:
    """Tell any InputError raised inside the block which coordinate system its problems are in."""
    try:
        yield
    except InputError as error:
        error.crs_wkt = error.crs_wkt or crs_wkt
        raise
