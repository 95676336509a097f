"""Other pipes in which a main would need no protection."""

from collections.abc import Iterator

import numpy as np

from sangis_core.catalogue.pressure_pipes import find_materials, preferred_materials
from sangis_core.errors import InputError
from sangis_core.station import Station, with_pipe
from sangis_core.surge.search import Trial
from sangis_core.surge.station_line import installed_valves, reached, runs_freely, search_of
from sangis_core.surge.work import too_much_work

_SUPPLE = "HDPE"  # its slow waves make the least surge
_NARROWEST = 0.9  # of the present bore, for another material


def other_pipes(station: Station) -> Iterator[tuple[Station, Trial]]:
    """Yield the pipes that need no device but the air valves of their steady flow, and break no new rule."""
    if any(reach.existing for reach in station.force_main.reaches):
        return
    errors = {finding.code for finding in station.findings if finding.severity == "error"}
    for material, diameter_mm in _candidates(station):
        try:
            variant = with_pipe(station, material, diameter_mm)
        except InputError:
            continue
        is_worse = any(each.severity == "error" and each.code not in errors for each in variant.findings)
        if is_worse or variant.pumps.total_head_m <= 0 or runs_freely(variant):
            continue
        search = search_of(variant, is_final=False)
        valves = reached(installed_valves(variant, search.line), variant)
        if too_much_work(search.line, search.segments, None) or not search.screen(valves).passes:
            continue
        if search.holds(trial := search.confirm(valves)):
            yield variant, trial


def _candidates(station: Station) -> list[tuple[str, float]]:
    """Return the next size of the same material, and the like size in polyethylene and in a higher class."""
    longest = max(station.force_main.reaches, key=lambda reach: reach.length_m)
    usual = preferred_materials(water=station.borehole is not None)
    stronger = [each for each in usual if (each.pressure_class_m or 0) > (longest.pressure_class_m or np.inf)]
    families = [
        ([*find_materials(longest.material)[:1], *usual], longest.bore_mm / _NARROWEST),
        (list(find_materials(_SUPPLE)), longest.bore_mm * _NARROWEST),
        (stronger, longest.bore_mm * _NARROWEST),
    ]
    found: dict[tuple[str, float], None] = {}
    for materials, least_mm in families:
        sizes = (
            (each.name, size.diameter_mm)
            for each in materials
            for size in each.sizes
            if size.bore_mm >= least_mm
        )
        if (pipe := next(sizes, None)) and pipe != (longest.material, longest.diameter_mm):
            found[pipe] = None
    return list(found)
