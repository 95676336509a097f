import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import sangis_core
from sangis_core.budget.totals import make_budget
from sangis_core.costs.model import CostModel
from sangis_core.errors import InputError
from sangis_core.gravity.network_sizer import NetworkSizer
from sangis_core.network.build import build_network
from sangis_core.network.model import Obstacle
from tests.gravity import recheck
from tests.gravity.least_cost.exhaustive import CHEAP_LIFTS, cheapest, random_tree, searched_brl
from tests.towns import design_lines, make_town

VERIFY = Path(__file__).parents[4] / "shared" / "tools" / "verify.py"
LEAST_COST = {"method": "least_cost"}
# No drop pipes and no matching of water levels: only SINAPI's breaks can then make a deeper pipe cheaper.
MONOTONE = {"drop_pipe_m": 10, "level_tolerance_m": 1}


@pytest.mark.parametrize(
    "rules",
    [{}, {"varied": True}, {"diameters_may_shrink": True}, {"inline_lifts": True, "cost": CHEAP_LIFTS}],
    ids=str,
)
def test_equals_exhaustive_search(rules):
    systems = [random_tree(seed, 5 if rules else 6, **MONOTONE, **rules) for seed in range(6)]
    found = [searched_brl(system) for system in systems]
    assert found == pytest.approx([cheapest(system) for system in systems], abs=0.01)
    assert any(system.sewers.saving.changed for system in systems)
    assert any(system.sewers.saving.lifts for system in systems) == ("cost" in rules)


@pytest.mark.parametrize("seed", range(6))
def test_under_the_default_rules_it_is_within_its_drop_pipes_of_exhaustive_search(seed):
    system = random_tree(seed, 6)
    without_drops = random_tree(seed, 6, drop_pipe_m=10)
    drops_brl = system.budget.total_brl - without_drops.budget.total_brl
    assert system.budget.total_brl <= cheapest(system) + drops_brl + 0.01


def test_the_trees_straddle_the_break_where_the_price_falls():
    metre = CostModel(random_tree(0).settings).sewer("PVC", 150)
    assert metre.one(1.41) < 0.95 * metre.one(1.39)
    sheets = [random_tree(seed, 6).sewers.stretches for seed in range(6)]
    depths_m = np.concatenate([(sheet.depth_up_m + sheet.depth_down_m) / 2 for sheet in sheets])
    assert ((depths_m > 1.25) & (depths_m < 1.4)).any() and ((depths_m > 1.4) & (depths_m < 1.7)).any()


def test_a_larger_pipe_may_pay_by_its_shallower_water():
    system = random_tree(134, diameters_may_shrink=True)
    assert system.budget.total_brl == pytest.approx(cheapest(system))


def line_of(count, ground, gravity, flow_ls, **fields):
    lines = [[(80 * k, 0), (80 * k + 80, 0)] for k in range(count)]
    flows = [flow_ls] + [0] * (count - 1)
    settings = {"language": "en", "gravity": gravity}
    return design_lines(lines, ground, settings, people=(10, 10), point_initial_ls=flows, **fields)


def test_a_slightly_steeper_slope_lets_a_smaller_pipe_fit():
    # At 1 %, DN 150 carries 15.23 L/s full and 0.912 of that, 13.9 L/s, at y/D 0.75; 14.1 L/s need 1.03 %.
    standard, cheap = (line_of(1, lambda x, y: 100 - x / 100, rules, 14.1) for rules in ({}, LEAST_COST))
    (before,), (after,) = recheck.rows(standard), recheck.rows(cheap)
    assert (before.diameter_mm, after.diameter_mm, after.standard_diameter_mm) == (200, 150, 200)
    assert (after.slope, after.governed_by, after.changed) == (pytest.approx(0.0103, abs=1e-4), "cost", True)
    saving = cheap.results["least_cost"]
    assert saving["changed"] == [after.id]
    assert saving["saving_brl"] == pytest.approx(
        standard.results["network"]["cost"] - cheap.results["network"]["cost"]
    )


def test_it_says_when_there_is_no_saving():
    design = line_of(3, lambda x, y: 100 - x / 100, LEAST_COST, 1)
    assert (design.results["least_cost"]["saving_brl"], design.results["least_cost"]["changed"]) == (0, [])
    assert "no saving: every pipe is DN 150" in str(design)


def test_lifts_need_the_least_cost_method():
    with pytest.raises(InputError, match="least_cost"):
        line_of(1, lambda x, y: 100, {"inline_lifts": True}, 1)


def test_a_lift_shows_in_the_layers_the_findings_and_the_cost():
    standard, design = (
        line_of(24, lambda x, y: 100, rules, 1) for rules in ({}, LEAST_COST | {"inline_lifts": True})
    )
    results, rows, manholes = design.results, recheck.rows(design), design.layer("manholes").set_index("id")
    lifts = results["least_cost"]["lifts"]
    assert lifts and recheck.broken_rules(rows) == set()
    assert [each.element for each in design.findings if each.code == "inline_lift"] == [
        lift["manhole"] for lift in lifts
    ]
    assert [each["name"] for each in results["budget"]["stations"]] == [lift["station"] for lift in lifts]
    for lift in lifts:
        (inlet,) = (row for row in rows if row.node_down == lift["manhole"])
        (outlet,) = (row for row in rows if row.node_up == lift["chamber"])
        assert outlet.depth_up_m == pytest.approx(1.05)
        assert manholes.lift_m[lift["manhole"]] == pytest.approx(outlet.invert_up_m - inlet.invert_down_m)
    assert manholes.outlet.sum() == 1
    assert design.graph.number_of_edges() == len(manholes) - 1
    with_lifts_brl = results["budget"]["total_with_stations_brl"]
    assert results["least_cost"]["lifts_brl"] > 655_000 * len(lifts)
    assert results["least_cost"]["saving_brl"] == pytest.approx(
        standard.results["network"]["cost"] - with_lifts_brl
    )


def awkward_town(folder, seed, **gravity):
    """Terrain between manholes, dry heads, and random adopted sizes, existing pipes and obstacles."""
    rng, town = np.random.default_rng(seed), make_town(120, seed, hills_m=(1, 5, 25)[seed % 3], basins=2)
    project = sangis_core.load_project(town.write(folder, (300, 450), gravity=gravity))
    drawn = {frozenset(pair) for pair in town.collectors.tolist()}
    loops = np.array([pair for pair in town.streets.tolist() if frozenset(pair) not in drawn])[::4]
    pairs = np.concatenate([town.collectors, loops])
    frame = town.frame(pairs, dry_head=np.arange(len(pairs)) >= len(town.collectors))
    system = sangis_core.design(replace(project, layers={"collectors": frame}))._system
    added = np.array([(each.x, each.y) for each in system.findings if each.code == "manhole_added"])
    network, sheet = build_network(system.survey, system.settings, added=added), system.sewers.stretches

    def some(share):
        return rng.random(len(sheet)) < share

    existing, given = some(0.03), {"diameter_mm": rng.choice([150, 300], len(sheet))}
    given |= {
        name: getattr(sheet, name) + rng.normal(-0.1, 0.2, len(sheet))
        for name in ("invert_up_m", "invert_down_m")
    }
    fields = {name: np.where(existing | some(0.04), values, np.nan) for name, values in given.items()}
    obstacles = []
    for i in np.flatnonzero(some(0.1)).tolist():
        level_m = sheet.invert_up_m[i] - 20 * sheet.slope[i] + rng.normal(0, 0.3)
        obstacles.append(Obstacle("crossing", "drain", i, 20.0, level_m - 0.3, level_m + 0.3))
    fields |= {"existing": existing}
    return system.settings, replace(network, fields=network.fields | fields, obstacles=tuple(obstacles))


def sized(settings, network, model):
    sizer = NetworkSizer(network, settings, model)
    sizer.size(np.ones(len(network.outlets), bool))
    return sizer.finish()


@pytest.mark.parametrize("seed", range(6))
def test_never_dearer_and_breaks_no_rule_that_the_standard_method_meets(tmp_path, seed):
    settings, network = awkward_town(tmp_path, seed, inline_lifts=seed >= 3, **LEAST_COST)
    model = CostModel(settings)
    standard, cheap = sized(settings, network, None), sized(settings, network, model)
    before, after = (make_budget(model, sewers, ()).total_with_stations_brl for sewers in (standard, cheap))
    assert after < before
    assert cheap.saving.saving_brl == pytest.approx(before - after)
    had, has = ({(found.element, found.code) for found in sewers.findings} for sewers in (standard, cheap))
    assert {code for _element, code in has - had} <= {"inline_lift"}
    for name in ("diameter_mm", "invert_up_m", "invert_down_m"):
        adopted = ~np.isnan(network.fields[name])
        assert (getattr(cheap.stretches, name) == network.fields[name])[adopted].all()


@pytest.mark.skipif(not VERIFY.exists(), reason="needs the shared tools")
def test_an_independent_check_finds_no_fault_around_lifts(tmp_path):
    rules = LEAST_COST | {"inline_lifts": True}
    folder = make_town(400, fall=0.001, hills_m=1).write(
        tmp_path, (100, 150), gravity=rules, cost={"station_brl": 250_000, "station_per_ls_brl": 8000}
    )
    design = sangis_core.design(sangis_core.load_project(folder))
    design.write(tmp_path / "out", "gpkg")
    assert design.results["least_cost"]["lifts"]
    assert subprocess.run([sys.executable, VERIFY, tmp_path / "out" / "design.gpkg"]).returncode == 0
