"""What the works cost: one model for the budget, the least-cost sizing, the stations and the layout.

``trenches`` and ``manholes`` measure, under the ``conditions`` of each place. ``prices`` values each
item, from the ``price_table``, Caixa's files in ``sinapi`` and the catalogue. ``model`` joins the two.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.costs import measure
    from sangis_core.costs.items import describe
    from sangis_core.costs.measure import RULES
    from sangis_core.costs.model import CostModel, cost_model, pipe_codes
else:
    __getattr__ = door(__name__)
