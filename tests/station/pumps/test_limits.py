"""Starting, shut-off, the motor's load and the count of starts."""

import pytest
from pytest import approx

from tests.station.stations import codes, finding, main_of, over, plain_station

STEEP = [[0, 125], [5, 105], [10, 70], [13, 35]]
FLAT = [[0, 6], [40, 5], [70, 3.8], [110, 1.5]]


@pytest.mark.parametrize(("shutoff_m", "severity"), [(22, "error"), (23.5, "warning")])
def test_a_drooping_curve_must_start_against_the_static_head(shutoff_m, severity):
    """The static head is 23.1 m from a full well and 24.0 m from an empty one."""
    curve = [[0, shutoff_m], [10, 25], [20, 26], [30, 25], [45, 20]]
    assert (
        finding(over([(0, 100), (300, 121)], pumps={"curve": curve}), "pump_cannot_start").severity
        == severity
    )


def test_the_last_pump_must_start_against_the_others():
    curve = [[0, 21], [8, 30], [16, 28], [24, 18]]
    station = plain_station(pumps={"curve": curve, "duty": 3}, force_main=main_of({"diameter_mm": 150}))
    assert "others run" in finding(station, "pump_cannot_start").message


def test_a_curve_that_does_not_show_its_shutoff_is_extended_and_only_warns():
    pumps = plain_station(pumps={"curve": [[10, 39], [20, 36], [40, 24]]}).pumps
    assert pumps.shutoff_head_m == approx(40)  # 40 − Q²/100


def test_a_sized_main_holds_the_shutoff_head_and_an_adopted_one_is_told():
    ground, pumps = [(0, 100), (2500, 125)], {"curve": STEEP}
    assert over(ground, 9, 3, pumps=pumps).force_main.reaches[0].pressure_class_m > 123
    adopted = over(ground, 9, 3, {"reach": [{"material": "DEFoFo", "diameter_mm": 100}]}, pumps=pumps)
    burst = finding(adopted, "shutoff_over_class")
    assert (burst.severity, burst.value) == ("error", approx(96.8 + 125 - (100 - 0.9 - 0.118)))


@pytest.mark.parametrize(("motor_cv", "severity"), [(12.5, "error"), (15, "warning")])
def test_a_motor_is_an_error_only_under_its_shaft_load(motor_cv, severity):
    """20 L/s at 25.6 m and 50 % is 13.7 cv at the shaft."""
    station = plain_station(pumps={"pump_efficiency": 0.5, "motor_cv": motor_cv})
    assert finding(station, "motor_undersized").severity == severity


def low_lift(**well):
    main = main_of({"length_m": 30}, outlet_level_m=99)
    inflow = {"max_ls": 50, "mean_initial_ls": 20}
    return plain_station(inflow=inflow, pumps={"curve": FLAT}, force_main=main, wet_well=well)


def test_starts_are_counted_along_the_curve():
    station = low_lift(diameter_m=3, useful_height_m=1.25)
    old, new = station.wet_well.curve_cycles
    assert (old.flow_stop_ls, old.flow_start_ls) == approx((55, 71), abs=1.5)
    assert approx(old.starts_per_hour, abs=0.1) == 6.3 and new.starts_per_hour > old.starts_per_hour
    assert finding(station, "pump_flow_varies").value == new.flow_start_ls
    assert "starts_high" in codes(station, "error") and "starts_high" not in codes(low_lift())


def test_the_pipe_and_its_blocks_hold_the_first_stages_shutoff():
    pumps = {"first_stage": {"curve": [[0, 150], [15, 100], [30, 40], [35, 20]]}}
    station = over([(0, 100), (900, 125)], 50, 8, {"bend": [{"chainage_m": 0, "angle_deg": 90}]}, pumps=pumps)
    main = station.force_main
    assert main.thrust_blocks[0].pressure_m == approx(96.8 + 150 - main.profile.pipe_m[0])
    assert main.reaches[0].pressure_class_m > 148 and "shutoff_over_class" not in codes(station)


def test_a_pump_that_runs_off_its_curve_gets_no_second_one():
    station = plain_station(
        pumps={"curve": [[0, 90], [25, 70]]}, force_main=main_of({"diameter_mm": 100}, outlet_level_m=99)
    )
    assert station.pumps.duty == 1 and "beyond the end" in finding(station, "no_operating_point").message


def test_a_stronger_pipe_is_wider_rather_than_needing_another_pump():
    station = over([(0, 100), (2500, 125)], 9, 3, pumps={"curve": STEEP})
    assert (station.pumps.duty, station.force_main.diameter_mm) == (1, 150)
