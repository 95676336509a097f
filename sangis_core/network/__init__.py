"""From drawn lines to a numbered tree of manholes and stretches.

``build`` gives the order of the work, and ``model`` is what it makes.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.network.blocks import single_buildings
    from sangis_core.network.build import build_network
    from sangis_core.network.demand import (
        SERVICE_REACH_M,
        require_flow,
        serving_stretch,
        takes_drains,
        uses_stored_flows,
    )
    from sangis_core.network.direction import MAIN_REACH_M
    from sangis_core.network.edges import components
    from sangis_core.network.kept_names import EarlierNames, Names
    from sangis_core.network.main_pipes import with_drawn_pipes
    from sangis_core.network.mains import OUTFALL_CLEAR_M, Main, link_mains, turned_mains
    from sangis_core.network.model import Ground, Network, Nodes, Obstacle
    from sangis_core.network.nearby import nearest
    from sangis_core.network.numbering import natural_key, tell_apart
    from sangis_core.network.obstacles import house_crown_m
    from sangis_core.network.plane import (
        crossings,
        lengths_m,
        nearest_within,
        pairs_within,
        point_at,
        project_on,
        sine,
        steps,
    )
    from sangis_core.network.tree import accumulate, last_stretch
else:
    __getattr__ = door(__name__)
