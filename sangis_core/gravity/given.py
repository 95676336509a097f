"""Pipes that come with their sizes: all of them in a check, and the existing ones in a design."""

from collections.abc import Iterator
from dataclasses import replace
from math import nan

import numpy as np

from sangis_core.arrays import Flags, Texts, texts
from sangis_core.errors import InputError
from sangis_core.findings import Finding, Severity
from sangis_core.gravity.pipes import Pipe, PipeChoices
from sangis_core.gravity.problem import Sizes
from sangis_core.gravity.slopes import ADOPTED
from sangis_core.i18n import N_, _
from sangis_core.network import Network

_SIZES = ("diameter_mm", "invert_up_m", "invert_down_m")
_SHAPES = {
    "siphon": N_(
        "It is an inverted siphon, which runs full and is not modelled. Its flow was passed on, and any "
        "figures shown are those of a free pipe between its levels. Check its velocity and head loss apart."
    ),
    "pressure": N_(
        "It works under pressure and was not checked. Its inflow was passed on, not its pumps' flow. "
        "To check its station, move it to the layer of force mains."
    ),
    "virtual": N_("It is a link of a model, not a pipe. Its flow was passed on."),
}
_OTHER_SECTION = N_(
    "Its section, {shape}, is not circular. Its flow was passed on and its levels were checked, but not its "
    "capacity, shear or cover."
)


def given_sizes(network: Network, choices: PipeChoices) -> Sizes:
    """Return the sizes of a check. An invert that is not given stays NaN."""
    pipe = np.array([series[0] for series in choices.series])[choices.series_of]
    inverts_m = network.fields["invert_up_m"], network.fields["invert_down_m"]
    return Sizes(pipe, *inverts_m, np.full(len(network), ADOPTED))


def has_shape(network: Network, *shapes: str) -> Flags:
    """Return the stretches that are of some shapes."""
    return np.any([network.fields["shape"] == shape for shape in shapes], axis=0)


def flows_freely(network: Network) -> Flags:
    """Return the stretches that are gravity pipes, of whatever section."""
    return ~has_shape(network, *_SHAPES)


def without_unknown_bores(network: Network, choices: PipeChoices, sizes: Sizes) -> tuple[PipeChoices, Sizes]:
    """Give a pipe with no bore to each stretch whose hydraulics cannot be told, so that none are printed."""
    fields, falls = network.fields, sizes.invert_up_m > sizes.invert_down_m
    circular = has_shape(network, "") | (has_shape(network, "siphon", "virtual") & falls)
    unknown = ~circular | (np.isnan(fields["diameter_mm"]) & (network.checked | ~has_shape(network, "")))
    if not unknown.any():
        return choices, sizes
    pipes, place, known = list(choices.pipes), sizes.pipe.copy(), dict[tuple[int, bool, bool], int]()
    for i in np.flatnonzero(unknown).tolist():
        key = int(place[i]), bool(fields["diameter_mm"][i] > 0), bool(fields["material"][i])
        if key not in known:
            known[key] = len(pipes)
            pipes.append(_blank(pipes[key[0]], has_size=key[1], has_material=key[2]))
        place[i] = known[key]
    return replace(choices, pipes=tuple(pipes)), replace(sizes, pipe=place)


def _blank(pipe: Pipe, *, has_size: bool, has_material: bool) -> Pipe:
    diameter_mm, material = pipe.diameter_mm if has_size else nan, pipe.material if has_material else ""
    return replace(pipe, material=material, diameter_mm=diameter_mm, bore_mm=nan, wall_mm=nan)


def given_findings(network: Network) -> Iterator[Finding]:
    """Report the given pipes that lack data, and those that are not circular gravity pipes."""
    shape, check = network.fields["shape"], network.checked
    for stretch in np.flatnonzero(shape != "").tolist():
        message = _(_SHAPES.get(shape[stretch], _OTHER_SECTION), shape=shape[stretch])
        x, y = network.point_on(stretch).tolist()
        severity: Severity = "note" if shape[stretch] == "virtual" else "warning"
        yield Finding("shape_not_modelled", severity, network.name[stretch], message, x=x, y=y)
    missing = np.isnan([network.fields[name] for name in _SIZES]).T
    among = ~has_shape(network, "pressure", "virtual") if check else network.fields["existing"]
    for stretch in np.flatnonzero(among & missing.any(axis=1)).tolist():
        names = ", ".join(name for name, lacks in zip(_SIZES, missing[stretch], strict=True) if lacks)
        if check:
            message = _(
                "It has no {names}, so its hydraulics were not checked. Its flow was passed on. Survey it.",
                names=names,
            )
        else:
            message = _("An existing pipe with no {names} was sized as if new. Survey it.", names=names)
        x, y = network.point_on(stretch).tolist()
        yield Finding(
            "data_missing" if check else "existing_unsurveyed",
            "error",
            network.name[stretch],
            message,
            x=x,
            y=y,
        )


def require_any_size(network: Network) -> None:
    """Raise when a check has nothing at all to check."""
    if lacking := [name for name in _SIZES if np.isnan(network.fields[name]).all()]:
        message = _(
            "A check needs {names}, which no pipe has. Name the layer's fields under "
            "[input.fields.collectors], or use 'sangis design' to size the pipes.",
            names=", ".join(lacking),
        )
        raise InputError(message)


def adopted_fields(network: Network) -> Texts:
    """Return, for each stretch, the names of the input fields that fixed its size and levels."""
    fields = network.fields
    given = {"diameter_mm": fields["diameter_mm"] > 0, "material": fields["material"] != ""}
    for end in ("up", "down"):
        by_depth = ~np.isnan(fields[f"depth_{end}_m"])
        given[f"invert_{end}_m"] = ~(np.isnan(fields[f"invert_{end}_m"]) | by_depth | fields[f"sloped_{end}"])
        given[f"depth_{end}_m"] = by_depth
    given["slope"] = ~np.isnan(fields["slope"])
    code = sum(flags.astype(np.int16) << bit for bit, flags in enumerate(given.values()))
    lists = (
        ", ".join(name for bit, name in enumerate(given) if each >> bit & 1)
        for each in range(2 ** len(given))
    )
    return texts(lists)[code]
