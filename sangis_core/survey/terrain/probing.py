"""Places along straight segments at which to read the ground."""

from collections.abc import Iterable

import numpy as np

from sangis_core.arrays import Floats, Ints, expand


def even_probes(intervals: Floats) -> tuple[Ints, Floats]:
    """Cut each segment into at least this many equal parts, and return the cuts."""
    parts = np.maximum(np.ceil(intervals), 1).astype(int)
    segment, place = expand(parts - 1)
    return segment, (place + 1) / parts[segment]


def merge_probes(probes: Iterable[tuple[Ints, Floats]]) -> tuple[Ints, Floats]:
    """Join sets of probes in order, with none at a segment's ends."""
    segment, fraction = (np.concatenate(part) for part in zip(*probes, strict=True))
    order = np.argsort(segment + fraction, kind="stable")
    order = order[np.abs(fraction[order] - 0.5) < 0.5 - 1e-4]
    return segment[order], fraction[order]
