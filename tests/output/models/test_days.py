"""The simulated days against SWMM, run on the models that are exported."""

import numpy as np
import pytest
from pytest import approx

from sangis_core.output.models.swmm_day import DayModel
from tests.station.stations import design

SMALL = [[0, 34], [10, 31], [20, 26], [30, 18], [40, 7]]
LARGE = [[0, 44], [50, 40], [100, 33], [150, 24], [210, 10]]
SHAPES = {
    "rising": "0,98.8\n700,112",
    "summit": "0,98.8\n250,114\n500,104\n800,105",
    "long": "0,98.8\n3000,104",
}
STATIONS = {
    "no curve": (20, "rising", {}),
    "one pump": (18, "rising", {"curve": SMALL}),
    "over a summit": (18, "summit", {"curve": SMALL}),
    "long main": (15, "long", {"curve": SMALL, "duty": 1}),
    "two together": (200, "rising", {"curve": LARGE, "duty": 2}),
    "lead and lag": (320, "summit", {"curve": LARGE, "duty": 3, "operation": "staged"}),
    "variable speed": (20, "rising", {"curve": SMALL, "duty": 1, "operation": "variable_speed"}),
    "first stage": (200, "rising", {"curve": LARGE, "duty": 2, "first_stage": {"duty": 1}}),
}


def station_of(name):
    peak_ls, shape, pumps = STATIONS[name]
    return design(
        ground_m=100,
        inlet_invert_m=96.5,
        inflow={"max_ls": peak_ls, "mean_initial_ls": peak_ls / 4},
        pumps={"pump_efficiency": 0.6, "motor_efficiency": 0.9, **pumps},
        force_main={"profile": "p"},
        files={"p": "chainage_m,pipe_m\n" + SHAPES[shape]},
    )


def run(path):
    """Return SWMM's own count of starts and of the energy given to the water."""
    pyswmm = pytest.importorskip("pyswmm")
    with pyswmm.Simulation(str(path)) as simulation:
        pumps = [link for link in pyswmm.Links(simulation) if link.is_pump()]
        simulation.step_advance(3600)
        for _hour in simulation:
            pass
        rows = [
            [pump.pump_statistics[key] for key in ("number_startups", "energy_consumed")] for pump in pumps
        ]
    return np.sum(rows, axis=0)


@pytest.mark.parametrize("name", STATIONS)
def test_swmm_gives_the_same_starts_and_energy(name, tmp_path):
    station = station_of(name)
    assert [day.period for day in station.days] == ["initial", "final"]
    day = station.days[0 if name in ("first stage", "long main") else 1]
    DayModel(station, station.wet_well, day, "").file.save(tmp_path / "day.inp")
    starts, water_kwh = run(tmp_path / "day.inp")
    assert starts == approx(day.starts, rel=0.05)
    assert water_kwh / (0.6 * 0.9) == approx(day.energy_kwh, rel=0.05)
