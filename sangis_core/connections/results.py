"""The house connections of a design."""

from dataclasses import dataclass

from sangis_core.arrays import Flags, Floats, Ints, Texts
from sangis_core.figures import figure, internal
from sangis_core.findings import Assumption, Finding
from sangis_core.i18n import N_

REASON_LABELS = {
    "low": N_("below the collector"),
    "far": N_("no collector within reach"),
    "enclosed": N_("no way but through other lots"),
}


@dataclass(frozen=True)
class ConnectionTable:
    """One row for each building or lot. With no way to a collector, its figures are NaN."""

    id: Texts = figure(N_("Building or lot"))
    stretch: Texts = figure(N_("Stretch"))
    at_m: Floats = figure(N_("Distance from the upstream manhole"))
    length_m: Floats = figure(N_("Length"))
    sill_m: Floats = figure(N_("Sill"), 3)
    sill_assumed: Flags = figure(N_("Sill taken from the terrain"))
    crown_m: Floats = figure(N_("Crown of the collector"), 3)
    depth_m: Floats = figure(N_("Depth of the collector"))
    slope: Floats = figure(N_("Slope (m/m)"), 4)
    """From the drain under the sill to the crown."""
    served: Flags = figure(N_("Served by gravity"))
    reason: Texts = figure(N_("Why it is not served"))
    """A key of ``REASON_LABELS``, or empty."""
    extra_depth_m: Floats = figure(N_("Extra depth that would serve it"))
    row: Ints = internal()
    """Of its stretch in ``sewers.stretches``, or -1."""

    def __len__(self) -> int:
        return len(self.id)


@dataclass(frozen=True)
class ConnectionSummary:
    count: int = figure(N_("Buildings or lots"), 0)
    served: int = figure(N_("Served by gravity"), 0)
    low: int = figure(N_("Below the collector"), 0)
    unreached: int = figure(N_("With no way to a collector"), 0)
    length_m: float = figure(N_("Length of the connections that are served"), 0)
    greatest_extra_depth_m: float = figure(N_("Greatest extra depth that a house would need"))
    sills_assumed: int = figure(N_("Sills taken from the terrain"), 0)


@dataclass(frozen=True)
class Connections:
    table: ConnectionTable
    summary: ConnectionSummary
    xy: Floats
    offsets: Ints
    """Connection ``i`` runs through ``xy[offsets[i]:offsets[i + 1]]``, from the building."""
    findings: tuple[Finding, ...]
    assumptions: tuple[Assumption, ...]
    served_rows: Ints | None
    """The stretch of each house that is served, for the budget; ``None`` if only the low houses are known."""
