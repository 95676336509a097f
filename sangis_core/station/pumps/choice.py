"""The best pump of a user's list."""

import math

from sangis_core.hydraulics.pump import KW_PER_CV
from sangis_core.i18n import _
from sangis_core.station.adoption import adopted
from sangis_core.station.force_main import within_velocity
from sangis_core.station.pumps.checks import can_start, tightest_npsh_m
from sangis_core.station.pumps.curves import Pump
from sangis_core.station.pumps.duty import describe_pumps, known_efficiency
from sangis_core.station.pumps.results import PumpCandidate, Pumps
from sangis_core.station.review import Review
from sangis_core.station.sizing import delivers, size_station
from sangis_core.station.trial import Task, Trial


def choose_pump(
    task: Task, listed: tuple[Pump, ...], review: Review
) -> tuple[Pump, tuple[PumpCandidate, ...]]:
    """Return the suitable pump that draws least power, or else the nearest in flow; and all, best first."""
    rows = []
    for pump in listed:
        trial = size_station(task, pump)
        pumps = describe_pumps(trial)
        candidate = _candidate(trial, pumps)
        if candidate.suitable:
            # A pump with points off its curve is a last resort.
            rank = (any(point.flow_ls is None for point in pumps.all_points), candidate.power_kw or 0.0)
        else:
            wanted_ls = task.settings.pumps.flow_ls or trial.required_ls
            rank = (candidate.flow_ls is None, abs((candidate.flow_ls or 0) / wanted_ls - 1))
        rows.append(((not candidate.suitable, *rank), pump, candidate))
    rows.sort(key=lambda row: row[0])
    _rank, pump, best = rows[0]
    if not best.suitable:
        message = _(
            "No listed pump meets flow, velocity, NPSH and shut-off head. The nearest, {model}, is shown. "
            "Add other pumps.",
            model=best.model,
        )
        review.find("no_suitable_pump", "error", message)
    return pump, tuple(row[2] for row in rows)


def _candidate(trial: Trial, pumps: Pumps) -> PumpCandidate:
    limits, point = trial.task.settings.limits, pumps.operating_points[trial.duty - 1]
    available_m, needed_m = tightest_npsh_m(pumps, limits)
    in_limits = all(within_velocity(point.flow_ls or 0, run.pipe, limits) for run in trial.circuit.reaches)
    holds = trial.pump is None or trial.pump.highest_head_m <= adopted(pumps.max_shutoff_head_m, math.inf)
    return PumpCandidate(
        model=pumps.model or "",
        duty=trial.duty,
        flow_ls=point.flow_ls,
        head_m=point.head_m,
        efficiency=point.flow_each_ls and known_efficiency(trial, point.flow_each_ls),
        power_kw=point.power_cv and point.power_cv * trial.duty * KW_PER_CV,
        suitable=delivers(trial) and in_limits and can_start(trial) and holds and available_m >= needed_m,
    )
