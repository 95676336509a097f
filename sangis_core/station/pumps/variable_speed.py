"""Pumps on drives: how slow they may run, and the speed that each water level asks for."""

import math

from sangis_core.hydraulics.pressure import pipe_velocity_ms
from sangis_core.i18n import _
from sangis_core.station.adoption import round_up
from sangis_core.station.pumps.curves import speed_ratio_for
from sangis_core.station.pumps.results import LeastSpeed
from sangis_core.station.review import Review
from sangis_core.station.trial import Trial
from sangis_core.station.well import Well

_SUPPLY_HZ = 60
_NO_RANGE = 0.95
"""A drive that may slow its pump by no more than this saves nothing."""


def least_speed(trial: Trial) -> LeastSpeed | None:
    """Return the least speed at which one pump still starts, scours the widest reach and cools its motor."""
    settings, running = trial.task.settings, trial.running
    if settings.pumps.operation != "variable_speed" or (pump := running.pump) is None:
        return None
    level_m, widest_mm = trial.source.level_min_m, max(run.pipe.bore_mm for run in trial.circuit.reaches)
    scour_ls = settings.limits.min_velocity_ms / pipe_velocity_ms(1, widest_mm)
    scouring = speed_ratio_for(pump.curve, scour_ls, trial.head_m(scour_ls, 1, level_m)) or 0
    starting = math.sqrt(max(trial.delivery_m - level_m, 0) / max(pump.shutoff_head_m, 1e-9))
    needed = round_up(max(scouring, starting, settings.limits.min_speed_ratio), 0.01)
    ratio = settings.pumps.min_speed_ratio or min(needed, 1.0)
    flow_ls, rated_rpm = running.flow_at_ls(1, level_m, ratio), pump.speed_rpm or settings.pumps.speed_rpm
    return LeastSpeed(
        speed_ratio=ratio,
        speed_rpm=rated_rpm and rated_rpm * ratio,
        frequency=_SUPPLY_HZ * ratio,
        flow_ls=flow_ls,
        head_m=trial.head_m(flow_ls, 1, level_m),
        velocity_ms=pipe_velocity_ms(flow_ls, widest_mm),
    )


def ramp_m(well: Well) -> tuple[float, float]:
    """Return the levels between which the running pumps go from their least speed to their full one."""
    start_m = well.switches_m(1)[1]
    return start_m, start_m + well.level_step_m


def check_least_speed(slowest: LeastSpeed, review: Review) -> None:
    at_most = slowest.speed_ratio >= 1
    review.rule("operation", _("Velocity at the least speed"), slowest.velocity_ms).at_least(
        "min_velocity_ms",
        "least_speed_velocity_low",
        "warning" if slowest.flow_ls else "error",
        _("Run all duty pumps daily to scour the main.") if at_most else _("Raise the least speed."),
    )
    review.rule(
        "operation", _("Least speed, as a fraction of the running speed"), slowest.speed_ratio
    ).at_least("min_speed_ratio", "speed_low", "warning", _("Confirm it with the pump's maker."))
    if slowest.speed_ratio >= _NO_RANGE:
        message = _(
            "The pumps can slow to no less than {value:.0%} of their speed, so a drive gains little.",
            value=slowest.speed_ratio,
        )
        review.find("variable_speed_no_range", "note", message, slowest.speed_ratio, _NO_RANGE)
