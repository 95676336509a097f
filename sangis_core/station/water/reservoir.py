"""The tanks of a water supply: their sizes and levels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sangis_core.figures import figure
from sangis_core.findings import Assumption
from sangis_core.hydraulics.pressure import circle_area_m2, circle_diameter_m
from sangis_core.i18n import N_, _
from sangis_core.project import ReservoirKind, ReservoirSettings
from sangis_core.station.adoption import round_up

RESERVOIR_LABELS: dict[str, str] = {"ground": N_("on the ground"), "elevated": N_("elevated")}
_USUAL_SHAFT_M = 10.0
_WIDTH_OVER_DEPTH = {"ground": 2.0, "elevated": 1.0}
_SHALLOWEST_M, _DEEPEST_M = 2.0, 6.0
_SMALLEST_M3 = 5.0  # of a tank that the others leave nothing to hold
_PLAN_STEP_M, _HEIGHT_STEP_M = 0.1, 0.05


@dataclass(frozen=True, kw_only=True)
class Reservoir:
    """Equal tanks. Sizes and volumes are of one. The levels are ``None`` where the ground's is not given."""

    name: str = figure(N_("Name"))
    kind: ReservoirKind = figure(N_("Type"))
    count: int = figure(N_("Equal tanks"), 0)
    diameter_m: float | None = figure(N_("Inner diameter"))
    length_m: float | None = figure(N_("Inner length"))
    width_m: float | None = figure(N_("Inner width"))
    area_m2: float = figure(N_("Plan area"))
    height_m: float = figure(N_("Inner height of the tank"))
    freeboard_m: float = figure(N_("Freeboard over the water"))
    water_depth_m: float = figure(N_("Useful height"))
    shaft_m: float | None = figure(N_("Height of the tower"))
    total_height_m: float = figure(N_("Height over the ground"))
    gross_m3: float = figure(N_("Gross volume of each tank"))
    useful_m3: float = figure(N_("Useful volume of each tank"))
    ground_m: float | None = figure(N_("Ground level"), 3)
    level_min_m: float | None = figure(N_("Lowest water level"), 3)
    """The tank's floor."""
    level_max_m: float | None = figure(N_("Highest water level"), 3)
    top_m: float | None = figure(N_("Level of the top"), 3)


def design_reservoirs(given: Sequence[ReservoirSettings], storage_m3: float) -> tuple[Reservoir, ...]:
    """Return tanks that hold a useful volume, as far as their adopted sizes let them.

    >>> [tank] = design_reservoirs((), 125.7)
    >>> tank.diameter_m, tank.height_m, round(tank.useful_m3, 1)
    (6.9, 3.7, 127.1)
    """
    given = given or (ReservoirSettings(),)
    held_m3 = sum(each.count * _reservoir(each, 0, 0).useful_m3 for each in given if is_fixed(each))
    free = sum(each.count for each in given if not is_fixed(each))
    share_m3 = (storage_m3 - held_m3) / max(free, 1)
    share_m3 = max(share_m3, _SMALLEST_M3) if held_m3 else share_m3
    return tuple(
        _reservoir(each, share_m3, number if len(given) > 1 else 0) for number, each in enumerate(given, 1)
    )


def is_fixed(given: ReservoirSettings) -> bool:
    """Tell whether the settings leave no choice of volume."""
    return bool(given.volume_m3 or (given.height_m and (given.diameter_m or given.length_m)))


def useful_m3(reservoirs: Sequence[Reservoir]) -> float:
    return sum(each.count * each.useful_m3 for each in reservoirs)


def reservoir_assumptions(given: Sequence[ReservoirSettings]) -> Iterator[Assumption]:
    if any(each.kind == "elevated" and not each.shaft_m for each in given):
        message = _("An elevated reservoir stands on a tower of {height:g} m.", height=_USUAL_SHAFT_M)
        yield Assumption("", "supply.reservoir.shaft_m", message)
    if not given:
        yield Assumption("", "supply.reservoir", _("The storage is one cylindrical tank on the ground."))


def _reservoir(given: ReservoirSettings, share_m3: float, number: int) -> Reservoir:
    kind: ReservoirKind = given.kind or ("elevated" if given.shaft_m else "ground")
    volume_m3, diameter_m = given.volume_m3 or share_m3, given.diameter_m
    if given.length_m and given.width_m:
        area_m2 = given.length_m * given.width_m
    else:
        diameter_m = diameter_m or _diameter_m(given, kind, volume_m3)
        area_m2 = circle_area_m2(diameter_m)
    height_m = given.height_m or round(round_up(volume_m3 / area_m2, _HEIGHT_STEP_M) + given.freeboard_m, 9)
    depth_m = height_m - given.freeboard_m
    shaft_m = (given.shaft_m or _USUAL_SHAFT_M) if kind == "elevated" else None

    def level_m(over_floor_m: float) -> float | None:
        return None if given.ground_m is None else given.ground_m + (shaft_m or 0) + over_floor_m

    usual_name = _("Elevated reservoir") if shaft_m else _("Ground reservoir")
    return Reservoir(
        name=given.name or (f"{usual_name} {number}" if number else usual_name),
        kind=kind,
        count=given.count,
        diameter_m=diameter_m,
        length_m=given.length_m,
        width_m=given.width_m,
        area_m2=area_m2,
        height_m=height_m,
        freeboard_m=given.freeboard_m,
        water_depth_m=depth_m,
        shaft_m=shaft_m,
        total_height_m=height_m + (shaft_m or 0),
        gross_m3=area_m2 * height_m,
        useful_m3=area_m2 * depth_m,
        ground_m=given.ground_m,
        level_min_m=level_m(0),
        level_max_m=level_m(depth_m),
        top_m=level_m(height_m),
    )


def _diameter_m(given: ReservoirSettings, kind: ReservoirKind, volume_m3: float) -> float:
    if given.height_m:
        depth_m = given.height_m - given.freeboard_m
    else:
        depth_m = (4 * volume_m3 / (math.pi * _WIDTH_OVER_DEPTH[kind] ** 2)) ** (1 / 3)
        depth_m = min(max(depth_m, _SHALLOWEST_M), _DEEPEST_M)
    return round_up(circle_diameter_m(volume_m3 / depth_m), _PLAN_STEP_M)
