"""Point out the fields that were left, and may be the levels or the sizes that a run lacks."""

import numpy as np

from sangis_core.errors import Problem
from sangis_core.i18n import _
from sangis_core.survey.layer_reader import Layer
from sangis_core.survey.line_ends import ground_at_ends, pair
from sangis_core.survey.model import Features, Log, Terrain
from sangis_core.tables import InputRecord, looks_like, mapping_line, usual

_SAMPLE_LINES = 500
_LOWEST_GROUND_M = 20.0
"""Nearer to the sea than this, any small figure is like a level."""
_UNDER_M = -1.0, 10.0
_LIKELIEST = {"collectors": "invert_up_m", "manholes": "invert_m"}


def point_out_levels(
    drawn: Layer, lines: Features, points: Layer | None, terrain: Terrain | None, log: Log, *, check: bool
) -> None:
    """Warn of fields whose figures run with the ground. Where the run must stop, the error names them."""
    layers = {"collectors": drawn} | ({"manholes": points} if points else {})
    manholes = points.features if points else None
    records = {key: log.record(layer.features.source, key) for key, layer in layers.items()}
    if any(layer.found.unnamed for layer in layers.values()):
        ground_m = _usual_ground_m(lines, manholes, terrain)
        for key, layer in layers.items() if ground_m > _LOWEST_GROUND_M else ():
            _warn(layer, records[key], ground_m, log)
    if log.problems:
        return
    if check:
        has_floors = manholes is not None and "invert_m" in manholes.fields
        has_ends = ~np.isnan(np.fmax(pair(lines, "invert"), pair(lines, "depth"))).all(axis=0) | has_floors
        has_ends |= has_ends.any() and "slope" in lines.fields
        given = {"diameter_mm": not np.isnan(lines.fields["diameter_mm"]).all()}
        given |= dict(zip(("invert_up_m", "invert_down_m"), np.ravel(has_ends).tolist(), strict=True))
        _ask(drawn, records["collectors"], [name for name, found in given.items() if not found], log)
        if points and not has_ends.any():
            _ask(points, records["manholes"], ["invert_m"], log)
    elif points and not terrain:
        levels_m = [
            pair(lines, "ground").ravel(),
            points.features.fields["ground_m"],
            *(each.z for each in layers.values()),
        ]
        _ask(
            points,
            records["manholes"],
            [] if np.nan_to_num(np.concatenate(levels_m)).any() else ["ground_m"],
            log,
        )


def point_out_sills(
    layers: dict[str, Layer | None],
    lines: Features,
    manholes: Features | None,
    terrain: Terrain | None,
    log: Log,
) -> None:
    """Warn of fields whose figures run with the ground, in the layers that could give sills and give none."""
    for key, layer in layers.items():
        if layer and layer.found.unnamed and "sill_m" not in layer.found.reading.values:
            ground_m = _usual_ground_m(lines, manholes, terrain)
            if ground_m > _LOWEST_GROUND_M:
                _warn(layer, log.record(layer.features.source, key), ground_m, log)


def _usual_ground_m(lines: Features, manholes: Features | None, terrain: Terrain | None) -> float:
    sample = lines.take(np.arange(0, len(lines), len(lines) // _SAMPLE_LINES + 1))
    return usual(ground_at_ends(sample, manholes, terrain))


def _warn(layer: Layer, record: InputRecord, ground_m: float, log: Log) -> None:
    names = [
        header
        for header, values in layer.found.unnamed.items()
        if (values % 1 != 0).any()
        and _UNDER_M[0] < ground_m - usual(values) < _UNDER_M[1]
        and not any(word in header.lower() for word in ("len", "comp", "ext", "area", "ang", "rot"))
    ]
    if names:
        likeliest = next((name for name in names if not looks_like(name, ("water", "hydraulic"))), "...")
        message = _(
            "These fields hold figures near the ground level, and were not read: {names}. Map any that the "
            "design needs, as in {line}, and add the others to input.ignore_fields.",
            names=", ".join(names),
            line=mapping_line(record, _LIKELIEST.get(record.key, "sill_m"), likeliest),
        )
        log.remark("field_unread", "warning", record.source, message)


def _ask(layer: Layer, record: InputRecord, missing: list[str], log: Log) -> None:
    if missing and (figures := [*layer.found.named, *layer.found.unnamed]):
        message = _(
            "{file}: no field was read as {names}. These hold figures: {fields}. "
            "Map the right ones, as in {line}.",
            file=record.source,
            names=", ".join(missing),
            fields=", ".join(figures),
            line=mapping_line(record, missing[0], "..."),
        )
        log.problems.append(Problem(message))
