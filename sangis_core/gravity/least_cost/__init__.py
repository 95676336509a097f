"""The least-cost method: diameters, inverts and in-line lifts chosen over the whole tree."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.gravity.least_cost.lifts import LIFT_PREFIX, lift_findings
    from sangis_core.gravity.least_cost.method import LeastCost
    from sangis_core.gravity.least_cost.saving import Saving, net_of
else:
    __getattr__ = door(__name__)
