"""Measure a buried box or cylinder of reinforced concrete, in an upright pit with room to work."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from sangis_core.costs import RULES

SIZES = RULES["station"]
"""Assumed, since no structure is designed."""


@dataclass(frozen=True, kw_only=True)
class Structure:
    """By its inner sizes: a diameter, or a length and a width."""

    depth_m: float
    diameter_m: float | None = None
    length_m: float | None = None
    width_m: float | None = None
    wall_m: float = SIZES["wall_m"]
    slab_m: float = SIZES["slab_m"]
    cover_m: float = SIZES["cover_slab_m"]
    toe_m: float = 0.0

    def plan(self, beyond_m: float) -> tuple[float, float]:
        """Return the area and the perimeter at a distance outside the inner face."""
        if self.diameter_m:
            return math.pi * (self.diameter_m / 2 + beyond_m) ** 2, math.pi * (self.diameter_m + 2 * beyond_m)
        length_m, width_m = ((side_m or 0) + 2 * beyond_m for side_m in (self.length_m, self.width_m))
        return length_m * width_m, 2 * (length_m + width_m)

    def items(self, haul_km: float) -> Iterator[tuple[str, float]]:
        (inner_m2, inner_m), (outer_m2, outer_m) = self.plan(0), self.plan(self.wall_m)
        base_m2 = self.plan(self.wall_m + self.toe_m)[0]
        pit_m2, pit_m = self.plan(self.wall_m + max(self.toe_m, SIZES["working_room_m"]))
        under_m = self.slab_m + SIZES["blinding_m"]
        dug_m, displaced_m3 = self.depth_m + under_m, outer_m2 * self.depth_m + base_m2 * under_m
        concrete_m3 = (outer_m2 - inner_m2) * self.depth_m + outer_m2 * self.cover_m + base_m2 * self.slab_m
        yield "station_excavation", pit_m2 * dug_m
        yield "station_shoring", pit_m * dug_m
        yield "station_backfill", pit_m2 * dug_m - displaced_m3
        yield "spoil_haul", RULES["swell"] * displaced_m3 * haul_km
        yield "station_blinding", base_m2 * SIZES["blinding_m"]
        yield "station_formwork", (inner_m + outer_m) * self.depth_m + inner_m2
        yield "station_steel", concrete_m3 * SIZES["steel_kg_m3"]
        yield "station_concrete", concrete_m3
        yield "station_waterproofing", inner_m * self.depth_m + inner_m2
