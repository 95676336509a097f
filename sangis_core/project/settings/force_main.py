"""``[station.force_main]``, ``[[station.manifold]]`` and ``[station.economics]``."""

from collections.abc import Iterator
from dataclasses import MISSING, dataclass, fields
from typing import Any, Literal

from sangis_core.catalogue.pressure_pipes import find_materials, material_names
from sangis_core.i18n import N_, _
from sangis_core.project.schema import setting
from sangis_core.spelling import suggestion

Soil = Literal[
    "rock",
    "weathered rock",
    "soft rock",
    "dense gravel",
    "stiff clay",
    "medium clay",
    "medium coarse sand",
    "dense fine sand",
    "loose sand",
    "soft clay",
]
HeadRule = Literal["profile", "summit_plus_losses"]


def level(label: str) -> Any:
    """Declare a level above the datum."""
    return setting(label, least=-1000, most=10_000)


def _count(label: str) -> Any:
    return setting(label, least=0, most=10_000)


@dataclass(frozen=True, kw_only=True)
class FittingCounts:
    """How many of each fitting. A count replaces the one taken from the drawn line."""

    bend_90: int | None = _count(N_("90° bend"))
    bend_45: int | None = _count(N_("45° bend"))
    bend_22: int | None = _count(N_("22.5° bend"))
    bend_11: int | None = _count(N_("11.25° bend"))
    enlargement: int | None = _count(N_("Enlargement"))
    reduction: int | None = _count(N_("Reduction"))
    tee_run: int | None = _count(N_("Tee, straight through"))
    tee_branch: int | None = _count(N_("Tee, side outlet"))
    tee_both: int | None = _count(N_("Tee, both sides"))
    junction: int | None = _count(N_("Wye junction"))
    gate_valve: int | None = _count(N_("Gate valve"))
    check_valve: int | None = _count(N_("Check valve"))
    exit: int | None = _count(N_("Pipe exit"))

    def given(self) -> dict[str, int]:
        """Return the counts that are not left out."""
        return {name: count for name, count in vars(self).items() if count is not None}


FITTING_LABELS: dict[str, str] = {field.name: field.metadata["label"] for field in fields(FittingCounts)}


@dataclass(frozen=True, kw_only=True)
class ManifoldSettings:
    bore_mm: float | None = setting(N_("Bore"), least=10, most=5000)
    k: float | None = setting(N_("Sum of loss coefficients K"), least=0, most=1e5)
    fittings: FittingCounts = setting(N_("Fittings"), FittingCounts())
    per_pump: bool = setting(N_("Carries one pump's flow"), False)


@dataclass(frozen=True, kw_only=True)
class ReachSettings:
    length_m: float | None = setting(N_("Length"), least=0.01, most=1e6)
    material: str | None = setting(N_("Material"))
    diameter_mm: float | None = setting(N_("Nominal diameter"), least=10, most=5000)
    bore_mm: float | None = setting(N_("Bore"), least=10, most=5000)
    wall_mm: float | None = setting(N_("Wall thickness"), least=0.5, most=500)
    hazen_c: float | None = setting(N_("Hazen-Williams coefficient"), least=20, most=200)
    roughness_mm: float | None = setting(N_("Absolute roughness"), least=0, most=20)
    hazen_c_new: float | None = setting(N_("Hazen-Williams coefficient when new"), least=20, most=200)
    roughness_new_mm: float | None = setting(N_("Absolute roughness when new"), least=0, most=20)
    k: float | None = setting(N_("Sum of loss coefficients K"), least=0, most=1e5)
    fittings: FittingCounts = setting(N_("Fittings"), FittingCounts())
    celerity_ms: float | None = setting(N_("Celerity"), least=50, most=1600)
    pressure_class_m: float | None = setting(N_("Pressure class"), above=0, most=10_000)
    existing: bool = setting(N_("Already laid"), False)

    def problems(self) -> Iterator[tuple[str, str]]:
        if self.existing and not (self.material and (self.diameter_mm or self.bore_mm)):
            yield "existing", _("a pipe that is already laid needs its material and its diameter.")
        if self.roughness_new_mm is not None and self.roughness_mm is None:
            yield (
                "roughness_new_mm",
                _("goes with {other}. Give that too, or remove this.", other="roughness_mm"),
            )
        if self.hazen_c_new is not None and self.roughness_mm is not None:
            yield "hazen_c_new", _("give hazen_c or roughness_mm, not both.")
        if self.hazen_c is not None and self.roughness_mm is not None:
            yield "roughness_mm", _("give hazen_c or roughness_mm, not both.")
        if self.bore_mm and self.diameter_mm and not 0.5 <= self.bore_mm / self.diameter_mm <= 1.5:
            yield "bore_mm", _("is too far from diameter_mm to be the same pipe.")
        materials = find_materials(self.material)
        if not materials:
            has_friction = self.hazen_c is not None or self.roughness_mm is not None
            if not (self.bore_mm and has_friction and self.celerity_ms):
                message = _(
                    "'{name}' is not in the catalogue. {suggestion} For another material give bore_mm, "
                    "celerity_ms, and hazen_c or roughness_mm.",
                    name=self.material,
                    suggestion=suggestion(self.material or "", material_names()),
                )
                yield "material", message
        elif not (sizes := sorted({size.diameter_mm for each in materials for size in each.sizes})):
            if not (self.bore_mm and (self.wall_mm or self.celerity_ms)):
                yield "bore_mm", _("the catalogue has no sizes of this material: give bore_mm and wall_mm.")
        elif self.diameter_mm is not None and self.bore_mm is None and self.diameter_mm not in sizes:
            listed = ", ".join(f"{size:g}" for size in sizes)
            yield (
                "diameter_mm",
                _("is not in the catalogue. Give bore_mm, or choose from: {sizes}.", sizes=listed),
            )


@dataclass(frozen=True, kw_only=True)
class BendSettings:
    chainage_m: float = setting(N_("Chainage"), MISSING, least=0)
    angle_deg: float = setting(N_("Deflection"), MISSING, above=0, most=180)


@dataclass(frozen=True, kw_only=True)
class DischargeBoxSettings:
    length_m: float | None = setting(N_("Inner length"), least=0.1, most=100)
    width_m: float | None = setting(N_("Inner width"), least=0.1, most=100)


@dataclass(frozen=True, kw_only=True)
class ForceMainSettings:
    profile: str | None = setting(N_("Profile table"), path=True)
    outlet_level_m: float | None = level(N_("Outlet level"))
    head_rule: HeadRule = setting(N_("Rule for the head over a summit"), "profile")
    static_margin_m: float = setting(N_("Margin on the static head"), 0.0, least=0, most=100)
    extra_loss_fraction: float = setting(N_("Extra loss, as a fraction of friction"), 0.0, least=0, most=1)
    hazen_williams: tuple[float, float, float] = setting(
        N_("Hazen-Williams factor and exponents"), (10.643, 1.85, 4.87), above=0
    )
    bresse_k: float | None = setting(N_("Bresse coefficient"), least=0.3, most=3)
    pumping_hours: float | None = setting(
        N_("Hours a day, for the part-time Bresse formula"), least=1, most=24
    )
    cover_m: float = setting(N_("Cover over the main"), 0.9, least=0, most=20)
    smoothing_m: float = setting(N_("Highest bump that the trench cuts through"), 0.5, least=0.01, most=20)
    sawtooth: bool = setting(N_("Dig deeper on flat ground, to keep the least slopes"), False)
    air_valve_mm: float | None = setting(N_("Diameter of the air valves"), least=10, most=1000)
    drain_mm: float | None = setting(N_("Diameter of the drains"), least=10, most=2000)
    test_pressure_m: float | None = setting(N_("Test pressure, at the lowest point"), above=0, most=10_000)
    soil: Soil | None = setting(N_("Soil behind the thrust blocks"))
    soil_strength_kgf_cm2: float | None = setting(N_("Allowable soil stress"), least=0.01, most=100)
    reach: tuple[ReachSettings, ...] = setting(N_("Reaches"), ())
    bend: tuple[BendSettings, ...] | None = setting(N_("Bends, in place of those of the drawn line"))
    discharge_box: DischargeBoxSettings = setting(N_("Discharge box"), DischargeBoxSettings())

    @property
    def reaches(self) -> tuple[ReachSettings, ...]:
        """The reaches that are listed, or else one with nothing adopted."""
        return self.reach or (ReachSettings(),)

    def problems(self) -> Iterator[tuple[str, str]]:
        factor, flow_exponent, bore_exponent = self.hazen_williams
        if not (10 <= factor <= 11.5 and 1.7 <= flow_exponent <= 2 and 4.5 <= bore_exponent <= 5.2):
            yield "hazen_williams", _("expected values near [10.643, 1.85, 4.87], in that order.")
        if self.bresse_k is not None and self.pumping_hours is not None:
            yield "pumping_hours", _("give bresse_k or pumping_hours, not both.")
        if sum(reach.length_m is None for reach in self.reach) > 1:
            yield "reach", _("only one reach may leave out length_m.")


@dataclass(frozen=True, kw_only=True)
class PipePrice:
    diameter_mm: float = setting(N_("Nominal diameter"), MISSING, least=10, most=5000)
    price_per_metre_brl: float = setting(N_("Price of a metre of pipe"), MISSING, least=0)


@dataclass(frozen=True, kw_only=True)
class EconomicsSettings:
    pipe: tuple[PipePrice, ...] = setting(N_("Diameters to compare"), ())
    reach: int | None = setting(N_("Number of the reach to study"), least=1)
    kwh_price_brl: float | None = setting(N_("Price of a kWh"), least=0, most=100)
    kw_month_price_brl: float | None = setting(N_("Monthly charge for a kW of demand"), least=0, most=10_000)
    hours_per_year: float | None = setting(N_("Hours of pumping a year"), least=0, most=8784)
    horizon_years: int | None = setting(N_("Years of the plan"), least=1, most=100)
    discount_rate: float | None = setting(N_("Yearly discount rate, as a fraction"), least=0, most=0.99)

    def problems(self) -> Iterator[tuple[str, str]]:
        if len({price.diameter_mm for price in self.pipe}) < len(self.pipe):
            yield "pipe", _("a diameter is listed twice.")
