"""What is to be connected: the buildings, or else the lots, and the low houses."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Flags, Floats, Ints, Texts, texts
from sangis_core.connections.lots import Lots
from sangis_core.connections.places import NOWHERE, Places, fronts, of_buildings, of_lots
from sangis_core.connections.sills import credible_sills, ground_m
from sangis_core.findings import Finding
from sangis_core.network import Network, single_buildings, tell_apart
from sangis_core.project import Settings
from sangis_core.survey import Features, Survey

_SAME_HOUSE_M = 6.0
"""A low house this near to the middle of a building is that building."""


@dataclass(frozen=True)
class Sites:
    source: str
    name: Texts
    xy: Floats
    sill_m: Floats
    assumed: Flags
    house: Ints
    """The number of the low house that gives its sill, or -1."""
    lots: Lots | None
    own_lots: tuple[Ints, Ints]
    """Pairs of a site and a lot that it stands in."""
    every_house: bool
    """False where only the low houses are known."""
    findings: tuple[Finding, ...]

    def __len__(self) -> int:
        return len(self.name)


def sites_of(survey: Survey, network: Network, settings: Settings) -> Sites | None:
    """A sill is the low house's, the building's or the lot's, in that order, or else follows the terrain."""
    findings: list[Finding] = []

    def places_of(layer: Features, *, binding: bool) -> Places:
        xy = fronts(layer, network)
        sill_m = credible_sills(layer, xy, survey, network, findings, binding=binding)
        return of_buildings(layer, xy, sill_m, findings)

    buildings = single_buildings(survey, network, settings)
    houses = survey.house_parts or survey.houses
    if not (layer := buildings or survey.lots or houses):
        return None
    own, lots = places_of(buildings, binding=False) if buildings else NOWHERE, None
    if survey.lots:
        lots = Lots(survey.lots)
        middles, plots = lots.middles(), survey.lots.take(lots.first_ring)
        of_lot_m = credible_sills(plots, middles, survey, network, findings, binding=False)
        own = own if buildings else of_lots(survey.lots, lots, middles, of_lot_m, findings)
    low = places_of(houses, binding=True) if houses else NOWHERE
    name, xy, sill_m, house = _with_houses(own, low, lots, network, settings.gravity.house_drain_slope)
    site, lot = lots.holding(xy) if lots else (np.empty(0, int), np.empty(0, int))
    if lots:
        blank = np.isnan(sill_m[site])
        np.fmin.at(sill_m, site[blank], of_lot_m[lot[blank]])
    assumed = np.isnan(sill_m)
    sill_m[assumed] = ground_m(survey, network, xy[assumed]) + settings.connections.sill_above_ground_m
    return Sites(
        source=layer.source,
        name=tell_apart(name)[0],
        xy=xy,
        sill_m=sill_m,
        assumed=assumed,
        house=house,
        lots=lots,
        own_lots=(site, lot),
        every_house=bool(len(own.xy)),
        findings=tuple(findings),
    )


def _with_houses(own: Places, low: Places, lots: Lots | None, network: Network, slope: float) -> Places:
    """Give each place the sill and the number of its lowest house, and add the houses that are at none.

    The place moves to that house, and the lowest is the one that needs the deepest collector.
    """
    at, count, taken = _same_site(low.xy, own.xy, lots), len(own.xy), set(own.name.tolist())
    apart = at < 0
    at[apart] = count + np.arange(apart.sum())
    names = texts(f"houses {name}" if name in taken else name for name in low.name[apart])
    xy, sill_m = np.concatenate([own.xy, low.xy[apart]]), np.append(own.sill_m, low.sill_m[apart])
    number = np.full(len(xy), -1)
    if len(given := np.flatnonzero(~np.isnan(low.sill_m))):
        fall_m = slope * network.legs.nearest(low.xy[given]).distance_m
        given = given[np.argsort(low.sill_m[given] - fall_m, kind="stable")]
        site, first = np.unique(at[given], return_index=True)
        sill_m[site], number[site] = low.sill_m[given[first]], low.number[given[first]]
        xy[site] = low.xy[given[first]]
    return Places(np.append(own.name, names), xy, sill_m, number)


def _same_site(houses: Floats, xy: Floats, lots: Lots | None) -> Ints:
    """Return the site that each low house is: the nearest on its lot, or one beside it on no other; or -1."""
    if not (len(xy) and len(houses)):
        return np.full(len(houses), -1)
    distance_m, nearest = cKDTree(xy).query(houses)
    same = np.where(distance_m <= _SAME_HOUSE_M, nearest, -1)
    if lots:
        (site, its_lot), (house, lot) = lots.holding(xy), lots.holding(houses)
        same[house[~np.isin(same[house], np.setdiff1d(np.arange(len(xy)), site))]] = -1
        for i, own in zip(house.tolist(), lot.tolist(), strict=True):
            if len(there := site[its_lot == own]):
                same[i] = there[np.hypot(*(xy[there] - houses[i]).T).argmin()]
    return same
