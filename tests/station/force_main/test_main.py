"""The force main's profile, fittings, valves and blocks."""

import math

import numpy as np
import pytest
from pytest import approx

from sangis_core.station.site import Site
from tests.station.stations import assumed, codes, main_of, plain_station, route

ZIGZAG = [(0, 0), (100, 0), (100, 100), (200, 200), (300, 301)]


def drawn(xy=ZIGZAG, ground=lambda at_m: 100 + at_m / 50, **main):
    return plain_station(site=Site("EEE", route=route(xy, ground)), force_main=main)


def tabled(text, **main):
    return plain_station(files={"p.csv": text}, force_main={"profile": "p.csv", **main})


def counts(reach):
    return {fitting.name: fitting.count for fitting in reach.fittings}


@pytest.mark.parametrize("seed", range(12))
def test_a_main_on_rough_ground_keeps_its_cover_and_vents_every_summit(seed):
    rng = np.random.default_rng(seed)
    hills = rng.uniform(0, 6, 3), rng.uniform(30, 300, 3)
    path = route([(0, 0), (1500, 0)], lambda at_m: 105 + np.sin(at_m[:, None] / hills[1]) @ hills[0])
    path.ground_m[:] += rng.normal(0, 0.08, len(path.ground_m))
    main = plain_station(site=Site("EEE", route=path), force_main={}).force_main
    profile = main.profile
    crown_m = (
        np.interp(path.ground_chainage_m, profile.chainage_m, profile.pipe_m)
        + main.reaches[0].outside_mm / 1e3
    )
    assert (path.ground_m - crown_m).min() >= 0.9 - 1e-9 and (path.ground_m - crown_m).max() <= 0.9 + 1.0
    assert np.diff(profile.chainage_m).min() > 0 and set(range(0, 1500, 20)) <= set(profile.chainage_m)
    rises = np.sign(np.round(np.diff(profile.pipe_m), 9))
    turns = np.diff(rises[rises != 0])
    falls_m = {span.start_m for span in main.part_full}
    at_m = {valve.chainage_m for valve in main.air_valves if valve.chainage_m}
    assert len(at_m - falls_m) <= (turns < 0).sum() <= len(at_m)
    assert len(main.drains) <= (turns > 0).sum() <= len(main.drains) + 2


def test_level_ground_with_noise_needs_no_valves():
    main = drawn(ground=lambda at_m: 100 + 0.15 * np.sin(at_m)).force_main
    assert (main.air_valves, main.drains) == ((), ())


def test_valves_stand_at_summits_and_drains_at_low_points():
    main = tabled("chainage_m,pipe_m\n0,98\n100,110\n200,104\n300,112\n400,108\n500,120").force_main
    assert [(valve.chainage_m, valve.pipe_m) for valve in main.air_valves] == [(100, 110), (300, 112)]
    assert [drain.chainage_m for drain in main.drains] == [200, 400]


def test_a_summit_sets_the_static_head_and_is_reported_when_the_line_falls_below_it():
    station = tabled("chainage_m,pipe_m\n0,98\n500,130\n800,110")
    assert station.pumps.static_head_m == approx(130 - station.wet_well.level_min_m)
    (finding,) = station.findings
    assert finding.code == "piezometric_below_pipe"
    assert finding.value == approx(110 + station.force_main.reaches[0].loss_m * 300 / 800 - 130)
    assert not tabled("chainage_m,pipe_m\n0,98\n500,110.5\n800,110").findings


def test_a_main_below_the_well_is_reported():
    assert "pumping_not_needed" in codes(tabled("chainage_m,pipe_m\n0,80\n100,70"), "error")
    assert "static_head_negative" in codes(tabled("chainage_m,pipe_m\n0,95\n3000,95"))


def test_a_table_in_portuguese_with_a_vertical_riser():
    profile = tabled("Distância (m),Cota do terreno (m),Cota do tubo (m)\n0,100,96\n0,100,98.8\n50,111,109.8")
    profile = profile.force_main.profile
    assert profile.chainage_m.tolist() == [0, 0.01, 20, 40, 50]
    assert profile.pipe_m[[0, 1, -1]] == approx([96, 98.8, 109.8])


def test_a_table_of_the_ground_alone_buries_the_pipe():
    main = tabled("chainage_m,ground_m\n0,100\n300,120\n600,112", cover_m=1.2).force_main
    assert main.profile.ground_m - main.profile.pipe_m == approx(1.2 + 0.170)


def test_pipe_levels_are_joined_and_the_rest_follows_the_ground():
    station = tabled("chainage_m,ground_m,pipe_m\n0,100,97\n20,105,\n40,103,102.5\n60,110,\n80,111,")
    assert station.force_main.profile.pipe_m == approx([97, 99.75, 102.5, 108.93, 109.93])
    assert "force_main_cover_low" in codes(station)


def test_bends_are_counted_from_the_drawn_line():
    main = drawn().force_main
    assert counts(main.reaches[0]) == {"bend_90": 1, "bend_45": 1, "exit": 1}
    assert main.reaches[0].local_loss_m == approx(1.6 * main.velocity_ms**2 / 19.62)
    assert [v for b in main.thrust_blocks for v in (b.angle_deg, b.x, b.y)] == approx(
        [90, 100, 0, 45, 100, 100]
    )


def test_counts_and_k_replace_the_drawn_bends_but_not_their_blocks():
    counted = drawn(reach={"fittings": {"bend_90": 3, "gate_valve": 1}}).force_main
    assert counts(counted.reaches[0]) == {"bend_90": 3, "bend_45": 1, "gate_valve": 1, "exit": 1}
    assert [(block.chainage_m, block.count) for block in counted.thrust_blocks] == [
        (100, 1),
        (200, 1),
        (None, 2),
    ]
    adopted = drawn(reach={"k": 7}).force_main
    assert (adopted.reaches[0].k, len(adopted.thrust_blocks)) == (7, 2)


def test_each_reach_takes_its_own_bends_and_one_takes_the_rest_of_the_length():
    first, second = drawn(reach=[{"length_m": 150}, {}]).force_main.reaches
    assert (counts(first), counts(second)) == ({"bend_90": 1}, {"bend_45": 1, "exit": 1})
    assert second.length_m == approx(50 + math.hypot(100, 100) + math.hypot(100, 101))


def test_a_block_bears_on_the_soil():
    weak, rock = drawn(), drawn(soil="rock")
    block = weak.force_main.thrust_blocks[0]
    assert block.thrust_kgf == approx(2**0.5 * math.pi * 0.170**2 / 4 * 1000 * block.pressure_m)
    assert (block.area_cm2, rock.force_main.thrust_blocks[0].area_cm2) == approx(
        block.thrust_kgf / np.array([1, 20])
    )
    assert "force_main.soil" in assumed(weak) - assumed(rock)


def test_an_unknown_end_level_is_an_error_until_it_is_given():
    def start_only(at_m):
        return np.where(at_m == 0, 100, np.nan)

    assert "outlet_level_unknown" in codes(drawn(ground=start_only), "error")
    station = drawn(ground=start_only, outlet_level_m=120)
    assert not station.findings and station.force_main.profile.pipe_m[[0, -1]] == approx([98.93, 120])


def test_a_hole_in_the_terrain_is_reported():
    station = drawn(ground=lambda at_m: np.where(abs(at_m - 250) < 100, np.nan, 100 + at_m / 50))
    assert codes(station) == {"force_main_ground_missing"}


def test_a_table_that_disagrees_with_the_drawing_is_reported():
    files = {"p": "chainage_m,pipe_m\n0,98\n900,110"}
    station = plain_station(site=Site("EEE", route=route(ZIGZAG)), files=files, force_main={"profile": "p"})
    assert station.force_main.length_m == 900 and codes(station) == {"force_main_length"}


def test_darcy_weisbach_is_within_one_per_cent_of_colebrook():
    (reach,) = plain_station(force_main=main_of({"roughness_mm": 0.1})).force_main.reaches
    factor = 0.02
    for _round in range(20):
        factor = (-2 * math.log10(0.1 / reach.bore_mm / 3.7 + 2.51 / reach.reynolds / factor**0.5)) ** -2
    assert reach.hazen_c is None and reach.friction_factor == approx(factor, rel=0.01)


def test_an_empty_manifold_loses_nothing():
    assert plain_station(manifold=[]).force_main.manifold_loss_m == 0
    (part,) = plain_station(manifold=[{"fittings": {"check_valve": 1, "bend_90": 2}}]).force_main.manifold
    assert (part.k, part.bore_mm) == approx((3.8, 150))
