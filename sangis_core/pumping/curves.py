"""Makers' pump curves: reading them, changing their speed and crossing them with a system."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.i18n import N_, _
from sangis_core.project.columns import Column, fold
from sangis_core.project.schema import suggestion
from sangis_core.project.station_settings import StationSettings
from sangis_core.project.tables import Tables
from sangis_core.pumping.results import PumpCurve
from sangis_core.pumping.review import refusal

_HEADS = tuple(
    f"{name} {unit}"
    for name in ("head", "h", "altura", "altura manométrica", "amt", "hman")
    for unit in ("", "m", "mca")
)
_EFFICIENCIES = ("efficiency pct", "rendimento", "eficiência")
COLUMNS = (
    Column("head_m", N_("Total head"), aliases=_HEADS, required=True, least=0, most=1e4),
    Column("flow_ls", N_("Flow"), aliases=("q ls", "vazão ls"), least=0, most=1e5),
    Column("flow_m3h", N_("Flow"), aliases=("q m3h", "vazão m3h"), least=0, most=1e6),
    Column("efficiency", N_("Pump efficiency"), aliases=_EFFICIENCIES, least=0, most=100),
    Column("npsh_m", N_("Required NPSH"), aliases=("npsh", "npshr", "npshr m"), least=0, most=100),
    Column("model", N_("Pump model"), "text", aliases=("modelo", "bomba")),
    Column(
        "speed_rpm",
        N_("Speed of the maker's curve"),
        aliases=("rpm", "rotação", "rotação rpm"),
        least=50,
        most=2e4,
    ),
)
_ONE_POINT_FLOWS = np.linspace(0, 2, 17)


@dataclass(frozen=True)
class Pump:
    """A maker's pump, with its curve at the running speed."""

    model: str | None
    curve: PumpCurve
    curve_speed_rpm: float | None
    speed_rpm: float | None
    from_one_point: bool


def read_pumps(settings: StationSettings, tables: Tables) -> tuple[Pump, ...]:
    """Return the pump whose curve is given, or all those to choose from."""
    given = settings.pumps
    if isinstance(given.curve, tuple):
        points = np.array([(*point, np.nan, np.nan)[:4] for point in given.curve])
        return (_pump(settings, "pumps.curve", given.model, points, None),)
    if not (reference := given.curve or given.choose_from):
        return ()
    key, table = "pumps.curve" if given.curve else "pumps.choose_from", tables.read(reference, COLUMNS)
    flow_ls = np.where(np.isnan(table["flow_ls"]), table["flow_m3h"] / 3.6, table["flow_ls"])
    if np.isnan(flow_ls).any():
        raise refusal(settings.name, key, _("{file}: every row needs flow_ls or flow_m3h.", file=reference))
    points = np.column_stack([flow_ls, table["head_m"], table["efficiency"], table["npsh_m"]])
    rows = _rows_by_model(table["model"].tolist())
    if given.model and list(rows) != [""]:
        if not (named := {model: rows[model] for model in rows if fold(model) == fold(given.model)}):
            message = _("'{name}' is not in {file}.", name=given.model, file=reference)
            raise refusal(settings.name, "pumps.model", f"{message} {suggestion(given.model, rows)}")
        rows = {given.model: rows[given.model]} if given.model in rows else named
    if given.curve and len(rows) > 1:
        message = _("{file} holds several pumps. Name one in model, or use choose_from.", file=reference)
        raise refusal(settings.name, key, message)
    return tuple(
        _pump(settings, key, model or given.model, points[own], table["speed_rpm"][own])
        for model, own in rows.items()
    )


def _rows_by_model(names: list[str]) -> dict[str, list[int]]:
    """An empty name continues the pump above it, as merged cells do."""
    rows: dict[str, list[int]] = {}
    model = ""
    for row, name in enumerate(names):
        model = name or model
        rows.setdefault(model, []).append(row)
    return rows


def _pump(
    settings: StationSettings, key: str, model: str | None, points: Floats, speeds: Floats | None
) -> Pump:
    flow_ls, head_m, efficiency, npsh_m = points[points[:, 0].argsort()].T
    listed_rpm = set() if speeds is None else set(speeds[~np.isnan(speeds)].tolist())
    fault = ""
    if len(listed_rpm) > 1:
        fault = _("the curve has several speeds. Give each speed a model name of its own.")
    elif (np.diff(flow_ls) == 0).any():
        fault = _("the curve has two points at the same flow. Keep one.")
    elif flow_ls[-1] <= 0 or head_m[0] <= 0 or (len(head_m) > 1 and head_m[-1] >= head_m.max()):
        fault = _("the head must fall as the flow grows. Each point is the flow, then the head.")
    if fault:
        raise refusal(settings.name, key, f"{model}: {fault}" if model else fault)
    if (efficiency > 1).any():
        efficiency = efficiency / 100
    curve = PumpCurve(flow_ls=flow_ls, head_m=head_m, efficiency=efficiency, npsh_m=npsh_m)
    given = settings.pumps
    curve_rpm = given.curve_speed_rpm or next(iter(listed_rpm), given.speed_rpm)
    speed_rpm = given.speed_rpm or curve_rpm
    ratio = speed_rpm / curve_rpm if speed_rpm and curve_rpm else 1.0
    one_point = len(flow_ls) == 1
    return Pump(
        model, at_speed(_through(curve) if one_point else curve, ratio), curve_rpm, speed_rpm, one_point
    )


def _through(point: PumpCurve) -> PumpCurve:
    """Return the parabola H = H₀·(4 − (Q/Q₀)²)/3 through a duty point, which EPANET also takes."""
    same = np.ones_like(_ONE_POINT_FLOWS)
    return PumpCurve(
        flow_ls=point.flow_ls * _ONE_POINT_FLOWS,
        head_m=point.head_m * (4 - _ONE_POINT_FLOWS**2) / 3,
        efficiency=point.efficiency * same,
        npsh_m=point.npsh_m * same,
    )


def at_speed(curve: PumpCurve, ratio: float) -> PumpCurve:
    """Apply the affinity laws: flow goes with the speed, and head and NPSH with its square."""
    return PumpCurve(
        flow_ls=curve.flow_ls * ratio,
        head_m=curve.head_m * ratio**2,
        efficiency=curve.efficiency,
        npsh_m=curve.npsh_m * ratio**2,
    )


def read_off(curve: PumpCurve, column: Floats, flow_ls: float) -> float | None:
    """Return efficiency or NPSH at one pump's flow; beyond the maker's figures, the nearest one."""
    known = ~np.isnan(column)
    return float(np.interp(flow_ls, curve.flow_ls[known], column[known])) if known.any() else None


def crossing_ls(curve: PumpCurve, needed_m: Callable[[float], float]) -> float | None:
    """Return the greatest flow at which one pump gives the head needed. A curve is never extended."""
    from scipy.optimize import brentq

    flows, heads = curve.flow_ls.tolist(), curve.head_m.tolist()
    spare_m = [head - needed_m(flow) for flow, head in zip(flows, heads, strict=True)]
    last = max((point for point, spare in enumerate(spare_m) if spare >= 0), default=None)
    if last is None or spare_m[-1] > 1e-9:
        return None
    if last == len(flows) - 1 or spare_m[last] == 0:
        return flows[last] or None
    slope = (heads[last + 1] - heads[last]) / (flows[last + 1] - flows[last])
    return float(
        brentq(
            lambda flow: heads[last] + slope * (flow - flows[last]) - needed_m(flow), *flows[last : last + 2]
        )
    )


def speed_ratio_for(curve: PumpCurve, flow_ls: float, head_m: float) -> float | None:
    """Return the change of speed that takes a curve through a point, along the parabola H ∝ Q²."""
    similar_ls = crossing_ls(curve, lambda flow: head_m * (flow / flow_ls) ** 2) if head_m > 0 else None
    return flow_ls / similar_ls if similar_ls else None
