"""The model space of a drawing, as arrays."""

from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from sangis_core.arrays import Flags, Floats, Ints, Texts, expand, offsets_of

LAYER_FIELD = "Layer"
"""What QGIS and GDAL call the field that holds an entity's CAD layer."""
_COLUMNS = "kind", "layer", "number", "hidden", "text", "height", "attributes"


class Kind(IntEnum):
    POINT = 0
    BLOCK = 1
    CIRCLE = 2
    TEXT = 3
    LINE = 4
    FACE = 5


MARKS = Kind.POINT, Kind.BLOCK, Kind.CIRCLE
"""What stands for one place: a point, a block's insertion point and a circle's centre."""


@dataclass(frozen=True)
class Drawing:
    """Entity ``i`` has the vertices ``xyz[offsets[i]:offsets[i + 1]]``. A closed one repeats its first."""

    xyz: Floats
    offsets: Ints
    kind: Ints
    layer: Texts
    number: Ints
    """Its place in the file, from 1. The parts of a block or a mesh share it."""
    hidden: Flags
    text: Texts
    height: Floats
    """Of a text's letters."""
    attributes: Texts
    """A block's values by tag, or ``None``."""
    unread: dict[str, int] = field(default_factory=dict)
    """How many there are of each kind of object that only its own program can open."""

    def __len__(self) -> int:
        return len(self.kind)

    @cached_property
    def owner(self) -> Ints:
        """The entity of each vertex."""
        return expand(np.diff(self.offsets))[0]

    @property
    def first(self) -> Floats:
        """The first vertex of each entity."""
        return self.xyz[self.offsets[:-1]]

    @property
    def closed(self) -> Flags:
        return (np.diff(self.offsets) > 3) & np.all(self.first == self.xyz[self.offsets[1:] - 1], axis=1)

    @property
    def layers(self) -> list[str]:
        return sorted(set(self.layer.tolist()))

    def on(self, layers: list[str]) -> Flags:
        wanted = set(layers)
        return np.array([name in wanted for name in self.layer.tolist()], bool)

    def only(self, kept: Flags | Ints) -> "Drawing":
        entities = np.arange(len(self))[kept]
        counts = np.diff(self.offsets)[entities]
        group, place = expand(counts)
        columns = {name: getattr(self, name)[entities] for name in _COLUMNS}
        xyz = self.xyz[self.offsets[entities][group] + place]
        return replace(self, xyz=xyz, offsets=offsets_of(counts), **columns)

    def attribute_columns(self) -> dict[str, list[str | None]]:
        """Return the blocks' attributes as fields."""
        rows = [values or {} for values in self.attributes.tolist()]
        return {tag: [row.get(tag) for row in rows] for tag in dict.fromkeys(t for row in rows for t in row)}


def joined(drawings: list[Drawing]) -> Drawing:
    columns = {
        name: np.concatenate([getattr(each, name) for each in drawings]) for name in ("xyz", *_COLUMNS)
    }
    counts = np.concatenate([np.diff(each.offsets) for each in drawings])
    return Drawing(offsets=offsets_of(counts), unread={}, **columns)
