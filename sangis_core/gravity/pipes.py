"""The pipes that each stretch may take."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from sangis_core.arrays import Ints
from sangis_core.catalogue import sewers
from sangis_core.errors import InputError, Problem
from sangis_core.i18n import _
from sangis_core.network import Network
from sangis_core.project import GravitySettings

_LARGE_PIPE_MATERIAL = "concrete"


@dataclass(frozen=True)
class Pipe:
    """A pipe, with the figures that its material takes from the standard."""

    material: str
    diameter_mm: float
    bore_mm: float
    manning_n: float
    min_shear_pa: float
    slope_coefficient: float
    standard: str
    wall_mm: float = 0.0

    @property
    def height_m(self) -> float:
        """From the invert to the outside of the crown, which is where cover is measured to."""
        return (self.bore_mm + self.wall_mm) / 1000


@dataclass(frozen=True)
class PipeChoices:
    """Stretch ``i`` takes one of ``pipes`` from ``series[series_of[i]]``, which runs from small to large."""

    pipes: tuple[Pipe, ...]
    series: tuple[tuple[int, ...], ...]
    series_of: Ints


def make_pipe(rules: GravitySettings, diameter_mm: float, material: str = "", manning_n: float = 0) -> Pipe:
    """Return a pipe. With no material it is the project's, or concrete beyond that one's sizes."""
    if not material:
        fits = diameter_mm <= max(sewers.bores_mm(rules.material))
        material = rules.material if fits else _LARGE_PIPE_MATERIAL
    standard = sewers.standard(rules.standard, material)
    return Pipe(
        material,
        diameter_mm,
        sewers.bores_mm(material).get(diameter_mm, diameter_mm) if rules.real_bores else diameter_mm,
        manning_n or rules.manning_n or standard.manning_n,
        rules.min_shear_pa or standard.min_shear_pa,
        standard.slope_coefficient if rules.slope_coefficient is None else rules.slope_coefficient,
        standard.name,
        _wall_mm(rules, material, diameter_mm),
    )


def _wall_mm(rules: GravitySettings, material: str, diameter_mm: float) -> float:
    """With nominal bores PVC has no wall, as in the memos."""
    if material == "PVC" and not rules.real_bores:
        return 0.0
    if material == "concrete" and rules.concrete_wall_mm is not None:
        return rules.concrete_wall_mm
    return sewers.wall_mm(material, diameter_mm)


@cache
def pipe_series(rules: GravitySettings, material: str = "", manning_n: float = 0) -> tuple[Pipe, ...]:
    """Return the pipes to size from, smallest first. Empty when a material has none large enough."""
    own = sewers.bores_mm(material or rules.material) or sewers.bores_mm(rules.material)
    larger = [] if material else [size for size in sewers.bores_mm(_LARGE_PIPE_MATERIAL) if size > max(own)]
    sizes = sorted({size for size in rules.diameters_mm or [*own, *larger] if size >= rules.min_diameter_mm})
    return tuple(make_pipe(rules, size, material, manning_n) for size in sizes)


def pipe_choices(network: Network, rules: GravitySettings) -> PipeChoices:
    """Narrow each stretch's pipes to its adopted diameter, material and roughness."""
    diameter_mm, manning_n = (np.nan_to_num(network.fields[name]) for name in ("diameter_mm", "manning_n"))
    material = network.fields["material"]
    places = {pipe: place for place, pipe in enumerate(pipe_series(rules))}
    series, known = [tuple(places.values())], {(0.0, "", 0.0): 0}
    series_of = np.zeros(len(network), int)
    for stretch in np.flatnonzero((diameter_mm > 0) | (manning_n > 0) | (material != "")).tolist():
        key = size, text, n = float(diameter_mm[stretch]), material[stretch], float(manning_n[stretch])
        if key not in known:
            name = sewers.material_name(text)
            pipes = (make_pipe(rules, size, name, n),) if size else pipe_series(rules, name, n)
            if not pipes:
                message = _(
                    "Stretch {name}: {material} has no size from min_diameter_mm up. Adopt a diameter.",
                    name=network.name[stretch],
                    material=text,
                )
                raise InputError(Problem(message, *network.point_on(stretch).tolist()))
            known[key] = len(series)
            series.append(tuple(places.setdefault(pipe, len(places)) for pipe in pipes))
        series_of[stretch] = known[key]
    return PipeChoices(tuple(places), tuple(series), series_of)
