"""Read a project's layers and terrain into a Survey."""

from dataclasses import replace

import numpy as np

from sangis_core.errors import Problem
from sangis_core.i18n import _
from sangis_core.project import Project, undamaged
from sangis_core.survey import fields, limits, parts
from sangis_core.survey.areas import to_points
from sangis_core.survey.features import clear_zero_levels
from sangis_core.survey.layer_reader import Layer, LayerReader, has_fields
from sangis_core.survey.model import Features, Log, Survey
from sangis_core.survey.programs import qesg_redbasica
from sangis_core.survey.snapshot import thaw
from sangis_core.survey.terrain import read_terrain
from sangis_core.tables import Column

_LINES, _POINTS = ["LineString"], ["Point"]


def read_survey(project: Project, *, check: bool = False, reader: LayerReader | None = None) -> Survey:
    """Return everything that the project's layers hold. A project with no map gives an empty survey.

    A ``check`` keeps the sizes that another program found. Pass a ``reader`` that has read further layers,
    such as streets, to share its coordinate system and its log.
    """
    if project.snapshot and project.path:
        with undamaged(project.path):
            return thaw(project.snapshot, project.path)
    reader = reader or LayerReader(project)
    given, log = project.settings.input, reader.log
    drawn, program = _read_collectors(reader)
    collectors = _single_lines(drawn.features, given.snap_m, log) if drawn else None
    if mains := reader.features("force_mains", given.force_mains, _LINES, fields.FORCE_MAINS):
        mains = parts.join_mains(parts.refuse_stray_vertices(mains, log), collectors, given.snap_m, log)
    points = _read_manholes(reader)
    manholes = points.features if points else None
    crossings = reader.features("crossings", given.crossings, _POINTS + _LINES, fields.CROSSINGS)
    houses = _read_places(reader, "houses", fields.HOUSES)
    buildings = _read_places(reader, "buildings", fields.BUILDINGS)
    zones = reader.features("zones", given.zones, ["Polygon"], fields.ZONES)
    terrain = read_terrain(reader) if reader.crs or log.problems else None

    if manholes and (served := manholes.fields.pop("blocks", None)) is not None and buildings:
        buildings = qesg_redbasica.blocks_at_nodes(buildings, manholes, served, log)
    if collectors and program:
        collectors = qesg_redbasica.adapt(
            program,
            collectors,
            manholes=manholes,
            terrain=terrain,
            rules=project.settings.gravity,
            check=check,
            log=log,
        )
    if drawn and not (terrain or log.problems or "ground_up_m" in drawn.features.fields):
        manholes = _levels_from_z(points or drawn, points is not None, log) or manholes
    if not collectors:
        reader.finish()
    findings = (*project.findings, *log.findings)
    return Survey(
        crs_wkt=reader.crs_wkt,
        collectors=collectors,
        manholes=manholes,
        force_mains=mains or None,
        terrain=terrain,
        findings=findings,
        crossings=crossings,
        houses=houses,
        buildings=buildings,
        problems=tuple(log.problems),
        zones=zones,
        inputs=tuple(log.inputs.values()),
    )


def _read_collectors(reader: LayerReader) -> tuple[Layer | None, str | None]:
    before = len(reader.log.problems)
    frame, source = reader.open("collectors", reader.project.settings.input.collectors, _LINES, ())
    frame, columns = qesg_redbasica.collector_columns(frame, source, reader.log)
    layer = reader.layer(frame, source, _LINES, columns)
    if frame is not None and layer is None and len(reader.log.problems) == before:
        message = _("{file}: the layer is empty. Draw the collectors in it.", file=source)
        reader.log.problems.append(Problem(message))
    return layer, qesg_redbasica.program_of(frame)


def _single_lines(lines: Features, snap_m: float, log: Log) -> Features | None:
    with log.catching():
        limits.hold(lines.source, len(lines), limits.STRETCHES)
        return parts.join_collector_parts(parts.refuse_stray_vertices(lines, log), snap_m, log)
    return None


def _read_manholes(reader: LayerReader) -> Layer | None:
    frame, source = reader.open("manholes", reader.project.settings.input.manholes, _POINTS, fields.MANHOLES)
    columns = [*fields.MANHOLES, *([qesg_redbasica.BLOCKS_SERVED] if has_fields(frame, "id_uc") else [])]
    return reader.layer(qesg_redbasica.without_counter(frame), source, _POINTS, columns)


def _read_places(reader: LayerReader, key: str, columns: tuple[Column, ...]) -> Features | None:
    kinds = ["Point", "Polygon"]
    frame, source = reader.open(key, getattr(reader.project.settings.input, key), kinds, columns)
    layer = reader.layer(qesg_redbasica.without_counter(frame), source, kinds, columns)
    return to_points(layer) if layer else None


def _levels_from_z(layer: Layer, are_manholes: bool, log: Log) -> Features | None:
    """Return manhole points with Z as their ground, where nothing else gives any."""
    features = layer.features
    if not np.nan_to_num(layer.z).any() or (are_manholes and not np.isnan(features.fields["ground_m"]).all()):
        return None
    if not are_manholes:
        count = len(features.xy)
        empty = {column.name: column.empty(count) for column in fields.MANHOLES}
        features = Features(
            features.source, features.xy, np.arange(count + 1), empty, features.numbers[features.owner]
        )
    message = _(
        "With no terrain and no ground field, the Z of its geometry was taken as the ground. Confirm it."
    )
    log.remark("ground_from_z", "warning", features.source, message)
    z = np.where((layer.z > fields.LOWEST_M) & (layer.z < fields.HIGHEST_M), layer.z, np.nan)
    return replace(
        features, fields=features.fields | {"ground_m": clear_zero_levels(z, features.source, log)}
    )
