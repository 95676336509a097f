"""The sizes and levels of a water supply's tanks."""

from sangis_core.i18n import _
from sangis_core.output.memo.values import ABSENT, Value, value, values
from sangis_core.output.memo.worksheet import Worksheet
from sangis_core.station import RESERVOIR_LABELS, Reservoir, Supply

_SHOWN = (
    *("count", "diameter_m", "length_m", "width_m", "height_m", "freeboard_m", "shaft_m", "total_height_m"),
    *("gross_m3", "useful_m3", "ground_m", "level_min_m", "level_max_m", "top_m"),
)
_ACROSS = 3


def write(sheet: Worksheet, supply: Supply) -> None:
    for tank in supply.reservoirs:
        _volume(sheet, tank)
    for first in range(0, len(supply.reservoirs), _ACROSS):
        tanks = supply.reservoirs[first : first + _ACROSS]
        columns = [
            [Value(_("Type"), _(RESERVOIR_LABELS[each.kind])), *values(each, *_SHOWN)] for each in tanks
        ]
        rows = [[items[0].label, *(item.text() for item in items)] for items in zip(*columns, strict=True)]
        rows = [row for row in rows if set(row[1:]) != {ABSENT}]
        sheet.table(
            _("Sizes and levels of the reservoirs"), [_("Item"), *(each.name for each in tanks)], rows, "l"
        )
    sheet.state("V_b", value(supply, "gross_m3"))
    sheet.state("V_u", value(supply, "useful_m3"))
    met = all(finding.code != "reservoir_small" for finding in supply.findings)
    sheet.judge(_("Reservoir volume"), "≥", supply.required_reservoir_m3, met=met)


def _volume(sheet: Worksheet, tank: Reservoir) -> None:
    sheet.let(
        D=value(tank, "diameter_m"),
        L=value(tank, "length_m"),
        B=value(tank, "width_m"),
        H=value(tank, "height_m"),
        b=value(tank, "freeboard_m"),
    )
    plan = "π * D**2 / 4" if tank.diameter_m else "L * B"
    label = _("{name}: useful volume of each tank", name=tank.name)
    sheet.calculate(f"V_t = {plan} * (H - b)", value(tank, "useful_m3", label))
