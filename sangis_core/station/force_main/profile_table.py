"""A force main's profile, read from a table."""

from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.errors import InputError
from sangis_core.findings import Finding, Severity
from sangis_core.i18n import N_, _
from sangis_core.station.review import refusal
from sangis_core.tables import (
    HIGHEST_M,
    LOWEST_M,
    STAKE_M,
    Column,
    Fit,
    Table,
    Tables,
    as_metres,
    looks_like,
    mapping_line,
    stakes_m,
    zero_is_blank,
)

_RISER_RUN_M = 0.01
_DEEPEST_M = 20.0
"""A main this far from the ground, under it or over it, is a slip of the pen."""
_DEEPEST_UNSEEN_M = 6.0
"""The same where its level is left out, and it runs straight under what may be a summit."""


def _level(name: str, label: str, *phrases: str) -> Column:
    return Column(name, label, least=LOWEST_M, most=HIGHEST_M, phrases=phrases)


COLUMNS = (
    Column(
        "chainage_m",
        N_("Chainage"),
        least=0,
        most=1e6,
        phrases=(
            "chainage distance?",
            "cumulative distance|length?",
            "distance|length total",
            "distance start",
            "~distance|length",
            "~station",
        ),
        rewrite=as_metres,
    ),
    Column(
        "partial_m",
        N_("Distance from the row above"),
        least=0,
        most=1e6,
        phrases=("partial distance|length?", "distance|length pipe"),
    ),
    Column("stake", N_("Stake"), "text", phrases=("stake whole? name?",)),
    Column("stake_rest_m", N_("Metres past the stake"), least=0, most=STAKE_M, phrases=("fraction stake?",)),
    _level("ground_m", N_("Ground level"), "ground level? existing?", "level existing"),
    _level(
        "pipe_m",
        N_("Pipe level"),
        "invert pipe? level? inner? outer?",
        "pipe level?",
        "~axis|top|crown pipe? level? outer?",
    ),
    Column("depth_m", N_("Depth of the invert"), least=0.01, most=100, phrases=("depth pipe? invert?",)),
)
_DISTANCES = "chainage_m", "partial_m", "stake"


@dataclass(frozen=True)
class Levels:
    """Levels along a main, straight between points."""

    chainage_m: Floats
    level_m: Floats

    def __len__(self) -> int:
        return len(self.chainage_m)

    def at(self, chainage_m: Floats) -> Floats:
        """Return the levels at some chainages, NaN beyond the points."""
        if not len(self):
            return np.full(len(chainage_m), np.nan)
        return np.interp(chainage_m, self.chainage_m, self.level_m, np.nan, np.nan)


NO_LEVELS = Levels(np.empty(0), np.empty(0))


def read_profile(station: str, reference: str, tables: Tables) -> tuple[Levels, Levels, float]:
    """Return the ground and the pipe's invert where the table has them, and the main's length."""
    table = tables.table(reference, COLUMNS, key="profile", any_of=_DISTANCES)
    try:
        chainage_m = _chainages(table)
        ground_m, pipe_m = _levels(table, chainage_m)
    except InputError as error:
        raise refusal(station, "force_main.profile", f"{reference}: {error}") from None
    chainage_m = _apart(chainage_m)
    ground, pipe = (Levels(chainage_m[~np.isnan(each)], each[~np.isnan(each)]) for each in (ground_m, pipe_m))
    return ground, pipe, float(chainage_m[-1])


def _find(table: Table, code: str, severity: Severity, message: str) -> None:
    table.findings.append(Finding(code, severity, table.record.source, message))


def _chainages(table: Table) -> Floats:
    """Return each row's distance from the station, from the surest of the ways in which it is given."""
    values, read = table.values, table.record.read
    given_m, is_bare = values["chainage_m"], table.fits.get("chainage_m") == Fit.GUESS
    if is_bare and "partial_m" not in read and _are_steps(given_m, table):
        values["partial_m"], read["partial_m"] = given_m, read.pop("chainage_m")
        message = _(
            "{field} holds the distances from row to row, so they were added up.", field=read["partial_m"]
        )
        _find(table, "field_guessed", "note" if "stake" in read else "warning", message)
    if "chainage_m" in read:
        chainage_m = given_m
    elif "partial_m" in read:
        chainage_m = _added_up(values["partial_m"])
    else:
        chainage_m = _staked(table)
    if (blank := np.flatnonzero(np.isnan(chainage_m))).size:
        raise InputError(_("line {line} has no distance.", line=table.lines[blank[0]]))
    if (back := np.flatnonzero(np.diff(chainage_m) < 0)).size:
        message = _(
            "chainage {value:g} is out of order. Give distances from the station.",
            value=chainage_m[back[0] + 1],
        )
        raise InputError(message)
    if chainage_m[0] != 0 or chainage_m[-1] < _RISER_RUN_M * len(chainage_m):
        raise InputError(_("the chainages must run from 0, at the station, to the end of the main."))
    if "stake" in read and (staked_m := _stake_span_m(table)) and abs(staked_m - chainage_m[-1]) > STAKE_M:
        message = _(
            "Its distances give a main of {length:.2f} m, which was used, but its stakes give "
            "{staked:.2f} m.",
            length=chainage_m[-1],
            staked=staked_m,
        )
        _find(table, "value_implausible", "warning", message)
    return chainage_m


def _stake_span_m(table: Table) -> float | None:
    first, *_between, last = stakes_m([*table.values["stake"], table.values["stake"][-1]])
    return None if first is None or last is None else last - first


def _are_steps(distance_m: Floats, table: Table) -> bool:
    """Tell distances between rows from distances along the main, which never fall and seldom repeat."""
    if staked_m := _stake_span_m(table):
        return bool(abs(np.nansum(distance_m) - staked_m) < abs(np.nanmax(distance_m) - staked_m))
    total_m = table.totals.get(table.record.read["chainage_m"])
    if total_m and np.isclose(total_m, np.nansum(distance_m), 1e-3) and total_m > np.nanmax(distance_m):
        return True
    changes_m = np.diff(distance_m[distance_m > 0])
    if len(changes_m) < max(len(distance_m) - 2, 2):
        return False
    return bool(
        (changes_m == 0).all() or ((changes_m < 0).any() and 3 * (changes_m <= 0).sum() >= len(changes_m))
    )


def _added_up(partial_m: Floats) -> Floats:
    """The row with no distance shows whether each is from the row above or to the row below."""
    if not partial_m[0] > 0:
        return np.round(np.append(0, np.cumsum(partial_m[1:])), 6)
    if not partial_m[-1] > 0:
        return np.round(np.append(0, np.cumsum(partial_m[:-1])), 6)
    raise InputError(_("with partial distances, the first row is the station. Add it, with a distance of 0."))


def _staked(table: Table) -> Floats:
    cells, header = table.values["stake"].tolist(), table.record.read["stake"]
    found = stakes_m(cells)
    is_plain = "stake_rest_m" not in table.record.read and not any("+" in cell for cell in cells)
    # Stakes numbered 0, 20, 40 are more likely metres.
    if is_plain and (None in found or all((at_m or 0) % STAKE_M**2 == 0 for at_m in found[:-1])):
        message = _(
            "{field} could be stakes of 20 m or metres. Write stakes as 12+5,30, or map metres with {line}.",
            field=header,
            line=mapping_line(table.record, "chainage_m", header),
        )
        raise InputError(message)
    if None in found:
        row = found.index(None)
        message = _(
            "line {line}: '{cell}' is no stake of 20 m, such as 12+5,30.",
            line=table.lines[row],
            cell=cells[row],
        )
        raise InputError(message)
    chainage_m = np.array(found) + np.nan_to_num(table.values["stake_rest_m"])
    if is_plain or chainage_m[0]:
        message = _(
            "Its stakes run from {first} to {last}, which makes a main of {length:.2f} m.",
            first=cells[0],
            last=cells[-1],
            length=chainage_m[-1] - chainage_m[0],
        )
        _find(table, "unit_converted", "note", message)
    return np.round(chainage_m - chainage_m[0], 6)


def _levels(table: Table, chainage_m: Floats) -> tuple[Floats, Floats]:
    values, read = table.values, table.record.read
    levels_m = np.array([values["ground_m"], values["pipe_m"]])
    if (zeros := levels_m == 0).any() and zero_is_blank(levels_m):
        levels_m[zeros] = np.nan
        message = _("Levels of exactly zero ({count}) were taken as not given.", count=int(zeros.sum()))
        _find(table, "level_zero_ignored", "warning", message)
    ground_m, pipe_m = levels_m
    if table.fits.get("pipe_m") == Fit.GUESS:
        message = _(
            "{field} was read as the invert, which lies up to a diameter lower. Confirm it with {line}.",
            field=read["pipe_m"],
            line=mapping_line(table.record, "pipe_m", read["pipe_m"]),
        )
        _find(table, "field_guessed", "warning", message)
    pipe_m = np.where(np.isnan(pipe_m), ground_m - values["depth_m"], pipe_m)
    if np.isnan(np.fmax(ground_m, pipe_m))[[0, -1]].any():
        message = _("the first and the last row need pipe_m or ground_m.")
        if table.record.left and not read.keys() & {"ground_m", "pipe_m"}:
            left = table.record.left
            header = next(filter(looks_like, left), left[-1])
            message += " " + _(
                "Say what {field} is, as in {line}.",
                field=header,
                line=mapping_line(table.record, "ground_m", header),
            )
        raise InputError(message)
    known = ~np.isnan(pipe_m)
    laid_m = Levels(chainage_m[known], pipe_m[known]).at(chainage_m)
    gap_m = np.abs(ground_m - np.where(known, pipe_m, laid_m))
    if (far := np.flatnonzero(gap_m > np.where(known, _DEEPEST_M, _DEEPEST_UNSEEN_M))).size:
        message = _(
            "On line {line} the pipe lies {gap:.1f} m from the ground. Check both levels.",
            line=table.lines[far[0]],
            gap=gap_m[far[0]],
        )
        _find(table, "value_implausible", "warning", message)
    return ground_m, pipe_m


def _apart(chainage_m: Floats) -> Floats:
    """Lean a vertical pipe a little, so that each chainage has one level."""
    if np.diff(chainage_m).min() > 0:
        return chainage_m
    lean_m = np.arange(len(chainage_m)) * _RISER_RUN_M
    upright_m = np.minimum(np.maximum.accumulate(chainage_m - lean_m), chainage_m[-1] - lean_m[-1])
    return np.round(upright_m + lean_m, 9)
