"""Tell a layer of buildings, which get a connection each, from one of blocks or census areas."""

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.i18n import _
from sangis_core.network.model import Network
from sangis_core.project import Settings
from sangis_core.survey import Features, Log, Survey

_MOST_FOOTPRINT_M2 = 1000.0
_NEXT_DOOR_M = 30.0
"""The middles of two blocks are farther apart than this."""
_MOST_PEOPLE, _MOST_HOMES = 40, 12
_ON_PIPE_M = 0.5
_SAMPLE = 500


def single_buildings(survey: Survey, network: Network, settings: Settings) -> Features | None:
    """Return a feature for each building; ``None`` with no layer, or with one of blocks."""
    if not (layer := survey.building_parts or survey.buildings) or settings.connections.buildings_are_blocks:
        return None
    is_known = settings.connections.buildings_are_blocks is False or _has_sills(layer)
    return layer if is_known or not _sign_of_blocks(layer, network) else None


def report_blocks(survey: Survey, network: Network, settings: Settings, log: Log) -> None:
    """Say when the layer is taken for blocks, or would be but for its sills."""
    layer = survey.building_parts or survey.buildings
    if not (layer and settings.connections.enabled) or settings.connections.buildings_are_blocks is False:
        return
    if settings.connections.buildings_are_blocks:
        message = _(
            "It was taken for blocks or census areas, as connections.buildings_are_blocks says. Its features "
            "get no connection of their own."
        )
        if _has_sills(layer):
            message += " " + _("Its sills were not used.")
        log.remark("buildings_as_blocks", "warning" if _has_sills(layer) else "note", layer.source, message)
    elif (sign := _sign_of_blocks(layer, network)) and _has_sills(layer):
        message = _(
            "It was taken for buildings, with one connection each, since it gives sills, though {sign}. "
            "Set connections.buildings_are_blocks to false to confirm it, or to true if they are blocks.",
            sign=sign,
        )
        log.remark("buildings_guessed", "warning", layer.source, message)
    elif sign:
        message = _(
            "It was taken for blocks or census areas, since {sign}. Its features get no connection of their "
            "own. If they are buildings, set connections.buildings_are_blocks = false.",
            sign=sign,
        )
        log.remark("buildings_as_blocks", "note", layer.source, message)


def _has_sills(layer: Features) -> bool:
    return not np.isnan(layer.fields["sill_m"]).all()


def _sign_of_blocks(parts: Features, network: Network) -> str:
    """Return what shows that the usual feature is no building, or nothing. Its largest part stands for it."""
    area_m2 = parts.fields.get("area_m2", np.full(len(parts), np.nan))
    largest_first = np.argsort(-area_m2, kind="stable")
    largest = largest_first[np.unique(parts.numbers[largest_first], return_index=True)[1]]
    layer, area_m2 = parts.take(largest), area_m2[largest]
    if np.median(network.legs.nearest(layer.xy[:: len(layer.xy) // _SAMPLE + 1]).distance_m) <= _ON_PIPE_M:
        return _("most of its features lie on the collectors")
    if 2 * (area_m2 <= _MOST_FOOTPRINT_M2).sum() > len(layer):
        return ""
    if 2 * (np.diff(layer.offsets) > 1).sum() > len(layer):
        return _("most of its features are too large for buildings")
    if 2 * np.isnan(area_m2).sum() > len(layer) and _spacing_m(parts) <= _NEXT_DOOR_M:
        return ""
    if (people := _usual_count(layer, "people")) > _MOST_PEOPLE:
        return _("its usual feature holds {count:.0f} people", count=people)
    if (homes := _usual_count(layer, "homes")) > _MOST_HOMES:
        return _("its usual feature holds {count:.0f} households", count=homes)
    return ""


def _spacing_m(layer: Features) -> float:
    """Return the usual distance from a feature to the next; infinite for a single one."""
    xy = np.unique(layer.ends[:, 0], axis=0)
    return float(np.median(cKDTree(xy).query(xy[:: len(xy) // _SAMPLE + 1], 2)[0][:, 1]))


def _usual_count(layer: Features, kind: str) -> float:
    counts = np.fmax(layer.fields[f"{kind}_initial"], layer.fields[f"{kind}_final"])
    return float(np.median(np.nan_to_num(counts)))
