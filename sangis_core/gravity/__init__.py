"""Flows, pipe sizes and manholes of the gravity network.

``network_sizer`` poses each tier of basins as a ``problem``, for ``standard`` or ``least_cost`` to solve.
``checks`` then holds the sheet against the rules.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.gravity.assumptions import network_assumptions
    from sangis_core.gravity.flows import Flows, plan_loads
    from sangis_core.gravity.given import flows_freely
    from sangis_core.gravity.least_cost import LIFT_PREFIX, Saving, net_of
    from sangis_core.gravity.manholes import KIND_LABELS, TIL_MOST_INLETS, Manholes
    from sangis_core.gravity.network_sizer import NetworkSizer
    from sangis_core.gravity.pipes import Pipe, make_pipe, pipe_choices, pipe_series
    from sangis_core.gravity.problem import least_cover_m, pose
    from sangis_core.gravity.results import Sewers
    from sangis_core.gravity.sections import PlanFlows, Section
    from sangis_core.gravity.setting_out import SettingOut, estacas, set_out
    from sangis_core.gravity.slopes import design_flow_m3s, slope_limits
    from sangis_core.gravity.standard import Sizer
    from sangis_core.gravity.stretches import RULE_LABELS, Stretches
    from sangis_core.gravity.years import Year
else:
    __getattr__ = door(__name__)
