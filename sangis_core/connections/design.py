"""Give each site its shortest way that gravity serves, or else the one that lacks least depth."""

from collections.abc import Iterator

import numpy as np

from sangis_core.arrays import Floats, Ints, offsets_of, texts
from sangis_core.connections.results import Connections, ConnectionSummary, ConnectionTable
from sangis_core.connections.sites import Sites, sites_of
from sangis_core.connections.ways import WayFinder, Ways, joined
from sangis_core.findings import Assumption, Finding
from sangis_core.gravity import Sewers
from sangis_core.i18n import _
from sangis_core.network import SERVICE_REACH_M, Network, house_crown_m, takes_drains
from sangis_core.project import GravitySettings, Settings
from sangis_core.survey import Survey

_LEVEL_M = 0.002
"""Inverts are set out to the millimetre."""
_STUB_M = 0.5
"""What is drawn of a connection that has no way."""


def connect(survey: Survey, sewers: Sewers | None, settings: Settings) -> Connections | None:
    """Return the connections of a designed network; ``None`` with no building, lot or low house."""
    if sewers is None or not settings.connections.enabled:
        return None
    network, sheet, rules = sewers.network, sewers.stretches, settings.gravity
    known = np.isfinite(
        sheet.invert_up_m + sheet.invert_down_m + sheet.bore_mm + sheet.ground_up_m + sheet.ground_down_m
    )
    serving = np.flatnonzero(known & takes_drains(network))
    if not len(serving) or not (sites := sites_of(survey, network, settings)):
        return None

    def lack_m(ways: Ways) -> Floats:
        highest_m = np.vectorize(house_crown_m, [float])(
            sites.sill_m[ways.site], ways.length_m, rules.house_drain_depth_m, rules.house_drain_slope
        )
        over_m = _crown_m(sewers, ways) - highest_m
        return np.where(over_m <= _LEVEL_M, 0, over_m)

    finder = WayFinder(sites, network, serving)
    ways = finder.direct()
    within_reach = np.flatnonzero(finder.shortest.length_m <= SERVICE_REACH_M)
    if len(rest := np.setdiff1d(within_reach, ways.site[lack_m(ways) == 0])):
        ways = joined([ways, finder.others(rest)])
    ranked = np.lexsort([ways.length_m, lack_m(ways), ways.site])
    ways = ways.only(ranked[np.unique(ways.site[ranked], return_index=True)[1]])
    table = _table(sites, sewers, ways, lack_m(ways), within_reach, rules)
    summary = ConnectionSummary(
        count=len(table),
        served=int(table.served.sum()),
        low=int((table.reason == "low").sum()),
        unreached=int((table.row < 0).sum()),
        length_m=float(table.length_m[table.served].sum()),
        greatest_extra_depth_m=float(np.nan_to_num(table.extra_depth_m).max()),
        sills_assumed=int(sites.assumed.sum()),
    )
    xy, offsets = _lines(sites, ways, finder.shortest)
    remarks = (*sites.findings, *_findings(table, sites)), tuple(_assumptions(sites, survey, settings))
    return Connections(
        table, summary, xy, offsets, *remarks, table.row[table.served] if sites.every_house else None
    )


def _invert_m(sewers: Sewers, ways: Ways) -> Floats:
    up_m, down_m = sewers.stretches.invert_up_m[ways.stretch], sewers.stretches.invert_down_m[ways.stretch]
    return up_m + (down_m - up_m) * ways.fraction


def _crown_m(sewers: Sewers, ways: Ways) -> Floats:
    sheet = sewers.stretches
    return _invert_m(sewers, ways) + (sheet.bore_mm + np.nan_to_num(sheet.wall_mm))[ways.stretch] / 1000


def _ground_m(network: Network, ways: Ways) -> Floats:
    """Stretch ``i`` runs from 2·i to 2·i + 1 on one axis."""
    ground, starts = network.ground, 2.0 * np.arange(len(network))
    inside = 2 * ground.stretch + ground.at_m / network.length_m[ground.stretch]
    places = np.concatenate([starts, inside, starts + 1])
    levels_m = np.concatenate(
        [network.nodes.ground_m[network.up], ground.level_m, network.nodes.ground_m[network.down]]
    )
    order = np.argsort(places, kind="stable")
    return np.interp(2 * ways.stretch + ways.fraction, places[order], levels_m[order])


def _table(
    sites: Sites, sewers: Sewers, ways: Ways, lack_m: Floats, within_reach: Ints, rules: GravitySettings
) -> ConnectionTable:
    def spread(values: np.ndarray, blank: object = np.nan) -> np.ndarray:
        column = np.full(len(sites), blank, values.dtype)
        column[ways.site] = values
        return column

    network, crown_m = sewers.network, _crown_m(sewers, ways)
    reason = texts(["far"] * len(sites))
    reason[within_reach], reason[ways.site] = "enclosed", np.where(lack_m > 0, "low", "").tolist()
    fall_m = sites.sill_m[ways.site] - rules.house_drain_depth_m - crown_m
    return ConnectionTable(
        id=sites.name,
        stretch=spread(network.name[ways.stretch], ""),
        at_m=spread(ways.fraction * network.length_m[ways.stretch]),
        length_m=spread(ways.length_m),
        sill_m=sites.sill_m,
        sill_assumed=sites.assumed,
        crown_m=spread(crown_m),
        depth_m=spread(_ground_m(network, ways) - _invert_m(sewers, ways)),
        slope=spread(fall_m / np.maximum(ways.length_m, _STUB_M)),
        served=reason == "",
        reason=reason,
        extra_depth_m=spread(lack_m),
        row=spread(ways.stretch, -1),
    )


def _lines(sites: Sites, ways: Ways, shortest: Ways) -> tuple[Floats, Ints]:
    towards = (shortest.tie - sites.xy) / np.maximum(shortest.length_m, _STUB_M)[:, None]
    points = np.stack([sites.xy, sites.xy, sites.xy + _STUB_M * towards], axis=1)
    points[ways.site, 1], points[ways.site, 2] = ways.bend, ways.tie
    kept = np.ones((len(sites), 3), bool)
    kept[:, 1] = np.any(points[:, 1] != points[:, 0], axis=1)
    return points[kept], offsets_of(kept.sum(axis=1))


def _findings(table: ConnectionTable, sites: Sites) -> Iterator[Finding]:
    for i in np.flatnonzero(~table.served).tolist():
        element, (x, y) = _("Connection {name}", name=table.id[i]), sites.xy[i].tolist()
        if table.reason[i] == "low":
            message = _(
                "Gravity does not serve it: stretch {stretch} would have to lie {extra:.2f} m deeper. "
                "Survey its sill, allow that in connections.max_extra_depth_m, or give it a pump.",
                stretch=table.stretch[i],
                extra=table.extra_depth_m[i],
            )
            yield Finding(
                "connection_low", "warning", element, message, float(table.extra_depth_m[i]), 0.0, x=x, y=y
            )
            continue
        if table.reason[i] == "far":
            message = _(
                "No collector passes within {reach:g} m. Extend the network to it.", reach=SERVICE_REACH_M
            )
        else:
            message = _("No way to a collector was found but through other lots. It needs an easement.")
        yield Finding("connection_unreached", "warning", element, message, x=x, y=y)


def _assumptions(sites: Sites, survey: Survey, settings: Settings) -> Iterator[Assumption]:
    if count := int(sites.assumed.sum()):
        message = _(
            "{count} sills were not given, and were taken {height:g} m above the ground at the middle of the "
            "building or lot. Survey them, and give them in the field sill_m.",
            count=count,
            height=settings.connections.sill_above_ground_m,
        )
        if survey.terrain is None:
            message += " " + _("With no terrain, that ground is the street's.")
        yield Assumption(sites.source, "connections.sill_above_ground_m", message)
    rules, usual = settings.gravity, GravitySettings()
    drain = rules.house_drain_depth_m, rules.house_drain_slope
    if not survey.houses and drain == (usual.house_drain_depth_m, usual.house_drain_slope):
        message = _(
            "A house's drain starts {depth:g} m below its sill and falls {slope:g} m/m, the defaults.",
            depth=drain[0],
            slope=drain[1],
        )
        yield Assumption("", "gravity.house_drain_depth_m", message)
