"""What a survey's other fields say of its levels: points that are not on the ground, and a second level."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.arrays import Flags, Floats
from sangis_core.i18n import _
from sangis_core.survey.cad import describes_other, some
from sangis_core.survey.model import Log
from sangis_core.tables import cell_text, fold, read_numbers

if TYPE_CHECKING:
    from pandas import DataFrame

_DESCRIPTION = re.compile(
    r"desc.*|cod.*|obs.*|tipo.*|type|atrib.*|feicao|feature|d|\d+|nome|name|ponto|point|id"
)
"""A number is a column of a table with no header."""
_SAMPLE = 500
_SAME_M, _GEOID_M, _SCATTER_M = 0.05, 60.0, 1.0
"""Another level differs by more than the first and less than the second, and by about as much everywhere."""


def description_fields(names: Iterable[str]) -> list[str]:
    return [name for name in names if _DESCRIPTION.fullmatch(fold(str(name)))]


def off_the_ground(columns: Mapping[str, Sequence[object]], xy: Floats, source: str, log: Log) -> Flags:
    """Tell the points, at ``xy``, that are described as the floor of a manhole, a pipe or a roof."""
    found, counts = np.zeros(len(xy), bool), Counter[str]()
    for cells in columns.values():
        words = {cell for cell in set(cells) if isinstance(cell, str) and describes_other(cell)}
        if words:
            found |= [cell in words for cell in cells]
            counts.update(str(cell) for cell in cells if cell in words)
    if found.any():
        message = _(
            "Points described as {names} are not on the ground, and were left out of the terrain. "
            "Change the description of any that is.",
            names=some([f"{text} ({count})" for text, count in counts.most_common()]),
        )
        log.remark("terrain_outlier", "warning", source, message, xy[found.argmax()])
    return found


def report_other_levels(rows: DataFrame, z: Floats, used: str, source: str, log: Log) -> None:
    """Warn of a field parallel to the levels, as an orthometric height beside an ellipsoidal one."""
    step = len(z) // _SAMPLE + 1
    for name in log.record(source).left:
        if name not in rows or rows[name].ndim > 1:
            continue
        values = read_numbers([cell_text(cell) for cell in rows[name].iloc[::step]], marks=".")[0]
        known = np.isfinite(over_m := values - z[::step])
        if known.sum() < 3 or not np.ptp(values[known]):
            continue
        low, usual, high = np.percentile(over_m[known], [10, 50, 90])
        if _SAME_M < abs(usual) < _GEOID_M and high - low < min(_SCATTER_M, np.ptp(values[known])):
            message = _(
                "The levels were taken from {used}, but the field {name} holds others, {offset:+.2f} m off. "
                "If those are the ground, give that field as input.terrain_field.",
                used=used,
                name=name,
                offset=float(usual),
            )
            log.remark("field_unread", "warning", source, message)
