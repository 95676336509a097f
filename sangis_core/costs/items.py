"""How each item of a budget is described, and its unit."""

from sangis_core.costs.measure import BANDS_M, RULES
from sangis_core.i18n import N_, _

EACH = N_("each")
_ITEMS = {
    "shoring_open": (N_("Open shoring"), "m²"),
    "shoring_closed": (N_("Closed shoring"), "m²"),
    "bedding": (N_("Sand bedding"), "m³"),
    "sand": (N_("Sand around and over the pipe"), "m³"),
    "backfill": (N_("Compacted backfill"), "m³"),
    "spoil_loading": (N_("Loading of spoil, swollen"), "m³"),
    "spoil_haul": (N_("Haul of spoil"), "m³·km"),
    "paving": (N_("Removal and reinstatement of paving"), "m²"),
    "drop_pipe": (N_("Drop pipe, by height"), "m"),
    "air_valve": (N_("Air valve with its chamber"), EACH),
    "drain": (N_("Drain with its chamber"), EACH),
    "thrust_concrete": (N_("Concrete for thrust blocks"), "m³"),
}


def describe(code: str) -> tuple[str, str]:
    """Return the translated description and unit of any item but a pipe."""
    if code in _ITEMS:
        return _(_ITEMS[code][0]), _(_ITEMS[code][1])
    item, *kind, band = code.split("_")
    if item == "excavation":
        return _("Trench excavation, layer {band}", band=_band(band)), "m³"
    values = {"kind": kind[0].upper(), "base": RULES["manhole_base_m"]}
    if band == "extra":
        return _("{kind}: depth beyond the first {base:.2f} m", **values), "m"
    return _("{kind} with a depth {band}: unit, with its first {base:.2f} m", band=_band(band), **values), _(
        EACH
    )


def _band(band: str) -> str:
    low_m, high_m = BANDS_M[band]
    if band == "deeper":
        return _("beyond {low:.2f} m", low=low_m)
    return _("from {low:.2f} to {high:.2f} m", low=low_m, high=high_m)
