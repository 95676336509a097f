"""What a transformation does about two datums. Between SAD69 and SIRGAS 2000 lie some 65 m."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.i18n import _
from sangis_core.survey.model import Log

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

_GEOCENTRIC_M = 6378137.0
"""The major axis of GRS 80 and WGS 84, whose datums lie within a metre or two of each other."""
_CLOSE_M = 2.0


def report_datum(own: CRS, working: CRS, xy: Floats, source: str, log: Log) -> None:
    """Record the operation that takes a file, at ``xy`` in its ``own`` system, to the design's datum."""
    if own.datum == working.datum or (operation := _operation(own, working, xy)) is None:
        return
    steps = operation.description.split(" + ")
    conversions = {each.name for crs in (own, working) if (each := _plain(crs).coordinate_operation)}
    steps = [s for s in steps if s.removeprefix("Inverse of ") not in conversions and "axis order" not in s]
    if not (name := " + ".join(steps)) or name == "noop" or name.startswith("Null geographic offset"):
        return
    record, accuracy_m = log.record(source), operation.accuracy
    modern = all(crs.ellipsoid and crs.ellipsoid.semi_major_metre == _GEOCENTRIC_M for crs in (own, working))
    if "ballpark" in name.lower():
        record.datum = _("{operation}, with no shift", operation=name)
        if not modern:
            message = _(
                "No datum shift was applied from {old} to {new} ({operation}; accuracy unknown), so the "
                "layers "
                "may lie tens of metres apart. Assign the system by its code, or give that as input.crs: "
                "SAD69 / UTM 23S, for one, is EPSG:29193.",
                old=_name(own),
                new=_name(working),
                operation=name,
            )
            first = next(iter(log.inputs.values())).source  # whose system is the design's
            at_fault = first if own.to_epsg(90) and not working.to_epsg(90) else source
            log.remark("datum_not_shifted", "warning", at_fault, message)
        return
    record.datum = (
        _("{operation}, good to {accuracy:g} m", operation=name, accuracy=accuracy_m)
        if accuracy_m >= 0
        else name
    )
    if not modern and not 0 <= accuracy_m < _CLOSE_M:
        message = _("It was taken to the datum of the design by {operation}.", operation=record.datum)
        log.remark("datum_shifted", "note", source, message)


def lacks_datum(own: CRS, stated: CRS) -> bool:
    """Tell whether a system is the stated one in all but its datum, which it does not name."""
    if not (own.ellipsoid and stated.ellipsoid) or own.is_bound or own.to_epsg(90):
        return False
    operation = _operation(own, stated, np.zeros((1, 2)))
    if own.is_geographic != stated.is_geographic or not (operation and "Ballpark" in operation.description):
        return False
    ours, theirs = (
        sorted(float(each.value) for each in crs.coordinate_operation.params)
        if crs.coordinate_operation
        else []
        for crs in (own, stated)
    )
    same_size = abs(own.ellipsoid.semi_major_metre - stated.ellipsoid.semi_major_metre) < 1
    return same_size and len(ours) == len(theirs) and bool(np.allclose(ours, theirs))


def _name(crs: CRS) -> str:
    return crs.name if crs.to_epsg(90) or not crs.ellipsoid else f"{crs.name} [{crs.ellipsoid.name}]"


def _plain(crs: CRS) -> CRS:
    return crs.source_crs or crs if crs.is_bound else crs


def _operation(own: CRS, working: CRS, xy: Floats) -> Transformer | None:
    """Return the one that PROJ picks for this place, among those that are installed."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError
    from pyproj.transformer import TransformerGroup

    try:
        transformer = Transformer.from_crs(own, working, always_xy=True)
        if "unavailable" not in transformer.description:
            return transformer
        transformer.transform(*np.median(xy[:: len(xy) // 1000 + 1], axis=0).tolist())
        try:
            return transformer.get_last_used_operation()
        except NotImplementedError:  # before PROJ 9.1
            with warnings.catch_warnings(action="ignore"):
                return next(iter(TransformerGroup(own, working, always_xy=True).transformers), None)
    except ProjError:
        return None
