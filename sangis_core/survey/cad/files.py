"""Open a drawing, and list its layers for a user to choose from."""

import zipfile
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from sangis_core.errors import InputError
from sangis_core.files import Reference, exists, unreadable
from sangis_core.survey import limits
from sangis_core.survey.cad.agreement import sample_of
from sangis_core.survey.cad.drawing import MARKS, Drawing, Kind
from sangis_core.survey.cad.dxf import read_dxf
from sangis_core.survey.cad.ground import choose
from sangis_core.survey.cad.layers import Selection, select
from sangis_core.survey.cad.levels import groups_of
from sangis_core.survey.fields import ELEVATION
from sangis_core.survey.sources import in_archive

_MEGABYTE = 1_000_000


@dataclass(frozen=True)
class CadLayer:
    name: str
    hidden: bool
    points: int
    """With blocks and circles."""
    lines: int
    faces: int
    texts: int
    low_m: float | None
    high_m: float | None
    ground: bool
    """A terrain that names no layer would use it."""


def open_drawing(reference: Reference, names: tuple[str, ...] = ()) -> Selection | None:
    """Return what a reference selects of a DXF, which may be zipped; ``None`` for any other file."""
    path, member = reference.path, None
    if path.suffix.lower() not in (".dxf", ".zip") or not exists(path):
        return None
    try:
        if path.suffix.lower() == ".zip":
            member, layer = in_archive(path, reference.layer, names)
            if not member.lower().endswith(".dxf"):
                return None
            reference = reference._replace(layer=layer)
        status = path.stat()
        drawing = _read(path, member, (status.st_mtime_ns, status.st_size))
    except InputError:
        raise
    except Exception as error:  # ezdxf has many classes
        raise unreadable(path, error) from error
    return select(drawing, reference)


@lru_cache(1)
def _read(path: Path, member: str | None, _version: tuple[int, int]) -> Drawing:
    """The last is kept, since one drawing often gives the collectors, the manholes and the terrain."""
    if member is None:
        limits.hold(path.name, path.stat().st_size / _MEGABYTE, limits.DRAWING_MEGABYTES)
        return read_dxf(path.read_bytes(), path.name)
    with zipfile.ZipFile(path) as archive:
        limits.hold(member, archive.getinfo(member).file_size / _MEGABYTE, limits.DRAWING_MEGABYTES)
        return read_dxf(archive.read(member), member)


def list_cad_layers(path: Path) -> list[CadLayer]:
    """Return the layers of a DXF that hold anything, by name."""
    if (selection := open_drawing(Reference(path))) is None:
        raise unreadable(path, ValueError("DXF"))
    groups = groups_of(selection.drawing, ELEVATION, [])
    used = choose([sample_of(group, path.name) for group in groups]).used
    groups += groups_of(selection.hidden, ELEVATION, [])
    found = []
    for name in sorted({*selection.drawing.layers, *selection.hidden.layers}):
        seen, unseen = (each.kind[each.layer == name] for each in (selection.drawing, selection.hidden))
        counts = np.bincount(np.append(seen, unseen), minlength=len(Kind)).tolist()
        levels = [float(level) for group in groups if name in group.layers for level in group.levels[[0, -1]]]
        layer = CadLayer(
            name=name,
            hidden=not len(seen),
            points=sum(counts[kind] for kind in MARKS),
            lines=counts[Kind.LINE],
            faces=counts[Kind.FACE],
            texts=counts[Kind.TEXT],
            low_m=min(levels, default=None),
            high_m=max(levels, default=None),
            ground=any(name in sample.group.layers for sample in used),
        )
        found.append(layer)
    return found
