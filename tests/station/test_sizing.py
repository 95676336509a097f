"""With nothing adopted, a station comes out buildable."""

import json
import math

import numpy as np
import pytest
from pytest import approx

from sangis_core.figures import plain
from tests.station.stations import codes, main_of, mapped, plain_station

# Chainages and ground levels.
MAINS = {
    "short": ([0, 12], [100, 103]),
    "long": ([0, 4000, 8000], [100, 104, 112]),
    "uphill": ([0, 600], [100, 190]),
    "downhill": ([0, 900], [100, 70]),
    "summit": ([0, 700, 1000, 1500], [100, 135, 110, 114]),
}


@pytest.mark.parametrize("name", MAINS)
def test_stations_from_1_to_1000_ls_are_buildable(name):
    for peak_ls in np.geomspace(1, 1000, 40).tolist():
        station = mapped(peak_ls, *MAINS[name], pretreatment={})
        pumps, well, (reach,) = station.pumps, station.wet_well, station.force_main.reaches
        flow_m3s, bore_m = pumps.flow_ls / 1000, reach.bore_mm / 1000
        velocity_ms = flow_m3s / (math.pi * bore_m**2 / 4)
        assert not codes(station, "error"), peak_ls
        assert peak_ls <= pumps.flow_ls <= max(1.3 * peak_ls, 3.1)
        assert 0.6 <= velocity_ms <= 1.7 and reach.diameter_mm >= 75
        assert well.useful_volume_m3 >= flow_m3s * 600 / 4 - 1e-9
        assert well.detention_min <= 30 or (peak_ls < 3 and "detention_high" in codes(station, "warning"))
        assert pumps.motor_cv * pumps.duty >= pumps.flow_ls * pumps.total_head_m / 75 / pumps.pump_efficiency
        assert pumps.standby == 1 and pumps.npsh_available_m > 9
        assert station.surge_estimate.max_pressure_m <= 0.8 * reach.pressure_class_m
        friction_m = 10.643 * reach.length_m * (flow_m3s / reach.hazen_c) ** 1.85 / bore_m**4.87
        line = station.force_main.profile
        needs_m = line.pipe_m + (friction_m + reach.local_loss_m) * line.chainage_m / reach.length_m
        assert pumps.total_head_m == approx(
            needs_m.max() - well.level_min_m + station.force_main.manifold_loss_m
        )
    json.dumps(plain(station), allow_nan=False)


def test_the_steady_state_closes_from_the_well_to_the_outlet():
    station = plain_station(force_main=main_of({}, {"diameter_mm": 200}, extra_loss_fraction=0.05))
    main, pumps = station.force_main, station.pumps
    start_m = pumps.suction_level_m + pumps.total_head_m - main.manifold_loss_m
    heads_m = start_m - np.cumsum([0, *(reach.loss_m for reach in main.reaches)])
    assert np.interp([0, 800, 1600], main.profile.chainage_m, main.profile.head_m) == approx(heads_m)
    assert heads_m[-1] == approx(main.delivery_level_m)


def test_a_small_flow_is_raised_to_scour_the_smallest_main():
    station = plain_station(inflow={"max_ls": 0.4})
    assert (station.pumps.flow_ls, station.force_main.diameter_mm) == (2.5, 75)  # 0.6 m/s in 72.8 mm


def test_a_basin_with_no_flow_still_gets_a_station():
    station = mapped(0, *MAINS["short"], pretreatment={})
    assert station.pumps.flow_ls == 2.5 and station.wet_well.detention_min is None


@pytest.mark.parametrize(
    ("peak_ls", "flow_ls", "errors"), [(8, 11.6, set()), (3, 3, {"force_main_velocity_low"})]
)
def test_an_adopted_main_is_scoured_only_within_twice_the_peak(peak_ls, flow_ls, errors):
    station = plain_station(inflow={"max_ls": peak_ls}, force_main=main_of({"diameter_mm": 150}))
    assert (station.pumps.flow_ls, codes(station, "error")) == (flow_ls, errors)
    assert all("takes 11.6 L/s" in each.message for each in station.findings if each.code in errors)


@pytest.mark.parametrize(
    ("outlet_m", "material"), [(115, "PVC DEFoFo"), (190, "ductile iron K7"), (240, "ductile iron K9")]
)
def test_the_class_follows_the_pressure(outlet_m, material):
    assert plain_station(force_main=main_of(outlet_level_m=outlet_m)).force_main.material == material


def test_each_reach_gets_the_class_that_it_needs():
    main = {"profile": "p", "reach": [{"length_m": 200}, {}]}
    station = plain_station(files={"p": "chainage_m,pipe_m\n0,98\n200,188\n1500,190"}, force_main=main)
    assert [reach.material for reach in station.force_main.reaches] == ["ductile iron K7", "PVC DEFoFo"]


def test_no_reach_is_wider_than_it_needs():
    station = plain_station(force_main=main_of({}, {}, {}, outlet_level_m=240))
    assert not station.findings
    assert max(reach.diameter_mm for reach in station.force_main.reaches) == 200


def test_a_lift_that_no_pipe_holds_is_explained():
    (finding,) = [
        f for f in plain_station(force_main=main_of(outlet_level_m=500)).findings if f.severity == "error"
    ]
    assert (finding.code, finding.limit) == ("pressure_class_low", 320) and "in series" in finding.message


def test_a_flow_beyond_the_catalogue_is_explained():
    station = plain_station(inflow={"max_ls": 5000})
    assert station.force_main.diameter_mm == 1200 and "force_main_velocity_high" in codes(station, "error")


@pytest.mark.parametrize(("simulated", "severity"), [(True, "warning"), (False, "error")])
def test_a_surge_over_the_class_is_left_to_the_simulation(simulated, severity):
    reach = {"material": "PVC DEFoFo", "diameter_mm": 100}
    station = plain_station(force_main=main_of(reach, outlet_level_m=130), surge={"enabled": simulated})
    assert "surge_class_low" in codes(station, severity)


def test_the_limits_steer_the_choice():
    assert plain_station(limits={"min_velocity_ms": 1.5}).force_main.diameter_mm == 100
    assert plain_station(force_main=main_of(pumping_hours=6)).force_main.bresse_mm == approx(130, abs=0.05)


@pytest.mark.parametrize(
    ("reach", "expected"),
    [
        ({"material": "FoFo K9", "diameter_mm": 150}, ("ductile iron K9", 150, 170 - 2 * (6 + 3))),
        ({"material": "PEAD"}, ("HDPE PE100 PN 10", 200, 200 - 2 * 11.9)),
        ({"diameter_mm": 160}, ("HDPE PE100 PN 10", 160, 160 - 2 * 9.5)),
        ({"bore_mm": 156.4}, ("PVC DEFoFo", 150, 156.4)),
        ({"diameter_mm": 150, "wall_mm": 10}, ("PVC DEFoFo", 150, 150)),
        ({"diameter_mm": 125, "bore_mm": 130}, ("PVC DEFoFo", 125, 130)),
        ({"material": "aço", "bore_mm": 154, "wall_mm": 7}, ("steel", 154, 154)),
        ({"material": "PRFV", "bore_mm": 150, "hazen_c": 140, "celerity_ms": 500}, ("PRFV", 150, 150)),
    ],
)
def test_what_a_reach_adopts_is_kept(reach, expected):
    station = plain_station(force_main=main_of(reach))
    (found,) = station.force_main.reaches
    assert (found.material, found.diameter_mm, found.bore_mm) == approx(expected)
    assert ("pressure_class_unknown" in codes(station)) == (expected[0] in ("steel", "PRFV"))


@pytest.mark.parametrize(
    "given",
    [
        {"shape": "rectangular"},
        {"length_m": 4},
        {"width_m": 1.6},
        {"diameter_m": 1.6},
        {"useful_height_m": 0.5},
    ],
)
def test_a_well_is_completed_around_what_is_adopted(given):
    well = plain_station(wet_well=given).wet_well
    assert {key: getattr(well, key) for key in given} == given
    assert 3 <= well.useful_volume_m3 <= 3.4  # 20 L/s for a quarter of 10 minutes


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"wet_well": {"diameter_m": 1.5, "useful_height_m": 0.4}}, "starts_high"),
        ({"wet_well": {"diameter_m": 8}}, "detention_high"),
        ({"wet_well": {"submergence_m": 0.2}}, "submergence_low"),
        ({"inlet_invert_m": 88}, "well_deep"),
        ({"inlet_invert_m": 101}, "inlet_above_ground"),
        ({"pumps": {"standby": 0}}, "standby_low"),
        ({"pumps": {"flow_ls": 15}}, "pump_flow_low"),
        ({"pumps": {"motor_cv": 3}}, "motor_undersized"),
        ({"pumps": {"axis_m": 102, "npsh_required_m": 4}}, "npsh_low"),
        ({"pumps": {"axis_m": 110}}, "npsh_low"),
        ({"manifold": [{"bore_mm": 80}]}, "manifold_velocity_high"),
        ({"force_main": main_of({"diameter_mm": 50})}, "force_main_narrow"),
    ],
)
def test_a_broken_rule_is_a_finding_and_a_failed_check(changes, code):
    assert not codes(plain_station())
    station = plain_station(**changes)
    assert code in codes(station)
    assert {check.code for check in station.checks if not check.met} <= {f.code for f in station.findings}


def test_pretreatment_lowers_a_well_whose_inlet_is_not_adopted():
    bare, treated = (mapped(20, *MAINS["short"], **given) for given in ({}, {"pretreatment": {}}))
    flume = treated.pretreatment.flume
    assert flume.throat_cm == 7.6 and flume.head_max_m == approx((0.02 / 0.176) ** (1 / 1.547))
    fall_m = 0.15 + flume.step_m + 0.4 * flume.head_max_m
    assert (bare.wet_well.inlet_invert_m, treated.wet_well.inlet_invert_m) == approx((97, 97 - fall_m))
    kept = mapped(20, *MAINS["short"], pretreatment={}, inlet_invert_m=97)
    assert kept.wet_well.inlet_invert_m == approx(97) and "inlet_high" in codes(kept, "warning")
    assert "inlet_high" in codes(mapped(20, *MAINS["short"], inlet_invert_m=98), "error")
