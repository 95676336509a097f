"""The network's calculation sheet, in the customary two rows for each stretch."""

from collections.abc import Iterator

from sangis_core.arrays import Floats
from sangis_core.catalogue.sewers import material_label
from sangis_core.gravity import RULE_LABELS, Sewers, Stretches
from sangis_core.i18n import _, number
from sangis_core.output.memo.values import column_of
from sangis_core.output.memo.worksheet import Worksheet

_Column = tuple[str, list[str], list[str]]


def write(sheet: Worksheet, sewers: Sewers, *, whole: bool) -> None:
    sheet.heading(2, _("Calculation sheet"))
    if not whole:
        sheet.text(
            _(
                "Because of its length, the calculation sheet is delivered in the file design.xlsx, which is "
                "part of this report."
            )
        )
        return
    with sheet.annex(_("Calculation sheet of the sewer network"), landscape=True) as annex:
        _sheet(sheet, sewers)
    sheet.text(_("The calculation of every stretch is in {annex}.", annex=annex))


def _sheet(sheet: Worksheet, sewers: Sewers) -> None:
    stretches = sewers.stretches
    titles, upper, lower = zip(*_columns(stretches), strict=True)
    pairs = zip(zip(*upper, strict=True), zip(*lower, strict=True), strict=True)
    broken = {finding.element for finding in sewers.findings if finding.severity == "error"}
    failed = frozenset(
        2 * i + half for i, name in enumerate(stretches.id) if name in broken for half in (0, 1)
    )
    sheet.text(
        _(
            "Each stretch takes two rows: the upper one for the start of the plan or the upstream end, the "
            "lower one for the end of the plan or the downstream end. Point flows include those that are "
            "pumped in. The last column gives the criterion that set the slope or the diameter."
        ),
        _("Stretches that break a criterion are in red.") if failed else "",
    )
    rows = [row for pair in pairs for row in pair]
    align = "ccc".ljust(len(titles) - 1, "r") + "l"
    sheet.table(_("Calculation sheet of the sewer network"), titles, rows, align, paired=True, failed=failed)


def linear_rates_ls_km(sheet: Stretches) -> tuple[Floats, Floats]:
    """Return the initial and the final flow gathered along each stretch, for each km of it."""
    return 1000 * sheet.along_initial_ls / sheet.length_m, 1000 * sheet.along_final_ls / sheet.length_m


def _columns(sheet: Stretches) -> Iterator[_Column]:
    blank = [""] * len(sheet)

    def pair(title: str, upper: str, lower: str = "") -> _Column:
        return title, column_of(sheet, upper), column_of(sheet, lower) if lower else blank

    def printed(amounts: Floats) -> list[str]:
        return [number(amount, 3, grouped=True) for amount in amounts.tolist()]

    yield pair(_("Collector"), "collector")
    yield pair(_("Stretch"), "id")
    yield pair(_("Manhole\nup\ndown"), "node_up", "node_down")
    yield pair(_("Length\n(m)"), "length_m")
    initial, final = map(printed, linear_rates_ls_km(sheet))
    yield _("Linear rate\n(L/s·km)\ninitial\nfinal"), initial, final
    yield pair(_("Stretch inflow\n(L/s)\ninitial\nfinal"), "along_initial_ls", "along_final_ls")
    yield pair(_("Point flow\n(L/s)\ninitial\nfinal"), "point_initial_ls", "point_final_ls")
    yield pair(_("Flow up\n(L/s)\ninitial\nfinal"), "upstream_initial_ls", "upstream_final_ls")
    yield pair(_("Flow down\n(L/s)\ninitial\nfinal"), "flow_initial_ls", "flow_final_ls")
    yield _("DN\n(mm)\nmaterial"), column_of(sheet, "diameter_mm"), list(map(material_label, sheet.material))
    yield pair(_("Slope\n(m/m)\nadopted\nleast"), "slope", "slope_min")
    yield pair(_("Ground level\n(m)\nup\ndown"), "ground_up_m", "ground_down_m")
    yield pair(_("Invert level\n(m)\nup\ndown"), "invert_up_m", "invert_down_m")
    yield pair(_("Depth\n(m)\nup\ndown"), "depth_up_m", "depth_down_m")
    yield pair(_("Least cover\nStep\n(m)"), "cover_m", "drop_m")
    yield pair(_("y/D\ninitial\nfinal"), "fill_initial", "fill_final")
    yield pair(_("V\n(m/s)\ninitial\nfinal"), "velocity_initial_ms", "velocity_final_ms")
    yield pair(_("σ (Pa)\nVc (m/s)"), "shear_pa", "critical_velocity_ms")
    yield pair("n", "manning_n")
    yield _("Criterion\nRemarks"), [_(RULE_LABELS[rule]) for rule in sheet.governed_by], list(_remarks(sheet))


def _remarks(sheet: Stretches) -> Iterator[str]:
    flags = {_("dry head"): sheet.dry_head, _("drop pipe"): sheet.drop_pipe, _("existing"): sheet.existing}
    for i, stage in enumerate(sheet.stage.tolist()):
        later = [_("stage {stage}", stage=stage)] if stage > 1 else []
        yield ", ".join([word for word, flag in flags.items() if flag[i]] + later)
