"""Pipes that must come with their sizes: all of them in a check, and the existing ones in a design."""

from collections.abc import Iterator

import numpy as np

from sangis_core.arrays import Flags
from sangis_core.errors import Problem, raise_any
from sangis_core.findings import Finding
from sangis_core.i18n import _
from sangis_core.network import Network
from sangis_core.survey import Features

_SIZES = ("diameter_mm", "invert_up_m", "invert_down_m")


def require_sizes(network: Network, lines: Features) -> None:
    """Raise unless every stretch has its diameter and both inverts."""
    problems: dict[int, Problem] = {}
    for stretch, names in _gaps(network, np.ones(len(network), bool)):
        message = _("a check needs {names}. Fill in the values, or use 'sangis design'.", names=names)
        feature = int(network.feature[stretch])
        problems.setdefault(feature, lines.problem(feature, message, network.point_on(stretch)))
    raise_any(problems.values())


def unsurveyed(network: Network) -> Iterator[Finding]:
    """Report the existing pipes whose figures had to be sized."""
    for stretch, names in _gaps(network, network.fields["existing"]):
        message = _("An existing pipe with no {names} was sized as if new. Survey it.", names=names)
        x, y = network.point_on(stretch).tolist()
        yield Finding("existing_unsurveyed", "error", network.name[stretch], message, x=x, y=y)


def _gaps(network: Network, among: Flags) -> Iterator[tuple[int, str]]:
    missing = np.isnan([network.fields[name] for name in _SIZES]).T
    for stretch in np.flatnonzero(among & missing.any(axis=1)).tolist():
        yield stretch, ", ".join(name for name, lacks in zip(_SIZES, missing[stretch], strict=True) if lacks)
