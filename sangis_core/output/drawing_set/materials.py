"""What a station is built of, as far as the design says, and its table of thrust blocks."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from sangis_core.i18n import _, number
from sangis_core.output.drawing import figure_text
from sangis_core.output.drawing_set.tables import Table
from sangis_core.output.layer_rows import POINT_LABELS, fixtures
from sangis_core.output.profiles import estaca, pipe_text
from sangis_core.station import Fitting, ManifoldPart, Station
from sangis_core.surge import Transient

_NOT_PIECES = ("other", "exit")
"""Losses that are no piece to buy."""


class Material(NamedTuple):
    description: str
    unit: str
    quantity: str


def pieces(fittings: tuple[Fitting, ...]) -> list[Fitting]:
    return [fitting for fitting in fittings if fitting.name not in _NOT_PIECES]


def piece_text(fitting: Fitting, part: ManifoldPart) -> str:
    return f"{fitting.label}, Ø {number(part.bore_mm, 0)} mm"


def is_branch(station: Station, part: ManifoldPart) -> bool:
    """Tell whether every pump has its own. With one on duty, any part with a check valve is a pump's own."""
    return part.per_pump or (
        station.pumps.duty == 1 and any(each.name == "check_valve" for each in part.fittings)
    )


def materials(station: Station, transient: Transient | None) -> list[Material]:
    """Return the pumps first, then the manifold's pieces, the pretreatment's and the main's."""
    pumps, main, each = station.pumps, station.force_main, _("pc")
    count = pumps.duty + pumps.standby
    duty = _(
        "Pump set, {flow:.2f} L/s at {head:.2f} m, {power:g} cv",
        flow=pumps.flow_each_ls,
        head=pumps.total_head_m,
        power=pumps.motor_cv,
    )
    counted = Counter({", ".join(filter(None, [duty, pumps.model])): count})
    for part in main.manifold:
        for fitting in pieces(part.fittings):
            counted[piece_text(fitting, part)] += fitting.count * (count if is_branch(station, part) else 1)
    counted.update(_pretreatment(station))
    for kind, _at_m in fixtures(station, transient):
        label = _(POINT_LABELS[kind])
        if kind == "vessel" and transient and transient.vessel:
            label += f", {number(transient.vessel.volume_m3, 3)} m³"
        counted[label] += kind != "thrust_block"
    lengths_m: dict[str, float] = {}
    for reach in filter(None, (main.riser, *main.reaches)):
        pipe = pipe_text(reach.material, reach.diameter_mm)
        lengths_m[pipe] = lengths_m.get(pipe, 0) + reach.length_m
        for fitting in pieces(reach.fittings):
            counted[f"{fitting.label}, {pipe}"] += fitting.count
    return [
        *(Material(text, each, str(total)) for text, total in counted.items() if total),
        *(
            Material(_("Pipe of the main, {pipe}", pipe=pipe), "m", number(total))
            for pipe, total in lengths_m.items()
        ),
    ]


def _pretreatment(station: Station) -> Iterator[str]:
    if not (works := station.pretreatment):
        return
    for screen in works.screens:
        sizes = {
            "width": screen.width_m,
            "bars": screen.bars,
            "bar": screen.bar_mm,
            "gap": screen.gap_mm,
            "angle": screen.angle_deg,
        }
        kind = _("Mechanical screen") if screen.cleaning == "mechanical" else _("Manual screen")
        yield _(
            "{kind}, {width:.2f} m wide, {bars} bars of {bar:g} mm, gaps of {gap:g} mm, at {angle:g}°",
            kind=kind,
            **sizes,
        )
    yield _("Parshall flume, throat of {throat:g} cm", throat=works.flume.throat_cm)


def materials_table(listed: list[Material]) -> Table:
    rows = [[str(item), *material] for item, material in enumerate(listed, 1)]
    return Table(
        _("List of materials"),
        [_("Item"), _("Description"), _("Unit"), _("Quantity")],
        rows,
        "rllr",
        2.6,
        170,
    )


def thrust_table(station: Station) -> Table:
    main = station.force_main
    rows = [
        [
            _("not located") if block.chainage_m is None else estaca(block.chainage_m),
            str(block.count),
            number(block.angle_deg, 1),
            number(block.bore_mm, 1),
            number(block.pressure_m),
            number(block.thrust_kgf, 1),
            number(block.area_cm2, 1),
            number(block.volume_m3, 3),
            figure_text(block.x),
            figure_text(block.y),
        ]
        for block in main.thrust_blocks
    ]
    headings = [
        _("Estaca"),
        _("Count"),
        _("Deflection (°)"),
        "Ø (mm)",
        _("Pressure (m)"),
        _("Thrust (kgf)"),
        _("Bearing area (cm²)"),
        _("Concrete (m³)"),
        "E",
        "N",
    ]
    title = _(
        "{name}: thrust blocks, on soil of {strength:g} kgf/cm²",
        name=station.name,
        strength=main.soil_strength_kgf_cm2,
    )
    return Table(title, headings, rows, "l" + "r" * 9, 2.6)
