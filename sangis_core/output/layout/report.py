"""The layout beside the shortest paths, as text."""

import dataclasses

from sangis_core.figures import figures_of, label_of
from sangis_core.i18n import N_, _, number
from sangis_core.layout import Figures, Outcome, StationFigures
from sangis_core.output.summary import findings_lines
from sangis_core.tables import input_lines

_HEADINGS = {
    "layout": (N_("Layout"), ""),
    "shortest_path": (N_("Shortest paths"), N_("within depth")),
    "shortest_path_gravity": (N_("Shortest paths"), N_("at any depth")),
}


def report_text(outcome: Outcome, most_stations: int | None = 20) -> str:
    """Return the fields read, the comparison, any proposed outlet, the dearest stations and the findings."""
    names = [name for name in _HEADINGS if name in outcome.figures]
    columns = [outcome.figures[name] for name in names]
    rows = [["", *(_(_HEADINGS[name][line]) for name in names)] for line in (0, 1)]
    for field in dataclasses.fields(Figures):
        cells = (
            number(getattr(each, field.name), field.metadata["decimals"], grouped=True) for each in columns
        )
        rows.append([label_of(field), *cells])
    lines = [*input_lines(outcome.survey.inputs), *_aligned(rows)]
    own_brl = columns[0].cost_with_stations_brl
    if outcome.comparable and own_brl <= (plain_brl := columns[1].cost_with_stations_brl):
        saving = _(
            "In all, the layout costs {share:.1f} % less than the shortest paths within depth.",
            share=100 * (1 - own_brl / plain_brl) if plain_brl else 0.0,
        )
        lines.append(saving)
    proposed = [
        f"{finding.message} [E {finding.x:.2f}, N {finding.y:.2f}]"
        for finding in outcome.findings
        if finding.code == "outlet_proposed"
    ]
    return "\n".join(
        [
            *lines,
            *proposed,
            *_stations(outcome, most_stations),
            *findings_lines(outcome.findings),
        ]
    )


def _stations(outcome: Outcome, most: int | None) -> list[str]:
    name, *fields, reason = figures_of(StationFigures)
    could_go = {each.element for each in outcome.findings if each.code == "outlet_would_replace_station"}
    rows = [[label_of(field) for field in (name, *fields)]]
    for station in outcome.stations[:most]:
        cells = (
            number(getattr(station, each.name), each.metadata["decimals"], grouped=True) for each in fields
        )
        rows.append([station.name + " *" * (station.name in could_go), *cells])
    reasons = [label_of(reason), *(station.reason for station in outcome.stations[:most])]
    lines = ["", *map("  ".join, zip(_aligned(rows), reasons, strict=True))]
    if more := len(outcome.stations) - len(rows) + 1:
        lines.append(_("... and {count} more.", count=more))
    lines.append(_("The costs leave out any protection against water hammer."))
    if could_go:
        lines.append(_("* An outlet at the edge of the area would replace it."))
    if not outcome.project.settings.layout.min_station_population:
        lines.append(_("To leave small hollows for on-site treatment, set layout.min_station_population."))
    return [*lines, ""] if outcome.stations else []


def _aligned(rows: list[list[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        row[0].ljust(first)
        + "".join(cell.rjust(width + 2) for cell, width in zip(row[1:], widths, strict=True))
        for row in rows
    ]
