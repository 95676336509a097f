"""What a memo is made of, with its numbers already printed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sangis_core.i18n import _
from sangis_core.output.memo.formula import Box


@dataclass(frozen=True)
class Heading:
    level: int
    number: str
    title: str
    landscape: bool = False
    """The pages lie on their side until the next heading."""
    annex: bool = False
    """An annex starts a page. Its ``number`` is a letter, which its title already shows."""

    @property
    def anchor(self) -> str:
        return "section_" + self.number.replace(".", "_")


@dataclass(frozen=True)
class Text:
    text: str


class Term(NamedTuple):
    """A symbol, with its meaning and its value."""

    letters: str
    subscript: str
    value: str
    label: str


class Verdict(NamedTuple):
    label: str
    value: str
    limit: str
    source: str
    met: bool
    word: str

    @property
    def sentence(self) -> str:
        source = f" ({self.source})" if self.source else ""
        return _(
            "Check: {value}; required: {limit}{source}.", value=self.value, limit=self.limit, source=source
        )


@dataclass(frozen=True)
class Calculation:
    """A result. One that is adopted, or found by iteration, has no equation."""

    result: Term
    lines: tuple[Box, ...] = ()
    where: tuple[Term, ...] = ()
    """The symbols that this section has not yet explained."""
    verdicts: tuple[Verdict, ...] = ()


@dataclass(frozen=True)
class Table:
    number: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    """A letter for each column: ``l``, ``c`` or ``r``."""
    note: str = ""
    in_body: bool = False
    """However long, it is read with the text and stays out of the annexes."""
    paired: bool = False
    """Each item takes two rows."""
    strong: frozenset[int] = frozenset()
    failed: frozenset[int] = frozenset()
    """Rows that stand out: totals and choices, and broken rules."""


@dataclass(frozen=True)
class Picture:
    number: str
    serial: int
    """Its place among all the pictures, those of the annexes included."""
    caption: str
    png: bytes
    width_cm: float
    height_cm: float


@dataclass(frozen=True)
class Signature:
    """Where the engineer signs. The annexes follow it."""


Block = Heading | Text | Calculation | Table | Picture | Signature


@dataclass(frozen=True)
class Memo:
    language: str
    title: str
    subject: str
    project: str
    cover: list[tuple[str, str]]
    signature: list[tuple[str, str]]
    """Labels and values; an empty value is a line to write on."""
    author: str
    version: str
    digest: str
    blocks: list[Block]
    withheld: list[str]
    """The formulas that did not give their result, and were not printed."""
    logo: Picture | None = None

    @property
    def contents(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading) and block.level <= 2]

    @property
    def sections(self) -> list[tuple[bool, list[Block]]]:
        """The runs of blocks that share an orientation, each after whether it is landscape."""
        runs: list[tuple[bool, list[Block]]] = [(False, [])]
        for block in self.blocks:
            if isinstance(block, Heading) and block.landscape != runs[-1][0]:
                runs.append((block.landscape, []))
            runs[-1][1].append(block)
        return runs
