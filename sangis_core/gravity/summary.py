"""The network in a few figures."""

from dataclasses import dataclass

import numpy as np

from sangis_core.figures import figure
from sangis_core.gravity.manholes import KIND_LABELS, Manholes
from sangis_core.gravity.stretches import Stretches
from sangis_core.i18n import N_


@dataclass(frozen=True)
class PipeTotal:
    material: str = figure(N_("Material"))
    diameter_mm: float = figure(N_("Nominal diameter"), 0)
    length_m: float = figure(N_("Length"))


@dataclass(frozen=True)
class NetworkSummary:
    stretches: int = figure(N_("Stretches"), 0)
    collectors: int = figure(N_("Collectors"), 0)
    basins: int = figure(N_("Basins"), 0)
    length_m: float = figure(N_("Length"))
    pipes: tuple[PipeTotal, ...] = figure(N_("Length by diameter"))
    manholes: dict[str, int] = figure(N_("Manholes"))
    drop_pipes: int = figure(N_("Drop pipes"), 0)
    deepest_m: float = figure(N_("Greatest depth"))
    deepest_stretch: str = figure(N_("Deepest stretch"))


def summarise(sheet: Stretches, manholes: Manholes) -> NetworkSummary:
    """Add up the sheet."""
    _pipes, first, group = np.unique(sheet.pipe, return_index=True, return_inverse=True)
    lengths_m: dict[tuple[float, str], float] = {}
    for i, length_m in zip(first, np.bincount(group, sheet.length_m).tolist(), strict=True):
        key = float(np.nan_to_num(sheet.diameter_mm[i], nan=np.inf)), sheet.material[i]
        lengths_m[key] = lengths_m.get(key, 0) + length_m
    deepest = np.nan_to_num(sheet.greatest_depth_m, nan=-np.inf).argmax()
    return NetworkSummary(
        stretches=len(sheet),
        collectors=len(set(sheet.collector.tolist())),
        basins=int(sheet.basin.max()),
        length_m=float(sheet.length_m.sum()),
        pipes=tuple(
            PipeTotal(material, size if size < np.inf else np.nan, length)
            for (size, material), length in sorted(lengths_m.items())
        ),
        manholes={kind: int((manholes.kind == kind).sum()) for kind in KIND_LABELS},
        drop_pipes=int(sheet.drop_pipe.sum()),
        deepest_m=float(sheet.greatest_depth_m[deepest]),
        deepest_stretch="" if np.isnan(sheet.greatest_depth_m[deepest]) else sheet.id[deepest],
    )
