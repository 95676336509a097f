"""Pavement, rock, water and trenchless work, from fields and from zones."""

import math
from dataclasses import replace

import geopandas
import numpy as np
import pytest
from shapely.geometry import LineString, Point, box

import sangis_core
from sangis_core.arrays import offsets_of
from sangis_core.costs.conditions import Conditions
from sangis_core.costs.model import CostModel
from sangis_core.costs.overlay import cut_by_zones
from sangis_core.costs.trenches import section
from sangis_core.project.settings.cost import CostSettings
from sangis_core.project.settings.root import Settings
from sangis_core.survey.model import Features
from tests.budget.street import lines_of, quantities_of, street
from tests.towns import ORIGIN, UTM


def test_each_pavement_has_its_items():
    design = street(
        {"paved_fraction": 0.5}, pavement=["Paralelepípedo", "terra", "mármore"], sidewalk=[0, 0, 1]
    )
    paving = {code: amount for code, amount in quantities_of(design).items() if code.startswith("paving")}
    half_m2 = 40 * 1.35 / 2
    assert paving == pytest.approx(
        {"paving_cobbles": 47.5, "paving_concrete": half_m2, "paving_concrete_removal": half_m2}
    )
    (finding,) = (finding for finding in design._system.findings if finding.code == "value_unknown")
    assert "mármore" in finding.message


def test_rock_is_broken_hauled_and_not_shored():
    found = quantities_of(street(existing=[True, True, False], rock_depth_m=[None, None, 2.0]))
    # 42 m² of floor, 3.7 m deep. All 2 m of soil go back, and sand makes up the rest of the 3.6 m.
    assert [
        found[code] for code in ("excavation_3_w1.5", "rock_breaking", "backfill_6_w1.5")
    ] == pytest.approx([84, 42 * 1.7, 84])
    assert found["sand_6_w2.5"] == pytest.approx(42 * 1.6 - 40 * math.pi * 0.15**2)
    assert (found["shoring_open_3_w1.5"], found["spoil_loading"]) == pytest.approx((160, 1.3 * 42 * 1.7))


def test_water_needs_wellpoints_and_closed_shoring_only_where_the_trench_reaches_it():
    found = quantities_of(street(water_depth_m=[2.0] * 3, soil=["", "solo mole", ""]))
    assert (found["dewatering_4"], found["shoring_closed_3_w1.5"]) == pytest.approx((120, 2 * 80 * 2.4))
    assert "dewatering_2" not in found and "excavation_3_w1.5_soft" in found


def test_trenchless_work_replaces_pipe_trench_and_paving():
    lines = lines_of(street(existing=[True, True, False], trenchless=["", "não", "sim"]))
    assert {code for code, line in lines.items() if line.group != "manholes"} == {
        "setting_out",
        "trenchless_300",
    }
    assert lines["trenchless_300"].total_brl == pytest.approx(40 * 1088)


def test_zones_cut_stretches_and_give_way_to_fields_and_to_later_zones(tmp_path):
    x, y = ORIGIN
    town = box(x - 9, y - 9, x + 200, y + 9).difference(box(x + 10, y - 2, x + 20, y + 2))
    zones = geopandas.GeoDataFrame(
        {"pavimento": ["bloquete", None], "mnd": [None, "sim"]},
        geometry=[town, box(x + 60, y - 9, x + 90, y + 9)],
        crs=UTM,
    )
    project = street(pavement=["", "", "terra"])._system.project
    design = sangis_core.design(replace(project, layers={**project.layers, "zones": zones}))
    found = quantities_of(design)
    assert (found["trenchless_150"], found["pipe_pvc_150"]) == pytest.approx((30, 100))
    assert (found["paving_asphalt"], found["paving_blocks"]) == pytest.approx(
        (10 * 0.95 * 0.05, 40 * 0.95 + 50 * 1.15)
    )
    design.write(tmp_path, "gpkg")
    again = sangis_core.design(sangis_core.load_project(tmp_path / "design.gpkg"))
    assert quantities_of(again) == pytest.approx(found)


def test_the_overlay_agrees_with_shapely():
    rng = np.random.default_rng(3)
    shapes = [
        Point(xy).buffer(30, 3).difference(Point(xy + 5).buffer(9, 2)) for xy in rng.uniform(0, 100, (6, 2))
    ]
    rings = [np.array(ring.coords) for shape in shapes for ring in (shape.exterior, *shape.interiors)]
    offsets = offsets_of(np.array([len(ring) for ring in rings]))
    zones, ends = (
        Features("", np.concatenate(rings), offsets, {}, np.arange(12) // 2),
        rng.uniform(0, 100, (60, 2, 2)),
    )
    cut, inside = cut_by_zones(ends, zones), np.zeros((60, 6))
    np.add.at(inside, (cut.line[cut.piece], cut.ring // 2), cut.share[cut.piece])
    lines = list(map(LineString, ends))
    assert inside == pytest.approx(
        np.array([[line.intersection(shape).length / line.length for shape in shapes] for line in lines])
    )


def test_the_folded_cost_is_the_measured_one_under_any_conditions():
    rng = np.random.default_rng(1)
    for _trial in range(40):
        rules = CostSettings(bedding_m=rng.choice([0, 0.1, 0.35]), shoring_from_m=rng.choice([0, 1.25, 4]))
        model, size = CostModel(Settings(cost=rules)), rng.choice([150, 200, 900, 2000])
        rock_m, water_m = rng.choice([math.inf, 0, 0.7, 2.2, 5], 2)
        one = Conditions(
            "asphalt", 1, rng.choice(["ordinary", "hard"]), rng.choice([0, 0.3, 1]), rock_m, water_m
        )
        mix, depth_m = ((one, 0.25), (Conditions("none", 1, "soft", 0), 0.75)), rng.uniform(-0.5, 10, 300)
        measured = sum(
            share * amount * model.prices[code].brl
            for conditions, share in mix
            for code, amount in model.metre(
                "PVC", size, section(size, depth_m, rules, conditions), main=False
            )
        )
        assert model.sewer("PVC", size, mix).many(depth_m) == pytest.approx(measured, rel=1e-7)
