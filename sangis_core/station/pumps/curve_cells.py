"""One pump's curve from cells that are in no file, such as those pasted from a spreadsheet."""

from pathlib import Path

from sangis_core.errors import InputError
from sangis_core.i18n import _
from sangis_core.station.pumps.curve_table import COLUMNS
from sangis_core.tables import Tables


def read_curve_cells(rows: list[list[str]]) -> list[list[float]]:
    """Return rows of L/s, m, efficiency and NPSH, by the words and units of the headings.

    >>> read_curve_cells([["H (m)", "Q (m³/h)"], ["20", "36"]])
    [[10.0, 20.0, nan, nan]]
    """
    name = _("Pump curve")
    tables = Tables(Path(), {name: rows})
    table = tables.read(name, COLUMNS)
    if warnings := [finding.message for finding in tables.findings if finding.severity != "note"]:
        raise InputError(" ".join(warnings))
    if len(set(table["model"].tolist()) - {""}) > 1:
        raise InputError(_("These cells hold several pumps. Copy the curve of one."))
    columns = [table[name].tolist() for name in ("flow_ls", "head_m", "efficiency", "npsh_m")]
    return [list(values) for values in zip(*columns, strict=True)]
