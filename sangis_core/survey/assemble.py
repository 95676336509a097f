"""Read a project's layers and terrain into a Survey."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.errors import InputError, Problem
from sangis_core.i18n import _
from sangis_core.project import Project, undamaged
from sangis_core.survey import fields, levels, limits, line_ends, parts, pipe_kinds
from sangis_core.survey.areas import to_points
from sangis_core.survey.dialects import GISWATER, speaks
from sangis_core.survey.features import clear_zero_levels
from sangis_core.survey.footprints import footprints
from sangis_core.survey.layer_reader import Layer, LayerReader, has_fields
from sangis_core.survey.left_levels import point_out_levels, point_out_sills
from sangis_core.survey.model import Features, Log, Survey
from sangis_core.survey.programs import qesg_redbasica
from sangis_core.survey.snapshot import thaw
from sangis_core.survey.terrain import read_terrain
from sangis_core.tables import Column, fold

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_LINES, _POINTS, _POLYGONS = ["LineString"], ["Point"], ["Polygon"]


def read_survey(project: Project, *, check: bool = False, reader: LayerReader | None = None) -> Survey:
    """Return everything that the project's layers hold. A project with no map gives an empty survey.

    A ``check`` keeps the sizes that another program found. Pass a ``reader`` that has read further layers,
    such as streets, to share its coordinate system and its log.
    """
    if project.snapshot and project.path:
        with undamaged(project.path):
            return thaw(project.snapshot, project.path)
    reader = reader or LayerReader(project, check=check)
    given, log = project.settings.input, reader.log
    drawn, program = _read_collectors(reader)
    collectors = _single_lines(drawn, reader) if drawn else None
    pieces = None
    if mains := reader.features("force_mains", given.force_mains, _LINES, fields.FORCE_MAINS):
        _spell_as_settings(mains, [station.name for station in project.settings.station], log)
        pieces = parts.refuse_stray_vertices(mains, log)
        mains = parts.join_mains(pieces, collectors, given.snap_m, log)
    points = _read_manholes(reader)
    manholes = points.features if points else None
    crossings = reader.features("crossings", given.crossings, _POINTS + _LINES, fields.CROSSINGS)
    low = _read_places(reader, "houses", fields.HOUSES)
    built = _read_places(reader, "buildings", fields.BUILDINGS)
    buildings, building_parts = (to_points(built), footprints(built)) if built else (None, None)
    lots = reader.layer(*reader.open("lots", given.lots, _POLYGONS, fields.LOTS), _POLYGONS, fields.LOTS)
    zones = reader.features("zones", given.zones, _POLYGONS, fields.ZONES)
    terrain = read_terrain(reader) if reader.crs or log.problems else None

    if points and manholes:
        levels.settle_manholes(manholes, points.found, collectors, terrain, log)
    if drawn and collectors:
        line_ends.without_foreign_names(collectors, manholes, drawn.found.reading, log)
        z = line_ends.pair(collectors, "z") if "z_up_m" in collectors.fields else None
        line_ends.set_pair(collectors, "z", None)
        levels.settle_lines(collectors, z, manholes, terrain, log, check=check)
    if manholes and (served := manholes.fields.pop("blocks", None)) is not None and buildings:
        moved = qesg_redbasica.blocks_at_nodes(buildings, manholes, served, log)
        buildings, building_parts = moved, building_parts if moved is buildings else None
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
    if drawn and collectors:
        point_out_levels(drawn, collectors, points, terrain, log, check=check)
        point_out_sills({"houses": low, "buildings": built, "lots": lots}, collectors, manholes, terrain, log)
    if drawn and collectors and not (terrain or log.problems or "ground_up_m" in collectors.fields):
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
        houses=to_points(low) if low else None,
        buildings=buildings,
        problems=tuple(log.problems),
        zones=zones,
        lots=lots.features if lots else None,
        main_pieces=pieces if pieces and mains and len(pieces) > len(mains) else None,
        house_parts=footprints(low) if low else None,
        building_parts=building_parts,
        inputs=tuple(log.inputs.values()),
    )


def _read_collectors(reader: LayerReader) -> tuple[Layer | None, str | None]:
    before = len(reader.log.problems)
    frame, source = reader.open("collectors", reader.project.settings.input.collectors, _LINES, ())
    id_is_mapped = "id" in (reader.project.settings.input.fields.collectors or {})
    frame, columns = qesg_redbasica.collector_columns(frame, source, reader.log, id_is_mapped=id_is_mapped)
    layer = reader.layer(frame, source, _LINES, columns)
    if frame is not None and layer is None and len(reader.log.problems) == before:
        message = _("{file}: the layer is empty. Draw the collectors in it.", file=source)
        reader.log.problems.append(Problem(message))
    return _in_service(layer, frame, reader.log), qesg_redbasica.program_of(frame)


def _in_service(layer: Layer | None, frame: GeoDataFrame, log: Log) -> Layer | None:
    if layer is None or "status" not in (features := layer.features).fields:
        return layer
    kept = pipe_kinds.in_service(features, log, by_number=speaks(GISWATER, list(map(str, frame.columns))))
    parts_kept = np.isin(features.numbers, kept.numbers)
    return replace(
        layer, features=kept, z=layer.z[parts_kept[features.owner]], dimension=layer.dimension[parts_kept]
    )


def _single_lines(drawn: Layer, reader: LayerReader) -> Features | None:
    """Return the collectors each in one part and drawn with the flow."""
    given, log, lines = reader.project.settings.input, reader.log, drawn.features
    with log.catching():
        limits.hold(lines.source, len(lines), limits.STRETCHES)
        if not len(lines):
            raise InputError(_("{file}: none of its pipes is in service.", file=lines.source))
        lines = pipe_kinds.with_shapes(lines, log)
        if np.diff(lines.numbers).all() and np.nan_to_num(drawn.z).any():
            z = drawn.z[np.column_stack([lines.offsets[:-1], lines.offsets[1:] - 1])]
            line_ends.set_pair(lines, "z", z[:, ::-1] if given.drawn_upstream else z)
            lines.fields["z_off_m"] = levels.off_straight_m(lines, drawn.z)
        lines = parts.refuse_stray_vertices(lines, log)
        lines = parts.join_collector_parts(lines, given.snap_m, log, check=reader.check)
        return line_ends.downstream(lines, drawn.found.reading, log, drawn_upstream=given.drawn_upstream)
    return None


def _spell_as_settings(mains: Features, names: Sequence[str], log: Log) -> None:
    """Take 'EEE-Sumare' and 'EEE Sumaré' for one station, and call it as the project does."""
    stations = mains.fields["station"]
    for drawn in sorted(set(stations.tolist()) - {"", *names}):
        same = [name for name in names if _spelling(name) == _spelling(drawn) and name not in stations]
        if len(same) == 1:
            stations[stations == drawn] = same[0]
            message = _(
                "Its station '{drawn}' was taken for '{name}' of the project.", drawn=drawn, name=same[0]
            )
            log.remark("station_matched", "note", mains.source, message)


def _spelling(name: str) -> tuple[str, list[int]]:
    return re.sub(r"\d", "", fold(name)), [int(number) for number in re.findall(r"[0-9]+", name)]


def _read_manholes(reader: LayerReader) -> Layer | None:
    frame, source = reader.open("manholes", reader.project.settings.input.manholes, _POINTS, fields.MANHOLES)
    columns = [
        *fields.LAYER_FIELDS["manholes"],
        *([qesg_redbasica.BLOCKS_SERVED] if has_fields(frame, "id_uc") else []),
    ]
    layer = _in_service(
        reader.layer(qesg_redbasica.without_counter(frame), source, _POINTS, columns), frame, reader.log
    )
    return layer if layer and len(layer.features) else None


def _read_places(reader: LayerReader, key: str, columns: tuple[Column, ...]) -> Layer | None:
    kinds = ["Point", "Polygon"]
    frame, source = reader.open(key, getattr(reader.project.settings.input, key), kinds, columns)
    return reader.layer(qesg_redbasica.without_counter(frame), source, kinds, columns)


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
