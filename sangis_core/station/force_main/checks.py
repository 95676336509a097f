"""The rules that a force main must meet, and what was assumed of it."""

import numpy as np

from sangis_core.findings import Severity
from sangis_core.i18n import _
from sangis_core.project import MIN_PRESSURE_M
from sangis_core.station.force_main.fittings import is_usual
from sangis_core.station.force_main.results import ForceMain, Reach, SurgeEstimate
from sangis_core.station.force_main.surge_estimate import check_class
from sangis_core.station.pumps import Pumps
from sangis_core.station.review import Limit, Review
from sangis_core.station.trial import Trial, manifold_parts

_LEVEL_TOLERANCE_M = 0.01


def check_main(trial: Trial, main: ForceMain, pumps: Pumps, estimate: SurgeEstimate, review: Review) -> None:
    flows_ls = [pumps.flow_ls, *filter(None, (point.flow_ls for point in pumps.operating_points))]
    simulated = trial.task.settings.surge.is_wanted(has_profile=main.profile_source != "straight")
    for number, (reach, pressures) in enumerate(zip(main.reaches, estimate.reaches, strict=True), 1):
        where = _(" (reach {number})", number=number) if len(main.reaches) > 1 else ""
        _check_reach(trial, reach, where, min(flows_ls) / pumps.flow_ls, review)
        check_class(pressures, where, simulated, review)
    if not simulated:
        given_m = trial.task.settings.surge.min_pressure_m
        least = Limit(MIN_PRESSURE_M if given_m is None else float(np.ravel(given_m)[0]), "m")
        remedy = _("Give the main's profile, so that water hammer is simulated and its protection sized.")
        rule = review.rule("surge", _("Lowest pressure, by the estimated surge"), estimate.min_pressure_m)
        rule.at_least(least, "surge_vacuum_estimated", "warning", remedy)
    inside = [(_("Velocity in the manifold"), part.velocity_ms) for part in main.manifold]
    inside += [(_("Velocity in the riser"), main.riser.velocity_ms)] if main.riser else []
    for label, velocity_ms in inside:
        review.rule("force_main", label, velocity_ms).at_most(
            "max_velocity_ms", "manifold_velocity_high", "warning", _("Use a wider pipe.")
        )
    _check_piezometric_line(main, review)
    _check_cover(trial, main, review)
    _list_assumptions(trial, main, review)


def _check_reach(trial: Trial, reach: Reach, where: str, least_share: float, review: Review) -> None:
    water = trial.task.is_water
    severity: Severity = "warning" if water else "error"
    rule = review.rule("force_main", _("Velocity in the main") + where, reach.velocity_ms)
    narrower = _("Use a narrower pipe or a greater flow.")
    if rule.at_least("min_velocity_ms", "force_main_velocity_low", severity, narrower) and least_share < 1:
        label = _("Velocity with one pump") + where
        review.rule("force_main", label, reach.velocity_ms * least_share).at_least(
            "min_velocity_ms",
            "one_pump_velocity_low",
            "warning",
            _("Run all duty pumps daily to scour the main."),
        )
    rule.at_most(
        "max_velocity_ms", "force_main_velocity_high", severity, _("Use a wider pipe, or two mains.")
    )
    review.rule("force_main", _("Nominal diameter") + where, reach.diameter_mm).at_least(
        "min_water_diameter_mm" if water else "min_diameter_mm",
        "force_main_narrow",
        "warning",
        _("Use a wider pipe."),
    )


def _check_piezometric_line(main: ForceMain, review: Review) -> None:
    """The design line clears the summit by construction, so test the one that the real outlet level gives."""
    profile = main.profile
    pressure_m = profile.pressure_m - (main.delivery_level_m - main.outlet_level_m)
    worst = int(pressure_m.argmin())
    below_m = profile.chainage_m[pressure_m < -_LEVEL_TOLERANCE_M]
    remedy = ""
    if below_m.size:
        remedy = _(
            "The piezometric line from the outlet falls below the pipe between chainages {first:.0f} and "
            "{last:.0f} m, most at {worst:.0f} m. The pumps' head clears the summit, but the main may "
            "run part full there. Vent it, or end it at the summit and go on by gravity.",
            first=below_m[0],
            last=below_m[-1],
            worst=profile.chainage_m[worst],
        )
    least_m = pressure_m[worst] if below_m.size else max(pressure_m[worst], 0)
    review.rule("force_main", _("Least steady pressure"), least_m).at_least(
        Limit(0.0, "m"), "piezometric_below_pipe", "warning", remedy
    )


def _check_cover(trial: Trial, main: ForceMain, review: Review) -> None:
    """Check the levels that a table gives. The first and the last may rise out of the ground."""
    course, profile = trial.task.course, main.profile
    cover_m = profile.ground_m - profile.pipe_m - profile.diameter_mm / 1000
    cover_m = np.where(np.isin(profile.chainage_m, course.pipe.chainage_m), cover_m, np.nan)[1:-1]
    if not np.isnan(cover_m).all():
        worst = int(np.nanargmin(cover_m))
        label = _("Cover at chainage {at:.0f} m", at=profile.chainage_m[worst + 1])
        review.rule("force_main", label, round(cover_m[worst], 2)).at_least(
            Limit(trial.circuit.main.cover_m, "m"),
            "force_main_cover_low",
            "warning",
            _("Lower or protect the pipe."),
        )


def _list_assumptions(trial: Trial, main: ForceMain, review: Review) -> None:
    task, given = trial.task, trial.circuit.main
    if any(map(is_usual, manifold_parts(task.settings, trial.duty))):
        message = _("The manifold has an enlargement, a 90° bend, a tee, a gate valve and a check valve.")
        review.assume("manifold", message)
    if task.course.route is None and given.bend is None:
        unlisted = (reach.k is None and not reach.fittings.given() for reach in task.reaches)
        if any(unlisted):
            review.assume("force_main.reach.fittings", _("The main is not drawn, so no bend is counted."))
    pairs = zip(task.reaches, main.reaches, strict=True)
    for hazen_c in sorted({reach.hazen_c for own, reach in pairs if reach.hazen_c and not own.hazen_c}):
        message = _("Hazen-Williams C of {value:g}, for old pipe.", value=hazen_c)
        review.assume("force_main.reach.hazen_c", message)
    if main.thrust_blocks and given.soil is None and given.soil_strength_kgf_cm2 is None:
        message = _(
            "Thrust blocks bear on weak soil, of {value:g} kgf/cm².", value=main.soil_strength_kgf_cm2
        )
        review.assume("force_main.soil", message)
