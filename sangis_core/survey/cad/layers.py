"""The part of a drawing that a reference names, and what the draughtsman does not see."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sangis_core.errors import InputError
from sangis_core.files import Reference
from sangis_core.i18n import _
from sangis_core.spelling import suggestion
from sangis_core.survey.cad.drawing import LAYER_FIELD, MARKS, Drawing, Kind
from sangis_core.survey.model import Log
from sangis_core.tables import fold, matching

_WHOLE = "entities"
"""The name that QGIS gives to all of a drawing."""
_GEOMETRY = {"Point": (*MARKS, Kind.TEXT), "LineString": (Kind.LINE,), "Polygon": (Kind.FACE,)}
_MOST_NAMED = 12


class Selection(NamedTuple):
    drawing: Drawing
    """All that is visible or named, and passes the filters."""
    named: list[str]
    """The layers that the user chose. None means that it is for us to choose."""
    hidden: Drawing
    by_filter: bool = False
    """It was saved in a GIS format, where only a filter can choose its layers."""


def select(drawing: Drawing, reference: Reference) -> Selection:
    """Apply a reference. A layer that is named in full is read even if it is frozen."""
    file, exact, named = reference.path.name, list[str](), list[str]()
    if reference.layer and (reference.layer != _WHOLE or _WHOLE in drawing.layers):
        whole = reference.layer in drawing.layers
        for name in [reference.layer] if whole else filter(None, map(str.strip, reference.layer.split(","))):
            named += (found := _called(name, drawing.layers, file))
            exact += [] if "*" in name or "?" in name else found
    if family := re.search("|".join(_GEOMETRY), reference.geometry_type or ""):
        drawing = drawing.only(np.isin(drawing.kind, _GEOMETRY[family[0]]))
    if reference.subset:
        own = {LAYER_FIELD: drawing.layer.tolist(), "Text": [text or None for text in drawing.text]}
        drawing = drawing.only(
            matching(drawing.attribute_columns() | own, len(drawing), reference.subset, file)
        )
        if not named and LAYER_FIELD.lower() in reference.subset.lower():
            named = drawing.layers
    frozen = set(exact) - set(drawing.layer[~drawing.hidden].tolist())
    hidden = drawing.hidden & ~drawing.on(list(frozen))
    return Selection(drawing.only(~hidden), list(dict.fromkeys(named)), drawing.only(hidden))


def _called(name: str, layers: list[str], file: str) -> list[str]:
    pattern = re.compile(re.escape(name).replace(r"\*", ".*").replace(r"\?", "."), re.IGNORECASE)
    found = [layer for layer in layers if pattern.fullmatch(layer)]
    if found := found or [layer for layer in layers if fold(layer) == fold(name) != ""][:1]:
        return found
    message = _("{file}: there is no layer called '{name}'.", file=file, name=name)
    raise InputError(f"{message} {suggestion(name, layers)}")


def some(names: Sequence[str]) -> str:
    """Return a list that fits in a message."""
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" (+{more})" if more > 0 else "")


def report_hidden(layers: Sequence[str], source: str, log: Log) -> None:
    if layers:
        message = _(
            "What is frozen, off or invisible was left out: {names}. To read such a layer, name it in full.",
            names=some(layers),
        )
        log.remark("layer_left_out", "note", source, message)


def unread_remark(drawing: Drawing) -> str:
    """Tell of the objects that may hold what is missing, if there are any."""
    if not (names := [f"{kind} ({count})" for kind, count in drawing.unread.items() if count]):
        return ""
    return _(
        "The drawing has objects that only its own program can open: {names}. "
        "If they are needed, explode them or bind the reference there, and save the DXF again.",
        names=some(names),
    )
