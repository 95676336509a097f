"""The cells of single sheets of a large workbook.

openpyxl gives either formulas or values, and SINAPI needs both. It also takes several times as long, and goes
through every sheet whose size is not recorded.
"""

import io
import zipfile
from collections.abc import Callable, Iterator
from functools import cache
from xml.parsers import expat

_CHUNK_BYTES = 1 << 16
Cells = list[str | float]


class Workbook:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        links = self._attributes("xl/_rels/workbook.xml.rels", "Relationship")
        parts = {link["Id"]: "xl/" + link["Target"].removeprefix("/").removeprefix("xl/") for link in links}
        self.sheets = {
            sheet["name"]: parts[sheet["id"]] for sheet in self._attributes("xl/workbook.xml", "sheet")
        }
        """Each sheet's file, by its title."""
        shared = [parts[link["Id"]] for link in links if link["Type"].endswith("sharedStrings")]
        self._strings = self._shared_strings(shared[0]) if shared else []

    def rows(self, title: str) -> Iterator[Cells]:
        """Yield the rows that have cells. A link gives its formula, and any other cell its stored value."""
        rows, row, text = list[Cells](), Cells(), list[str]()
        kind = value = formula = ""

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal kind, value, formula
            text.clear()
            if _bare(tag) == "c":
                kind, value, formula = attributes.get("t", "n"), "", ""
                row.extend([""] * (_column(attributes.get("r", "").rstrip("0123456789")) - len(row)))

        def end(tag: str) -> None:
            nonlocal row, value, formula
            if (tag := _bare(tag)) in ("v", "t"):
                value += "".join(text)
            elif tag == "c":
                if "HYPERLINK" in formula:
                    row.append(f"={formula}")
                elif value and kind in ("s", "n"):
                    row.append(self._strings[int(value)] if kind == "s" else float(value))
                else:
                    row.append(value)
            elif tag == "f":
                formula = "".join(text)
            elif tag == "row" and row:
                rows.append(row)
                row = []

        for _chunk in self._parse(self.sheets[title], start, end, text):
            yield from rows
            rows.clear()

    def _shared_strings(self, part: str) -> list[str]:
        strings, runs, text = list[str](), list[str](), list[str]()

        def end(tag: str) -> None:
            if _bare(tag) == "t":
                runs.extend(text)
            elif _bare(tag) == "si":
                strings.append("".join(runs).replace("_x000D_", ""))
                runs.clear()

        list(self._parse(part, lambda _tag, _attributes: text.clear(), end, text))
        return strings

    def _attributes(self, part: str, wanted: str) -> list[dict[str, str]]:
        found = []

        def start(tag: str, attributes: dict[str, str]) -> None:
            if _bare(tag) == wanted:
                found.append({_bare(name): value for name, value in attributes.items()})

        list(self._parse(part, start, lambda _tag: None, []))
        return found

    def _parse(
        self,
        part: str,
        start: Callable[[str, dict[str, str]], None],
        end: Callable[[str], None],
        text: list[str],
    ) -> Iterator[int]:
        """Go through a file of the workbook, and pause after each chunk."""
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text.append
        with self._zip.open(part) as file:
            while chunk := file.read(_CHUNK_BYTES):
                yield parser.Parse(chunk)
        yield parser.Parse(b"", True)


@cache
def _bare(name: str) -> str:
    return name.rpartition(":")[2]


@cache
def _column(letters: str) -> int:
    """Return a column's place, from 0.

    >>> _column("A"), _column("BF")
    (0, 57)
    """
    return sum(26**power * (ord(letter) - ord("A") + 1) for power, letter in enumerate(letters[::-1])) - 1
