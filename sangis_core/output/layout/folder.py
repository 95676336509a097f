"""Write a layout as an ordinary project, over nothing but an earlier layout that is still untouched."""

import dataclasses
import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from sangis_core.arrays import texts
from sangis_core.disk import same_file
from sangis_core.errors import OutputError
from sangis_core.figures import figures_of
from sangis_core.files import long_path, split_reference
from sangis_core.i18n import _
from sangis_core.layout import LAYERS, Outcome
from sangis_core.output.layout.report import report_text
from sangis_core.output.staging import swapping, workplace
from sangis_core.project import FORMAT, PROJECT_FILE, LayoutSettings, Project, dump, paths_in
from sangis_core.survey import Features, compat, fields

LAYOUT_FILE, REPORT_FILE, _RECORD_FILE = "layout.gpkg", "layout.txt", ".sangis-layout.json"
_ROOM = 60  # what staging adds to the path
_FILES = (LAYOUT_FILE, REPORT_FILE, PROJECT_FILE)


def check_folder(project: Project, folder: Path) -> None:
    """Raise if writing here would replace an input, or anything that a person made or changed."""
    inputs = [split_reference(project.folder, reference)[0] for reference in paths_in(project.settings)]
    inputs += [project.path] if project.path else []
    try:
        record = dict(json.loads((folder / _RECORD_FILE).read_bytes()))
    except (OSError, ValueError, TypeError):
        record = {}
    for path in (folder / name for name in _FILES if (folder / name).exists()):
        if any(same_file(path, other) for other in inputs):
            raise OutputError(
                _("{file} is an input and would be overwritten. Choose another folder.", file=str(path))
            )
        if record.get(path.name) != _fingerprint(path) or Path(f"{path}-wal").exists():
            message = _(
                "{file} is open, was edited or is not from a layout, and was left as it is. "
                "Choose another folder, or delete the file.",
                file=str(path),
            )
            raise OutputError(message)


def write_project(outcome: Outcome, folder: Path) -> Path:
    """Write the layers, the report and the project file, all or none. Return the project file's path."""
    check_folder(outcome.project, folder)
    try:
        with workplace(target := long_path(folder, _ROOM)) as work:
            layers = _write_layers(outcome, work / LAYOUT_FILE)
            (work / REPORT_FILE).write_text(report_text(outcome, None) + "\n", "utf-8")
            (work / PROJECT_FILE).write_text(_project_text(outcome.project, folder, layers), "utf-8")
            (work / _RECORD_FILE).write_text(
                json.dumps({name: _fingerprint(work / name) for name in _FILES}), "utf-8"
            )
            with swapping({target / name: work / name for name in (*_FILES, _RECORD_FILE)}, work / "earlier"):
                return folder / PROJECT_FILE
    except (OSError, RuntimeError) as error:
        message = _(
            "{folder}: the results cannot be written ({reason}).", folder=str(folder), reason=str(error)
        )
        raise OutputError(message) from error


def _fingerprint(path: Path) -> str:
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def _write_layers(outcome: Outcome, path: Path) -> list[str]:
    """Write the network, the findings and any input that has no file. Return the project's layers."""
    survey, crs = outcome.survey, outcome.survey.crs_wkt
    none = {column.name: column.empty(0) for column in fields.FORCE_MAINS}
    no_mains = Features("", np.empty((0, 2)), np.zeros(1, int), none, np.empty(0, int))
    frames = {
        name: compat.make_frame(lines.fields, compat.make_lines(lines.xy, lines.offsets), crs)
        for name, lines in (
            ("collectors", survey.collectors),
            ("force_mains", survey.force_mains or no_mains),
        )
        if lines is not None
    }
    for name, frame in frames.items():
        compat.write_frame(frame, path, name, "LineString")
    given = "manholes" in outcome.project.layers or outcome.project.settings.input.manholes
    if survey.manholes and not given:
        frames["manholes"] = compat.make_frame(
            survey.manholes.fields, compat.make_points(survey.manholes.xy), crs
        )
        compat.write_frame(frames["manholes"], path, "manholes", "Point")
    others = [name for name in outcome.project.layers if name not in (*frames, *LAYERS)]
    for name in others:
        compat.write_frame(outcome.project.layers[name], path, name, "Unknown")
    columns = {
        name: texts(getattr(finding, name) for finding in outcome.findings)
        for name in ("code", "severity", "element", "message")
    }
    xy = np.array([(finding.x, finding.y) for finding in outcome.findings], float).reshape(-1, 2)
    compat.write_frame(compat.make_frame(columns, compat.make_points(xy), crs), path, "findings", "Point")
    _write_review(outcome, path)
    return [*frames, *others]


def _write_review(outcome: Outcome, path: Path) -> None:
    """Write what is only there to be looked at: the stations' figures, and the hollows that were left out."""
    crs = outcome.survey.crs_wkt
    if stations := outcome.stations:
        columns = {
            each.name: [getattr(row, each.name) for row in stations] for each in figures_of(type(stations[0]))
        }
        points = compat.make_points(np.array([row.xy for row in stations]))
        compat.write_frame(compat.make_frame(columns, points, crs), path, "proposed_stations", "Point")
    if outcome.on_site:
        counts = [len(each.segments) for each in outcome.on_site]
        xy = np.concatenate([each.segments for each in outcome.on_site]).reshape(-1, 2)
        values = {
            "hollow": np.repeat(np.arange(len(counts)) + 1, counts),
            "people": np.repeat([each.people for each in outcome.on_site], counts),
        }
        lines = compat.make_lines(xy, np.arange(0, len(xy) + 1, 2))
        compat.write_frame(compat.make_frame(values, lines, crs), path, "on_site", "LineString")


def _project_text(project: Project, folder: Path, layers: list[str]) -> str:
    given = project.settings
    drawing = dataclasses.replace(given.drawing, streets=given.drawing.streets or given.layout.streets)
    kept = dataclasses.replace(given, layout=LayoutSettings(), drawing=drawing)
    settings = _moved(kept, project.folder, folder)
    values = {"format": FORMAT} | dump(settings)
    values["input"] = values.get("input", {}) | {name: f"{LAYOUT_FILE}|layername={name}" for name in layers}
    advice = _("Laid out from the streets. Edit the layers as you see fit, then run: sangis design")
    return f"# {advice}\n{tomli_w.dumps(values)}"


def _moved(value: Any, old: Path, new: Path, is_path: bool = False) -> Any:
    """Return settings whose paths lead to the same files from another folder."""
    if isinstance(value, tuple):
        return tuple(_moved(item, old, new, is_path) for item in value)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        changes = {
            field.name: _moved(getattr(value, field.name), old, new, field.metadata.get("path", False))
            for field in dataclasses.fields(value)
        }
        return dataclasses.replace(value, **changes)
    if not (is_path and isinstance(value, str) and value):
        return value
    file, mark, rest = value.partition("|")
    path = split_reference(old, file)[0].resolve()
    with suppress(ValueError):  # on another drive
        path = Path(os.path.relpath(path, new.resolve()))
    return path.as_posix() + mark + rest
