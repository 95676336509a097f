"""Force mains, their devices and lift stations."""

import math

import pytest

from sangis_core.costs.model import CostModel
from sangis_core.project.settings.root import Settings
from tests.budget.street import STREET
from tests.samples import sample_system
from tests.towns import design_lines


def lifted(cost=None, reach=None, **station):
    main = {"reach": reach or [{"material": "PVC DEFoFo", "diameter_mm": 100}]}
    settings = {
        "language": "en",
        "cost": cost or {},
        "station": [{"name": "EE", "force_main": main} | station],
    }
    mains = [[(170, 0), (320, 0), (320, 150)]]
    return design_lines(STREET, lambda x, y: 100, settings, mains=mains, stations=["EE"])._system


def test_a_force_main_is_measured_along_its_profile_and_its_station_is_kept_apart():
    budget = lifted().budget
    lines = {line.code: line for line in budget.lines if line.group == "force_mains"}
    pipe, laying = lines["main_pvc_defofo_100"], lines["main_laying_pvc_defofo_100"]
    assert (pipe.quantity, laying.quantity, lines["fitting_bend_90_100"].quantity) == pytest.approx(
        (300, 300, 1)
    )
    assert (pipe.tender_price_brl, laying.tender_price_brl) == (55.69, 5.86)  # 49.29 × 1.1299, 4.71 × 1.2449
    assert lines["bedding"].quantity == pytest.approx(300 * 0.65 * 0.1)
    assert lines["excavation_1.5_w0.8"].quantity == pytest.approx(300 * 0.65 * 1.1, rel=0.02)
    (station,) = budget.stations
    assert budget.total_brl == pytest.approx(sum(line.total_brl for line in budget.lines))
    assert budget.total_with_stations_brl - budget.total_brl == pytest.approx(
        station.works_brl + station.energy_brl
    )
    assert [(lot.basin, lot.stage, lot.total_brl) for lot in budget.lots] == [
        (1, 1, pytest.approx(budget.works_brl))
    ]


def test_a_station_is_measured_and_comes_to_the_figure_that_the_searches_use(tmp_path):
    given = {"wet_well": {"diameter_m": 2.0}, "pumps": {"motor_cv": 5, "flow_ls": 8}}
    system = lifted(**given)
    (station,), depth_m = system.budget.stations, system.stations["EE"].wet_well.depth_m
    lines = {line.code: line for line in station.lines}
    assert lines["station_concrete"].quantity == pytest.approx(
        math.pi * ((1.25**2 - 1) * depth_m + 1.25**2 * 0.45)
    )
    assert lines["station_excavation"].quantity == pytest.approx(math.pi * 1.85**2 * (depth_m + 0.35))
    assert [(lines[code].quantity, lines[code].reference) for code in ("pump_5", "generator_5")] == [
        (2, "SEINFRA I9666"),
        (1, "SEINFRA I6995"),
    ]
    assert lines["station_other_ee"].origin == "assumed"
    assert station.works_brl == pytest.approx(655_000 + 8 * 26_000, abs=0.01)

    (tmp_path / "prices.csv").write_text("code;price\npump_5;33626,22\n")
    (dearer,) = lifted({"prices": str(tmp_path / "prices.csv")}, **given).budget.stations
    assert dearer.works_brl - station.works_brl == pytest.approx(2 * 10_000)


def test_the_bill_counts_the_valves_and_devices_of_the_design():
    system = sample_system("praia_do_futuro")
    ((name, station),) = system.stations.items()

    def count(start):
        return sum(line.quantity for line in system.budget.lines if line.code.startswith(start))

    assert count("air_valve") == count("valve_chamber") == len(station.force_main.air_valves) > 0
    assert count("drain") == len(station.force_main.drains)
    assert count("vessel") == bool(system.transients[name].vessel) == 1


def test_devices_take_the_next_listed_size():
    model = CostModel(Settings())
    assert [model.vessel_brl(volume_m3) for volume_m3 in (0.05, 0.15, 0.2)] == [89_250, 89_250, 144_306.42]
    assert model.vessel_brl(40) == pytest.approx(2 * 457_309.07)
    assert model.air_valve_brl(80) == pytest.approx(8686.59 + 1002.12 + 483.63)


def test_a_station_costs_its_works_and_its_discounted_energy():
    yearly_brl = 9.81 * 0.010 * 12 / 0.6 * 8760 * 0.8
    energy_brl = sum(yearly_brl / 1.08**year for year in range(1, 21))
    assert CostModel(Settings()).station_brl(18, 12) == pytest.approx(655_000 + 18 * 26_000 + energy_brl)


def test_an_existing_reach_costs_nothing():
    pipe = {"material": "PVC DEFoFo", "diameter_mm": 100}
    budget = lifted(reach=[pipe | {"length_m": 200, "existing": True}, pipe | {"length_m": 100}]).budget
    lines = {line.code: line.quantity for line in budget.lines if line.group == "force_mains"}
    assert (lines["main_pvc_defofo_100"], lines["setting_out"]) == pytest.approx((100, 100))
    assert "fitting_bend_90_100" not in lines


def station_lines(system):
    return {line.code: line for line in system.budget.stations[0].lines}


def test_a_tank_replaces_the_generator_and_a_dry_well_adds_to_the_cost():
    plain, tank = lifted(), lifted(emergency={"provision": "tank", "tank_m3": 40})
    assert [any(code.startswith("generator") for code in station_lines(each)) for each in (plain, tank)] == [
        True,
        False,
    ]
    assert (
        station_lines(tank)["station_excavation"].quantity
        > station_lines(plain)["station_excavation"].quantity + 40
    )
    assert lifted(dry_well={}).budget.stations[0].works_brl > plain.budget.stations[0].works_brl + 10_000


def test_a_well_held_down_in_groundwater_bills_the_concrete_of_that_check():
    system = lifted(flotation={"water_depth_m": 0, "toe_m": 0.4})
    assert station_lines(system)["station_concrete"].quantity == pytest.approx(
        system.stations["EE"].flotation.concrete_m3
    )


def test_the_final_pumps_of_a_staged_station_fall_in_the_second_stage():
    system = lifted(
        pumps={"flow_ls": 12, "motor_cv": 10, "flow_initial_ls": 6, "first_stage": {"motor_cv": 3}}
    )
    assert [station_lines(system)[code].lots for code in ("pump_3", "pump_10")] == [{(1, 1): 2}, {(1, 2): 2}]


def test_a_stations_energy_is_that_of_its_simulated_days():
    system = lifted({"kwh_price_brl": 1.0, "discount_rate": 0})
    first, last = (day.yearly_energy_kwh for day in system.stations["EE"].days)
    assert system.budget.stations[0].energy_brl == pytest.approx(20 * (first + last) / 2)
