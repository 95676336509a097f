"""Vector layers, from files or GeoDataFrames to arrays."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.errors import InputError, raise_any
from sangis_core.i18n import _
from sangis_core.project.columns import Column
from sangis_core.project.files import split_reference, unreadable
from sangis_core.survey import compat
from sangis_core.survey.model import Features


def open_layer(folder: Path, reference: str) -> Any:
    """Return a layer as a GeoDataFrame."""
    path, layer = split_reference(folder, reference)
    try:
        return compat.read_frame(path, layer)
    except Exception as error:  # each engine has its own classes
        raise unreadable(path, error) from error


def to_features(
    frame: Any, source: str, crs: Any, kinds: Sequence[str], columns: Sequence[Column]
) -> tuple[Features, Floats]:
    """Return a layer's features in ``crs``, and the Z of their vertices."""
    if frame.crs is None:
        raise InputError(
            _("{file}: the layer has no coordinate system. Assign one and save it.", file=source)
        )
    frame = frame.reset_index(drop=True)
    frame = frame[~(frame.geometry.isna() | frame.geometry.is_empty)].to_crs(crs)
    if wrong := set(frame.geom_type.unique()) - {prefix + kind for kind in kinds for prefix in ("", "Multi")}:
        message = _(
            "{file}: expected {wanted} geometries, found {found}. Check that this is the right layer.",
            file=source,
            wanted=" / ".join(kinds),
            found=", ".join(sorted(wrong)),
        )
        raise InputError(message)
    frame = frame.explode(index_parts=False)
    xyz, offsets = compat.coordinates(frame.geometry.values)
    features = Features(source, xyz[:, :2].copy(), offsets, {}, frame.index.to_numpy() + 1)
    problems = []
    for column in columns:
        if (header := column.find(map(str, frame.columns))) is None:
            features.fields[column.name] = column.empty(len(frame))
            continue
        cells = frame[header].to_numpy()
        if cells.dtype == object:
            cells = np.where(frame[header].isna().to_numpy(), np.array(None), cells)
        features.fields[column.name], faults = column.read(cells)
        problems += [features.problem(row, f"{header}: {fault}") for row, fault in faults]
    raise_any(problems)
    return features, xyz[:, 2]
