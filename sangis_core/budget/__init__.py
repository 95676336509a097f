"""The quantities of a finished design, and their prices.

``sewers``, ``connections``, ``mains`` and ``stations`` measure into a ``bill``, which prices its lines.
``totals`` adds up, ``tender`` applies the BDI, and ``remarks`` says where the prices come from.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.budget.lifts import with_priced_lifts
    from sangis_core.budget.remarks import summary_lines
    from sangis_core.budget.results import GROUP_LABELS, Budget, BudgetLine, Lot
    from sangis_core.budget.tender import ABC_LIMITS, abc_curve
    from sangis_core.budget.totals import make_budget
    from sangis_core.budget.working import Working
else:
    __getattr__ = door(__name__)
