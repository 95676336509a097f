"""The body and the annexes of a memo. Each numbers its own tables and figures."""

from collections import Counter
from dataclasses import dataclass, field
from string import ascii_uppercase

from sangis_core.i18n import _
from sangis_core.output.memo.content import Block, Heading


@dataclass
class Part:
    letter: str = ""
    """Empty for the body."""
    blocks: list[Block] = field(default_factory=list)
    _counts: Counter[str] = field(default_factory=Counter)

    @property
    def name(self) -> str:
        return _("Annex {letter}", letter=self.letter)

    def next(self, kind: str) -> str:
        """Return the number of the next table or picture: "7" in the body, "B.1" in an annex."""
        self._counts[kind] += 1
        return f"{self.letter}.{self._counts[kind]}" if self.letter else str(self._counts[kind])


class Annexes:
    """In the order in which the body first refers to them."""

    def __init__(self) -> None:
        self._by_title: dict[str, Part] = {}

    def open(self, title: str, *, landscape: bool = False) -> Part:
        """Return the annex of a title, starting it if it is new."""
        if title not in self._by_title:
            part = self._by_title[title] = Part(_letters(len(self._by_title)))
            part.blocks.append(Heading(1, part.letter, f"{part.name} – {title}", landscape, annex=True))
        return self._by_title[title]

    def blocks(self) -> list[Block]:
        return [block for part in self._by_title.values() for block in part.blocks]


def _letters(index: int) -> str:
    """Count as a spreadsheet counts its columns.

    >>> [_letters(index) for index in (0, 25, 26, 27)]
    ['A', 'Z', 'AA', 'AB']
    """
    rounds, place = divmod(index, len(ascii_uppercase))
    return (_letters(rounds - 1) if rounds else "") + ascii_uppercase[place]
