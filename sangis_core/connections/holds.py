"""Hold collectors down where connections meet them, by houses that stand on the pipe."""

from dataclasses import replace

import numpy as np

from sangis_core.arrays import Floats, Texts
from sangis_core.connections.sites import sites_of
from sangis_core.connections.ways import WayFinder
from sangis_core.network import Network, takes_drains
from sangis_core.project import Settings
from sangis_core.survey import Features, Survey


def round_the_lots(survey: Survey, network: Network, settings: Settings) -> Survey:
    """Return the survey with each low house where its shortest way among the lots ends; or the same survey.

    Its sill is lowered by the fall of that way. A house with no way stays, and holds the nearest pipe.
    """
    if not (survey.lots and (houses := survey.houses) and settings.connections.enabled):
        return survey
    sites = sites_of(survey, network, settings)
    if not sites or not len(low := np.flatnonzero(sites.house >= 0)):
        return survey
    ways = WayFinder(sites, network, np.flatnonzero(takes_drains(network))).shortest_allowed(low)
    if not len(ways.site):
        return survey
    moved = np.setdiff1d(sites.house[ways.site], sites.house[np.setdiff1d(low, ways.site)])
    stay = houses.take(np.flatnonzero(~np.isin(houses.numbers, moved)))
    sill_m = sites.sill_m[ways.site] - settings.gravity.house_drain_slope * ways.length_m
    return replace(survey, houses=with_holds(stay, sites.name[ways.site], ways.tie, sill_m))


def with_holds(given: Features | None, names: Texts, xy: Floats, sill_m: Floats) -> Features:
    """Add houses that stand on their pipes, and so outlast a network that is built again."""
    count = len(names)
    values = {"id": names, "sill_m": sill_m, "on_pipe": np.ones(count, bool)}
    if not given:
        return Features("", xy, np.arange(count + 1), values, np.arange(count) + 1)
    return Features(
        source=given.source,
        xy=np.concatenate([given.xy, xy]),
        offsets=np.append(given.offsets, given.offsets[-1] + np.arange(count) + 1),
        fields={
            name: np.append(given.fields.get(name, np.zeros(len(given), bool)), added)
            for name, added in values.items()
        },
        numbers=np.append(given.numbers, given.numbers.max() + np.arange(count) + 1),
    )
