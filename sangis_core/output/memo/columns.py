"""The widths of a table's columns in a word processor, in twentieths of a point."""

from typing import NamedTuple

from sangis_core.output.memo.content import Table

# In ems of DejaVu Sans, which stands in where Arial is missing and is the wider of the two.
_EMS = {
    **dict.fromkeys("iíIjl'.,:;/ \N{NO-BREAK SPACE}", 0.32),
    **dict.fromkeys("frt()-²³·", 0.41),
    **dict.fromkeys("mMwW%", 0.95),
    **dict.fromkeys("ABCDEGHNOQRUVÁ≤≥+×", 0.77),
}
_USUAL_EM, _BOLD = 0.64, 1.12
_LONGEST_CELL, _LONGEST_WORD = 45.0, 13.0  # ems: beyond these a text wraps, and a word breaks
_TO_WRITE_IN = 12.0  # ems, of a column that is left blank
_MANY_COLUMNS, _CROWDED = 6, 1.5  # such a table would wrap its descriptions into a narrow strip
_LONGEST_MEASURED = 12  # of a column's texts, by their count of characters


class Fit(NamedTuple):
    widths: list[int]
    small: bool
    """The table takes the smaller type."""
    padding: int


def fit_table(table: Table, room: int, *, small: bool) -> Fit:
    """Give each column room for its longest word, and share the rest among the texts that would wrap."""
    points, padding = (7.0, 35) if small else (8.5, 70)
    bold, least, wanted = table.strong | table.failed, [], []
    for title, cells in zip(table.header, zip(*table.rows, strict=True), strict=True):
        texts = set(cells)
        words = {word for text in texts for word in text.split(" ")}
        strong = {word for row in bold for word in cells[row].split(" ")}
        heading = _BOLD * (points - 0.5) / points * _widest(set(title.replace("\n", " ").split(" ")))
        word = max(heading, min(max(_widest(words), _BOLD * _widest(strong)), _LONGEST_WORD), 1)
        whole = min(max(_widest(texts), 0 if "\n" in title else _widest({title}) / 3), _LONGEST_CELL)
        whole = whole if any(texts) else _TO_WRITE_IN
        least.append(20 * points * word + 2 * padding + 20)
        wanted.append(max(20 * points * whole + 2 * padding + 20, least[-1]))
    is_crowded = len(wanted) >= _MANY_COLUMNS and sum(wanted) > _CROWDED * room
    if (sum(least) > room or is_crowded) and not small:
        return fit_table(table, room, small=True)
    if sum(wanted) <= room:
        widths = [width + (room - sum(wanted)) / len(wanted) for width in wanted]
    else:
        share = max((room - sum(least)) / max(sum(wanted) - sum(least), 1), 0)
        widths = [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
    return Fit([round(width * room / sum(widths)) for width in widths], small, padding)


def _widest(texts: set[str]) -> float:
    longest = sorted(texts, key=lambda text: (len(text), text))[-_LONGEST_MEASURED:]
    return max((sum(_EMS.get(letter, _USUAL_EM) for letter in text) for text in longest), default=0.0)
