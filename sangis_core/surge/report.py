"""Turn simulated runs into the results of a station."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from sangis_core.arrays import Floats, Ints
from sangis_core.station import Station
from sangis_core.surge.envelope import TOLERANCE_M, envelope_of, is_within_limits
from sangis_core.surge.grid import celerity_factors
from sangis_core.surge.model import AirPassage, AirValve, OneWayTank, ReliefValve, Vessel
from sangis_core.surge.results import (
    AirValveResult,
    Alternative,
    DeviceHistory,
    OneWayTankResult,
    Protection,
    PumpHistory,
    ReachGrid,
    ReliefValveResult,
    Transient,
    VesselResult,
)
from sangis_core.surge.search import Trial
from sangis_core.surge.solver import Outcome
from sangis_core.surge.station_line import inertia_kgm2, limits_of, speed_rpm

D = TypeVar("D")

_HISTORY_SPANS = 250
_EARLY_ROWS = 30  # spread over the first steps, where the pumps run down


def transient_of(
    station: Station, protection: Protection, bare: Outcome, final: Outcome, tried: Sequence[Alternative]
) -> Transient:
    """Return the results, still with no findings."""
    settings, limits, line = station.settings.surge, limits_of(station), final.case.line
    envelope = envelope_of(final, limits, bare.chainage_m)
    unprotected = envelope_of(bare, limits, final.chainage_m)
    segments, reaches = final.segments, station.force_main.reaches
    factors = celerity_factors(line, segments)
    lowest = min(envelope.min_m.min(), (final.min_head_m - line.level_at(final.chainage_m)).min())
    adopted_m = {valve.chainage_m for valve in settings.air_valve}
    return Transient(
        event=settings.event,
        protection=protection,
        within_limits=is_within_limits(envelope),
        max_pressure_m=float(envelope.max_m.max()),
        min_pressure_m=float(envelope.min_m.min()),
        unprotected_max_pressure_m=float(unprotected.max_m.max()),
        unprotected_min_pressure_m=float(unprotected.min_m.min()),
        column_separates=bool(lowest < line.vapour_m - line.atmosphere_m + TOLERANCE_M),
        flow_ls=station.pumps.flow_ls,
        speed_rpm=speed_rpm(station),
        inertia_kgm2=inertia_kgm2(station),
        flywheel_kgm2=settings.flywheel_kgm2,
        duration_s=float(final.time_s[-1]),
        time_step_s=line.travel_s / segments,
        segments=segments,
        celerity_adjustment=round(float(np.abs(factors - 1).max()), 9),
        reaches=tuple(
            ReachGrid(reach.start_m, reach.end_m, reach.celerity_ms, reach.celerity_ms * factor)
            for reach, factor in zip(reaches, factors[-len(reaches) :].tolist(), strict=True)
        ),
        envelope=envelope,
        unprotected_envelope=unprotected,
        history=_pump_history(final, speed_rpm(station)),
        unprotected_history=_pump_history(bare, speed_rpm(station)),
        vessel=next(_vessels(final, bool(settings.vessel and settings.vessel.given_m3)), None),
        air_valves=tuple(_air_valves(final, adopted_m)),
        relief_valves=tuple(
            ReliefValveResult(
                valve.chainage_m, valve.set_pressure_m, 1000 * valve.bore_m, float(log.volume_m3[-1]), log
            )
            for valve, log in _each(final, ReliefValve)
        ),
        one_way_tanks=tuple(
            OneWayTankResult(**vars(tank), min_water_m3=float(log.volume_m3.min()), history=log)
            for tank, log in _each(final, OneWayTank)
        ),
        alternatives=tuple(tried),
    )


def alternatives_of(trials: Sequence[Trial], chosen: Trial) -> list[Alternative]:
    """Return the trials, from the least protection to the most."""
    rows = [
        Alternative(
            air_valves=len(trial.air_valves),
            vessel_m3=trial.volume_m3 or None,
            air_m3=trial.air_m3 or None,
            min_pressure_m=float(trial.envelope.min_m.min()),
            max_pressure_m=float(trial.envelope.max_m.max()),
            water_reserve=trial.least_water_m3 / trial.volume_m3 if trial.vessel else None,
            passes=is_within_limits(trial.envelope) and trial.keeps_reserve,
            chosen=trial is chosen,
            confirmed=not trial.outcome.hasty,
        )
        for trial in trials
    ]
    return sorted(rows, key=lambda row: (row.vessel_m3 or 0, row.air_valves, row.air_m3 or 0))


def _vessels(outcome: Outcome, adopted: bool) -> Iterator[VesselResult]:
    for vessel, log in _each(outcome, Vessel):
        least = float(log.volume_m3.min())
        yield VesselResult(
            **vars(vessel),
            adopted=adopted,
            volume_m3=round(vessel.volume_m3, 9),
            air_m3=vessel.air_m3,
            min_water_m3=least,
            water_reserve=least / vessel.volume_m3,
            max_pressure_m=float(log.pressure_m.max()),
            history=log,
        )


def _air_valves(outcome: Outcome, adopted_m: set[float]) -> Iterator[AirValveResult]:
    def orifice_mm(passage: AirPassage) -> float | None:
        return None if isinstance(passage, tuple) else 1000 * passage

    for valve, log in _each(outcome, AirValve):
        yield AirValveResult(
            chainage_m=valve.chainage_m,
            adopted=valve.chainage_m in adopted_m,
            inflow_orifice_mm=orifice_mm(valve.inflow),
            outflow_orifice_mm=orifice_mm(valve.outflow),
            max_air_m3=float(log.volume_m3.max()),
            min_pressure_m=float(log.pressure_m.min()),
            max_pressure_m=float(log.pressure_m.max()),
            history=log,
        )


def _each(outcome: Outcome, kind: type[D]) -> Iterator[tuple[D, DeviceHistory]]:
    for device, trace in zip(outcome.case.devices, outcome.traces, strict=True):
        pressure = trace.head_m - outcome.case.line.level_at(device.chainage_m)
        if isinstance(device, kind):
            rows = _rows_kept(pressure, trace.volume_m3)
            yield device, DeviceHistory(outcome.time_s[rows], pressure[rows], trace.volume_m3[rows])


def _pump_history(outcome: Outcome, full_rpm: float) -> PumpHistory:
    pressure = outcome.start_head_m - outcome.case.line.level_m[0]
    columns = [pressure, 1000 * outcome.pump_flow_m3s, full_rpm * outcome.pump_speed]
    rows = _rows_kept(*columns)
    return PumpHistory(outcome.time_s[rows], *(column[rows] for column in columns))


def _rows_kept(pressure: Floats, *others: Floats) -> Ints:
    """Return the rows of each span's highest and lowest pressure, of the others' extremes, and of the start.

    >>> len(_rows_kept(np.sin(np.arange(100_000.0)))) < 550
    True
    """
    count = len(pressure)
    width = -(-count // _HISTORY_SPANS)
    spans = np.pad(pressure, (0, -count % width), "edge").reshape(-1, width)
    first = np.arange(0, count, width)
    rows: list[ArrayLike] = [first + spans.argmin(axis=1), first + spans.argmax(axis=1)]
    rows += [[0], np.geomspace(1, count - 1, _EARLY_ROWS)]
    rows += [[column.argmin(), column.argmax()] for column in others]
    return np.unique(np.concatenate(rows).round().astype(np.int64))
