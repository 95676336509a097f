"""Make devices from their settings, and size what those leave out."""

import math

from sangis_core.hydraulics.air import free_air_velocity_ms
from sangis_core.hydraulics.constants import GRAVITY_MS2
from sangis_core.hydraulics.pressure import circle_area_m2
from sangis_core.project import (
    AirCurve,
    AirValveSettings,
    OneWayTankSettings,
    ReliefValveSettings,
)
from sangis_core.surge.devices import DISCHARGE_COEFFICIENT
from sangis_core.surge.model import (
    AirPassage,
    AirValve,
    Line,
    OneWayTank,
    ReliefValve,
    orifice_resistance,
)

_VALVE_SIZES_MM = (25, 50, 80, 100, 150, 200, 250, 300, 400, 500, 600)
_DESIGN_VACUUM_M = 0.5
_VENT_SHARE, _SMALLEST_VENT_MM = 0.02, 2
NOZZLE_K = 1.5
_RELIEF_SETTING, _RELIEF_MARGIN_M = 1.1, 2.0


def steady_pressure_m(line: Line, chainage_m: float) -> float:
    return float(line.steady_head_at(chainage_m) - line.level_at(chainage_m))


def connection_mm(line: Line, chainage_m: float) -> float:
    """Return the size of a branch to a device: the main's own."""
    pipe = line.pipe_at(chainage_m)
    return max(pipe.diameter_mm or 1000 * pipe.bore_m, line.least_opening_mm)


def make_air_valve(settings: AirValveSettings, line: Line) -> AirValve:
    """By default air enters as fast as the pumps deliver, at 0.5 m of vacuum, and leaves slowly."""
    bore_m = line.pipe_at(settings.chainage_m).bore_m
    inflow_mm = _valve_size_mm(line.flow_m3s, free_air_velocity_ms(1 - _DESIGN_VACUUM_M / line.atmosphere_m))
    inflow_mm = max(inflow_mm, 50 if bore_m >= 0.075 else 25, line.least_opening_mm)
    outflow_mm = max(round(1000 * bore_m * _VENT_SHARE), _SMALLEST_VENT_MM)
    return AirValve(
        settings.chainage_m,
        _passage(settings.inflow_curve, settings.inflow_orifice_mm, inflow_mm),
        _passage(settings.outflow_curve, settings.outflow_orifice_mm, outflow_mm),
    )


def make_relief_valve(settings: ReliefValveSettings, line: Line) -> ReliefValve:
    """By default it opens 10 % above the steady pressure, and can pass the pumps' whole flow."""
    steady = max(steady_pressure_m(line, settings.chainage_m), 0.0)
    setting = settings.set_pressure_m or math.ceil(max(_RELIEF_SETTING * steady, steady + _RELIEF_MARGIN_M))
    jet_ms = math.sqrt(2 * GRAVITY_MS2 * setting)
    diameter_mm = settings.diameter_mm or max(_valve_size_mm(line.flow_m3s, jet_ms), line.least_opening_mm)
    return ReliefValve(settings.chainage_m, float(setting), diameter_mm / 1000)


def make_one_way_tank(settings: OneWayTankSettings, line: Line) -> OneWayTank:
    nozzle = orifice_resistance(NOZZLE_K, line.pipe_at(settings.chainage_m).bore_m)
    loss = three_figures(nozzle) if settings.loss_out is None else settings.loss_out
    return OneWayTank(settings.chainage_m, settings.area_m2, settings.water_depth_m, settings.base_m, loss)


def three_figures(value: float) -> float:
    return float(f"{value:.3g}")


def _valve_size_mm(flow_m3s: float, jet_ms: float) -> float:
    area = flow_m3s / (DISCHARGE_COEFFICIENT * jet_ms)
    return next(
        (size for size in _VALVE_SIZES_MM if circle_area_m2(size / 1000) >= area), _VALVE_SIZES_MM[-1]
    )


def _passage(curve: AirCurve | None, orifice_mm: float | None, default_mm: float) -> AirPassage:
    if curve is not None:
        return tuple((difference, flow / 3600) for difference, flow in sorted({(0.0, 0.0), *curve}))
    return (default_mm if orifice_mm is None else orifice_mm) / 1000
