"""What the two .inp formats share: sections of rows, and names that both programs accept."""

import re
import unicodedata
from collections.abc import Hashable
from pathlib import Path

_LONGEST_ID = 31
_LONGEST_TEXT = 200


def ascii_text(text: str) -> str:
    """Return one line with no accents, which reads the same in every code page.

    >>> ascii_text("Estação\\n[São João]")
    'Estacao (Sao Joao)'
    """
    letters = "".join(mark for mark in unicodedata.normalize("NFKD", text) if not unicodedata.combining(mark))
    line = " ".join(letters.translate(str.maketrans("[];", "(),")).split())
    return re.sub(r"[^ -~]", "_", line)[:_LONGEST_TEXT]


class Ids:
    """Gives each element a legal id that no other has, whatever its case.

    >>> ids = Ids()
    >>> ids.of(1, "Poço 1"), ids.of(2, "poco;1"), ids.of(1)
    ('Poco_1', 'poco_1_2', 'Poco_1')
    """

    def __init__(self) -> None:
        self._given: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    def of(self, key: Hashable, name: str = "") -> str:
        if key not in self._given:
            legal = base = re.sub(r"[^\w.+-]", "_", ascii_text(name))[:_LONGEST_ID] or "_"
            copy = 1
            while legal.upper() in self._taken:
                copy += 1
                legal = f"{base[: _LONGEST_ID - len(str(copy)) - 1]}_{copy}"
            self._given[key] = legal
            self._taken.add(legal.upper())
        return self._given[key]


class Sections:
    """An input file. Sections come out in the order of ``headers``; an empty one is left out."""

    def __init__(self, headers: dict[str, str]) -> None:
        self._headers = headers
        self._rows: dict[str, list[str]] = {name: [] for name in headers}

    def add(self, section: str, *cells: object) -> None:
        self._rows[section].append(
            _row([f"{cell:.10g}" if isinstance(cell, float) else str(cell) for cell in cells])
        )

    def save(self, path: Path) -> None:
        with path.open("w", encoding="ascii") as file:
            for name, rows in self._rows.items():
                if rows:
                    header = [_row(f";{self._headers[name]}".split())] if self._headers[name] else []
                    file.write("\n".join([f"[{name}]", *header, *rows, "", ""]))


def _row(cells: list[str]) -> str:
    return " ".join(cell.ljust(13) for cell in cells).rstrip()
