"""Where the flows come from, and input that cannot be designed."""

from dataclasses import astuple

import pytest
from pytest import approx

from sangis_core.errors import InputError
from sangis_core.station.site import Inflow, Site
from tests.station.stations import assumed, codes, main_of, plain_station, route

NETWORK = Site("EEE", Inflow(2, 4, 6, 5, 10, 18))


def flows(station):
    return astuple(station.inflow)[:6]


def test_flows_from_a_population():
    inflow = {"population_initial": 720, "population_final": 1440, "sewer_length_m": 2000}
    assert flows(plain_station(inflow=inflow)) == approx((0.7, 1.2, 1.7, 1.2, 2.2, 3.8))


def test_flows_that_are_not_given_follow_by_the_coefficients():
    station = plain_station(inflow={"max_ls": 18})
    assert flows(station) == approx((5, 10, 15, 5, 10, 18))
    assert {"inflow", "inflow.mean_initial_ls"} <= assumed(station)
    assert flows(plain_station(inflow={"mean_initial_ls": 4, "mean_ls": 10})) == approx((2, 4, 6, 5, 10, 18))
    assert flows(plain_station(inflow={}, pumps={"flow_ls": 18})) == approx((5, 10, 15, 5, 10, 18))


def test_a_given_flow_replaces_the_networks_and_the_rest_stay_in_order():
    assert flows(plain_station(site=NETWORK, inflow={})) == (2, 4, 6, 5, 10, 18)
    assert flows(plain_station(site=NETWORK, inflow={"mean_ls": 20})) == (2, 4, 6, 5, 20, 20)
    lowered = plain_station(site=NETWORK, inflow={"max_ls": 5.5})
    assert flows(lowered) == (2, 4, 5.5, 5, 5.5, 5.5) and "inflow_low" in codes(lowered)


def test_a_shrinking_town_is_pumped_for_its_first_peak():
    assert plain_station(inflow={"max_initial_ls": 30, "max_ls": 20}).pumps.flow_ls == 30


def test_an_inlet_that_is_not_known_is_assumed_from_the_ground():
    station = plain_station(inlet_invert_m=None)
    assert station.wet_well.inlet_invert_m == approx(98) and "inlet_invert_m" in assumed(station)


FILES = {
    "good": "chainage_m,pipe_m\n0,98\n500,110",
    "backwards": "chainage_m,pipe_m\n0,98\n300,105\n200,110",
    "late": "chainage_m,pipe_m\n40,98\n500,110",
    "bare": "chainage_m,cota\n0,98\n500,110",
    "two": "model,flow_ls,head_m\na,0,40\na,40,10\nb,0,50\nb,40,20",
    "unitless": "flow,head_m\n0,40\n40,10",
}
ON_TERRAIN = Site("EEE", route=route([(0, 0), (500, 0)], lambda at_m: 100 + at_m / 50))


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"force_main": main_of({"length_m": -5})}, "force_main.reach[1].length_m"),
        ({"force_main": main_of(profile="good")}, "force_main.reach.length_m"),
        ({"force_main": main_of({}, {"length_m": None}, profile="good")}, "force_main.reach.length_m"),
        ({"force_main": main_of(), "site": ON_TERRAIN}, "force_main.reach.length_m"),
        ({"force_main": {"outlet_level_m": 115}}, "force_main.reach.length_m"),
        ({"force_main": main_of(outlet_level_m=None)}, "force_main.outlet_level_m"),
        ({"force_main": {"profile": "backwards"}}, "force_main.profile"),
        ({"force_main": {"profile": "late"}}, "force_main.profile"),
        ({"force_main": {"profile": "bare"}}, "force_main.profile"),
        ({"force_main": main_of({"diameter_mm": 100, "wall_mm": 48})}, "force_main.reach.wall_mm"),
        ({"force_main": main_of(bend={"chainage_m": 900, "angle_deg": 45})}, "force_main.bend[1].chainage_m"),
        ({"pumps": {"pump_efficiency": 65}}, "pumps.pump_efficiency"),
        ({"pumps": {"curve": [[10, 20], [30, 40]]}}, "pumps.curve"),
        ({"pumps": {"curve": [[10, 40], [10, 30], [20, 10]]}}, "pumps.curve"),
        ({"pumps": {"curve": "two"}}, "pumps.curve"),
        ({"pumps": {"curve": "unitless"}}, "unitless"),
        ({"pumps": {"choose_from": "two", "model": "c"}}, "pumps.model"),
        ({"pumps": {"curve_speed_rpm": 1750}}, "pumps.curve_speed_rpm"),
        ({"inflow": {}}, "inflow"),
        ({"inflow": {"max_ls": 0}}, "inflow"),
        ({"inflow": {"min_ls": 9, "max_ls": 5}}, "inflow.min_ls"),
        ({"inflow": {"max_ls": 5, "sewer_length_m": 100}}, "inflow.sewer_length_m"),
        ({"inlet_invert_m": None, "ground_m": None}, "inlet_invert_m"),
        ({"inlet_invert_m": None, "ground_m": None, "borehole": {"dynamic_level_m": 30}}, "ground_m"),
        ({"pretreatment": {"flume": {"step_m": 1}}}, "pretreatment.flume.step_m"),
        ({"economics": {"pipe": {"diameter_mm": 123, "price_per_metre_brl": 1}}}, "economics.pipe"),
    ],
)
def test_impossible_input_names_the_key(changes, key):
    with pytest.raises(InputError) as error:
        plain_station(files=FILES, **changes)
    assert f"{key}: " in str(error.value)
