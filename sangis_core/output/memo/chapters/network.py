"""The sewer network: its criteria, one stretch worked in full, and the worst case of each criterion."""

from collections.abc import Iterator

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.catalogue.sewers import material_label, standard
from sangis_core.gravity import Pipe, Saving, Sewers, design_flow_m3s, flows_freely, least_cover_m, make_pipe
from sangis_core.hydraulics import sewer
from sangis_core.hydraulics.constants import WATER_WEIGHT_N_M3
from sangis_core.i18n import _
from sangis_core.output.memo.values import ABSENT, Value, cell, given, gravity, value, values
from sangis_core.output.memo.verdicts import Criterion, verdict
from sangis_core.output.memo.worksheet import Worksheet
from sangis_core.project import GravitySettings
from sangis_core.system import System

_CRITERIA = (
    "min_diameter_mm",
    "min_flow_ls",
    "max_fill",
    "max_fill_critical",
    "max_velocity_ms",
    "min_cover_m",
    "min_cover_sidewalk_m",
    "max_depth_m",
    "max_spacing_m",
    "drop_pipe_m",
    "max_drop_m",
    "level_tolerance_m",
)


def write(sheet: Worksheet, system: System, sewers: Sewers) -> None:
    rules, stretches = system.settings.gravity, sewers.stretches
    _places, first, group = np.unique(stretches.pipe, return_index=True, return_inverse=True)
    pipes = [
        make_pipe(
            rules,
            float(np.nan_to_num(stretches.diameter_mm[i])),
            stretches.material[i],
            float(stretches.manning_n[i]),
        )
        for i in first
    ]
    sheet.heading(1, _("Sewer network"))
    used = [pipes[place] for place in np.unique(group[stretches.calculated]).tolist()]
    _criteria(sheet, rules, used, checked=system.checked)
    # A pipe that runs full has no free surface to show.
    if (free := (stretches.slope > 0) & (np.maximum(stretches.fill_initial, stretches.fill_final) < 1)).any():
        row = int(np.where(free, stretches.flow_final_ls, -1).argmax())
        _example(sheet, rules, sewers, row, pipes[group[row]])
    _worst_cases(sheet, rules, sewers, [pipes[place] for place in group.tolist()])
    if sewers.saving:
        _saving(sheet, sewers.saving)


def _criteria(sheet: Worksheet, rules: GravitySettings, pipes: list[Pipe], *, checked: bool) -> None:
    sheet.heading(2, _("Criteria"))
    sheet.text(
        _(
            "The flow is taken as steady and uniform, by Manning's equation. Each stretch is calculated with "
            "the flow at its downstream end, and never with less than the least design flow. The shear "
            "stress is checked at the initial flow; the fill and the critical velocity, at the final flow."
        ),
        _("The calculation uses the real bore of each pipe.")
        if rules.real_bores
        else _("The bore is taken as equal to the nominal diameter."),
        _("Cover is measured to the outside of the pipe's wall.") if any(p.wall_mm for p in pipes) else "",
    )
    if checked:
        sheet.text(_("Diameters and invert levels were taken as given. None was changed."))
    else:
        sheet.text(
            _(
                "The least slope is the greater of the standard's approximate formula and the slope that "
                "gives the least shear stress. Diameters and levels that the project gives are kept and "
                "checked."
            )
        )
    floor = [value(rules, "min_slope")] if rules.min_slope else []
    sheet.listing(_("Criteria for the sewers"), [*values(rules, *_CRITERIA), *floor])
    rows = {
        (
            material_label(pipe.material),
            pipe.standard,
            cell(pipe.manning_n, 3),
            cell(pipe.min_shear_pa),
            cell(pipe.slope_coefficient, 4),
        ): None
        for pipe in pipes
    }
    header = [
        _("Material"),
        _("Standard"),
        _("Manning's n"),
        _("Least shear stress (Pa)"),
        _("Coefficient of the least slope formula"),
    ]
    sheet.table(_("Criteria by material"), header, list(rows), "ll")


def _example(sheet: Worksheet, rules: GravitySettings, sewers: Sewers, row: int, pipe: Pipe) -> None:
    stretches, name = sewers.stretches, sewers.stretches.id[row]
    broken = {finding.code: finding for finding in sewers.findings if finding.element == name}

    def own(field: str, label: str = "") -> Value:
        return value(stretches, field, label, row=row)

    sheet.heading(2, _("Worked example: stretch {name}", name=name))
    sheet.text(
        _(
            "This stretch, with the greatest flow among those with a free surface, shows how the sheet is "
            "calculated."
        )
    )
    sheet.let(
        Z_up=own("invert_up_m"),
        Z_down=own("invert_down_m"),
        L=own("length_m"),
        D=own("bore_mm"),
        n=own("manning_n"),
        c=given(_("Coefficient of the least slope formula"), pipe.slope_coefficient),
        γ=given(_("Specific weight of the sewage"), WATER_WEIGHT_N_M3, "N/m³"),
        g=gravity(),
    )
    sheet.calculate("I = (Z_up - Z_down) / L", value(stretches, "slope", _("Slope"), unit="m/m", row=row))

    sheet.heading(3, _("Start of the plan"))
    flow_ls = _section(sheet, rules, "i", own("flow_initial_ls"), own("fill_initial"), pipe)
    sheet.calculate("V_i = si(Q_i) / A_i", own("velocity_initial_ms"))
    sheet.calculate("σ = γ * R_H_i * I", own("shear_pa"))
    sheet.judge(_("Shear stress"), "≥", pipe.min_shear_pa, pipe.standard, met="shear_low" not in broken)
    by_formula = float(sewer.standard_slope(flow_ls, pipe.slope_coefficient))
    sheet.calculate(
        "I_0 = c * Q_i**-0.47", Value(_("Least slope by the approximate formula"), by_formula, "m/m", 5)
    )
    sheet.state(
        "I_min",
        value(stretches, "slope_min", _("Least slope, with the shear stress met"), unit="m/m", row=row),
    )

    sheet.heading(3, _("End of the plan"))
    _section(sheet, rules, "f", own("flow_final_ls"), own("fill_final"), pipe)
    sheet.calculate("V_f = si(Q_f) / A_f", own("velocity_final_ms"))
    sheet.judge(_("Velocity"), "≤", rules.max_velocity_ms, pipe.standard, met="velocity_high" not in broken)
    sheet.calculate("V_c = 6 * sqrt(g * R_H_f)", own("critical_velocity_ms"))
    sheet.state("λ_f", own("fill_final"))
    fill_limit = float(_fill_limits(rules, sewers)[row])
    sheet.judge(_("Fill y/D"), "≤", fill_limit, pipe.standard, met="fill_high" not in broken)


def _section(
    sheet: Worksheet, rules: GravitySettings, time: str, flow: Value, fill: Value, pipe: Pipe
) -> float:
    """Show that a fill carries the design flow, and return that flow in L/s."""
    flow_ls = 1000 * float(design_flow_m3s(flow.amount, rules))
    area_m2, radius_m = map(float, sewer.section(fill.amount, pipe.bore_mm / 1000))
    sheet.text(
        _("The flow in the stretch is {flow:.3f} L/s.", flow=flow.amount),
        _("The least design flow takes its place.") if flow.amount < rules.min_flow_ls else "",
        _("The fill is the one at which Manning's equation gives the design flow."),
    )
    sheet.let(**{f"λ_{time}": fill})
    angle = Value(_("Central angle of the wetted section"), float(sewer.wetted_angle(fill.amount)), "rad", 3)
    sheet.calculate(f"θ_{time} = 2 * arccos(1 - 2 * λ_{time})", angle)
    sheet.calculate(
        f"A_{time} = si(D)**2 / 8 * (θ_{time} - sin(θ_{time}))", Value(_("Wet area"), area_m2, "m²", 5)
    )
    sheet.calculate(
        f"R_H_{time} = 2 * A_{time} / (θ_{time} * si(D))", Value(_("Hydraulic radius"), radius_m, "m", 4)
    )
    sheet.calculate(
        f"Q_{time} = 1000 * A_{time} * R_H_{time}**(2/3) * sqrt(I) / n",
        Value(_("Design flow"), flow_ls, "L/s"),
    )
    return flow_ls


def _fill_limits(rules: GravitySettings, sewers: Sewers) -> Floats:
    fast = sewers.stretches.velocity_final_ms > sewers.stretches.critical_velocity_ms
    return np.where(fast, min(rules.max_fill, rules.max_fill_critical), rules.max_fill)


def _worst_cases(sheet: Worksheet, rules: GravitySettings, sewers: Sewers, pipes: list[Pipe]) -> None:
    sheet.heading(2, _("Checks"))
    if blank := int((~sewers.stretches.calculated).sum()):
        sheet.text(
            _(
                "Stretches that lack data or are not circular gravity pipes ({count}) have no hydraulic "
                "figures, and are listed among the findings. The table gives the least favourable of the "
                "others.",
                count=blank,
            )
        )
    else:
        sheet.text(
            _("Every stretch was checked. The table gives the least favourable one for each criterion.")
        )
    cases = [(verdict(check), name, count) for check, name, count in _extremes(rules, sewers, pipes)]
    sheet.table(
        _("Checks of the network"),
        [
            _("Criterion"),
            _("Limit"),
            _("Reference"),
            _("Worst value"),
            _("Stretch"),
            _("Stretches outside the limit"),
            _("Verdict"),
        ],
        [
            [each.label, each.limit, each.source or ABSENT, each.value, name, cell(count, 0), each.word]
            for each, name, count in cases
        ],
        "lrcrccc",
        failed=frozenset(i for i, (each, _name, _count) in enumerate(cases) if not each.met),
    )
    if sum(finding.severity != "note" for finding in sewers.findings) > sum(count for *_case, count in cases):
        sheet.text(
            _("The network has other errors or warnings, which are listed in the chapter on findings.")
        )


def _extremes(
    rules: GravitySettings, sewers: Sewers, pipes: list[Pipe]
) -> Iterator[tuple[Criterion, str, int]]:
    """Yield each criterion's worst finding or, where it has none, the stretch nearest to the limit."""
    sheet = sewers.stretches
    speed_ms = np.maximum(sheet.velocity_initial_ms, sheet.velocity_final_ms)
    criteria = (
        (
            "shear_low",
            _("Shear stress"),
            "Pa",
            sheet.shear_pa,
            [pipe.min_shear_pa for pipe in pipes],
            "shear",
        ),
        ("fill_high", _("Fill y/D"), "", sheet.fill_final, _fill_limits(rules, sewers), "fill"),
        ("velocity_high", _("Velocity"), "m/s", speed_ms, rules.max_velocity_ms, "velocity"),
        ("cover_low", _("Cover"), "m", sheet.cover_m, least_cover_m(sewers.network, rules), "cover"),
        ("depth_high", _("Depth"), "m", sheet.greatest_depth_m, rules.max_depth_m, ""),
        ("diameter_low", _("Diameter"), "mm", sheet.diameter_mm, rules.min_diameter_mm, ""),
        ("spacing_high", _("Spacing of manholes"), "m", sheet.length_m, rules.max_spacing_m, ""),
    )
    for code, label, unit, found, limits, rule in criteria:
        least = code.endswith("_low")
        broken = [finding for finding in sewers.findings if finding.code == code]
        if broken:
            worst = max(broken, key=lambda finding: abs((finding.value or 0) - (finding.limit or 0)))
            name, amount, limit, source = worst.element, worst.value or 0, worst.limit or 0, worst.source
        else:
            limits = np.broadcast_to(limits, len(sheet))
            margin = found - limits if least else limits - found
            margin[~flows_freely(sewers.network) & ~sheet.calculated] = np.nan
            if np.isnan(margin).all():
                continue
            i = int(np.nanargmin(margin))
            name, amount, limit = sheet.id[i], float(found[i]), float(limits[i])
            source = standard(pipes[i].standard).source(rule) if rule else ""
        yield (
            Criterion(label, unit, amount, "≥" if least else "≤", limit, not broken, source),
            name,
            len(broken),
        )


def _saving(sheet: Worksheet, saving: Saving) -> None:
    sheet.heading(2, _("Least-cost design"))
    sheet.text(
        _(
            "Diameters and levels were chosen for the least cost of pipes, trenches and manholes, under the "
            "same criteria. The standard method, which lays the smallest pipe as shallow as it can, is the "
            "basis of comparison."
        ),
        saving.message,
    )
    lifts = values(saving, "lifts_brl") if saving.lifts else []
    sheet.listing(
        _("Cost of the network by both methods"),
        [*values(saving, "standard_brl", "cost_brl"), *lifts, value(saving, "saving_brl")],
    )
    if saving.lifts:
        sheet.text(_("Each in-line lift is designed in its own chapter. Its works include its short main."))
        names = ["station", "manhole", "stretch", "flow_ls", "rise_m", "head_m", "works_brl", "energy_brl"]
        sheet.records(_("In-line lifts"), saving.lifts, names)
