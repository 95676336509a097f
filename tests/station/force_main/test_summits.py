"""The head over a summit, worked by hand."""

import numpy as np
from pytest import approx

from tests.station.stations import codes, finding, main_of, over, plain_station

CLEARED = [(0, 100), (300, 115), (600, 104), (3000, 103)]
STEEP = [(0, 100), (400, 130), (700, 105), (1000, 108)]
CURVE = [[0, 50], [12, 47], [20, 43], [28, 36], [36, 26], [42, 16]]
GRADIENT = 10.643 * (0.020 / 130) ** 1.85 / 0.1564**4.87
VELOCITY_HEAD_M = (0.020 / (np.pi * 0.1564**2 / 4)) ** 2 / 19.62


def test_a_summit_under_the_line_from_the_outlet_adds_nothing():
    station = over(CLEARED)
    main = station.force_main
    assert station.pumps.total_head_m == approx(29.97, abs=0.01)
    assert (main.control_chainage_m, main.part_full) == (3000, ()) and not codes(station, "warning")
    assert np.interp(300, main.profile.chainage_m, main.profile.pressure_m) == approx(9, abs=0.5)


def test_the_pump_runs_on_the_true_head():
    pumps = over(CLEARED, pumps={"curve": CURVE}).pumps
    assert (pumps.flow_ls, pumps.total_head_m) == approx((23.9, 39.5), abs=0.1)


def test_a_summit_over_that_line_sets_the_head_with_the_losses_up_to_it():
    station = over(STEEP)
    main, slope = station.force_main, GRADIENT + VELOCITY_HEAD_M / 1000
    lift_m = 130 - 1.07 - station.wet_well.level_min_m
    assert station.pumps.total_head_m == approx(lift_m + 400 * slope + main.manifold_loss_m)
    # The pipe falls 1 in 12 from the summit, until it meets the line that rises from the outlet.
    (span,) = main.part_full
    assert (span.start_m, span.end_m) == approx((400, 400 + (22 - 600 * slope) / (1 / 12 - slope)))
    assert "part full" in finding(station, "piezometric_below_pipe").message
    assert main.profile.pressure_m.min() == approx(0, abs=1e-9)


def test_the_memos_rule_is_kept_and_its_excess_is_told():
    station = over(CLEARED, main={"head_rule": "summit_plus_losses"})
    told = finding(station, "head_overstated")
    assert (station.pumps.total_head_m, told.limit) == approx((41.97, 29.97), abs=0.01)


def test_the_depth_at_a_free_outlet_is_remarked_on_a_low_lift():
    """At 200 L/s in a 490 mm bore, Q²·B = g·A³ at a depth of 0.31 m."""
    low = plain_station(inflow={"max_ls": 200}, force_main=main_of({"length_m": 30}, outlet_level_m=98))
    assert finding(low, "outlet_depth").value == approx(0.31, abs=0.01)
    assert "outlet_depth" not in codes(plain_station())


def test_a_main_shorter_than_its_rise_cannot_be_meant():
    assert "value_implausible" in codes(plain_station(force_main=main_of({"length_m": 1.5})), "warning")
