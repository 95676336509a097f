"""Copy a project of any origin into one whose layers are ours, hold data alone, and so can be edited."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sangis_core.errors import InputError, OutputError, raise_any
from sangis_core.files import resolve
from sangis_core.i18n import _
from sangis_core.network import build_network, uses_stored_flows
from sangis_core.output.starter import SURVEY_FILE
from sangis_core.project import PROJECT_FILE, Project, dump, paths_in, project_text
from sangis_core.survey import Features, Survey, compat, fields, original_shapes, read_survey

_LAYERS = ("collectors", "manholes", "force_mains", "crossings", "houses", "buildings")
_TO_FILL_IN = (
    "id",
    "dry_head",
    "sides",
    "point_initial_ls",
    "point_final_ls",
    "ground_m",
    "outlet",
    "station",
)
"""Fields that are written even when empty."""
_SAME_M, _SAME_LS = 0.005, 0.005


def convert_project(project: Project, folder: Path) -> list[str]:
    """Write a project file and its layers in a new folder. Return what the user should know."""
    if folder.exists():
        raise InputError(_("{file} already exists. Choose another folder.", file=str(folder)))
    survey = read_survey(project)
    values = _anchored(dump(project.settings), project, set(paths_in(project.settings)))
    raise_any(survey.problems)
    remarks = [f.message for f in survey.findings if f.code == "setting_not_used"]
    flows = None
    if survey.collectors:
        remarks += _length_remarks(survey.collectors)
        if flows := _with_stored_flows(project, survey, survey.collectors, remarks):
            survey = replace(survey, collectors=flows)
            values.setdefault("demand", {})["infiltration_ls_km"] = 0.0
    layers = {key: layer for key in _LAYERS if (layer := getattr(survey, key))}
    outlined = {"buildings": survey.building_parts, "houses": survey.house_parts}
    unfiled = {key: frame for key, frame in project.layers.items() if key not in _LAYERS}
    values["input"] = _inputs(values.get("input", {}), [*layers, *unfiled])
    if flows:  # its blocks are copied, but their people are in those flows already
        values["input"].pop("buildings", None)
    try:
        folder.mkdir(parents=True)
        for key, layer in layers.items():
            if outlined.get(key):
                _write_outlines(project, layer, key, folder / SURVEY_FILE)
            else:
                _write(layer, key, survey.crs_wkt, folder / SURVEY_FILE)
        for key, frame in unfiled.items():
            compat.write_frame(frame, folder / SURVEY_FILE, key, "Unknown")
        (folder / PROJECT_FILE).write_text(project_text(values), "utf-8")
    except (OSError, RuntimeError) as error:
        message = _(
            "{folder}: the results cannot be written ({reason}).", folder=str(folder), reason=str(error)
        )
        raise OutputError(message) from error
    return list(dict.fromkeys(remarks))


def _anchored(value: Any, project: Project, files: set[str]) -> Any:
    """Return settings whose files are named from the root, since the new project lies in another folder."""
    if isinstance(value, dict):
        return {key: _anchored(item, project, files) for key, item in value.items()}
    if isinstance(value, list):
        return [_anchored(item, project, files) for item in value]
    if isinstance(value, str) and value in files:
        file, mark, rest = value.partition("|")
        return resolve(project.folder, file).as_posix() + mark + rest
    return value


def _inputs(given: dict[str, Any], written: list[str]) -> dict[str, Any]:
    """Return ``[input]`` with the new layers, less what said how to read the old ones."""
    kept = {key: value for key, value in given.items() if key not in (*_LAYERS, "drawn_upstream", "fields")}
    if mapped := {key: value for key, value in given.get("fields", {}).items() if key not in _LAYERS}:
        kept["fields"] = mapped
    return kept | {key: f"{SURVEY_FILE}|layername={key}" for key in written}


def _length_remarks(lines: Features) -> Iterator[str]:
    """A length kept in a field would not follow a manhole that is moved."""
    given_m = lines.fields.get("given_length_m", np.nan)
    if (most_m := np.nan_to_num(np.abs(given_m - lines.lengths_m)).max(initial=0)) > _SAME_M:
        yield _(
            "Lengths now come from the drawing, and differ from LENGTH by up to {most:.2f} m.", most=most_m
        )


def _with_stored_flows(
    project: Project, survey: Survey, lines: Features, remarks: list[str]
) -> Features | None:
    """Return the lines with what each gains as a point flow, where RedBasica's flows stand in for people."""
    network = build_network(survey, project.settings) if "given_final_ls" in lines.fields else None
    if network is None or not uses_stored_flows(network, project.settings.demand):
        return None
    flows, lost_ls = {}, 0.0
    for time in ("initial", "final"):
        total_ls = network.fields[f"given_{time}_ls"]
        gained_ls = total_ls - np.bincount(network.following + 1, total_ls, len(network) + 1)[1:]
        gained_ls = np.bincount(network.feature, gained_ls, len(lines))
        lost_ls = max(lost_ls, -gained_ls[gained_ls < 0].sum())
        flows[f"point_{time}_ls"] = gained_ls.clip(0) + np.nan_to_num(lines.fields[f"point_{time}_ls"])
    remarks.append(
        _("RedBasica's flows are now point flows of each stretch. Clear them if you give a population.")
    )
    if lost_ls > _SAME_LS:
        remarks.append(
            _("Its flows fell by {flow:.2f} L/s along the way; here they never fall.", flow=lost_ls)
        )
    return replace(lines, fields=lines.fields | flows)


def _columns(layer: Features, key: str) -> dict[str, np.ndarray]:
    columns = {}
    for name in (column.name for column in fields.LAYER_FIELDS[key] if column.name in layer.fields):
        values = layer.fields[name]
        is_given = ~np.isnan(values) if values.dtype.kind == "f" else values.astype(bool)
        if is_given.any() or name in _TO_FILL_IN:
            columns[name] = values
    return columns


def _write_outlines(project: Project, layer: Features, key: str, package: Path) -> None:
    shapes = original_shapes(project, key, layer.numbers)
    kind, *others = set(shapes.geom_type)
    frame = compat.make_frame(_columns(layer, key), shapes.values, shapes.crs)
    compat.write_frame(frame, package, key, "Unknown" if others or shapes.has_z.any() else kind)


def _write(layer: Features, key: str, crs_wkt: str | None, package: Path) -> None:
    is_line = np.diff(layer.offsets) > 1
    shapes = [
        compat.make_lines(xy, np.array([0, len(xy)]))[0] if len(xy) > 1 else compat.make_points(xy)[0]
        for xy in map(layer.vertices, range(len(layer)))
    ]
    kind = "LineString" if is_line.all() else "Unknown" if is_line.any() else "Point"
    compat.write_frame(compat.make_frame(_columns(layer, key), shapes, crs_wkt), package, key, kind)
