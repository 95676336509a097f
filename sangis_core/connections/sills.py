"""The ground under a house, and whether a given sill can be a level on it."""

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.network import Network
from sangis_core.survey import Features, Survey

_FARTHEST_M = 20.0
"""From a sill to the ground."""
_STEEPEST = 0.5
"""Of the ground between a street and a house, where no terrain shows it."""
_HEIGHT_M, _UNDER_M = 2.0, 5.0
"""Figures within the first of zero, most of them deeper under the ground than the second, are heights."""


def ground_m(survey: Survey, network: Network, xy: Floats) -> Floats:
    """Return the nearest street's ground, plus what the terrain rises from there.

    Surveyed manholes win over the terrain, so a difference of datum between the two must not count.
    """
    if not len(xy):
        return np.empty(0)
    near = network.legs.nearest(xy)
    ends = network.up[near.segment], network.down[near.segment]
    nodes_m = network.nodes.ground_m
    street_m = nodes_m[ends[0]] + (nodes_m[ends[1]] - nodes_m[ends[0]]) * near.fraction
    if survey.terrain is None:
        return street_m
    up_m, down_m = np.nan_to_num((nodes_m - survey.terrain.levels(network.nodes.xy))[np.array(ends)])
    own_m = survey.terrain.levels(xy) + up_m + (down_m - up_m) * near.fraction
    return np.where(np.isnan(own_m), street_m, own_m)


def credible_sills(
    layer: Features, xy: Floats, survey: Survey, network: Network, findings: list[Finding], *, binding: bool
) -> Floats:
    """Return the layer's sills without those that can be no level, and question these.

    ``binding`` sills, which the collectors were sized for, are questioned and kept.
    """
    sill_m = layer.fields["sill_m"]
    if not len(given := np.flatnonzero(~np.isnan(sill_m))):
        return sill_m
    under_m = ground_m(survey, network, xy[given]) - sill_m[given]
    unseen_m = 0 if survey.terrain else _STEEPEST * network.legs.nearest(xy[given]).distance_m
    heights = (np.abs(sill_m[given]) <= _HEIGHT_M) & (under_m > _UNDER_M)
    doubtful = (np.abs(under_m) > _FARTHEST_M + unseen_m) | (heights & (2 * heights.sum() > len(given)))
    if not doubtful.any():
        return sill_m
    first = int(given[doubtful][0])
    message = _(
        "Its sill is {sill:.2f} m, where the ground is at {ground:.2f} m. Sills so far from the ground: "
        "{count}. Check the field: a sill is a level on the ground's datum, not a height over the ground.",
        sill=float(sill_m[first]),
        ground=float(sill_m[first] + under_m[doubtful][0]),
        count=int(doubtful.sum()),
    )
    message += " " + (_("They were used as given.") if binding else _("They were taken as not given."))
    findings.append(layer.finding(first, "value_implausible", "warning", message, xy[first]))
    if not binding:
        sill_m = sill_m.copy()
        sill_m[given[doubtful]] = np.nan
    return sill_m
