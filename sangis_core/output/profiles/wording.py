"""How profiles and plans name things."""

from sangis_core.catalogue.sewers import material_label
from sangis_core.gravity import KIND_LABELS, Stretches
from sangis_core.i18n import _, number
from sangis_core.output.drawing import NAME_MM, figure_text, fitted
from sangis_core.output.layer_rows import POINT_LABELS
from sangis_core.output.profiles.model import estaca
from sangis_core.station import Station
from sangis_core.surge import Transient


def manhole_name(kind: str, name: str) -> str:
    """Put a manhole's kind before its name, unless the name starts with it.

    >>> manhole_name("PV", "12"), manhole_name("PV", "PV-12"), manhole_name("TL", "PV-12")
    ('PV 12', 'PV-12', 'PV-12 (TL)')
    """
    name = fitted(name, NAME_MM)
    if name.upper().startswith(kind):
        return name
    return f"{name} ({kind})" if name.upper().startswith(tuple(KIND_LABELS)) else f"{kind} {name}"


def step_text(sheet: Stretches, stretch: int) -> str:
    """Name the fall at a stretch's downstream manhole."""
    if sheet.drop_pipe[stretch]:
        return _("Drop pipe {height:.2f} m", height=sheet.drop_m[stretch])
    return _("Step {height:.2f} m", height=sheet.drop_m[stretch])


def pipe_text(material: str, diameter_mm: float) -> str:
    return f"{fitted(material_label(material), NAME_MM)} DN {figure_text(diameter_mm, 0)}".strip()


def ground_text(level_m: float) -> str:
    return _("GL {level}", level=figure_text(level_m, 3))


def invert_text(level_m: float) -> str:
    return _("IL {level}", level=figure_text(level_m, 3))


def device_text(station: Station, transient: Transient | None, kind: str, at_m: float) -> str:
    """Name one of a main's ``fixtures``, with its size."""
    label = _(POINT_LABELS[kind])
    if kind == "vessel" and transient and transient.vessel:
        return f"{label} {number(transient.vessel.volume_m3, 3)} m³"
    valves = {"air_valve": station.force_main.air_valves, "drain": station.force_main.drains}.get(kind, ())
    return next(
        (f"{label} DN {valve.diameter_mm:.0f}" for valve in valves if valve.chainage_m == at_m), label
    )


def estaca_text(at_m: float) -> str:
    return _("Est. {estaca}", estaca=estaca(at_m))
