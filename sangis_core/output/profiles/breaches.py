"""Broken rules, in the few words that fit on a drawing."""

from collections import defaultdict
from collections.abc import Iterable

from sangis_core.findings import Finding
from sangis_core.i18n import N_, _, number
from sangis_core.output.drawing import pens
from sangis_core.output.profiles.model import Note

# Code: its short text, and the decimals of its value and limit.
_SHORT = {
    "slope_adverse": (N_("Adverse slope"), None),
    "slope_low": (N_("Slope (m/m)"), 5),
    "drop_high": (N_("Drop (m)"), 2),
    "data_missing": (N_("Size or level not given"), None),
    "flow_loop": (N_("The flow runs in a loop"), None),
    "shape_not_modelled": (N_("Not calculated"), None),
    "shutoff_over_class": (N_("Shut-off pressure (m)"), 2),
    "shear_low": (N_("Shear (Pa)"), 2),
    "fill_high": (N_("Fill y/D"), 2),
    "velocity_high": (N_("Velocity (m/s)"), 2),
    "diameter_low": (N_("Diameter (mm)"), 0),
    "diameter_shrinks": (N_("Diameter (mm)"), 0),
    "cover_low": (N_("Cover (m)"), 2),
    "depth_high": (N_("Depth (m)"), 2),
    "spacing_high": (N_("Spacing (m)"), 1),
    "backwater": (N_("Backwater (m)"), 3),
    "stage_order": (N_("Stage"), 0),
    "crossing_conflict": (N_("Crown at the crossing (m)"), 3),
    "house_conflict": (N_("Crown at the house (m)"), 3),
    "force_main_velocity_low": (N_("Velocity (m/s)"), 2),
    "force_main_velocity_high": (N_("Velocity (m/s)"), 2),
    "pressure_low": (N_("Pressure (m)"), 2),
    "pressure_high": (N_("Pressure (m)"), 2),
    "force_main_narrow": (N_("Diameter (mm)"), 0),
    "force_main_cover_low": (N_("Cover (m)"), 2),
    "column_separation": (N_("The column separates"), None),
    "vessel_empties": (N_("The vessel empties"), None),
}


def breaches_by_element(
    findings: Iterable[Finding], *, every_error: bool = False
) -> dict[str, list[Finding]]:
    """Return the findings to draw by element, worst first: those with a short text, or any error too."""
    found = defaultdict(list)
    for finding in sorted(findings, key=lambda finding: finding.severity != "error"):
        known = finding.severity in pens.BROKEN and finding.code in _SHORT
        if known or (every_error and finding.severity == "error"):
            found[finding.element].append(finding)
    return dict(found)


def breach_note(findings: list[Finding], at_m: float, level_m: float) -> Note:
    """Return the note for an element's breaches, which come worst first."""
    lines = dict.fromkeys(map(_short, findings))
    return Note(at_m, level_m, tuple(lines), pens.BROKEN[findings[0].severity], rank=0)


def _short(finding: Finding) -> str:
    label, decimals = _SHORT.get(finding.code, (N_("Broken rule"), None))
    value, limit = finding.value, finding.limit
    if decimals is None or value is None or limit is None:
        return _(label)
    decimals += number(value, decimals) == number(limit, decimals)
    return f"{_(label)} {number(value, decimals)} {'<' if value < limit else '>'} {number(limit, decimals)}"
