"""A force main's profile, read from a table."""

from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.i18n import N_, _
from sangis_core.station.review import refusal
from sangis_core.tables import Column, Tables

_RISER_RUN_M = 0.01


def _in_metres(*names: str) -> tuple[str, ...]:
    return (*names, *(f"{name} m" for name in names))


COLUMNS = (
    Column(
        "chainage_m",
        N_("Chainage"),
        aliases=_in_metres("chainage", "distância", "distância acumulada", "progressiva", "L acum"),
        required=True,
        least=0,
        most=1e6,
    ),
    Column(
        "ground_m",
        N_("Ground level"),
        aliases=_in_metres("ground", "terreno", "cota terreno", "cota do terreno"),
        least=-1000,
        most=10_000,
    ),
    Column(
        "pipe_m",
        N_("Pipe level"),
        aliases=_in_metres("pipe", "tubo", "cota tubo", "cota do tubo", "cota da tubulação"),
        least=-1000,
        most=10_000,
    ),
)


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
    table = tables.read(reference, COLUMNS)
    chainage_m = table["chainage_m"]
    known = [~np.isnan(table[name]) for name in ("ground_m", "pipe_m")]
    fault = ""
    if (back := np.flatnonzero(np.diff(chainage_m) < 0)).size:
        fault = _(
            "chainage {value:g} is out of order. Give distances from the station.",
            value=chainage_m[back[0] + 1],
        )
    elif chainage_m[0] != 0 or chainage_m[-1] < _RISER_RUN_M * len(chainage_m):
        fault = _("the chainages must run from 0, at the station, to the end of the main.")
    elif not (known[0] | known[1])[[0, -1]].all():
        fault = _("the first and the last row need pipe_m or ground_m.")
    if fault:
        raise refusal(station, "force_main.profile", f"{reference}: {fault}")
    chainage_m = _apart(chainage_m)
    ground = Levels(chainage_m[known[0]], table["ground_m"][known[0]])
    return ground, Levels(chainage_m[known[1]], table["pipe_m"][known[1]]), float(chainage_m[-1])


def _apart(chainage_m: Floats) -> Floats:
    """Lean a vertical pipe a little, so that each chainage has one level."""
    if np.diff(chainage_m).min() > 0:
        return chainage_m
    lean_m = np.arange(len(chainage_m)) * _RISER_RUN_M
    upright_m = np.minimum(np.maximum.accumulate(chainage_m - lean_m), chainage_m[-1] - lean_m[-1])
    return np.round(upright_m + lean_m, 9)
