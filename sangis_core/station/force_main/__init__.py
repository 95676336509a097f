"""The force main: its route, pipes, losses, valves, thrust blocks and economic diameter."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.station.force_main import economics
    from sangis_core.station.force_main.alignment import Course, Grade, find_course, lay_main
    from sangis_core.station.force_main.checks import check_main
    from sangis_core.station.force_main.circuit import Branch, Circuit, Run
    from sangis_core.station.force_main.design import describe_main
    from sangis_core.station.force_main.discharge import BOX_ROOM_M
    from sangis_core.station.force_main.fittings import (
        listed_fittings,
        manifold_fittings,
        reach_fittings,
        standard_bends,
    )
    from sangis_core.station.force_main.piezometry import Line, true_line
    from sangis_core.station.force_main.pipes import (
        Pipe,
        bresse_k,
        is_sized,
        possible_pipes,
        ranked,
        within_velocity,
    )
    from sangis_core.station.force_main.results import (
        Appurtenance,
        DischargeBox,
        Economics,
        Fitting,
        ForceMain,
        ManifoldPart,
        Profile,
        Reach,
        SurgeEstimate,
        ThrustBlock,
    )
    from sangis_core.station.force_main.surge_estimate import estimate_surge, overload
    from sangis_core.station.force_main.thrust import CONCRETE_KGF_M3
else:
    __getattr__ = door(__name__)
