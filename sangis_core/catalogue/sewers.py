"""Standards and pipe sizes for gravity sewers."""

import re
from dataclasses import dataclass, field

from sangis_core.catalogue.data import load
from sangis_core.i18n import N_, _

GENERAL_STANDARD = "NBR 9649"
_MATERIAL_LABELS = {
    "concrete": N_("concrete"),
    "steel": N_("steel"),
    "cast iron": N_("cast iron"),
    "ductile iron K7": N_("ductile iron K7"),
    "ductile iron K9": N_("ductile iron K9"),
    "HDPE PE100 PN 10": N_("HDPE PE100 PN 10"),
    "HDPE PE100 PN 16": N_("HDPE PE100 PN 16"),
}


@dataclass(frozen=True)
class Standard:
    name: str
    manning_n: float
    min_shear_pa: float
    slope_coefficient: float
    materials: list[str] = field(default_factory=list)
    clauses: dict[str, str] = field(default_factory=dict)

    def source(self, rule: str) -> str:
        """Return the standard's name, with the rule's clause where it is known."""
        return f"{self.name}, {self.clauses[rule]}" if rule in self.clauses else self.name


def standard(name: str, material: str | None = None) -> Standard:
    """Return a standard, or the general one for a material that it does not cover."""
    found = Standard(name, **load("sewers")["standard"][name])
    covered = material is None or not found.materials or material in found.materials
    return found if covered else standard(GENERAL_STANDARD)


def material_name(text: str) -> str:
    """Return the catalogue's name for a material; one that it lacks keeps the user's.

    >>> material_name("Concreto"), material_name("pvc"), material_name("Cerâmico")
    ('concrete', 'PVC', 'Cerâmico')
    """
    for name, entry in load("sewers")["material"].items():
        if text.lower() in [known.lower() for known in (name, *entry.get("aliases", ()))]:
            return name
    return text


def material_label(name: str) -> str:
    """Return a material's name in the user's language."""
    return _(_MATERIAL_LABELS[name]) if name in _MATERIAL_LABELS else name


def wall_mm(material: str, diameter_mm: float) -> float:
    """Return the thickness of a pipe's wall, or 0 where it is not known. Any word may name the material.

    >>> wall_mm("Concreto armado", 1200), wall_mm("PVC", 150), wall_mm("Cerâmico", 150)
    (125.0, 3.6, 0.0)
    """
    for word in (material, *re.findall(r"\w+", material)):
        entry = load("sewers")["material"].get(material_name(word), {})
        if rule := entry.get("wall_mm"):
            return round(rule["fixed"] + rule["per_mm"] * diameter_mm, 0)
        if size := entry.get("sizes", {}).get(f"{diameter_mm:g}"):
            return float(size[1])
    return 0.0


def bores_mm(material: str) -> dict[float, float]:
    """Return the real bore of each nominal diameter of a material.

    >>> bores_mm("PVC")[150]
    152.8
    """
    entry = load("sewers")["material"].get(material, {})
    walled = {float(size): round(out - 2 * wall, 1) for size, (out, wall) in entry.get("sizes", {}).items()}
    return walled | {float(size): float(size) for size in entry.get("diameters_mm", ())}
