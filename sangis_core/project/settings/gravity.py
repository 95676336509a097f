"""``[gravity]``: the rules that the sewers are sized to."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from sangis_core.i18n import N_, _
from sangis_core.project.schema import setting


@dataclass(frozen=True, kw_only=True)
class GravitySettings:
    method: Literal["standard", "least_cost"] = setting(N_("Sizing method"), "standard")
    inline_lifts: bool = setting(N_("Let the least-cost method place in-line lifts"), False)
    standard: Literal["NBR 9649", "NBR 14486"] = setting(N_("Standard"), "NBR 9649")
    material: Literal["PVC", "concrete"] = setting(N_("Pipe material"), "PVC")
    manning_n: float | None = setting(N_("Manning's n"), least=0.005, most=0.05)
    diameters_mm: tuple[float, ...] | None = setting(N_("Diameters to choose from"), least=50, most=6000)
    min_diameter_mm: float = setting(N_("Least diameter"), 150.0, least=50, most=3000)
    real_bores: bool = setting(N_("Use real bores instead of nominal diameters"), False)
    concrete_wall_mm: float | None = setting(N_("Wall of concrete pipes"), least=0, most=1000)
    diameters_may_shrink: bool = setting(N_("Diameters may shrink downstream"), False)
    min_cover_m: float = setting(N_("Least cover under streets"), 0.9, least=0, most=10)
    min_cover_sidewalk_m: float = setting(N_("Least cover under sidewalks"), 0.65, least=0, most=10)
    max_depth_m: float = setting(N_("Greatest depth"), 6.0, above=0, most=200)
    max_spacing_m: float = setting(N_("Greatest spacing of manholes"), 100.0, least=5)
    min_flow_ls: float = setting(N_("Least design flow"), 1.5, least=0.01, most=1000)
    min_shear_pa: float | None = setting(N_("Least shear stress"), above=0, most=20)
    slope_coefficient: float | None = setting(N_("Coefficient of the least slope formula"), least=0, most=0.1)
    min_slope: float = setting(N_("Least buildable slope (m/m)"), 0.0, least=0, most=0.1)
    max_fill: float = setting(N_("Greatest fill y/D"), 0.75, least=0.1, most=0.93)
    max_fill_critical: float = setting(N_("Greatest fill above critical velocity"), 0.5, least=0.1, most=0.93)
    max_velocity_ms: float = setting(N_("Greatest velocity"), 5.0, least=1, most=20)
    level_tolerance_m: float = setting(N_("Water level rise ignored at a manhole"), 0.02, least=0, most=1)
    drop_pipe_m: float = setting(N_("Step that needs a drop pipe"), 0.5, above=0, most=10)
    max_drop_m: float = setting(N_("Greatest drop on steep ground before a manhole is added"), 2.0, least=0.3)
    crossing_clearance_m: float = setting(N_("Clearance at crossings"), 0.3, least=0, most=20)
    house_drain_depth_m: float = setting(N_("Depth of a house's drain below its sill"), 0.5, least=0, most=10)
    house_drain_slope: float = setting(N_("Slope of a house's drain (m/m)"), 0.02, least=0, most=1)
    only_manholes: bool = setting(N_("Use manholes (PV) everywhere, with no TL or TIL"), False)
    til_max_depth_m: float = setting(N_("Greatest depth of a TL or TIL"), 3.0, least=0, most=10)
    til_max_diameter_mm: float = setting(N_("Greatest pipe at a TL or TIL"), 300.0, least=0)

    def problems(self) -> Iterator[tuple[str, str]]:
        if self.inline_lifts and self.method != "least_cost":
            yield "inline_lifts", _('needs method = "least_cost".')
        if self.diameters_mm is not None and max(self.diameters_mm, default=0) < self.min_diameter_mm:
            yield "diameters_mm", _("needs a diameter that is not below min_diameter_mm.")
