"""What to say where a built network splits, since all the flow is sent one way."""

from collections.abc import Iterator

import numpy as np

from sangis_core.arrays import Floats
from sangis_core.findings import Finding, Severity
from sangis_core.gravity.stretches import Stretches
from sangis_core.i18n import _
from sangis_core.network import Network


def overflow_findings(network: Network, sheet: Stretches) -> Iterator[Finding]:
    """Tell, for each second outlet of a manhole, whether the peak flow reaches it."""
    overflows = np.flatnonzero(network.fields["overflow"]).tolist()
    spare_ls = _spare_below_ls(network, sheet) if overflows else sheet.spare_ls
    for i in overflows:
        main, height_m = int(network.leaving[network.up[i]]), np.nan
        severity: Severity = "warning"
        if main < 0:
            message = _(
                "It leaves an outlet or a station, and was taken as an overflow with no dry-weather flow."
            )
        elif main == i:
            continue
        else:
            height_m = float(sheet.invert_up_m[i] - sheet.invert_up_m[main])
            severity, message = _beside(sheet, i, main, float(spare_ls[i]))
        x, y = network.point_on(i, 0).tolist()
        yield Finding(
            "flow_split", severity, sheet.id[i], message, None if np.isnan(height_m) else height_m, x=x, y=y
        )


def _beside(sheet: Stretches, i: int, main: int, spare_ls: float) -> tuple[Severity, str]:
    arriving_ls = max(sheet.upstream_initial_ls[main], sheet.upstream_final_ls[main])
    fill = np.maximum(sheet.fill_initial[main], sheet.fill_final[main])
    height_m = sheet.invert_up_m[i] - sheet.invert_up_m[main]
    words = {"manhole": sheet.node_up[i], "other": sheet.id[main]}
    if arriving_ls < 1e-9:
        return "note", _("It starts beside {other} at manhole {manhole}, which receives nothing.", **words)
    if fill < 1 and height_m >= fill * sheet.bore_mm[main] / 1000:
        return "warning", _(
            "It leaves manhole {manhole} {height:.2f} m above {other}, clear of the peak water level, so it "
            "takes no dry-weather flow. It was checked with its own flow alone.",
            height=height_m,
            **words,
        )
    message = _(
        "The flow may split at manhole {manhole}. All of its {flow:.2f} L/s was given to {other}, and none "
        "to this pipe, so {other} may have less shear than shown.",
        flow=arriving_ls,
        **words,
    )
    if np.isfinite(spare_ls):
        message += " " + _("This pipe and those below it have {spare:.2f} L/s to spare.", spare=spare_ls)
    return "warning", message


def _spare_below_ls(network: Network, sheet: Stretches) -> Floats:
    """Return the least spare capacity from each stretch to its outlet, among the pipes where it is known."""
    spare_ls = [*np.nan_to_num(sheet.spare_ls, nan=np.inf).tolist(), np.inf]
    following = network.following.tolist()
    for i in network.order[::-1].tolist():
        spare_ls[i] = min(spare_ls[i], spare_ls[following[i]])
    return np.where(sheet.calculated, spare_ls[:-1], np.nan)
