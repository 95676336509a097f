"""Choose the low houses that the collectors go deeper for."""

from dataclasses import replace
from typing import cast

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints, texts
from sangis_core.connections.design import connect
from sangis_core.connections.holds import round_the_lots, with_holds
from sangis_core.connections.results import ConnectionTable
from sangis_core.gravity import NetworkSizer, Sewers
from sangis_core.network import Network, Obstacle, build_network
from sangis_core.project import Settings
from sangis_core.survey import Survey

_TRIALS = 12
_AT_END_M = 0.0005
_LEVEL_M = 0.002


def with_low_houses(survey: Survey, network: Network | None, settings: Settings) -> Survey:
    """Return the survey with those houses among ``houses``, so that sizing serves them; or the same survey.

    No collector goes more than ``max_extra_depth_m`` deeper for them, nor past the greatest depth. That is
    judged by the standard method and with no pumped flow. The layer's own houses have no such limit.
    """
    if network is None:
        return survey
    most_m, held = settings.connections.max_extra_depth_m, round_the_lots(survey, network, settings)
    if network.checked or not most_m:
        return held
    if held is not survey:
        network = cast(Network, build_network(held, settings))
    before = _sized(network, settings)
    if (found := connect(survey, before, settings)) is None:
        return held
    table, fields = found.table, network.fields
    built = fields["existing"] | np.isfinite(fields["invert_up_m"] + fields["invert_down_m"])
    low = np.flatnonzero((table.extra_depth_m > 0) & (table.extra_depth_m <= most_m) & ~built[table.row])
    for trial in range(1, _TRIALS + 1):
        holds = _holds(before, table, low)
        obstacles = sorted([*network.obstacles, *holds], key=lambda each: (each.stretch, each.at_m))
        after = _sized(replace(network, obstacles=tuple(obstacles)), settings)
        faulty = _faulty(before, after, built, settings)
        if not len(blamed := low[faulty[table.row[low]]]):
            break
        low = np.setdiff1d(low, _lowest(table, blamed) if trial < _TRIALS // 2 else blamed)
    if not (holds := _holds(before, table, low)):
        return held
    rows = np.array([hold.stretch for hold in holds])
    xy = network.point_on(rows, np.array([hold.at_m for hold in holds]) / network.length_m[rows])
    sill_m = np.array([hold.crown_max_m for hold in holds]) + settings.gravity.house_drain_depth_m
    return replace(held, houses=with_holds(held.houses, texts(hold.name for hold in holds), xy, sill_m))


def _lowest(table: ConnectionTable, houses: Ints) -> Ints:
    """Return the one that lacks most on each stretch."""
    houses = houses[np.argsort(-table.extra_depth_m[houses], kind="stable")]
    return houses[np.unique(table.row[houses], return_index=True)[1]]


def _holds(before: Sewers, table: ConnectionTable, low: Ints) -> list[Obstacle]:
    """Hold each pipe down at its lowest house and at both ends, so that all of it sinks by that much."""
    sheet, holds = before.stretches, []
    for i in _lowest(table, low).tolist():
        row, at_m = int(table.row[i]), float(table.at_m[i])
        for place_m in (_AT_END_M, at_m, sheet.length_m[row] - _AT_END_M):
            crown_m = table.crown_m[i] - table.extra_depth_m[i] + sheet.slope[row] * (at_m - place_m)
            holds.append(
                Obstacle("house", table.id[i], row, place_m, crown_m + _LEVEL_M / 4 * (place_m == at_m))
            )
    return holds


def _faulty(before: Sewers, after: Sewers, built: Flags, settings: Settings) -> Flags:
    """Tell the stretches that went too deep, or that take the next one too deep."""
    network = before.network
    deeper_m = np.max(_inverts_m(before) - _inverts_m(after), axis=0)
    barred = after.stretches.greatest_depth_m > settings.gravity.max_depth_m
    barred |= built[network.following] & (network.following >= 0)
    faulty = deeper_m > np.where(barred, 0, settings.connections.max_extra_depth_m) + _LEVEL_M
    for stretch in network.order[::-1].tolist():
        if (below := network.following[stretch]) >= 0 and faulty[below]:
            faulty[stretch] |= deeper_m[stretch] >= deeper_m[below] - _LEVEL_M
    return faulty


def _sized(network: Network, settings: Settings) -> Sewers:
    sizer = NetworkSizer(network, settings)
    sizer.size(np.ones(len(network.outlets), bool))
    return sizer.finish()


def _inverts_m(sewers: Sewers) -> Floats:
    return np.array([sewers.stretches.invert_up_m, sewers.stretches.invert_down_m])
