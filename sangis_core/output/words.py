"""The words that stand for the codes in result fields."""

from typing import Any

from sangis_core.budget import GROUP_LABELS
from sangis_core.catalogue.prices import ORIGIN_LABELS
from sangis_core.catalogue.sewers import material_label
from sangis_core.findings import SEVERITY_LABELS
from sangis_core.gravity import RULE_LABELS
from sangis_core.i18n import N_, _
from sangis_core.station import RESERVOIR_LABELS, STATION_LABELS
from sangis_core.surge import EVENT_LABELS, PROTECTION_LABELS, VESSEL_LABELS

_LABELS: dict[str, dict[str, str]] = {
    **STATION_LABELS,
    "severity": SEVERITY_LABELS,
    "governed_by": RULE_LABELS,
    "group": GROUP_LABELS,
    "event": EVENT_LABELS,
    "protection": PROTECTION_LABELS,
    "origin": {
        **ORIGIN_LABELS,
        "network": N_("the network"),
        "population": N_("the population"),
        "given": N_("given in the project"),
        "supply": N_("the water demand"),
    },
    "profile_source": {
        "table": N_("a table"),
        "terrain": N_("the terrain"),
        "straight": N_("a straight line"),
    },
    "shape": {"circular": N_("circular"), "rectangular": N_("rectangular")},
    "kind": {"circular": N_("circular"), "channel": N_("channel"), **VESSEL_LABELS, **RESERVOIR_LABELS},
    "cleaning": {"manual": N_("manual"), "mechanical": N_("mechanical")},
    "level": {"min": N_("lowest"), "max": N_("highest")},
}
CODED = {*_LABELS, "material"}


def word(field: str, value: Any) -> Any:
    """Return a field's value, in the user's language where it is a code.

    >>> word("governed_by", "shear"), word("id", "shear")
    ('shear stress', 'shear')
    """
    if field == "material":
        return material_label(value)
    return _(_LABELS[field][value]) if field in _LABELS and value in _LABELS[field] else value
