"""Values as people type them in a project file or on the command line, where TOML would refuse or misread."""

import re

from sangis_core.i18n import _
from sangis_core.tables import TWO_WAYS, read_numbers

_TABLE = re.compile(r"\s*\[+\s*([^\]]*?)\s*\]")
_BARE_VALUE = re.compile(r"""(\s*(?:document\.)?\w+\s*=\s*)([^\s"'“”#\[{][^"\\#]*?)(\s*(?:#.*)?)""")
_MARKED_NUMBER = re.compile(r"(?<==)\s*(-?\d[\d.,]*\d)(?=\s*(?:$|#|}|,\s*[A-Za-z_]))")


class TypedNumber(float):
    """A number that remembers its spelling, since 1.500 may be one and a half or fifteen hundred."""

    text: str

    def __new__(cls, text: str) -> "TypedNumber":
        number = super().__new__(cls, text)
        number.text = text
        return number

    @property
    def thousands(self) -> int | None:
        """What it is if its point parts thousands, where it can."""
        return int(self.text.replace(".", "")) if TWO_WAYS.fullmatch(self.text) else None


def read_count(text: str) -> float:
    """Read a count of people. Nobody gives one to three decimals, so such a mark parts thousands.

    >>> [read_count(text) for text in ("1.500", "1,500", "1.250.000", "715", "715,5")]
    [1500.0, 1500.0, 1250000.0, 715.0, 715.5]
    """
    text = text.strip()
    values, faults = read_numbers([re.sub("[.,]", "", text) if TWO_WAYS.fullmatch(text) else text])
    if faults or values[0] != values[0]:
        raise ValueError(text)
    return float(values[0])


def spelling(text: str) -> str | None:
    """Return how to write a number so that it is read as meant, in both ways if it has two meanings.

    >>> spelling("1,2"), spelling("1.500,25"), spelling("1,500"), spelling("abc")
    ('1.2', '1500.25', '1500 / 1.5', None)
    """
    text = text.strip()
    if TWO_WAYS.fullmatch(text):
        return f"{read_count(text):.0f} / {_plain(float(text.replace(',', '.')))}"
    values, faults = read_numbers([text])
    return None if faults or values[0] != values[0] else _plain(float(values[0]))


def _plain(value: float) -> str:
    text = f"{value:.12g}"
    return text + "0" if TWO_WAYS.fullmatch(text) else text


def remedy_for(line: str) -> str:
    """Say how to mend a line that is not TOML."""
    for found in _MARKED_NUMBER.finditer(line):
        if ("," in found[1] or found[1].count(".") > 1) and (written := spelling(found[1])):
            return _("Write {found} as {number}.", found=found[1], number=written)
    return _(
        "Write numbers with no thousands separator and with a decimal point, texts in straight quotes, "
        "and each key once."
    )


def with_document_quoted(lines: list[str]) -> list[str]:
    """Quote the bare values of ``[document]``, which are all texts: 19/12/2026, 01, 12345-D."""
    table, mended, in_text = "", [], False
    for line in lines:
        if not in_text:
            table = found[1] if (found := _TABLE.match(line)) else table
            is_document = table == "document" or (not table and line.lstrip().startswith("document."))
            if is_document and (found := _BARE_VALUE.fullmatch(line)):
                line = f'{found[1]}"{found[2]}"{found[3]}'
        in_text ^= (line.count('"""') + line.count("'''")) % 2 == 1
        mended.append(line)
    return mended
