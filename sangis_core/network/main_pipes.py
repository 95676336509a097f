"""The diameter and the material that a force main's layer gives, as reaches of its station."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.catalogue.pressure_pipes import find_materials, material_names
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.network.mains import Main
from sangis_core.network.nearby import project
from sangis_core.project import ReachSettings, StationSettings
from sangis_core.spelling import suggestion
from sangis_core.survey import Features, Survey
from sangis_core.tables import fold

_ON_MAIN_M = 6.0
"""The farthest that a repair moves the end of a main."""
_SAME_SIZE_MM = 1.0
_SHORT_NAMES = {"ff": "FoFo", "ffd": "FoFo", "fd": "FoFo", "di": "FoFo", "dip": "FoFo", "pe": "HDPE"}


class _Pipe(NamedTuple):
    diameter_mm: float | None
    material: str | None
    existing: bool


def with_drawn_pipes(
    given: StationSettings, main: Main | None, survey: Survey
) -> tuple[StationSettings, list[Finding]]:
    """Return a station's settings with the pipes of its drawn main. What the project gives wins."""
    lines = survey.main_pieces or survey.force_mains
    pieces = sorted(_pieces(main, lines), key=lambda piece: piece[0]) if main and lines else []
    runs = [(next(group)[0], pipe) for pipe, group in itertools.groupby(pieces, key=lambda piece: piece[1])]
    if main is None or not any(pipe.diameter_mm or pipe.material for _at_m, pipe in runs):
        return given, []
    listed, remarks = given.force_main.reaches, list[str]()
    if len(listed) == 1 and (len(runs) == 1 or listed[0] == ReachSettings()):
        lengths_m = [
            *np.diff([0.0, *(at_m for at_m, _pipe in runs[1:])]).round(2).tolist(),
            listed[0].length_m,
        ]
        reaches = tuple(
            _reach(replace(listed[0], length_m=length_m), pipe, remarks)
            for length_m, (_at_m, pipe) in zip(lengths_m, runs, strict=True)
        )
    elif len(listed) == len(runs) or len(runs) == 1:
        pipes = itertools.cycle(pipe for _at_m, pipe in runs)
        reaches = tuple(_reach(reach, pipe, remarks) for reach, pipe in zip(listed, pipes, strict=False))
    else:
        reaches = listed
        remarks.append(_("The pipes of its layer were not used: the project lists other reaches."))
    x, y = main.xy[0].tolist()
    findings = [
        Finding("value_unread", "warning", given.name, text, x=x, y=y) for text in dict.fromkeys(remarks)
    ]
    return replace(given, force_main=replace(given.force_main, reach=reaches)), findings


def _pieces(main: Main, lines: Features) -> Iterator[tuple[float, _Pipe]]:
    """Yield the chainage at which each drawn piece of a main starts, and its pipe."""

    def chainage_m(xy: Floats) -> float:
        fraction, distance_m = project(xy, main.xy[:-1], main.xy[1:])
        step = int(distance_m.argmin())
        at_m = main.chainage_m[step] + fraction[step] * np.diff(main.chainage_m)[step]
        return float(at_m) if distance_m[step] <= _ON_MAIN_M else np.nan

    fields = lines.fields
    for line in range(len(lines)):
        size_mm, material = float(fields["diameter_mm"][line]), fields["material"][line]
        if fields["station"][line] in ("", main.station):
            first_m, last_m = map(chainage_m, lines.ends[line])
            if abs(last_m - first_m) > min(np.hypot(*np.diff(lines.ends[line], axis=0)[0]) / 2, _ON_MAIN_M):
                pipe = _Pipe(
                    None if np.isnan(size_mm) else size_mm, material or None, bool(fields["existing"][line])
                )
                yield min(first_m, last_m), pipe


def _reach(reach: ReachSettings, pipe: _Pipe, remarks: list[str]) -> ReachSettings:
    """Fill in what a reach leaves out, as far as the catalogue can follow."""
    if name := pipe.material:
        name = _SHORT_NAMES.get(fold(name), name)
        materials = find_materials(name)
        if reach.material:
            if not set(materials) & set(find_materials(reach.material)):
                remarks.append(_overruled(name, reach.material))
        elif any(material.sizes for material in materials) and _is_sound(replace(reach, material=name)):
            reach = replace(reach, material=name)
        else:
            message = _(
                "Its layer's material, '{name}', has no such pipe in the catalogue and was not used.",
                name=name,
            )
            remarks.append(f"{message} {suggestion(name, material_names())}")
    if (size_mm := pipe.diameter_mm) and (reach.diameter_mm or reach.bore_mm):
        if reach.diameter_mm and size_mm not in (reach.diameter_mm, reach.bore_mm):
            remarks.append(_overruled(f"DN {size_mm:g}", f"DN {reach.diameter_mm:g}"))
    elif size_mm:
        reach = _sized(reach, size_mm, remarks)
    laid = replace(reach, existing=True)
    return laid if pipe.existing and _is_sound(laid) else reach


def _sized(reach: ReachSettings, size_mm: float, remarks: list[str]) -> ReachSettings:
    """A layer may give a pipe by its DN, by its outside or by its bore."""
    if _is_sound(nominal := replace(reach, diameter_mm=size_mm)):
        return nominal
    for material in find_materials(reach.material):
        for size in material.sizes:
            if min(abs(size.outside_mm - size_mm), abs(size.bore_mm - size_mm)) < _SAME_SIZE_MM:
                return replace(reach, diameter_mm=size.diameter_mm, material=material.name)
    remarks.append(
        _(
            "Its layer's diameter of {size:g} mm is not in the catalogue, and was taken as the bore.",
            size=size_mm,
        )
    )
    return replace(reach, bore_mm=size_mm)


def _is_sound(reach: ReachSettings) -> bool:
    return not any(reach.problems())


def _overruled(drawn: str, listed: str) -> str:
    return _(
        "Its layer says {drawn}, but the project's {listed} was used. Make them agree.",
        drawn=drawn,
        listed=listed,
    )
