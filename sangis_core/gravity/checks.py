"""Hold the finished sheet against the rules, whichever method or person chose the sizes.

Each check allows for levels typed to the millimetre, and no more.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints
from sangis_core.catalogue.sewers import standard
from sangis_core.findings import Finding, Severity
from sangis_core.gravity.given import flows_freely, has_shape
from sangis_core.gravity.pipes import PipeChoices
from sangis_core.gravity.problem import least_cover_m
from sangis_core.gravity.stretches import Stretches
from sangis_core.hydraulics import sewer
from sangis_core.i18n import N_, _
from sangis_core.network import Network
from sangis_core.project import GravitySettings

_LEVEL_M = 0.0015
_FILL = 0.002
_VELOCITY_MS = 0.003
_SHEAR_SHARE = 0.996
_DEEPEST_M, _HIGHEST_M = 15.0, 5.0
"""Past any open trench, and past a pipe on low piers: a level or the terrain is more likely wrong."""
_BUILDABLE_SLOPE = 0.0005
"""5 cm in 100 m, which errors of setting out and settlement can use up. Usual practice, unconfirmed."""


@dataclass(frozen=True)
class _Breach:
    """The stretches that break one rule. ``rule`` is ``None`` when the limit is the project's own."""

    code: str
    severity: Severity
    broken: Flags
    value: Floats | Ints
    limit: float | Floats
    rule: str | None
    message: str


def check_stretches(
    network: Network, sheet: Stretches, choices: PipeChoices, rules: GravitySettings
) -> list[Finding]:
    """Return a finding for each rule that each stretch breaks."""
    findings, bound = [], flows_freely(network) | sheet.calculated
    breaches = *_flow(sheet, choices, rules), *_levels(network, sheet, rules), *_inlets(network, sheet, rules)
    for breach in breaches:
        broken = np.flatnonzero(breach.broken & bound)
        limits = np.broadcast_to(breach.limit, len(sheet))[broken].astype(float)
        sources = [
            standard(pipe.standard).source(breach.rule) if breach.rule else "" for pipe in choices.pipes
        ]
        columns = sheet.id[broken], sheet.pipe[broken], breach.value[broken].tolist(), limits.tolist()
        for name, pipe, value, limit, (x, y) in zip(*columns, network.point_on(broken).tolist(), strict=True):
            message = _(breach.message, value=value, limit=limit)
            findings.append(
                Finding(breach.code, breach.severity, name, message, value, limit, sources[pipe], x, y)
            )
    return [*findings, *_obstacles(network, sheet), *_implausible(network, sheet, rules)]


def _flow(sheet: Stretches, choices: PipeChoices, rules: GravitySettings) -> Iterator[_Breach]:
    message = N_("The pipe does not fall: its slope is {value:.5f} m/m. Review the adopted inverts.")
    yield _Breach("slope_adverse", "error", sheet.slope <= 0, sheet.slope, 0, None, message)

    least = rules.min_slope or _BUILDABLE_SLOPE
    flat = (sheet.slope > 0) & (sheet.slope < least - _LEVEL_M / sheet.length_m) & ~sheet.existing
    message = N_(
        "A slope of {value:.5f} m/m, under {limit:.5f} m/m, is hard to build. "
        "Steepen the pipe, or set gravity.min_slope to the least that the works can hold."
    )
    yield _Breach("slope_low", "warning", flat, sheet.slope, least, None, message)

    least_pa = np.array([pipe.min_shear_pa for pipe in choices.pipes])[sheet.pipe]
    message = N_("Shear stress of {value:.2f} Pa, under {limit:.2f} Pa. Steepen the pipe.")
    yield _Breach(
        "shear_low",
        "error",
        sheet.shear_pa < least_pa * _SHEAR_SHARE,
        sheet.shear_pa,
        least_pa,
        "shear",
        message,
    )

    last_pa = sewer.shear_pa(sewer.section(sheet.fill_final, sheet.bore_mm / 1000).radius_m, sheet.slope)
    falls_short = (last_pa < least_pa * _SHEAR_SHARE) & (sheet.shear_pa >= least_pa * _SHEAR_SHARE)
    falls_short &= sheet.flow_final_ls < sheet.flow_initial_ls
    message = N_(
        "The flow falls over the plan, and the shear stress with it, to {value:.2f} Pa, under {limit:.2f} "
        "Pa. Steepen the pipe."
    )
    yield _Breach("shear_low", "error", falls_short, last_pa, least_pa, "shear", message)

    critical_initial_ms = sewer.critical_velocity_ms(
        sewer.section(sheet.fill_initial, sheet.bore_mm / 1000).radius_m
    )
    first_limit, last_limit = (
        np.where(excess_ms > _VELOCITY_MS, min(rules.max_fill, rules.max_fill_critical), rules.max_fill)
        for excess_ms in (
            sheet.velocity_initial_ms - critical_initial_ms,
            sheet.velocity_final_ms - sheet.critical_velocity_ms,
        )
    )
    first_is_worse = sheet.fill_initial - first_limit > sheet.fill_final - last_limit
    fill = np.where(first_is_worse, sheet.fill_initial, sheet.fill_final)
    limit = np.where(first_is_worse, first_limit, last_limit)
    message = N_("Fill y/D of {value:.2f}, over {limit:.2f}. Use a larger diameter or a steeper slope.")
    yield _Breach("fill_high", "error", fill > limit + _FILL, fill, limit, "fill", message)

    speed_ms, most_ms = np.maximum(sheet.velocity_initial_ms, sheet.velocity_final_ms), rules.max_velocity_ms
    message = N_(
        "Velocity of {value:.2f} m/s, over {limit:.2f} m/s. Flatten the pipe with a drop, or widen it."
    )
    yield _Breach(
        "velocity_high", "error", speed_ms > most_ms + _VELOCITY_MS, speed_ms, most_ms, "velocity", message
    )

    size_mm, least_mm = sheet.diameter_mm, rules.min_diameter_mm
    message = N_(
        "Diameter of {value:.0f} mm, under the project's least of {limit:.0f} mm. Use a larger pipe."
    )
    yield _Breach("diameter_low", "warning", size_mm < least_mm, size_mm, least_mm, None, message)


def _levels(network: Network, sheet: Stretches, rules: GravitySettings) -> Iterator[_Breach]:
    cover_m = least_cover_m(network, rules)
    message = N_("Cover of {value:.2f} m, under {limit:.2f} m. Lower the pipe or protect it.")
    yield _Breach(
        "cover_low", "error", sheet.cover_m < cover_m - _LEVEL_M, sheet.cover_m, cover_m, "cover", message
    )

    depth_m, most_m = sheet.greatest_depth_m, rules.max_depth_m
    message = N_("Depth of {value:.2f} m, over {limit:.2f} m. Consider another route or a lift station.")
    yield _Breach("depth_high", "warning", depth_m > most_m + 1e-6, depth_m, most_m, None, message)

    length_m, most_m = sheet.length_m, rules.max_spacing_m
    message = N_("Manholes {value:.1f} m apart, over {limit:.1f} m. Add one between them.")
    yield _Breach("spacing_high", "warning", length_m > most_m + 0.01, length_m, most_m, None, message)


def _inlets(network: Network, sheet: Stretches, rules: GravitySettings) -> Iterator[_Breach]:
    free = ~has_shape(network, "siphon", "pressure")

    def most(values: Floats) -> Floats:
        """Return the greatest of a figure over each stretch's inlets."""
        found = np.full(len(sheet) + 1, -np.inf)
        np.fmax.at(found, network.following[free], values[free])
        return found[:-1]

    step_up_m = sheet.invert_up_m + most(-sheet.invert_down_m)
    message = N_("Starts {value:.3f} m above the invert of an inlet. Lower this pipe or raise the inlet.")
    yield _Breach("backwater", "error", step_up_m > _LEVEL_M, step_up_m, 0, "backwater", message)

    rise_m, most_m = sheet.water_up_m + most(-sheet.water_down_m), rules.level_tolerance_m
    broken = (rise_m > most_m + _LEVEL_M) & (step_up_m <= _LEVEL_M)
    message = N_("The water stands {value:.3f} m above an inlet's, over {limit:.3f} m. Lower this pipe.")
    yield _Breach("backwater", "error", broken, rise_m, most_m, "backwater", message)

    widest_mm = most(np.where(np.isnan(sheet.bore_mm), np.nan, sheet.diameter_mm))
    broken = (sheet.diameter_mm < widest_mm) & ~np.isnan(sheet.bore_mm) & (not rules.diameters_may_shrink)
    message = N_("Diameter of {value:.0f} mm after a pipe of {limit:.0f} mm. Keep the larger diameter.")
    yield _Breach("diameter_shrinks", "warning", broken, sheet.diameter_mm, widest_mm, None, message)

    first_stage = -most(-sheet.stage.astype(float))
    broken = sheet.stage > np.maximum(first_stage, 1)
    message = N_(
        "Built in stage {value:.0f}, but a pipe of stage {limit:.0f} drains into it. Build it earlier."
    )
    yield _Breach("stage_order", "warning", broken, sheet.stage, first_stage, None, message)

    early = (sheet.stage > 1) & (sheet.point_initial_ls > 0) & ~broken
    message = N_(
        "Built in a later stage, but a point flow or a force main gives it {value:.2f} L/s at the start of "
        "the plan. Build it earlier, or give that flow for the end alone."
    )
    yield _Breach("stage_order", "warning", early, sheet.point_initial_ls, 0, None, message)


def _implausible(network: Network, sheet: Stretches, rules: GravitySettings) -> Iterator[Finding]:
    """Give one finding for all the trenches that cannot be meant, since they have one cause."""
    deep = N_(
        "A depth of {value:.1f} m cannot be meant; stretches deeper than {limit:.0f} m: {count}. Check the "
        "terrain, the fields read as levels and the direction of the lines, or plan a lift station."
    )
    aloft = N_(
        "The pipe is {value:.1f} m above the ground; stretches over {limit:.0f} m above it: {count}. "
        "Check the fields read as ground and as inverts, and their datum."
    )
    above_m = -np.fmin(sheet.depth_up_m, sheet.depth_down_m)
    cases = (deep, sheet.greatest_depth_m, max(_DEEPEST_M, rules.max_depth_m)), (aloft, above_m, _HIGHEST_M)
    for text, values_m, limit_m in cases:
        if count := int((values_m > limit_m).sum()):
            worst = int(np.nanargmax(values_m))
            value_m, (x, y) = float(values_m[worst]), network.point_on(worst).tolist()
            message = _(text, value=value_m, limit=limit_m, count=count)
            yield Finding(
                "value_implausible", "warning", sheet.id[worst], message, value_m, limit_m, "", x, y
            )


def _obstacles(network: Network, sheet: Stretches) -> Iterator[Finding]:
    messages = {
        "crossing": N_(
            "The crown is at {value:.3f} m; to pass under {name} it must be at most {limit:.3f} m."
        ),
        "house": N_("The crown is at {value:.3f} m; to serve {name} it must be at most {limit:.3f} m."),
    }
    for obstacle in network.obstacles:
        i, limit_m = obstacle.stretch, obstacle.crown_max_m
        invert_m = float(sheet.invert_up_m[i] - sheet.slope[i] * obstacle.at_m)
        crown_m = invert_m + float(sheet.bore_mm[i] + sheet.wall_mm[i]) / 1000
        underside_m = invert_m - float(sheet.wall_mm[i]) / 1000
        if crown_m > limit_m + _LEVEL_M and underside_m < obstacle.invert_min_m - _LEVEL_M:
            message = _(messages[obstacle.kind], value=crown_m, limit=limit_m, name=obstacle.name)
            x, y = network.point_on(i, obstacle.at_m / sheet.length_m[i]).tolist()
            yield Finding(
                f"{obstacle.kind}_conflict", "error", sheet.id[i], message, crown_m, limit_m, "", x, y
            )
