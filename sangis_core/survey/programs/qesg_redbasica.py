"""The layers of QEsg and RedBasica, whose fields hold results as well as data."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.arrays import Floats, Texts
from sangis_core.i18n import N_, _
from sangis_core.project import GravitySettings
from sangis_core.survey import fields
from sangis_core.survey.layer_reader import has_fields
from sangis_core.survey.line_ends import ground_at_ends
from sangis_core.survey.model import Features, Log, Terrain
from sangis_core.tables import Column, cell_text

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import Series

QESG, REDBASICA = "QEsg", "RedBasica"
BLOCKS_SERVED = Column("blocks", N_("Blocks that drain here"), "text", ("id_uc",))

_LENGTH = Column("given_length_m", N_("Length"), aliases=("length",), least=0.01, most=1e5)
_OWN_COLUMNS = {
    QESG: (
        _LENGTH,
        Column("max_fill", N_("Greatest fill y/D"), aliases=("lam_max",), least=0.01, most=1),
    ),
    REDBASICA: (
        Column("manning_n", N_("Manning's n"), aliases=("n",), least=0.005, most=0.05),
        Column("position", N_("Under the sidewalk"), aliases=("aux_pos",)),
        Column("depth_1_m", N_("Depth"), aliases=("h_col_p1",), least=0.01, most=100),
        Column("depth_2_m", N_("Depth"), aliases=("h_col_p2",), least=0.01, most=100),
        Column("fall", N_("Slope"), aliases=("s",), least=-1, most=10),
        Column("given_initial_ls", N_("Initial flow"), aliases=("qt_i", "qmax_i"), least=0, most=1e5),
        Column("given_final_ls", N_("Final flow"), aliases=("qt_f", "qmax_f"), least=0, most=1e5),
    ),
}
_SIZES = "diameter_mm", "invert_up_m", "invert_down_m"
_ROUNDING_M = 0.02


def program_of(frame: GeoDataFrame) -> str | None:
    """Tell by its fields which program made a layer of collectors."""
    if has_fields(frame, "dc_id", "pvm", "pvj", "coletor"):
        return QESG
    return REDBASICA if has_fields(frame, "id_col", "id_trm_(n)") else None


def collector_columns(
    frame: GeoDataFrame, source: str, log: Log, *, id_is_mapped: bool
) -> tuple[GeoDataFrame, list[Column]]:
    """Return a layer without the fields that would mislead, and the columns to read from it."""
    program, headers = program_of(frame), [] if frame is None else list(map(str, frame.columns))
    columns = [*fields.LAYER_FIELDS["collectors"], *fields.BARE_LEVELS]
    by_name = {column.name: column for column in (*columns, *_OWN_COLUMNS.get(program or "", ()))}
    if frame is not None and _LENGTH.name in frame.attrs.get("names", ()):
        by_name[_LENGTH.name] = _LENGTH
    if id_is_mapped:
        return frame, list(by_name.values())
    frame = without_counter(frame)
    if (key := next((name for name in headers if name.lower() == "id"), None)) and _counts_rows(
        frame.get(key)
    ):
        frame = frame.drop(columns=key)
        log.record(source).left.append(key)
        if fields.COLLECTORS[0].find(name for name in headers if name != key):
            return frame, list(by_name.values())
        message = _("Its field id only counts the rows, so the stretches were numbered by collector.")
        log.remark("id_not_a_name", "note", source, message)
    return frame, list(by_name.values())


def _counts_rows(ids: Series) -> bool:
    is_numeric = ids is not None and len(ids) > 1 and ids.dtype.kind in "iuf" and not ids.isna().any()
    return bool(is_numeric and ids.iloc[0] in (0, 1) and (np.diff(ids) == 1).all())


def without_counter(frame: GeoDataFrame) -> GeoDataFrame:
    """Both programs name features in a field of their own, beside the ``id`` that QGIS adds."""
    if any(has_fields(frame, own) for own in ("dc_id", "id_trm_(n)", "id_nodo_(n", "id_qe")):
        return frame.drop(columns=[name for name in frame.columns if str(name).lower() == "id"])
    return frame


def adapt(
    program: str,
    lines: Features,
    *,
    manholes: Features | None,
    terrain: Terrain | None,
    rules: GravitySettings,
    check: bool,
    log: Log,
) -> Features:
    """Return the collectors with SanGIS's fields. A design keeps the sizes of existing pipes alone."""
    values = dict(lines.fields)
    if program == REDBASICA:
        values["sidewalk"] = values["sidewalk"] | (values.pop("position") == 1)
        depths_m = np.column_stack([values.pop("depth_1_m"), values.pop("depth_2_m")])
        inverts_m = _inverts(lines, ground_at_ends(lines, manholes, terrain) - depths_m, values.pop("fall"))
        for name, found in zip(_SIZES[1:], inverts_m, strict=True):
            values[name] = np.where(np.isnan(values[name]), found, values[name])
    else:
        limit = values.pop("max_fill")
        for line in np.flatnonzero(np.abs(limit - rules.max_fill) > 1e-6).tolist():
            message = _(
                "Its LAM_MAX of {own:.2f} was not used; gravity.max_fill is {used:.2f} for all stretches.",
                own=limit[line],
                used=rules.max_fill,
            )
            log.findings.append(lines.finding(line, "setting_not_used", "warning", message))
    solved = ~(values["existing"] | (values["stage"] == 0) | check)
    if not np.isnan([values[name][solved] for name in _SIZES]).all():
        message = _(
            "The diameters and inverts that {program} found were sized again, but for existing pipes. "
            "To keep them all, use 'sangis check'.",
            program=program,
        )
        log.remark("sized_again", "note", lines.source, message)
    for name in (*_SIZES, "manning_n") if rules.manning_n else _SIZES:
        values[name] = np.where(solved, np.nan, values[name])
    for name in values.keys() & {"depth_up_m", "depth_down_m", "slope"}:
        values[name] = np.where(solved, np.nan, values[name])
    return replace(lines, fields=values)


def _inverts(lines: Features, inverts_m: Floats, slope: Floats) -> tuple[Floats, Floats]:
    """Depths are stored to the centimetre, too coarse for a short pipe: the slope refines the lower end."""
    up_m, down_m = inverts_m.T
    by_slope_m = up_m - slope * np.hypot(*(lines.ends[:, 1] - lines.ends[:, 0]).T)
    return up_m, np.where(np.abs(by_slope_m - down_m) <= _ROUNDING_M, by_slope_m, down_m)


def blocks_at_nodes(blocks: Features, manholes: Features, served: Texts, log: Log) -> Features:
    """Move each of RedBasica's blocks onto the node that lists it, and leave out the others."""
    node_of = {
        name.strip(): node for node, names in enumerate(served) for name in cell_text(names).split(",")
    }
    nodes = np.array([node_of.get(name, -1) if name else -1 for name in blocks.fields["id"]])
    if (nodes < 0).all():
        return blocks
    message = _("No node lists this block in ID_UC, so it was left out.")
    log.findings += [
        blocks.finding(i, "demand_unserved", "warning", message) for i in np.flatnonzero(nodes < 0).tolist()
    ]
    listed = blocks.take(np.flatnonzero(nodes >= 0))
    return replace(listed, xy=manholes.xy[nodes[nodes >= 0]], offsets=np.arange(len(listed) + 1))
