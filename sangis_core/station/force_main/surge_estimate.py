"""The closed-form surge of a station, and the pressure that each reach must hold."""

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.findings import Severity
from sangis_core.hydraulics import hammer
from sangis_core.hydraulics.pressure import pipe_velocity_ms, proof_pressure_m
from sangis_core.i18n import _
from sangis_core.station.force_main.circuit import Run
from sangis_core.station.force_main.results import ClassCheck, SurgeEstimate
from sangis_core.station.review import Limit, Review
from sangis_core.station.trial import Trial

_LEAST_HEAD_M = 0.1


def estimate_surge(trial: Trial) -> SurgeEstimate:
    """Treat the main as one pipe with its travel time and its momentum, L/a = Σ(Li/ai) and L·V = Σ(Li·Vi)."""
    runs = trial.circuit.runs
    length_m = sum(run.length_m for run in runs)
    travel_s = sum(run.length_m / run.pipe.celerity_ms for run in runs)
    velocity_ms = (
        sum(run.length_m * pipe_velocity_ms(trial.flow_ls, run.pipe.bore_mm) for run in runs) / length_m
    )
    head_m = max(trial.total_head_m, _LEAST_HEAD_M)
    f1, f2 = hammer.stop_coefficients(head_m, length_m)
    stop_s = hammer.stop_time_s(head_m, length_m, velocity_ms)
    joukowsky_m = hammer.joukowsky_m(length_m / travel_s, velocity_ms)
    michaud_m = hammer.michaud_m(length_m, velocity_ms, stop_s)
    rapid = stop_s <= 2 * travel_s
    surge_m = joukowsky_m if rapid else michaud_m
    reaches = tuple(_class_check(trial, run, surge_m) for run in trial.circuit.reaches)
    return SurgeEstimate(
        length_m=length_m,
        velocity_ms=velocity_ms,
        celerity_ms=length_m / travel_s,
        period_s=2 * travel_s,
        head_ratio=head_m / length_m,
        f1=f1,
        f2=f2,
        stop_time_s=stop_s,
        rapid=rapid,
        joukowsky_m=joukowsky_m,
        michaud_m=michaud_m,
        surge_m=surge_m,
        max_pressure_m=max(reach.max_pressure_m for reach in reaches),
        min_pressure_m=trial.delivery_m - float(trial.invert_m[0]) - surge_m,
        reaches=reaches,
    )


def greatest_pressure_m(trial: Trial, chainage_m: Floats, surge_m: float) -> Floats:
    """Return the static pressure plus the surge, or the steady pressure where that is higher."""
    return np.maximum(trial.delivery_m + surge_m, trial.piezometric_m(chainage_m)) - trial.pipe_m(chainage_m)


def reserve_m(trial: Trial, run: Run) -> float:
    """Return the part of a reach's class that is kept in reserve."""
    return trial.task.settings.limits.class_margin * (run.pipe.pressure_class_m or 0)


def _class_check(trial: Trial, run: Run, surge_m: float) -> ClassCheck:
    chainage_m = trial.task.grade.chainage_m
    inside = (chainage_m >= run.start_m) & (chainage_m <= run.end_m)
    chainage_m, pipe_m = chainage_m[inside], trial.invert_m[inside]
    max_m = float(greatest_pressure_m(trial, chainage_m, surge_m).max())
    lowest_m, simulated = float(pipe_m.min()), trial.task.simulated
    static_m, steady_m = trial.delivery_m - lowest_m, float((trial.piezometric_m(chainage_m) - pipe_m).max())
    given_m = trial.circuit.main.test_pressure_m
    return ClassCheck(
        static_pressure_m=static_m,
        steady_pressure_m=steady_m,
        shutoff_pressure_m=None if trial.shutoff_level_m is None else trial.shutoff_level_m - lowest_m,
        simulated_pressure_m=simulated.greatest_m(run.start_m, run.end_m) if simulated else None,
        test_pressure_m=given_m - (lowest_m - float(trial.invert_m.min()))
        if given_m
        else proof_pressure_m(max(static_m, steady_m)),
        max_pressure_m=max_m,
        design_pressure_m=max_m + reserve_m(trial, run),
        pressure_class_m=run.pipe.pressure_class_m,
    )


def overload(reach: ClassCheck) -> float:
    """Return the fraction by which the worst of a reach's pressures exceeds its class."""
    worst_m = max(reach.design_pressure_m, reach.shutoff_pressure_m or 0, reach.simulated_pressure_m or 0)
    return max(worst_m / reach.pressure_class_m - 1, 0) if reach.pressure_class_m else 0.0


def check_shutoff(reach: ClassCheck, where: str, review: Review) -> None:
    if reach.shutoff_pressure_m is not None and reach.pressure_class_m is not None:
        review.rule(
            "force_main", _("Pressure at the pumps' shut-off") + where, reach.shutoff_pressure_m
        ).at_most(
            Limit(reach.pressure_class_m, "m"),
            "shutoff_over_class",
            "error",
            _(
                "A closed valve or a blockage would burst the main. Use a stronger pipe or a flatter pump "
                "curve."
            ),
        )


def check_class(reach: ClassCheck, where: str, simulated: bool, review: Review) -> None:
    """A surge over the class is an error, unless the simulation is there to size a protection for it."""
    if reach.pressure_class_m is None:
        message = _(
            "The pressure class is unknown{where}, so it is not checked. Give pressure_class_m.", where=where
        )
        review.find("pressure_class_unknown", "warning", message, reach.max_pressure_m)
        return
    limit = Limit(reach.pressure_class_m, "m")
    remedy = _("Use a stronger pipe, or split the lift between stations in series.")
    check_shutoff(reach, where, review)
    rule = review.rule("force_main", _("Greatest steady pressure") + where, reach.steady_pressure_m)
    if rule.at_most(limit, "pressure_class_low", "error", remedy):
        bursts = reach.max_pressure_m > reach.pressure_class_m and not simulated
        label = _("Pressure with the estimated surge and the reserve") + where
        severity: Severity = "error" if bursts else "warning"
        remedy = _("That is with no protection. Use a stronger pipe, or protect it against water hammer.")
        if (simulated_m := reach.simulated_pressure_m) is not None and simulated_m <= limit.value:
            severity = "note"
            remedy = _(
                "That is a rough estimate with no protection: the simulation gives {value:.2f} m.",
                value=simulated_m,
            )
        review.rule("surge", label, reach.design_pressure_m).at_most(
            limit, "surge_class_low", severity, remedy
        )
