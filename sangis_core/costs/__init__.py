"""What the works cost: one model for the budget, the least-cost sizing, the stations and the layout.

``trenches`` and ``manholes`` measure, under the ``conditions`` of each place. ``prices`` values each
item, from the ``price_table``, Caixa's files in ``sinapi`` and the catalogue. ``model`` joins the two.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.costs.conditions import PAVEMENT_LABELS, Conditions, Mix, Pieces, unread_words
    from sangis_core.costs.depth_cost import DepthCost
    from sangis_core.costs.items import ALLOWANCE, describe
    from sangis_core.costs.manholes import WIDEST_MM, manhole
    from sangis_core.costs.model import CostModel, cost_model, pipe_codes, vessel_code
    from sangis_core.costs.rules import RULES, Quantities
    from sangis_core.costs.trenches import (
        class_codes,
        excavation_codes,
        paved_width_m,
        paving,
        section,
        shoring_codes,
    )
else:
    __getattr__ = door(__name__)
