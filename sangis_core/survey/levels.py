"""From the levels that a layer happens to hold to the ground and the inverts. Where a name leaves it open
which of the two a field is, the other levels at the same places decide."""

import numpy as np
from scipy.spatial import cKDTree

from sangis_core.arrays import Floats
from sangis_core.i18n import _
from sangis_core.survey.attributes import Attributes
from sangis_core.survey.line_ends import AT_NODE_M, at_ends, ground_at_ends, pair, set_pair
from sangis_core.survey.model import Features, Log, Terrain
from sangis_core.tables import Fit, InputRecord, fold, mapping_line, usual

_SHALLOWEST_M, _DEEPEST_M = 0.5, 20.0
"""Of the usual invert of a layer, under the ground."""
_SAME_M = 0.05
"""What rounding three figures of a survey can leave between them."""
_FEW = 0.1
"""The share of a layer that may depart from the rest."""
_SHALLOWEST_FLOOR_M = 0.9
_SOME_DROPS = 0.2
_STEEPEST_USUAL = 0.15
"""A layer whose usual slope is above this is not in m/m."""
_PER_MILLE_FROM = 4.0


def _rename(record: InputRecord, old: str, new: str | None) -> None:
    """Note that a field turned out to be another of ours, or none."""
    header, unit = record.read.pop(old, None), record.units.pop(old, None)
    if header and new:
        record.read[new] = header
        record.units |= {new: unit} if unit else {}
    elif header:
        record.left.append(header)


def settle_manholes(
    points: Features, found: Attributes, lines: Features | None, terrain: Terrain | None, log: Log
) -> None:
    """Give each point whichever of its ground and its invert the other and its depth tell."""
    values, record, blank = points.fields, log.record(points.source, "manholes"), np.full(len(points), np.nan)
    is_bare = found.reading.fits.get("ground_m") == Fit.GUESS
    if found.reading.fits.get("sill_m", Fit.MAPPED) != Fit.MAPPED and "invert_m" not in values:
        _settle_sills(points, terrain, log)
    if not (is_bare or values.keys() & {"invert_m", "depth_m"}):
        return
    ground_m, invert_m, depth_m = (values.get(name, blank) for name in ("ground_m", "invert_m", "depth_m"))
    surface_m = terrain.levels(points.xy) if terrain else blank
    if is_bare and _is_invert(points, lines, surface_m):
        message = _(
            "Its levels show that {field} is the invert, and not the ground.", field=record.read["ground_m"]
        )
        log.remark("field_guessed", "note", points.source, message)
        _rename(record, "ground_m", None if "invert_m" in values else "invert_m")
        ground_m, invert_m = blank, values.get("invert_m", ground_m)
    surface_m = np.where(np.isnan(ground_m), surface_m, ground_m)
    if "depth_m" not in values and 0 < usual(invert_m) < _DEEPEST_M < usual(surface_m - invert_m):
        message = _(
            "Its values show that {field} is a depth, and not a level.", field=record.read["invert_m"]
        )
        log.remark("field_guessed", "warning", points.source, message)
        _rename(record, "invert_m", "depth_m")
        invert_m, depth_m = blank, invert_m
    for point in np.flatnonzero(np.abs(ground_m - invert_m - depth_m) > _SAME_M).tolist():
        message = _(
            "Its depth of {depth:.2f} m is not its ground less its invert, {found:.2f} m. The "
            "levels were used.",
            depth=depth_m[point],
            found=ground_m[point] - invert_m[point],
        )
        log.findings.append(points.finding(point, "manhole_disagrees", "warning", message))
    values["ground_m"] = np.where(np.isnan(ground_m), invert_m + depth_m, ground_m)
    invert_m = np.where(np.isnan(invert_m), surface_m - depth_m, invert_m)
    values |= {} if np.isnan(invert_m).all() else {"invert_m": invert_m}


def _settle_sills(points: Features, terrain: Terrain | None, log: Log) -> None:
    """A manhole's *soleira* is its floor in many cadastres: there all have one, at the depth of a pipe."""
    values, record = points.fields, log.record(points.source, "manholes")
    if fold(header := record.read["sill_m"]).startswith("sill") or np.isnan(values["sill_m"]).mean() > _FEW:
        return
    ground_m = values["ground_m"]
    ground_m = np.where(np.isnan(ground_m), terrain.levels(points.xy), ground_m) if terrain else ground_m
    under_m = ground_m - values["sill_m"]
    is_floor = abs(usual(under_m - values.get("depth_m", np.nan))) < _SAME_M
    if is_floor or (under_m > _SHALLOWEST_FLOOR_M).mean() >= 1 - _FEW:
        values["invert_m"], values["sill_m"] = values["sill_m"], np.full(len(points), np.nan)
        _rename(record, "sill_m", "invert_m")
        message = _(
            "{field} lies at the depth of a pipe in nearly every manhole, and was read as its invert. "
            "If it is the sill of a house, set {line}.",
            field=header,
            line=mapping_line(record, "sill_m", header),
        )
        log.remark("field_guessed", "note" if is_floor else "warning", points.source, message)


def _is_invert(points: Features, lines: Features | None, surface_m: Floats) -> bool:
    """Tell whether a bare level of the manholes lies with the pipes, and not with the ground."""
    values = points.fields
    level_m = values["ground_m"]
    if "invert_m" in values:
        return abs(usual(level_m - values["invert_m"])) < _SAME_M
    if lines and abs(usual(at_ends(lines, points, "ground_m") - pair(lines, "invert"))) < _SAME_M:
        return True
    under_m = surface_m - level_m
    return "depth_m" in values and usual(np.abs(under_m - values["depth_m"])) < usual(np.abs(under_m)) / 2


def settle_lines(
    lines: Features,
    z: Floats | None,
    manholes: Features | None,
    terrain: Terrain | None,
    log: Log,
    *,
    check: bool,
) -> None:
    """Turn bare levels, crowns and offsets into inverts or ground. ``z`` is that of each line's ends."""
    record, invert_m = log.record(lines.source, "collectors"), pair(lines, "invert")
    z_off_m = lines.fields.pop("z_off_m", np.empty(0))
    if "level_up_m" in lines.fields or "level_down_m" in lines.fields:
        _settle_bare(lines, ground_at_ends(lines, manholes, terrain), log, check=check)
        invert_m = pair(lines, "invert")
    if not np.isnan(offset_m := pair(lines, "offset")).all():
        floor_m = at_ends(lines, manholes, "invert_m")
        are_levels = abs(usual(offset_m - floor_m)) < abs(usual(offset_m))  # SWMM's other convention
        invert_m = np.where(np.isnan(invert_m), offset_m + (0 if are_levels else floor_m), invert_m)
    by_crown_m = pair(lines, "crown") - lines.fields["diameter_mm"][:, None] / 1000
    invert_m = np.where(np.isnan(invert_m), by_crown_m, invert_m)
    depth_m = pair(lines, "depth")
    has_none = np.isnan([invert_m, depth_m]).all() and not (manholes and "invert_m" in manholes.fields)
    if z is not None and has_none:
        is_buried = _SHALLOWEST_M < usual(ground_at_ends(lines, manholes, terrain) - z) < _DEEPEST_M
        if is_buried and check:
            invert_m = np.where(z == 0, np.nan, z)
            record.read |= {"invert_up_m": "Z", "invert_down_m": "Z"}
            message = _(
                "The Z of its geometry lies under the ground, and was read as the inverts. Confirm it."
            )
            log.remark("field_guessed", "warning", lines.source, message)
            for line in np.flatnonzero(z_off_m > _SAME_M).tolist():
                message = _(
                    "Only the Z of its ends was read, and an inner vertex lies {off:.2f} m off that slope. "
                    "Split the line there.",
                    off=z_off_m[line],
                )
                log.findings.append(lines.finding(line, "levels_disagree", "warning", message))
        elif is_buried:
            message = _(
                "The Z of its geometry lies under the ground like inverts, and was not used. To keep those "
                "levels, check the network, or copy them into the fields of the inverts."
            )
            log.remark("field_unread", "warning", lines.source, message)
    elif (
        not (terrain or np.isnan(invert_m + depth_m).all())
        and np.isnan(ground_at_ends(lines, manholes, None)).all()
    ):
        set_pair(lines, "ground", invert_m + depth_m)
    set_pair(lines, "invert", invert_m)
    _clear_false_zeros(lines, manholes, terrain, log)
    for kind in ("crown", "offset"):
        set_pair(lines, kind, None)
    if "slope" in lines.fields:
        _settle_slope(lines, log)


def off_straight_m(lines: Features, z: Floats) -> Floats:
    """Return how far the Z of each line's vertices departs from an even slope between its ends."""
    along_m, starts = lines.along_m, lines.offsets[:-1]
    first, last = starts[lines.owner], lines.offsets[1:][lines.owner] - 1
    fraction = (along_m - along_m[first]) / np.maximum(along_m[last] - along_m[first], 1e-9)
    return np.maximum.reduceat(np.nan_to_num(np.abs(z[first] + (z[last] - z[first]) * fraction - z)), starts)


def _settle_bare(lines: Features, ground_m: Floats, log: Log, *, check: bool) -> None:
    record, level_m = log.record(lines.source, "collectors"), pair(lines, "level")
    names = ", ".join(header for name, header in record.read.items() if name.startswith("level_"))
    has = {kind: not np.isnan(pair(lines, kind)).all() for kind in ("invert", "ground", "depth")}
    under_m, over_m = usual(ground_m - level_m), usual(level_m - pair(lines, "invert"))
    kind, is_sure = "", True
    invert_m = pair(lines, "invert")
    if has["invert"] and np.isnan(over_m):  # the name of one end was plainer than the other's
        kind = "invert" if abs(usual(level_m - invert_m[:, ::-1])) < _DEEPEST_M else ""
    elif has["invert"]:
        kind = "ground" if _SHALLOWEST_M < over_m < _DEEPEST_M and not has["ground"] else ""
    elif _SHALLOWEST_M < under_m < _DEEPEST_M:
        kind = "invert"
    elif abs(under_m) <= _SHALLOWEST_M and not has["ground"]:
        kind = "ground"
    elif np.isnan(under_m) and _has_drops(lines, level_m):
        kind = "invert"
    elif np.isnan(under_m):
        kind, is_sure = "invert" if check and not has["depth"] else "ground", False
    first = next(header for name, header in record.read.items() if name.startswith("level_"))
    line = mapping_line(record, "ground_up_m" if kind == "invert" else "invert_up_m", first)
    for end in ("up", "down"):
        _rename(record, f"level_{end}_m", kind and f"{kind}_{end}_m")
    set_pair(lines, "level", None)
    if kind:
        set_pair(lines, kind, np.where(np.isnan(level_m), pair(lines, kind), level_m))
        what = _("inverts") if kind == "invert" else _("ground levels")
        message = _(
            "{names} were read as {what}. If they are not, map them, as in {line}.",
            names=names,
            what=what,
            line=line,
        )
        log.remark("field_guessed", "note" if is_sure else "warning", lines.source, message)
    elif not (abs(over_m) < _SAME_M or abs(under_m) < _SAME_M):
        message = _(
            "{names} were not read: the other levels do not show what they are. Map them, as in {line}, "
            "or add them to input.ignore_fields.",
            names=names,
            line=line,
        )
        log.remark("field_unread", "warning", lines.source, message)


def _has_drops(lines: Features, level_m: Floats) -> bool:
    """The ground is the same for every pipe at a manhole; their inverts are often not."""
    known = ~np.isnan(level_m)
    place = np.unique(lines.ends[known].round(1), axis=0, return_inverse=True)[1].ravel()
    count = np.bincount(place)
    uneven = np.abs(level_m[known] - (np.bincount(place, level_m[known]) / count)[place]) > _SAME_M / 2
    return bool(len(np.unique(place[uneven])) > _SOME_DROPS * (count > 1).sum())


def _clear_false_zeros(lines: Features, manholes: Features | None, terrain: Terrain | None, log: Log) -> None:
    """Near the sea a zero may be a level, but not a rim under its pipe, nor an invert far down."""
    invert_m = pair(lines, "invert")
    if manholes and (manholes.fields["ground_m"] == 0).any() and (over := invert_m > 0).any():
        ground_m = manholes.fields["ground_m"]
        under = (ground_m == 0) & (cKDTree(lines.ends[over]).query(manholes.xy)[0] <= AT_NODE_M)
        ground_m[under] = np.nan
        _report_zeros(int(under.sum()), manholes.source, log)
    if not (zero := invert_m == 0).any():
        return
    ground_m = ground_at_ends(lines, manholes, terrain)
    deep_m = np.fmax(_DEEPEST_M / 2, 2 * usual((ground_m - invert_m)[~zero]))
    if (false := zero & ((np.fmax(ground_m, invert_m[:, ::-1]) > deep_m) | zero[:, ::-1])).any():
        set_pair(lines, "invert", np.where(false, np.nan, invert_m))
        _report_zeros(int(false.sum()), lines.source, log)


def _report_zeros(count: int, source: str, log: Log) -> None:
    if count:
        message = _("Levels of exactly zero ({count}) were taken as not given.", count=count)
        log.remark("level_zero_ignored", "note", source, message)


def _compare_slopes(lines: Features, slope: Floats, log: Log) -> None:
    """Warn of stated slopes that the inverts contradict, in m/m, % and ‰ alike."""
    fall_m = -np.diff(pair(lines, "invert")).ravel()
    stated_m = (slope * lines.lengths_m)[:, None] / [1, 100, 1000]
    off_m = np.abs(stated_m - fall_m[:, None]) - _SAME_M - _FEW * np.abs(fall_m[:, None])
    if len(wrong := np.flatnonzero(off_m[:, (off_m > 0).sum(axis=0).argmin()] > 0)):
        message = _(
            "The slope in {field} is not that of the inverts, here and in {count} more. "
            "The inverts were used.",
            field=log.record(lines.source, "collectors").read["slope"],
            count=len(wrong) - 1,
        )
        log.findings.append(lines.finding(int(wrong[0]), "levels_disagree", "warning", message))


def _settle_slope(lines: Features, log: Log) -> None:
    """Keep the slopes that the levels do not already fix, in m/m."""
    record, slope = log.record(lines.source, "collectors"), lines.fields.pop("slope")
    is_fixed = ~np.isnan(np.fmax(pair(lines, "invert"), pair(lines, "depth"))).any(axis=1)
    slope = np.where(slope > 0, slope, np.nan)
    _compare_slopes(lines, slope, log)
    if np.isnan(slope[~is_fixed]).all():
        return _rename(record, "slope", None)
    if "slope" not in record.units:
        fall = -np.diff(pair(lines, "invert")).ravel() / np.maximum(lines.lengths_m, 1e-3)
        times = usual(slope / np.where(fall > 0, fall, np.nan))
        is_proven = not np.isnan(times)
        if not is_proven:
            times = 1 if usual(slope) <= _STEEPEST_USUAL else 100 if usual(slope) < _PER_MILLE_FROM else 1000
        if times > 10:
            unit, slope = ("%", slope / 100) if times < 300 else ("‰", slope / 1000)
            record.units["slope"], header = unit, record.read["slope"]
            message = _(
                "The slopes in {field} were read in {unit}. To state their unit, set {line}.",
                field=header,
                unit=unit,
                line=mapping_line(record, "slope", f"{header} ({unit})"),
            )
            log.remark("unit_converted", "note" if is_proven else "warning", lines.source, message)
    lines.fields["slope"] = np.where(is_fixed, np.nan, slope)
    return None
