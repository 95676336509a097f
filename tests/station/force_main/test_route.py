"""Retention, flat runs, valves, blocks, the test and the discharge box."""

import math

import numpy as np
import pytest
from pytest import approx

from sangis_core.api import make_project
from sangis_core.errors import InputError
from sangis_core.pipeline import design_system
from tests.station.stations import codes, finding, main_of, over, plain_station

FLAT = [(0, 100), (2000, 100.2), (4000, 100.4)]
HILL = [(0, 100), (100, 120), (200, 104), (500, 125)]


def test_a_long_flat_main_gets_valves_and_its_retention_is_explained():
    station = over(FLAT, 40, 12)
    main, held = station.force_main, finding(station, "main_retention_high")
    assert held.value == approx(4000 * math.pi * 0.252**2 / 4 / 0.012 / 60) and "DN 200" in held.message
    assert np.diff([0, *(valve.chainage_m for valve in main.air_valves), 4000]).max() <= 600
    assert [drain.chainage_m for drain in main.drains] == [0] and "force_main_flat" in codes(station)


def test_a_sawtooth_keeps_the_least_slopes_and_the_cover():
    station = over(FLAT, 40, 12, {"sawtooth": True})
    main, line = station.force_main, station.force_main.profile
    slopes = np.diff(line.pipe_m) / np.diff(line.chainage_m)
    assert ((slopes > 0.002 - 1e-6) | (slopes < -0.004 + 1e-6)).all() and not main.flat
    assert (line.ground_m - line.pipe_m).min() >= 0.9 + 0.274 - 1e-9
    assert (len(main.air_valves), len(main.drains)) == (6, 7)  # seven teeth


@pytest.mark.parametrize(("peak_ls", "valve_mm", "drain_mm"), [(20, 50, 50), (700, 150, 200)])
def test_valves_are_an_eighth_of_the_main_and_drains_a_sixth(peak_ls, valve_mm, drain_mm):
    main = over(HILL, peak_ls, peak_ls / 3).force_main
    assert main.diameter_mm in (150, 1000)
    assert (main.air_valves[0].diameter_mm, main.drains[0].diameter_mm) == (valve_mm, drain_mm)


def test_adopted_valves_test_and_box_are_checked():
    given = {"air_valve_mm": 25, "drain_mm": 25, "test_pressure_m": 20, "discharge_box": {"length_m": 0.5}}
    added = codes(over(HILL, main=given)) - codes(over(HILL))
    assert added == {"air_valve_small", "drain_small", "test_pressure_low", "discharge_box_small"}


def test_vertical_bends_get_blocks_that_are_as_large_as_they_must_be():
    crest, sag = over(HILL).force_main.vertical_blocks
    assert (crest.plane, crest.chainage_m, sag.plane, sag.chainage_m) == ("crest", 100, "sag", 200)
    assert crest.angle_deg == approx(math.degrees(math.atan(0.2) + math.atan(0.16)))
    for block in (crest, sag):
        thrust_kgf = (
            2000 * block.pressure_m * math.pi * 0.085**2 * math.sin(math.radians(block.angle_deg / 2))
        )
        assert block.thrust_kgf == approx(thrust_kgf)
        assert 2400 * block.length_m * block.width_m * block.height_m >= thrust_kgf
        assert 1e4 * block.length_m * block.width_m >= thrust_kgf


def test_the_test_pressure_is_half_as_much_again_as_the_working_one():
    main = plain_station().force_main
    assert main.test_pressure_m == approx(1.5 * main.profile.pressure_m.max())


def test_an_existing_reach_needs_its_pipe_and_is_never_new():
    laid = {"material": "FoFo K7", "diameter_mm": 150, "existing": True}
    station = plain_station(force_main=main_of(laid, {}), economics={})
    old, new = station.force_main.reaches
    assert (old.hazen_c_new, new.hazen_c_new, station.economics.length_m) == (105, 140, 800)
    with pytest.raises(InputError, match="already laid"):
        plain_station(force_main=main_of({"existing": True}))


def system_of(main, peak_ls=20, project=None, **more):
    station = {"name": "E", "ground_m": 100, "inlet_invert_m": 97, "inflow": {"max_ls": peak_ls}}
    return design_system(
        make_project({"station": [station | {"force_main": main, **more}], **(project or {})})
    )


BEND = {"outlet_level_m": 111, "bend": [{"chainage_m": 5, "angle_deg": 90}]}
SLAM = {"event": "valve_closure", "closure_s": 0, "auto_protection": False}


def test_a_block_holds_the_simulated_pressure():
    system = system_of(BEND | {"reach": [{"length_m": 100}]}, surge=SLAM)
    main = system.stations["E"].force_main
    (block,), joukowsky_m = main.thrust_blocks, main.reaches[0].celerity_ms * main.velocity_ms / 9.81
    assert block.load_case == "simulation" and block.pressure_m >= 13 + 0.95 * joukowsky_m


def test_a_sized_pipe_that_fails_the_simulation_gives_way_to_a_stronger_one():
    main = BEND | {"outlet_level_m": 152, "reach": [{"length_m": 300}]}
    limits = {"class_margin": 0}
    assert system_of(main, limits=limits).stations["E"].force_main.material == "PVC DEFoFo"
    system = system_of(main, surge=SLAM, limits=limits)
    assert (
        system.stations["E"].force_main.reaches[0].pressure_class_m
        >= system.transients["E"].max_pressure_m
        > 100
    )


def test_the_air_valves_of_the_surge_study_join_the_one_list():
    system = system_of(main_of(), surge={"air_valve": [{"chainage_m": 600, "inflow_orifice_mm": 75}]})
    (valve,) = system.stations["E"].force_main.air_valves
    assert (valve.chainage_m, valve.reason, valve.against_surge, valve.diameter_mm) == (
        600,
        "surge",
        True,
        80,
    )


def test_the_economic_study_takes_the_projects_prices():
    cost = {"cost": {"kwh_price_brl": 1.2, "discount_rate": 0.12}}
    system = system_of(main_of(), 40, cost, economics={})
    study = system.stations["E"].economics
    assert (study.kwh_price_brl, study.present_worth_factor) == approx((1.2, (1 - 1.12**-20) / 0.12))
    chosen = next(row for row in study.alternatives if row.diameter_mm == study.diameter_mm)
    billed_brl = sum(line.total_brl for line in system.budget.lines if line.code.startswith("main_"))
    assert chosen.pipe_cost_brl == approx(billed_brl, rel=1e-3)
