"""The setting-out sheet (nota de serviço): the levels that the site crew needs at every estaca."""

from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats, Ints, Texts, expand
from sangis_core.figures import figure
from sangis_core.gravity.stretches import Stretches
from sangis_core.hydraulics.constants import ESTACA_M
from sangis_core.i18n import N_
from sangis_core.network import Network

_NEAR_M = 0.005
_LEAST_BOARD_HEIGHT_M = 1.0
_ROD_STEP_M = 0.5


@dataclass(frozen=True)
class SettingOut:
    stretch: Texts = figure(N_("Stretch"))
    manhole: Texts = figure(N_("Manhole"))
    estaca: Ints = figure(N_("Estaca"), 0)
    plus_m: Floats = figure(N_("Past the estaca"))
    chainage_m: Floats = figure(N_("Chainage"))
    x: Floats = figure(N_("Easting"))
    y: Floats = figure(N_("Northing"))
    diameter_mm: Floats = figure(N_("Nominal diameter"), 0)
    slope: Floats = figure(N_("Slope (m/m)"), 5)
    ground_m: Floats = figure(N_("Ground level"), 3)
    invert_m: Floats = figure(N_("Invert level"), 3)
    depth_m: Floats = figure(N_("Depth"), 3)
    rod_m: Floats = figure(N_("Length of the boning rod"))
    board_m: Floats = figure(N_("Level of the sight rail"), 3)
    board_height_m: Floats = figure(N_("Sight rail above the ground"), 3)


def estacas(chainage_m: Floats) -> tuple[Ints, Floats]:
    """Split chainages, to the centimetre, into whole estacas of 20 m and the metres left over.

    >>> [part.tolist() for part in estacas(np.array([39.999, 45.5]))]
    [[2, 2], [0.0, 5.5]]
    """
    whole, rest_m = np.divmod(chainage_m.round(2), ESTACA_M)
    return whole.astype(int), rest_m.round(2)


def set_out(network: Network, sheet: Stretches) -> SettingOut:
    """Give each new stretch a row at its two manholes and at each estaca, counted from its collector's head.

    A stretch has one rod: the shortest, in half metres, that keeps its rails a metre above the ground.
    """
    end_m = np.concatenate([np.cumsum(sheet.length_m[run]) for run in network.runs()])
    start_m = end_m - sheet.length_m
    first = np.floor((start_m + _NEAR_M) / ESTACA_M)
    counts = np.where(
        sheet.existing, 0, np.maximum(np.ceil((end_m - _NEAR_M) / ESTACA_M) - first, 1) + 1
    ).astype(int)
    i, place = expand(counts)
    at_start, at_end = place == 0, place == counts[i] - 1
    chainage_m = np.select([at_start, at_end], [start_m[i], end_m[i]], (first[i] + place) * ESTACA_M)
    fraction = (chainage_m - start_m[i]) / sheet.length_m[i]
    ground_m = _ground(network, sheet, i, fraction)
    invert_m = sheet.invert_up_m[i] + (sheet.invert_down_m - sheet.invert_up_m)[i] * fraction
    rod_m = (np.ceil((sheet.greatest_depth_m + _LEAST_BOARD_HEIGHT_M - 1e-6) / _ROD_STEP_M) * _ROD_STEP_M)[i]
    x, y = network.point_on(i, fraction).T
    estaca, plus_m = estacas(chainage_m)
    return SettingOut(
        stretch=sheet.id[i],
        manhole=np.select([at_start, at_end], [sheet.node_up[i], sheet.node_down[i]], ""),
        estaca=estaca,
        plus_m=plus_m,
        chainage_m=chainage_m,
        x=x,
        y=y,
        diameter_mm=sheet.diameter_mm[i],
        slope=sheet.slope[i],
        ground_m=ground_m,
        invert_m=invert_m,
        depth_m=ground_m - invert_m,
        rod_m=rod_m,
        board_m=invert_m + rod_m,
        board_height_m=invert_m + rod_m - ground_m,
    )


def _ground(network: Network, sheet: Stretches, stretch: Ints, fraction: Floats) -> Floats:
    """Interpolate on one axis, along which stretch ``i`` runs from 2·i to 2·i + 1."""
    ground, starts = network.ground, 2.0 * np.arange(len(sheet))
    at = np.concatenate(
        [starts, starts + 1, 2 * ground.stretch + ground.at_m / sheet.length_m[ground.stretch]]
    )
    levels_m, order = np.concatenate([sheet.ground_up_m, sheet.ground_down_m, ground.level_m]), np.argsort(at)
    return np.interp(2 * stretch + fraction, at[order], levels_m[order])
