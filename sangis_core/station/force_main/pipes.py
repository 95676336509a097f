"""The pipes that a reach could be made of, best first."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from sangis_core.catalogue.pressure_pipes import Material, Size, find_materials, preferred_materials
from sangis_core.hydraulics.hammer import celerity_ms
from sangis_core.hydraulics.pressure import bresse_mm, part_time_bresse_k, pipe_velocity_ms
from sangis_core.project import ForceMainSettings, ReachSettings, StationLimits
from sangis_core.station.adoption import adopted

_BRESSE_K = 1.2
_SAME_SIZE = math.log(1.15)
_NEAR_BRESSE = math.log(1.25)
_WORTH_TRYING = math.log(1.6)


@dataclass(frozen=True)
class Pipe:
    """The fields of a ``Reach`` that do not depend on its place or its flow."""

    material: str
    diameter_mm: float
    bore_mm: float
    outside_mm: float
    wall_mm: float | None
    pressure_class_m: float | None
    celerity_k: float | None
    celerity_ms: float
    hazen_c: float | None
    roughness_mm: float | None
    hazen_c_new: float | None
    roughness_new_mm: float | None

    def as_new(self) -> "Pipe":
        return replace(self, hazen_c=self.hazen_c_new, roughness_mm=self.roughness_new_mm)


def bresse_k(main: ForceMainSettings) -> float:
    return part_time_bresse_k(main.pumping_hours) if main.pumping_hours else main.bresse_k or _BRESSE_K


def is_sized(reach: ReachSettings) -> bool:
    """Tell whether a reach leaves its diameter to be chosen."""
    return reach.diameter_mm is None and reach.bore_mm is None


@lru_cache(256)
def possible_pipes(reach: ReachSettings, least_mm: float, *, water: bool) -> tuple[Pipe, ...]:
    """Return every pipe that agrees with what a reach adopts, in the order of preference of materials."""
    materials = find_materials(reach.material) if reach.material else preferred_materials(water=water)
    if not any(material.sizes for material in materials):
        return (_pipe(reach, materials[0] if materials else None, None),)
    if is_sized(reach):
        pairs = [(material, size) for material in materials for size in material.sizes]
        pairs = [pair for pair in pairs if pair[1].diameter_mm >= least_mm] or pairs
    else:
        pairs = list(_matches(reach, materials))
        if not pairs and reach.bore_mm is None:
            pairs = list(_matches(reach, find_materials(reach.material)))
        pairs = pairs or [(material, _scaled(reach, material)) for material in materials if reach.bore_mm]
    pipes = (_pipe(reach, material, size) for material, size in pairs if _has_room(reach, size))
    return tuple(pipes)


def ranked(pipes: tuple[Pipe, ...], flow_ls: float, k: float, limits: StationLimits) -> list[Pipe]:
    """Put first the pipes within the velocity limits; of those near Bresse's bore, the preferred material."""
    if not pipes:
        return []
    ideal_mm = bresse_mm(flow_ls, k)
    materials = list(dict.fromkeys(pipe.material for pipe in pipes))

    def rank(pipe: Pipe) -> tuple[bool, float, int, float]:
        off = not within_velocity(flow_ls, pipe, limits)
        misfit = _misfit(pipe.bore_mm, ideal_mm)
        return off, max(misfit, _NEAR_BRESSE), materials.index(pipe.material), misfit

    ordered = sorted(pipes, key=rank)
    worst = _misfit(ordered[0].bore_mm, ideal_mm) + _WORTH_TRYING
    return [pipe for pipe in ordered if _misfit(pipe.bore_mm, ideal_mm) <= worst]


def within_velocity(flow_ls: float, pipe: Pipe, limits: StationLimits) -> bool:
    velocity_ms = pipe_velocity_ms(flow_ls, pipe.bore_mm)
    return limits.min_velocity_ms - 1e-9 <= velocity_ms <= limits.max_velocity_ms + 1e-9


def _misfit(size_mm: float, wanted_mm: float) -> float:
    return abs(math.log(size_mm / wanted_mm))


def _nearest(material: Material, bore_mm: float) -> Size:
    return min(material.sizes, key=lambda size: _misfit(size.bore_mm, bore_mm))


def _matches(reach: ReachSettings, materials: tuple[Material, ...]) -> Iterator[tuple[Material, Size]]:
    for material in materials:
        if reach.diameter_mm is not None:
            yield from ((material, size) for size in material.sizes if size.diameter_mm == reach.diameter_mm)
        elif (
            reach.bore_mm
            and _misfit((size := _nearest(material, reach.bore_mm)).bore_mm, reach.bore_mm) < _SAME_SIZE
        ):
            yield material, size


def _scaled(reach: ReachSettings, material: Material) -> Size:
    """Return a size that the catalogue lacks, with the proportions of the nearest one."""
    bore_mm = reach.bore_mm or 0.0
    like = _nearest(material, bore_mm)
    wall_mm = reach.wall_mm or round(like.wall_mm * bore_mm / like.bore_mm, 1)
    return Size(reach.diameter_mm or round(bore_mm), bore_mm + 2 * wall_mm, wall_mm)


def _has_room(reach: ReachSettings, size: Size) -> bool:
    return bool(reach.bore_mm) or (reach.wall_mm or 0) < size.outside_mm / 4


def _pipe(reach: ReachSettings, material: Material | None, size: Size | None) -> Pipe:
    if size is None:
        bore_mm, wall_mm = reach.bore_mm or 0.0, reach.wall_mm
        diameter_mm, outside_mm = reach.diameter_mm or round(bore_mm), bore_mm + 2 * (wall_mm or 0)
    else:
        wall_mm = reach.wall_mm or size.wall_mm
        bore_mm = reach.bore_mm or round(size.bore_mm - 2 * (wall_mm - size.wall_mm), 1)
        diameter_mm, outside_mm = size.diameter_mm, max(size.outside_mm, bore_mm)
    wave_ms = celerity_ms(material.celerity_k, bore_mm, wall_mm) if material and wall_mm else 0.0
    usual_c = material.hazen_c if material and reach.roughness_mm is None else None
    hazen_c = reach.hazen_c or usual_c
    new_c, new_mm = hazen_c, reach.roughness_mm
    if material and not reach.existing:
        new_c, new_mm = (
            new_c and max(new_c, material.hazen_c_new),
            new_mm and min(new_mm, material.roughness_new_mm),
        )
    return Pipe(
        material=material.name if material else reach.material or "",
        diameter_mm=float(diameter_mm),
        bore_mm=bore_mm,
        outside_mm=outside_mm,
        wall_mm=wall_mm,
        pressure_class_m=adopted(reach.pressure_class_m, material.pressure_class_m if material else None),
        celerity_k=material.celerity_k if material and reach.celerity_ms is None else None,
        celerity_ms=reach.celerity_ms or wave_ms,
        hazen_c=hazen_c,
        roughness_mm=reach.roughness_mm,
        hazen_c_new=reach.hazen_c_new or new_c,
        roughness_new_mm=adopted(reach.roughness_new_mm, new_mm),
    )
