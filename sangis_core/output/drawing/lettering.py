"""Fit text into its room, and find room for labels along a line."""

import bisect
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.i18n import number
from sangis_core.output.drawing.glyphs import width_mm
from sangis_core.output.drawing.items import TEXT_MM

LINE_MM = 1.3 * TEXT_MM
UNKNOWN = "—"
NAME_MM = 42.0
"""The room for a user's name in a table, a note or a label."""


def one_line(text: str) -> str:
    """Return a user's text with single spaces in place of line breaks and control characters."""
    if not text.isprintable():
        text = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(unicodedata.normalize("NFC", text).split())


@lru_cache(maxsize=1 << 12)
def fitted(text: str, room_mm: float, size_mm: float = TEXT_MM) -> str:
    """Put a user's text on one line, and cut out its middle if it is longer than the room.

    >>> fitted("Rua\\tA", 20), fitted("Avenida Presidente Castelo Branco 12", 20)
    ('Rua A', 'Avenid…nco 12')
    """
    text = shown = one_line(text)
    kept = min(len(text) // 2, int(2 * room_mm / size_mm))
    while kept > 0 and width_mm(shown, size_mm) > room_mm:
        shown, kept = f"{text[:kept]}…{text[-kept:]}", kept - 1
    return shown


def wrapped(text: str, room_mm: float, size_mm: float = TEXT_MM) -> list[str]:
    """Break a text into lines between its words.

    >>> wrapped("Levels are in metres", 15)
    ['Levels are in', 'metres']
    """
    lines: list[str] = []
    for word in text.split():
        if lines and width_mm(f"{lines[-1]} {word}", size_mm) <= room_mm:
            lines[-1] += f" {word}"
        else:
            lines.append(fitted(word, room_mm, size_mm))
    return lines


def figure_text(value: float | None, decimals: int = 2) -> str:
    """Write a number, or a dash where a cadastre does not give it."""
    return UNKNOWN if value is None or value != value else number(value, decimals)


def spread(wanted: Floats, gaps: Floats, least: float, most: float) -> Floats:
    """Move places apart until they keep their gaps, by the least sum of squared moves.

    >>> spread(np.array([0.0, 10, 11, 30]), np.array([5.0, 5, 5]), 0, 28).tolist()
    [0.0, 8.0, 13.0, 28.0]
    """
    packed = np.append(0, np.cumsum(gaps))
    pools: list[tuple[float, int]] = []
    for total in (wanted - packed).tolist():
        count = 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            before, members = pools.pop()
            total, count = total + before, count + members
        pools.append((total, count))
    shift = np.repeat([total / count for total, count in pools], [count for _total, count in pools])
    return np.clip(shift, least, most - packed[-1]) + packed


def thin(centres: Floats, widths: Floats, order: Iterable[int]) -> list[int]:
    """Take labels in order of importance, leaving out any that would touch one already taken.

    >>> thin(np.array([0.0, 3, 6]), np.array([4.0, 4, 4]), [2, 1, 0])
    [0, 2]
    """
    taken: list[tuple[float, float, int]] = []
    for i in order:
        label = (centres[i] - widths[i] / 2, centres[i] + widths[i] / 2, int(i))
        place = bisect.bisect(taken, label)
        clear_before = place == 0 or taken[place - 1][1] <= label[0]
        if clear_before and (place == len(taken) or label[1] <= taken[place][0]):
            taken.insert(place, label)
    return [i for _start, _end, i in taken]


def round_step(least: float) -> float:
    """Return the first of 1, 2, 5, 10, 20 and so on, or of their tenths, that is large enough.

    >>> round_step(0.3), round_step(20), round_step(51)
    (0.5, 20.0, 100.0)
    """
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(step * power for step in (1, 2, 5, 10) if step * power >= least * (1 - 1e-9)))
