"""The two ends of each collector: which is upstream, and what stands there."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats, expand
from sangis_core.i18n import _
from sangis_core.survey.model import Features, Log, Terrain
from sangis_core.tables import Fit, InputRecord, Reading, readings

AT_NODE_M = 0.5
_PAIRS = {
    kind: (f"{kind}_up_m", f"{kind}_down_m")
    for kind in ("invert", "crown", "level", "ground", "depth", "offset", "z")
}
_PAIRS["node"] = "node_up", "node_down"
_MOSTLY = 0.8
_FEWEST = 3
"""Of the lines, to speak for their layer."""


def pair(lines: Features, kind: str) -> Floats:
    """Return a figure at the upstream and the downstream end of each line, NaN where it is not given."""
    return np.column_stack([lines.fields.get(name, np.full(len(lines), np.nan)) for name in _PAIRS[kind]])


def set_pair(lines: Features, kind: str, values: Floats | None) -> None:
    """Replace a figure at both ends, or remove it."""
    for end, name in enumerate(_PAIRS[kind]):
        if values is None:
            lines.fields.pop(name, None)
        else:
            lines.fields[name] = values[:, end].copy()


def at_ends(lines: Features, manholes: Features | None, name: str) -> Floats:
    """Return a field of the manhole point at each end of each line."""
    if not manholes or name not in manholes.fields or not len(lines):
        return np.full((len(lines), 2), np.nan)
    distance_m, point = cKDTree(manholes.xy).query(lines.ends)
    return np.where(distance_m <= AT_NODE_M, manholes.fields[name][point], np.nan)


def ground_at_ends(lines: Features, manholes: Features | None, terrain: Terrain | None) -> Floats:
    """Return the ground at each end: that of its manhole point, or else its own, or else the terrain's."""
    ground_m = at_ends(lines, manholes, "ground_m")
    ground_m = np.where(np.isnan(ground_m), pair(lines, "ground"), ground_m)
    if terrain and (unknown := np.isnan(ground_m)).any():
        ground_m[unknown] = terrain.levels(lines.ends[unknown])
    return ground_m


def downstream(lines: Features, reading: Reading, log: Log, *, drawn_upstream: bool) -> Features:
    """Return the lines drawn with the flow, and with each pair of fields the right way round."""
    record = log.record(lines.source)
    if drawn_upstream:
        line, place = expand(np.diff(lines.offsets))
        lines = replace(lines, xy=lines.xy[lines.offsets[line + 1] - 1 - place])
        rising = next(
            (
                found
                for kind in ("invert", "crown", "level", "ground")
                if (found := _rises(lines, kind, 1)) is not None
            ),
            None,
        )
        for kind, (up, _down) in _PAIRS.items():
            if up in record.read and (rising or (rising is None and _is_as_drawn(record.read[up]))):
                _swap(lines, record, kind)
    elif _rises(lines, "invert", 1) and _is_unsure(record, reading):
        _swap(lines, record, "invert")
    elif _rises(lines, "invert", _FEWEST):
        message = _(
            "Most of its pipes rise from {up} to {down}. If the layer is drawn against the flow, "
            "set input.drawn_upstream = true, or use --drawn-upstream.",
            up=record.read["invert_up_m"],
            down=record.read["invert_down_m"],
        )
        log.remark("value_implausible", "warning", lines.source, message)
    return lines


def without_foreign_names(lines: Features, manholes: Features | None, reading: Reading, log: Log) -> None:
    """Leave the names that lines give their ends where the points go by other names altogether."""
    record, known = (
        log.record(lines.source),
        set(manholes.fields["id"].tolist()) - {""} if manholes else set(),
    )
    for name in _PAIRS["node"]:
        if (
            known
            and reading.fits.get(name, Fit.MAPPED) > Fit.SPELLED
            and known.isdisjoint(lines.fields[name])
        ):
            del lines.fields[name]
            record.left.append(record.read.pop(name))


def _rises(lines: Features, kind: str, fewest: int) -> bool | None:
    """Tell whether a level mostly rises along the lines, or mostly falls; ``None`` where it does neither."""
    rise_m = np.diff(pair(lines, kind)).ravel()
    up, down = int((rise_m > 0).sum()), int((rise_m < 0).sum())
    return up > down if max(up, down) >= max(fewest, _MOSTLY * (up + down)) else None


def _is_as_drawn(header: str) -> bool:
    return any(name.words & {"start", "1"} for name in readings(header))


def _is_unsure(record: InputRecord, reading: Reading) -> bool:
    """An inlet and an outlet may be either end, and so may two names that a shapefile has cut."""
    is_twin = any(
        each.code == "field_guessed" and record.read["invert_up_m"] in each.message
        for each in reading.findings
    )
    return reading.fits["invert_up_m"] == Fit.GUESS or is_twin


def _swap(lines: Features, record: InputRecord, kind: str) -> None:
    other = dict(zip(_PAIRS[kind], _PAIRS[kind][::-1], strict=True))
    tables: list[dict[str, Any]] = [lines.fields, record.read, record.units]
    for table in tables:
        table.update({other[name]: table.pop(name) for name in other if name in table})
