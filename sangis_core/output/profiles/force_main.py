"""Describe the profile of a force main, while pumping and in a surge."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sangis_core.arrays import Floats, Ints
from sangis_core.catalogue.sewers import material_label
from sangis_core.findings import Finding
from sangis_core.hydraulics.constants import ESTACA_M
from sangis_core.i18n import N_, _, number
from sangis_core.output.drawing import NAME_MM, fitted, pens
from sangis_core.output.layer_rows import POINT_LABELS, fixtures
from sangis_core.output.profiles.breaches import breach_note, breaches_by_element
from sangis_core.output.profiles.model import (
    Curve,
    Mark,
    Note,
    Profile,
    Row,
    cells,
    cut,
    estaca,
    estaca_cells,
)
from sangis_core.output.profiles.wording import device_text, estaca_text, pipe_text
from sangis_core.station import Station
from sangis_core.surge import EVENT_LABELS, Transient
from sangis_core.system import System

_NEAR_LIMIT = 0.6
"""The pipe's class is drawn once a surge reaches this share of it. Further off it would flatten the rest."""


def main_profile(system: System, name: str, *, surge: bool = False) -> Profile:
    """Describe a station's main. ``surge`` adds the envelopes, where they were simulated."""
    station, transient = system.stations[name], system.transients.get(name)
    main, shown = station.force_main, transient if surge else None
    line = main.profile
    # At rest the main drains beyond its summit, so the static line stops there.
    held_m = main.summit_chainage_m if main.part_full else main.length_m
    static = Curve(pens.STATIC, np.array([0, held_m]), np.full(2, main.delivery_level_m))
    curves = [
        Curve(pens.GROUND, line.chainage_m, line.ground_m),
        *(_envelopes(shown) if shown else [static]),
        Curve(pens.STEADY if shown else pens.HEAD, line.chainage_m, line.head_m),
        *_part_full(station),
        Curve(pens.MAIN, line.chainage_m, line.pipe_m),
    ]
    title = _("{name}: force main", name=name)
    if shown:
        title = _("{name}: surge envelopes, {event}", name=name, event=_(EVENT_LABELS[shown.event]).lower())
    places = [place for place in fixtures(station, transient) if not shown or _is_simulated(*place, shown)]
    notes = [*_ends(system, station), *_fixture_notes(station, transient, places), *_changes(station)]
    notes += _part_full_notes(station)
    broken = _merged(list(_broken(station, shown)))
    if shown:
        notes += [note for note in _extremes(shown) if all(note.at_m != other.at_m for other in broken)]
    return Profile(
        title,
        [curve for curve in curves if np.isfinite(curve.level_m).sum() > 1],
        list(_marks(station, places)),
        sorted(_merged(notes) + broken, key=lambda note: note.at_m),
        _point_rows(station, shown) + _reach_rows(station, shown),
        line.chainage_m,
        line.pipe_m,
        _ranks(line.chainage_m),
    )


def _part_full(station: Station) -> Iterator[Curve]:
    line = station.force_main.profile
    for span in station.force_main.part_full:
        at_m, level_m = cut(line.chainage_m, line.pipe_m, span.start_m, span.end_m).T
        yield Curve(pens.PART_FULL, at_m, level_m)


def _part_full_notes(station: Station) -> Iterator[Note]:
    for span in station.force_main.part_full:
        at_m = (span.start_m + span.end_m) / 2
        where = _("Est. {start} to {end}", start=estaca(span.start_m), end=estaca(span.end_m))
        yield Note(at_m, _pipe_m(station, at_m), (_("Runs part full"), where), rank=1)


def _is_simulated(kind: str, at_m: float, transient: Transient) -> bool:
    """A device that took no part in a surge must not seem to have shaped its envelopes."""
    if kind == "air_valve":
        return any(abs(valve.chainage_m - at_m) < 0.01 for valve in transient.air_valves)
    return kind not in ("drain", "thrust_block")


def _pipe_m(station: Station, at_m: float) -> float:
    line = station.force_main.profile
    return float(np.interp(at_m, line.chainage_m, line.pipe_m))


def _ranks(at_m: Floats) -> Ints:
    """Rank the ends first, then the roundest estacas, then the points between estacas."""
    steps_m = ESTACA_M * np.array([500, 100, 50, 10, 5, 1])
    ranks = 1 + (np.round(at_m, 2)[:, None] % steps_m > 0).sum(axis=1)
    ranks[[0, -1]] = 0
    return ranks


def _envelopes(transient: Transient) -> Iterator[Curve]:
    kept, bare = transient.envelope, transient.unprotected_envelope
    pressures = [(pens.LIMIT, kept.min_allowed_m)]
    if (np.maximum(kept.max_m, bare.max_m) >= _NEAR_LIMIT * kept.max_allowed_m).any():
        pressures.append((pens.LIMIT, kept.max_allowed_m))
    if transient.protection != "none":
        pressures += [(pens.BARE_HIGH, bare.max_m), (pens.BARE_LOW, bare.min_m)]
    for pen, pressure_m in (*pressures, (pens.SURGE_HIGH, kept.max_m), (pens.SURGE_LOW, kept.min_m)):
        yield Curve(pen, kept.chainage_m, kept.pipe_m + pressure_m)


def _marks(station: Station, places: list[tuple[str, float]]) -> Iterator[Mark]:
    if well := station.wet_well:
        top_m = well.level_max_m if station.ground_m is None else station.ground_m
        yield Mark(pens.MANHOLE, "wet_well", 0, max(top_m, _pipe_m(station, 0)), well.floor_m, _("Wet well"))
    for kind, at_m in places:
        yield Mark(pens.DEVICE, kind, at_m, _pipe_m(station, at_m), label=_(POINT_LABELS[kind]))


def _ends(system: System, station: Station) -> Iterator[Note]:
    pumps, main = station.pumps, station.force_main
    lines: tuple[str, ...] = (
        fitted(station.name, NAME_MM),
        _("Q = {flow:.2f} L/s", flow=pumps.flow_ls),
        _("Total head {head:.2f} m", head=pumps.total_head_m),
        _("Lowest water {level:.3f}", level=pumps.suction_level_m),
    )
    yield Note(0, _pipe_m(station, 0), lines, rank=1)
    drawn, end = system.mains.get(station.name), _("End of the main")
    if system.sewers and drawn and drawn.end_node is not None:
        end = _("To manhole {name}", name=fitted(system.sewers.manholes.id[drawn.end_node], NAME_MM))
    levels = [_("Outlet level {level:.3f}", level=main.outlet_level_m)]
    if abs(main.end_head_m - main.outlet_level_m) > 0.001:
        levels.append(_("Piezometric level {level:.3f}", level=main.end_head_m))
    yield Note(float(main.profile.chainage_m[-1]), float(main.profile.pipe_m[-1]), (end, *levels), rank=1)
    if main.profile_source == "straight":
        lines = _("No profile was given:"), _("drawn straight between its ends")
        yield Note(main.length_m / 3, _pipe_m(station, main.length_m / 3), lines)


def _fixture_notes(
    station: Station, transient: Transient | None, places: list[tuple[str, float]]
) -> Iterator[Note]:
    for kind, at_m in places:
        label = device_text(station, transient, kind, at_m)
        if kind != "thrust_block":
            yield Note(
                at_m,
                _pipe_m(station, at_m),
                (label, estaca_text(at_m)),
                rank=3 if kind == "drain" else 2,
            )


def _changes(station: Station) -> Iterator[Note]:
    for before, reach in itertools.pairwise(station.force_main.reaches):
        if (before.material, before.diameter_mm) != (reach.material, reach.diameter_mm):
            lines = pipe_text(reach.material, reach.diameter_mm), estaca_text(reach.start_m)
            yield Note(reach.start_m, _pipe_m(station, reach.start_m), lines)


def _extremes(transient: Transient) -> Iterator[Note]:
    """Name the highest and the lowest pressure, which may fall between the table's columns."""
    line = transient.envelope
    for message, pressure_m, i in (
        (N_("Highest pressure {value:.2f} m"), line.max_m, line.max_m.argmax()),
        (N_("Lowest pressure {value:.2f} m"), line.min_m, line.min_m.argmin()),
    ):
        yield Note(
            line.chainage_m[i], line.pipe_m[i] + pressure_m[i], (_(message, value=pressure_m[i]),), rank=1
        )


def _merged(notes: list[Note]) -> list[Note]:
    """Join the notes that stand at one place."""
    by_place: dict[float, Note] = {}
    for note in notes:
        first = by_place.setdefault(round(note.at_m, 2), note)
        lines = (*(line for line in first.lines if line not in note.lines), *note.lines)
        by_place[round(note.at_m, 2)] = replace(first, lines=lines, rank=min(first.rank, note.rank))
    return list(by_place.values())


def _broken(station: Station, transient: Transient | None) -> Iterator[Note]:
    """Yield a note for each rule that the main breaks, with its worst case."""
    found = breaches_by_element((transient or station).findings).get(station.name, [])
    for code in dict.fromkeys(finding.code for finding in found):
        own = (finding for finding in found if finding.code == code)
        worst = max(own, key=lambda finding: abs((finding.value or 0) - (finding.limit or 0)))
        yield breach_note([worst], *_place_of(worst, station, transient))


def _place_of(finding: Finding, station: Station, transient: Transient | None) -> tuple[float, float]:
    """Return the distance and the level at which the drawing shows a finding's value."""
    main, line, value = station.force_main, station.force_main.profile, finding.value or 0
    if transient and finding.code in ("pressure_low", "pressure_high", "column_separation"):
        envelope = transient.envelope
        pressure_m = envelope.max_m if finding.code == "pressure_high" else envelope.min_m
        i = np.abs(pressure_m - value).argmin()
        return envelope.chainage_m[i], envelope.pipe_m[i] + pressure_m[i]
    if transient and transient.vessel and finding.code == "vessel_empties":
        at_m = transient.vessel.chainage_m
    elif finding.code == "force_main_cover_low":
        cover_m = line.ground_m - line.pipe_m - line.diameter_mm / 1000
        at_m = line.chainage_m[1 + np.nanargmin(np.abs(cover_m[1:-1] - value))]
    elif finding.code in ("pressure_high", "shutoff_over_class"):
        at_m = line.chainage_m[line.pressure_m.argmax()]
    else:
        reach = min(main.reaches, key=lambda r: min(abs(r.velocity_ms - value), abs(r.diameter_mm - value)))
        at_m = (reach.start_m + reach.end_m) / 2
    return at_m, _pipe_m(station, at_m)


def _point_rows(station: Station, transient: Transient | None) -> list[Row]:
    line = station.force_main.profile
    rows = [
        Row(_("Estaca"), estaca_cells(line.chainage_m)),
        Row(_("Distance (m)"), [number(at_m, 2 if at_m % 1 else 0) for at_m in line.chainage_m.round(2)]),
        Row(_("Ground level (m)"), cells(line.ground_m)),
        Row(_("Pipe invert (m)"), cells(line.pipe_m), rank=4),
        Row(_("Depth (m)"), cells(line.ground_m - line.pipe_m)),
        Row(_("Piezometric level (m)"), cells(line.head_m), rank=5),
        Row(_("Pressure (m)"), cells(line.pressure_m), rank=1),
    ]
    if transient:
        kept, bare = transient.envelope, transient.unprotected_envelope
        pressures = [(_("Highest pressure (m)"), kept.max_m, 2), (_("Lowest pressure (m)"), kept.min_m, 2)]
        if transient.protection != "none":
            pressures.append((_("Highest, unprotected (m)"), bare.max_m, 9))
            pressures.append((_("Lowest, unprotected (m)"), bare.min_m, 9))
        for label, values, rank in pressures:
            rows.append(Row(label, cells(np.interp(line.chainage_m, kept.chainage_m, values)), rank=rank))
        nearest = (
            np.interp(line.chainage_m, kept.chainage_m, np.arange(len(kept.chainage_m))).round().astype(int)
        )
        rows.append(Row(_("Highest allowed (m)"), cells(kept.max_allowed_m[nearest], 1)))
        rows.append(Row(_("Lowest allowed (m)"), cells(kept.min_allowed_m[nearest], 1)))
    return [row for row in rows if any(row.cells)]


def _reach_rows(station: Station, transient: Transient | None) -> list[Row]:
    reaches = station.force_main.reaches

    def row(label: str, texts: list[str], rank: int = 9) -> Row:
        """Neighbouring reaches with the same text share a cell."""
        starts = [i for i, text in enumerate(texts) if i == 0 or text != texts[i - 1]]
        edges_m = np.array([*(reaches[i].start_m for i in starts), reaches[-1].end_m])
        return Row(label, [texts[i] for i in starts], edges_m, rank)

    def figures(name: str, decimals: int) -> list[str]:
        return cells(np.array([getattr(reach, name) for reach in reaches], float), decimals)

    edges_m = np.array([0, *(reach.end_m for reach in reaches)])
    rows = [
        Row(_("Length (m)"), figures("length_m", 2), edges_m),
        row(_("Diameter (mm)"), figures("diameter_mm", 0), 3),
        row(_("Material"), [fitted(material_label(reach.material), NAME_MM) for reach in reaches], 5),
    ]
    if not transient:
        rows.append(row(_("Pressure class (m)"), figures("pressure_class_m", 0)))
        rows.append(row(_("Velocity (m/s)"), figures("velocity_ms", 2), 6))
        rows.append(row(_("Friction gradient (m/m)"), figures("gradient", 5)))
    return [row for row in rows if any(row.cells)]
