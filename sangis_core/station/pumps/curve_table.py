"""Makers' pump curves, read from the settings or from a table."""

import unicodedata

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.findings import Finding
from sangis_core.hydraulics.pump import power_cv
from sangis_core.i18n import N_, _
from sangis_core.project import StationSettings
from sangis_core.spelling import suggestion
from sangis_core.station.pumps.curves import Pump, at_speed, through_point
from sangis_core.station.pumps.results import PumpCurve
from sangis_core.station.review import refusal
from sangis_core.tables import Column, Table, Tables, fold

COLUMNS = (
    Column(
        "head_m",
        N_("Total head"),
        required=True,
        least=0,
        most=1e4,
        phrases=("head total? pump?", "head level total?", "~level"),
    ),
    Column(
        "flow_ls",
        N_("Flow"),
        required=True,
        least=0,
        most=1e6,
        phrases=("flow pump? nominal?",),
        needs_unit=True,
    ),
    Column(
        "efficiency",
        N_("Pump efficiency"),
        least=0,
        most=100,
        phrases=("efficiency pump? hydraulic?", "efficiency total"),
        measure="%",
    ),
    # The "no" of "potência no eixo" reads as "nó".
    Column(
        "power_cv",
        N_("Shaft power"),
        least=0,
        most=1e5,
        phrases=("power shaft? axis? pump? required? manhole?",),
    ),
    Column("npsh_m", N_("Required NPSH"), least=0, most=100, phrases=("npsh required? pump? 3?",)),
    Column(
        "model", N_("Pump model"), "text", ("modelo", "bomba"), phrases=("model pump?", "pump name?", "name")
    ),
    Column(
        "speed_rpm", N_("Speed of the maker's curve"), least=50, most=2e4, phrases=("speed nominal? pump?",)
    ),
)


def read_pumps(settings: StationSettings, tables: Tables) -> tuple[Pump, ...]:
    """Return the pump whose curve is given, or all those to choose from."""
    given = settings.pumps
    if isinstance(given.curve, tuple):
        points = np.array([(*point, np.nan, np.nan)[:4] for point in given.curve])
        return (_pump(settings, "pumps.curve", given.model, points, None),)
    if not (reference := given.curve or given.choose_from):
        return ()
    key = "pumps.curve" if given.curve else "pumps.choose_from"
    read = tables.table(reference, COLUMNS, key="pump_curve")
    table = read.values
    points = np.column_stack([table["flow_ls"], table["head_m"], _efficiency(read), table["npsh_m"]])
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


def _efficiency(read: Table) -> Floats:
    """Return the efficiencies given or, with none, those that the shaft powers imply."""
    values, record = read.values, read.record
    if (header := record.read.get("power_cv")) is None:
        return values["efficiency"]
    shaft_cv = values["power_cv"]
    is_rating = (
        2 * (np.diff(shaft_cv) == 0).sum() >= len(shaft_cv) - 1
    )  # a motor's, the same all along a curve
    if is_rating or "efficiency" in record.read:
        record.left.append(record.read.pop("power_cv"))
        if "efficiency" not in record.read:
            message = _(
                "{field} does not vary along the curve, like a motor's rating, and was not read. "
                "To adopt that motor, give it in the pumps' settings.",
                field=header,
            )
            read.findings.append(Finding("field_unread", "warning", record.source, message))
        return values["efficiency"]
    message = _("The efficiency was worked out from {field}, taken as the power at the shaft.", field=header)
    read.findings.append(Finding("field_guessed", "note", record.source, message))
    useful_cv = np.array(
        [power_cv(*point, 1) for point in zip(values["flow_ls"], values["head_m"], strict=True)]
    )
    return useful_cv / np.where(shaft_cv > useful_cv, shaft_cv, np.nan)


def _rows_by_model(names: list[str]) -> dict[str, list[int]]:
    """An empty name continues the pump above it, as merged cells do. Case and spacing part no pumps."""
    rows: dict[str, list[int]] = {}
    model, spellings = "", dict[str, str]()
    for row, name in enumerate(names):
        key = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
        model = spellings.setdefault(key, name) or model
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
    elif flow_ls[-1] <= 0:
        fault = _("the curve has only a point at no flow. Give more, under the same model name.")
    elif head_m[0] <= 0 or (len(head_m) > 1 and head_m[-1] >= head_m.max()):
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
        model, at_speed(through_point(curve) if one_point else curve, ratio), curve_rpm, speed_rpm, one_point
    )
