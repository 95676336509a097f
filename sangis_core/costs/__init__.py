"""What the works cost: one model for the budget, the least-cost sizing and the layout."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.costs import measure
    from sangis_core.costs.items import describe
    from sangis_core.costs.measure import RULES
    from sangis_core.costs.model import CostModel, cost_model, pipe_codes
else:
    __getattr__ = door(__name__)
