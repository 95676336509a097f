"""The box at the end of a sewage main."""

import math

from sangis_core.hydraulics.constants import GRAVITY_MS2
from sangis_core.hydraulics.pressure import pipe_velocity_ms
from sangis_core.station.adoption import round_up
from sangis_core.station.force_main.results import DischargeBox
from sangis_core.station.trial import Trial

BOX_ROOM_M = 0.6
"""Beyond the jet, and beside the pipe, so that the sewage does not strike a wall."""
_CUSHION_M = 0.3
_FREEBOARD_M = 0.5
_LEAST_SIDE_M = 1.0


def discharge_box(trial: Trial) -> DischargeBox:
    """Make the box longer than the throw V·√(2·h/g) of the pumps' greatest flow."""
    given, pipe = trial.circuit.main.discharge_box, trial.circuit.reaches[-1].pipe
    flow_ls = max(trial.flow_ls, trial.when_new.operating_ls(trial.duty, trial.source.level_max_m) or 0)
    velocity_ms, fall_m = pipe_velocity_ms(flow_ls, pipe.bore_mm), pipe.bore_mm / 1000 + _CUSHION_M
    length_m = velocity_ms * math.sqrt(2 * fall_m / GRAVITY_MS2) + BOX_ROOM_M
    width_m, floor_m = pipe.outside_mm / 1000 + BOX_ROOM_M, float(trial.invert_m[-1]) - _CUSHION_M
    return DischargeBox(
        jet_velocity_ms=velocity_ms,
        fall_m=fall_m,
        required_length_m=length_m,
        length_m=given.length_m or round_up(max(length_m, _LEAST_SIDE_M), 0.1),
        required_width_m=width_m,
        width_m=given.width_m or round_up(max(width_m, _LEAST_SIDE_M), 0.1),
        floor_m=floor_m,
        height_m=round_up(max(fall_m, trial.outlet_m - floor_m) + _FREEBOARD_M, 0.1),
    )
