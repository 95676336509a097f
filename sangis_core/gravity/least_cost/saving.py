"""What the least-cost method saved over the standard one."""

from dataclasses import dataclass, replace

import numpy as np

from sangis_core.costs import CostModel
from sangis_core.figures import figure
from sangis_core.gravity.least_cost.lifts import Lift
from sangis_core.gravity.least_cost.priced import manholes_brl, stretches_brl
from sangis_core.gravity.manholes import Manholes
from sangis_core.gravity.stretches import Stretches
from sangis_core.i18n import N_, _
from sangis_core.network import Network

Design = tuple[Stretches, Manholes]

_MOVED_M = 5e-4


@dataclass(frozen=True)
class Saving:
    """The costs are those of sewers and manholes: force mains and their stations are left out."""

    standard_brl: float = figure(N_("Cost by the standard method"))
    cost_brl: float = figure(N_("Cost by the least-cost method"))
    lifts_brl: float = figure(N_("Works and energy of the in-line lifts"))
    saving_brl: float = figure(N_("Saving"))
    """Net of the lifts."""
    saving_fraction: float = figure(N_("Saving, as a fraction"), 4)
    changed: tuple[str, ...] = figure(N_("Stretches that changed"))
    lifts: tuple[Lift, ...] = figure(N_("In-line lifts"))
    message: str = figure(N_("Message"))


def compare(
    model: CostModel,
    networks: tuple[Network, Network],
    standard: Design,
    design: Design,
    lifts: tuple[Lift, ...],
) -> tuple[Stretches, Saving]:
    """Return the sheet with its changes marked, and the saving. The second network has the lifts."""
    before, after, (whole, split) = standard[0], design[0], networks
    moved_m = np.abs([after.invert_up_m - before.invert_up_m, after.invert_down_m - before.invert_down_m])
    changed = (after.pipe != before.pipe) | (moved_m.max(axis=0) > _MOVED_M)
    before_brl, after_brl = stretches_brl(model, whole, before), stretches_brl(model, split, after)
    standard_brl = float(before_brl.sum()) + manholes_brl(model, whole, *standard)
    cost_brl = float(after_brl.sum()) + manholes_brl(model, split, *design)
    marked = replace(
        after, changed=changed, standard_diameter_mm=before.diameter_mm, saving_brl=before_brl - after_brl
    )
    gross = Saving(standard_brl, cost_brl, 0.0, 0.0, 0.0, tuple(after.id[changed].tolist()), (), "")
    return marked, net_of(gross, lifts, after)


def net_of(saving: Saving, lifts: tuple[Lift, ...], sheet: Stretches) -> Saving:
    """Return a saving with these lifts in place of its own."""
    lifts_brl = float(sum(lift.works_brl + lift.energy_brl for lift in lifts))
    saving_brl = saving.standard_brl - saving.cost_brl - lifts_brl
    fraction = saving_brl / saving.standard_brl if saving.standard_brl else 0.0
    message = _message(sheet, saving_brl, fraction, len(saving.changed))
    if lifts and saving_brl < 0:
        message = _(
            "As designed, the in-line lifts cost R$ {excess:,.2f} more than they save over the standard "
            "method. Compare a run without gravity.inline_lifts.",
            excess=-saving_brl,
        )
    elif lifts:
        message += " " + _(
            "That is net of R$ {cost:,.2f} for in-line lifts: {count}.", cost=lifts_brl, count=len(lifts)
        )
    return replace(
        saving,
        lifts_brl=lifts_brl,
        saving_brl=saving_brl,
        saving_fraction=fraction,
        lifts=lifts,
        message=message,
    )


def _message(sheet: Stretches, saving_brl: float, fraction: float, changed: int) -> str:
    if changed:
        return _(
            "Least cost saves R$ {saving:,.2f} ({percent:.2f} %) over the standard method; "
            "stretches changed: {count}.",
            saving=saving_brl,
            percent=100 * fraction,
            count=changed,
        )
    if np.ptp(sheet.diameter_mm) == 0:
        return _(
            "Least cost found no saving: every pipe is DN {size:g} and as shallow as the rules allow.",
            size=float(sheet.diameter_mm[0]),
        )
    return _("Least cost found no saving: the standard method's design stands.")
