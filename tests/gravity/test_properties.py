"""Random towns: what must hold for any of them."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import RegularGridInterpolator

import sangis_core
from tests.gravity.recheck import broken_rules, reported, rows
from tests.towns import ORIGIN, line_frame, make_town, point_frame, write_grid

SEEDS = range(8)


def random_case(seed, folder, adopt=False):
    """From a hamlet on a plain to a dense town on steep hills."""
    rng = np.random.default_rng(seed)
    hills_m, fall, people = rng.choice([0.5, 8, 40]), rng.choice([0, 0.01, 0.12]), 10 ** rng.uniform(3, 5.7)
    town = make_town(120, seed, hills_m, basins=1 + seed % 3, fall=fall)
    count = len(town.collectors)
    fields = {"sides": rng.integers(0, 3, count), "point_initial_ls": rng.choice([0, 0, 0, 0, 12.0], count)}
    if adopt:
        some = rng.random((3, count)) < 0.15
        levels = town.ground(*town.xy[town.collectors].T) - rng.uniform(0.5, 3, (2, count))
        fields["diameter_mm"] = np.where(some[0], rng.choice([150, 200, 400], count), np.nan)
        fields["invert_up_m"], fields["invert_down_m"] = np.where(some[1:], levels, np.nan)
    settings = {
        "input": {"terrain": write_grid(folder / "terrain.asc", town.ground, town.extent_m)},
        "demand": {"population_initial": people * 0.6, "population_final": people, "infiltration_ls_km": 0.3},
    }
    return settings, town.frame(town.collectors, **fields)


def design(settings, collectors):
    return sangis_core.design(sangis_core.make_project(settings, collectors=collectors))


@pytest.mark.parametrize("seed", SEEDS)
def test_flow_is_conserved(seed, tmp_path):
    settings, collectors = random_case(seed, tmp_path)
    sheet, arriving = rows(design(settings, collectors)), defaultdict(float)
    for row in sheet:
        arriving[row.node_down] += row.flow_final_ls
    for row in sheet:
        assert row.flow_final_ls == pytest.approx(
            arriving.pop(row.node_up, 0) + row.along_final_ls + row.point_final_ls
        )
    sewage_ls = settings["demand"]["population_final"] * 150 * 0.8 * 1.2 * 1.5 / 86400
    others_ls = collectors.length.sum() * 0.0003 + collectors.point_initial_ls.sum()
    assert sum(arriving.values()) == pytest.approx(sewage_ls + others_ls)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sized_network_breaks_no_rule_but_depth(seed, tmp_path):
    result = design(*random_case(seed, tmp_path))
    assert broken_rules(rows(result)) <= reported(result)
    assert {code for _name, code in reported(result)} <= {
        "depth_high",
        "slope_low",
        "drop_high",
        "value_implausible",
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_cover_holds_along_the_whole_pipe(seed, tmp_path):
    sheet = rows(design(*random_case(seed, tmp_path)))
    cells = np.loadtxt(tmp_path / "terrain.asc", skiprows=6)[::-1].T
    ground = RegularGridInterpolator([np.arange(size) * 20 - 90 for size in cells.shape], cells)
    along = np.linspace(0, 1, 200)
    for row in sheet:
        start, end = np.array(row.geometry.coords) - ORIGIN
        crown_m = row.invert_up_m + (row.invert_down_m - row.invert_up_m) * along + row.bore_mm / 1000
        assert (ground(start + (end - start) * along[:, None]) - crown_m).min() > 0.9 - 0.005


@pytest.mark.parametrize("seed", SEEDS)
def test_with_sizes_adopted_at_random_every_broken_rule_has_a_finding(seed, tmp_path):
    result = design(*random_case(seed, tmp_path, adopt=True))
    broken = broken_rules(rows(result))
    assert broken and broken <= reported(result)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_features_changes_nothing(seed, tmp_path):
    settings, collectors = random_case(seed, tmp_path, adopt=seed % 2)
    one, other = design(settings, collectors), design(settings, collectors.sample(frac=1, random_state=seed))
    for layer in ("stretches", "manholes"):
        frames = (pd.DataFrame(result.layer(layer).drop(columns="geometry")) for result in (one, other))
        pd.testing.assert_frame_equal(*frames, rtol=1e-9)
    assert reported(one) == reported(other)


def test_a_collector_of_100_000_stretches():
    count = 100_000
    x = np.arange(count + 1) % 632
    xy = np.column_stack([np.where(x < 316, x, 631 - x), np.arange(count + 1) // 316]) * 15.0
    settings = {"demand": {"population_initial": 1000, "population_final": 2000, "infiltration_ls_km": 0}}
    manholes = point_frame(xy, ground_m=np.linspace(8000, 0, count + 1))
    result = sangis_core.design(
        sangis_core.make_project(settings, collectors=line_frame([xy]), manholes=manholes)
    )
    network = result.results["network"]
    assert (network["stretches"], network["collectors"]) == (count, 1)
    assert result.results["demand"]["flow_final_ls"] == pytest.approx(5)
