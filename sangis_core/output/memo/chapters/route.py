"""What lies along a main: the piezometric line, air valves, drains and thrust blocks."""

from collections.abc import Sequence

import numpy as np

from sangis_core.figures import label_of
from sangis_core.i18n import _
from sangis_core.output.memo.values import ABSENT, cell, column_of, given, value
from sangis_core.output.memo.worksheet import Worksheet
from sangis_core.output.profiles import estaca
from sangis_core.station import CONCRETE_KGF_M3, ForceMain, Station
from sangis_core.system import System

_PROFILE_HEIGHT_CM = 12.5


def draw_profile(sheet: Worksheet, caption: str, system: System, name: str, *, surge: bool = False) -> None:
    from sangis_core.output.plots import new_figure
    from sangis_core.output.profiles import draw_main

    figure = new_figure(_PROFILE_HEIGHT_CM)
    draw_main(figure, system, name, surge=surge)
    sheet.picture(caption, figure)


def estacas(places_m: Sequence[float | None]) -> list[str]:
    """Return the first column of a table of places, after its title."""
    return [_("Estaca"), *(ABSENT if at_m is None else estaca(at_m) for at_m in places_m)]


def piezometric_line(sheet: Worksheet, station: Station, drawn: System | None) -> None:
    """``drawn`` is the system, where the figure and the long table are wanted."""
    main = station.force_main
    sheet.heading(2, _("Piezometric line"))
    sheet.text(
        _(
            "The line is for the pumped flow, and ends at level {level:,.3f} m. The losses of each reach "
            "are spread along it. Estacas are 20 m apart.",
            level=main.end_head_m,
        ),
        _("Only the ends of the main are known, so its profile is taken as straight.")
        if main.profile_source == "straight"
        else "",
    )
    for finding in station.findings:
        if finding.code in ("piezometric_below_pipe", "head_overstated"):
            sheet.text(finding.message)
    if drawn:
        draw_profile(sheet, _("Profile of the main and piezometric line"), drawn, station.name)
        _profile_table(sheet, main)
    else:
        sheet.text(_("The table of the piezometric line is delivered in the file design.xlsx."))
    fixtures = [(each, _("Air valve")) for each in main.air_valves] + [
        (each, _("Drain")) for each in main.drains
    ]
    rows = [
        [kind, estaca(each.chainage_m), cell(each.chainage_m), cell(each.pipe_m, 3), cell(each.pressure_m)]
        for each, kind in sorted(fixtures, key=lambda pair: pair[0].chainage_m)
    ]
    header = [_("Device"), _("Estaca"), _("Distance (m)"), _("Pipe invert (m)"), _("Pressure (m)")]
    sheet.table(_("Air valves at the summits and drains at the low points"), header, rows, "ll")


def _profile_table(sheet: Worksheet, main: ForceMain) -> None:
    line = main.profile
    ground = ["ground_m"] if np.isfinite(line.ground_m[1:-1]).any() else []
    names = ["chainage_m", "diameter_mm", *ground, "pipe_m", "head_m", "pressure_m"]
    title, *places = estacas(line.chainage_m.tolist())
    header = [title, *(label_of(line.__dataclass_fields__[name]) for name in names)]
    rows = list(zip(places, *(column_of(line, name) for name in names), strict=True))
    sheet.table(_("Piezometric line"), header, rows, "l")


def thrust_blocks(sheet: Worksheet, main: ForceMain) -> None:
    if not (blocks := main.thrust_blocks):
        return
    worst = max(blocks, key=lambda block: block.thrust_kgf)
    sheet.heading(2, _("Thrust blocks"))
    sheet.text(
        _(
            "Each bend is anchored for the greatest pressure at its place, with the estimated surge and the "
            "reserve of the pipe's class. The block bears on the soil and weighs as much as the thrust. The "
            "calculation is shown for the greatest thrust."
        )
    )
    sheet.let(
        D=value(worst, "bore_mm"),
        p=value(worst, "pressure_m"),
        α=value(worst, "angle_deg"),
        γ=given(_("Specific weight of water"), 1000, "kgf/m³"),
        γ_c=given(_("Specific weight of concrete"), CONCRETE_KGF_M3, "kgf/m³"),
        σ_adm=value(main, "soil_strength_kgf_cm2"),
    )
    sheet.calculate("S = π * si(D)**2 / 4", value(worst, "section_m2"))
    sheet.calculate("E = 2 * S * γ * p * sin(α / 2)", value(worst, "thrust_kgf"))
    sheet.calculate("A = E / σ_adm", value(worst, "area_cm2"))
    sheet.calculate("V_c = E / γ_c", value(worst, "volume_m3"))
    places_m = [block.chainage_m for block in blocks]
    sheet.records(
        _("Thrust blocks"),
        blocks,
        ["count", "angle_deg", "bore_mm", "pressure_m", "thrust_kgf", "area_cm2", "volume_m3"],
        estacas(places_m),
        note=_("A bend with no estaca takes the greatest pressure of its reach. Figures are for one block.")
        if None in places_m
        else "",
    )
