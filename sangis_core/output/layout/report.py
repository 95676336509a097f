"""The layout beside the shortest paths, as text."""

import dataclasses

from sangis_core.figures import label_of
from sangis_core.i18n import N_, _, number
from sangis_core.layout import Figures, Outcome
from sangis_core.output.summary import findings_lines

_HEADINGS = {
    "layout": (N_("Layout"), ""),
    "shortest_path": (N_("Shortest paths"), N_("within depth")),
    "shortest_path_gravity": (N_("Shortest paths"), N_("at any depth")),
}


def report_text(outcome: Outcome) -> str:
    """Return the comparison, the outlet that was proposed and the findings."""
    columns = [outcome.figures[name] for name in _HEADINGS]
    rows = [["", *(_(lines[line]) for lines in _HEADINGS.values())] for line in (0, 1)]
    for field in dataclasses.fields(Figures):
        cells = (
            number(getattr(each, field.name), field.metadata["decimals"], grouped=True) for each in columns
        )
        rows.append([label_of(field), *cells])
    first, others = max(len(row[0]) for row in rows), max(len(cell) for row in rows for cell in row[1:])
    lines = [row[0].ljust(first) + "".join(cell.rjust(others + 2) for cell in row[1:]) for row in rows]
    own_brl, plain_brl = (each.cost_with_stations_brl for each in columns[:2])
    saving = _(
        "In all, the layout costs {share:.1f} % less than the shortest paths within depth.",
        share=100 * (1 - own_brl / plain_brl) if plain_brl else 0.0,
    )
    proposed = [
        f"{finding.message} [E {finding.x:.2f}, N {finding.y:.2f}]"
        for finding in outcome.findings
        if finding.code == "outlet_proposed"
    ]
    return "\n".join(
        [*lines, *([saving] if own_brl <= plain_brl else []), *proposed, *findings_lines(outcome.findings)]
    )
