"""Pressure pipes: real bores, walls and classes."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from sangis_core.catalogue.data import load


@dataclass(frozen=True)
class Size:
    diameter_mm: float
    outside_mm: float
    wall_mm: float
    lining_mm: float = 0.0

    @property
    def bore_mm(self) -> float:
        return round(self.outside_mm - 2 * (self.wall_mm + self.lining_mm), 1)


@dataclass(frozen=True)
class Material:
    name: str
    hazen_c: float
    hazen_c_new: float
    roughness_new_mm: float
    celerity_k: float
    pressure_class_m: float | None = None
    sizes: tuple[Size, ...] = ()


def material_names() -> list[str]:
    """Return the catalogue's own name for each material."""
    return list(load("pressure_pipes")["material"])


@cache
def find_materials(name: str | None) -> tuple[Material, ...]:
    """Return the materials that a name selects; ``None`` selects all.

    >>> [material.name for material in find_materials("FoFo")]
    ['ductile iron K7', 'ductile iron K9']
    >>> find_materials("pvc defofo")[0].sizes[0].bore_mm
    108.4
    """
    return tuple(
        Material(
            name=own_name,
            hazen_c=float(entry["hazen_c"]),
            hazen_c_new=float(entry["new"][0]),
            roughness_new_mm=float(entry["new"][1]),
            celerity_k=float(entry["celerity_k"]),
            pressure_class_m=float(entry["pressure_class_m"]) if "pressure_class_m" in entry else None,
            sizes=tuple(Size(*map(float, size)) for size in entry.get("sizes", ())),
        )
        for own_name, entry in load("pressure_pipes")["material"].items()
        if name is None or _bare(name) in map(_bare, [own_name, *entry["names"]])
    )


def preferred_materials(*, water: bool) -> tuple[Material, ...]:
    """Return the materials to try, in order, for a main that names none."""
    names = load("pressure_pipes")["preferred"]["water" if water else "sewage"]
    return tuple(find_materials(name)[0] for name in names)


def _bare(name: str) -> str:
    return re.sub(r"\W", "", unicodedata.normalize("NFKD", name).casefold(), flags=re.ASCII)
