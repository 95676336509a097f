"""Curves, speed, the choice from a list, NPSH, boreholes and the economic diameter."""

import pytest
from pytest import approx

from sangis_core.api import make_project
from sangis_core.pipeline import design_system
from sangis_core.project.settings.supply import SupplySettings
from sangis_core.station.water.supply import design_supply
from tests.station.stations import assumed, codes, design, main_of, plain_station, steady_findings

CURVE = [[0, 40, 0, 1], [10, 37, 0.5, 2], [25, 28, 0.7, 3], [40, 12, 0.55, 6]]
DN150 = main_of({"diameter_mm": 150})
LIST = """Modelo,Vazão (m³/h),AMT (mca),Rendimento (%),NPSHr
weak,0,15,,
,100,5,,
wasteful,0,40,40,2
,90,28,40,2
,144,12,40,2
best,0,40,70,2
,90,28,70,2
,144,12,70,2
cavitating,0,40,85,9
,90,28,85,9
,144,12,85,9"""


def curved(curve=CURVE, files=None, **pumps):
    return plain_station(force_main=DN150, files=files, pumps={"curve": curve, **pumps})


def test_the_operating_point_is_the_design_flow_and_sizes_the_well():
    station = curved()
    pumps, share = station.pumps, (station.pumps.flow_ls - 10) / 15
    assert 20 < pumps.flow_ls == pumps.operating_points[0].flow_ls < 25
    found = pumps.total_head_m, pumps.pump_efficiency, pumps.npsh_required_m
    assert found == approx((37 - 9 * share, 0.5 + 0.2 * share, 2 + share))
    assert station.wet_well.useful_volume_m3 >= pumps.flow_ls * 0.15 and not codes(station)
    assert pumps.operating_points[1].flow_ls > pumps.flow_ls
    assert "pumps.pump_efficiency" in assumed(plain_station()) - assumed(station)


def test_a_table_in_other_units_gives_the_same_pump():
    text = "Q (m³/h),H (m),Rendimento (%)\n" + "\n".join(
        f"{q * 3.6},{h},{e * 100}" for q, h, e, _ in CURVE[::-1]
    )
    read, typed = curved("c.csv", {"c.csv": text}).pumps, curved().pumps
    assert (read.flow_ls, read.pump_efficiency) == approx((typed.flow_ls, typed.pump_efficiency))


def test_the_fewest_pumps_that_deliver_the_peak_are_taken():
    station = curved([[0, 40], [8, 30], [12, 15]])
    assert station.pumps.duty == 3 and station.pumps.operating_points[1].flow_ls < 20 <= station.pumps.flow_ls


def test_the_required_speed_gives_the_adopted_flow():
    well = {"wet_well": {"diameter_m": 2.2, "useful_height_m": 1}, "force_main": DN150}
    fast = plain_station(pumps={"curve": CURVE, "flow_ls": 21, "speed_rpm": 1750}, **well)
    assert "operating_flow_high" in codes(fast)
    speeds = {"curve_speed_rpm": 1750, "speed_rpm": fast.pumps.required_speed_rpm}
    slowed = plain_station(pumps={"curve": CURVE, "flow_ls": 21, **speeds}, **well)
    assert slowed.pumps.operating_points[0].flow_ls == approx(21) and not codes(slowed)
    ratio = slowed.pumps.speed_rpm / 1750
    assert (slowed.pumps.curve.flow_ls[-1], slowed.pumps.curve.head_m[0]) == approx(
        (40 * ratio, 40 * ratio**2)
    )


def test_a_curve_that_misses_the_adopted_flow_is_an_error():
    assert "operating_flow_low" in codes(curved(flow_ls=35, duty=1), "error")


@pytest.mark.parametrize(("curve", "words"), [([[0, 12], [30, 5]], "below"), ([[0, 90], [15, 70]], "beyond")])
def test_curves_that_never_cross_give_a_finding(curve, words):
    station = curved(curve, duty=1)
    (finding,) = [each for each in steady_findings(station) if each.code != "pump_cannot_start"]
    assert (finding.code, finding.severity) == ("no_operating_point", "error") and words in finding.message
    assert station.pumps.flow_ls == 20 and station.pumps.operating_points[0].flow_ls is None


def test_a_humped_curve_runs_at_its_stable_crossing():
    assert curved([[0, 17], [10, 30], [30, 26], [50, 10]]).pumps.flow_ls > 20


def test_one_point_is_a_parabola_and_an_assumption():
    station = curved([[22, 26]])
    assert station.pumps.total_head_m == approx(26 * (4 - (station.pumps.flow_ls / 22) ** 2) / 3, rel=0.002)
    assert "pumps.curve" in assumed(station) - assumed(curved())


def test_a_sized_motor_carries_one_pump_running_alone():
    pumps = curved([[0, 60], [15, 52], [40, 35], [60, 15]], duty=3, pump_efficiency=0.7).pumps
    assert pumps.motor_cv >= pumps.operating_points[3].power_cv > pumps.power_cv


def listed(text=LIST, **pumps):
    return plain_station(force_main=DN150, files={"l": text}, pumps={"choose_from": "l", **pumps})


def test_the_suitable_pump_that_draws_least_power_is_chosen():
    pumps = listed().pumps
    assert pumps.model == "best"
    verdicts = [(candidate.model, candidate.suitable) for candidate in pumps.candidates]
    assert verdicts == [("best", True), ("wasteful", True), ("cavitating", False), ("weak", False)]
    assert listed(model="Wasteful").pumps.pump_efficiency == approx(0.4)


def test_a_list_with_no_suitable_pump_is_an_error():
    assert "no_suitable_pump" in codes(listed(LIST[: LIST.index("\nwasteful")]), "error")


def test_npsh_falls_with_altitude_and_temperature():
    """The standard atmosphere has 84.56 kPa at 1,500 m, and water boils at 7.385 kPa at 40 °C."""
    pumps = plain_station(altitude_m=1500, temperature_c=40, pumps={"suction_loss_m": 0}).pumps
    assert pumps.npsh_available_m == approx((84.56 - 7.385) / 9.81, abs=0.01)


def borehole(**given):
    supply = design_supply(
        SupplySettings(population_initial=3000, growth_rate=0, pumping_hours=20, sources=2)
    )
    main = {"outlet_level_m": 125, "reach": {"length_m": 500}}
    return design(supply=supply, ground_m=100, force_main=main, borehole={"dynamic_level_m": 40, **given})


def test_a_borehole_is_sized_from_the_towns_demand():
    station = borehole(static_level_m=15)
    main, pumps = station.force_main, station.pumps
    assert pumps.flow_ls == approx(3000 * 150 * 1.2 / 20 / 3600 / 2)
    assert (pumps.static_head_m, station.borehole.pump_depth_m, main.riser.length_m) == approx((65, 43, 43))
    assert main.friction_loss_m == approx(main.reaches[0].gradient * 543)
    # 25 m static and about 50 m of surge leave no reserve in class 15, of 75 m.
    assert (main.material, main.diameter_mm, pumps.standby) == ("PVC PBA 20", 75, 0)
    assert station.wet_well is None and not codes(station)


def test_a_borehole_is_checked():
    assert codes(borehole(yield_ls=2, pump_depth_m=41)) == {"yield_low", "submergence_low"}
    assert borehole(riser_bore_mm=50).pumps.total_head_m > borehole().pumps.total_head_m + 2


def test_a_small_reservoir_and_the_defaults_reach_the_results():
    project = make_project({"supply": {"population_initial": 1000, "growth_rate": 0, "reservoir_m3": 50}})
    system = design_system(project)
    assert [(finding.code, finding.limit) for finding in steady_findings(system)] == [
        ("reservoir_small", approx(60))
    ]
    keys = [assumption.key for assumption in system.assumptions]
    assert [key for key in keys if key.startswith("supply")] == [
        "supply.per_capita_l_day",
        "supply.reservoir",
    ]


PRICES = [
    {"diameter_mm": size, "price_per_metre_brl": price} for size, price in [(100, 50), (150, 90), (200, 130)]
]


def studied(main=None, **economics):
    given = {"pipe": PRICES, "hours_per_year": 5000, "kwh_price_brl": 0.8, "kw_month_price_brl": 30}
    return plain_station(force_main=main or main_of(), economics=given | economics)


def test_alternatives_cost_pipe_plus_discounted_energy():
    station = studied(discount_rate=0.1, horizon_years=10)
    for row in station.economics.alternatives:
        head_m = plain_station(force_main=main_of({"diameter_mm": row.diameter_mm})).pumps.total_head_m
        power_kw = 9.80665 * 0.020 * head_m / station.pumps.pump_efficiency / station.pumps.motor_efficiency
        energy_brl = power_kw * (5000 * 0.8 + 12 * 30) * (1 - 1.1**-10) / 0.1
        assert row.total_cost_brl == approx(800 * row.price_per_metre_brl + energy_brl, rel=1e-3)


def test_the_study_decides_a_diameter_that_is_left_out_and_remarks_on_an_adopted_one():
    assert studied().force_main.diameter_mm == 200
    assert studied(hours_per_year=50, kw_month_price_brl=0).force_main.diameter_mm == 100
    adopted = studied(DN150)
    assert adopted.force_main.diameter_mm == 150 and codes(adopted) == {
        "diameter_not_economic",
        "economics_own_prices",
    }


def test_a_study_with_no_prices_says_so_and_keeps_the_main_scoured():
    station = plain_station(inflow={"max_ls": 1}, economics={})
    assert "economics.kw_month_price_brl" in assumed(station) and not codes(station, "error")
    assert [row.feasible for row in station.economics.alternatives] == [True, False, False]


def test_a_study_of_two_materials_compares_the_sizes_made_in_both():
    station = plain_station(force_main=main_of({"material": "FoFo"}, {"material": "DEFoFo"}), economics={})
    assert [row.diameter_mm for row in station.economics.alternatives] == [100, 150, 200, 250]
