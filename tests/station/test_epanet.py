"""Operating points and piezometric lines against EPANET, on models written here from the inputs alone."""

import numpy as np
import pytest
from pytest import approx

from tests.epanet import FLOW, HEAD, solved
from tests.station.stations import design

LEVELS_M = {"min": 10.0, "max": 11.5}
EPANET_CONSTANTS = [10.667, 1.852, 4.871]


def random_case(seed):
    rng = np.random.default_rng(seed)
    flow_ls, duty = 10 ** rng.uniform(0.3, 3), int(rng.integers(1, 5))
    bore_mm = 1000 * np.sqrt(flow_ls / 1000)
    friction = {"roughness_mm": (0.002, 1.0)} if seed % 2 else {"hazen_c": (90, 150)}
    reaches = [
        {
            "length_m": 10 ** rng.uniform(1.3, 3.5),
            "bore_mm": bore_mm * rng.uniform(0.9, 1.4),
            "k": rng.uniform(0, 20),
        }
        | {key: rng.uniform(*span) for key, span in friction.items()}
        for _reach in range(rng.integers(1, 4))
    ]
    given = {
        "inlet_invert_m": 11.7,
        "inflow": {"max_ls": flow_ls},
        "wet_well": {"useful_height_m": 1.5},
        "manifold": [
            {"bore_mm": max(0.8 * bore_mm / duty**0.5, 10), "k": rng.uniform(2, 8), "per_pump": True}
        ],
        "force_main": {
            "outlet_level_m": rng.uniform(13, 70),
            "reach": reaches,
            "hazen_williams": EPANET_CONSTANTS,
        },
    }
    head_m = design(**given, pumps={"duty": duty}).pumps.total_head_m
    curve = [[flow_ls / duty * q, head_m * (1.35 - 0.35 * q**1.6)] for q in (0, 0.4, 0.9, 1.3, 1.8, 2.3)]
    pumps = {
        "duty": duty,
        "curve": curve,
        "curve_speed_rpm": 1750,
        "speed_rpm": 1750 * rng.uniform(0.93, 1.1),
    }
    return given | {"pumps": pumps}


def epanet(folder, given, running, level_m):
    """Return the total flow, the pumps' head and the head at the start of each reach."""
    main, pumps, (part,) = given["force_main"], given["pumps"], given["manifold"]
    reaches, darcy = main["reach"], "roughness_mm" in main["reach"][0]
    nodes = [f"n{number}" for number in range(len(reaches))] + ["outlet"]
    speed = pumps["speed_rpm"] / pumps["curve_speed_rpm"]
    lines = ["[RESERVOIRS]", f"well {level_m}", f"outlet {main['outlet_level_m']}", "[JUNCTIONS]"]
    lines += [f"{node} 0" for node in nodes[:-1] + [f"d{pump}" for pump in range(running)]] + ["[PIPES]"]
    lines += [
        f"m{p} d{p} n0 0.001 {part['bore_mm']} {0.01 if darcy else 150} {part['k']}" for p in range(running)
    ]
    for number, reach in enumerate(reaches):
        sizes = (reach[key] for key in ("length_m", "bore_mm", "roughness_mm" if darcy else "hazen_c", "k"))
        lines.append(f"r{number} {nodes[number]} {nodes[number + 1]} {' '.join(map(str, sizes))}")
    lines += ["[PUMPS]", *(f"p{pump} well d{pump} HEAD c SPEED {speed}" for pump in range(running))]
    lines += ["[CURVES]", *(f"c {flow} {head}" for flow, head in pumps["curve"])]
    lines += ["[OPTIONS]", "UNITS LPS", f"HEADLOSS {'D-W' if darcy else 'H-W'}", "ACCURACY 0.00001", "[END]"]
    (folder / "model.inp").write_text("\n".join(lines))
    with solved(folder / "model.inp") as model:
        flow_ls = model.ENgetlinkvalue(model.ENgetlinkindex("r0"), FLOW)
        indices = [model.ENgetnodeindex(node) for node in ["d0", *nodes[:-1]]]
        discharge_m, *heads_m = (model.ENgetnodevalue(index, HEAD) for index in indices)
    return flow_ls, discharge_m - level_m, heads_m


@pytest.mark.parametrize("seed", range(40))
def test_operating_points_and_heads(seed, tmp_path):
    given = random_case(seed)
    station = design(**given)
    points = station.pumps.operating_points
    assert len(points) == 2 * given["pumps"]["duty"]
    for point in points:
        flow_ls, head_m, _heads_m = epanet(tmp_path, given, point.pumps, LEVELS_M[point.level])
        assert (point.flow_ls, point.head_m) == approx((flow_ls, head_m), rel=0.005)
    flow_ls, head_m, heads_m = epanet(tmp_path, given, station.pumps.duty, LEVELS_M["min"])
    assert (station.pumps.flow_ls, station.pumps.total_head_m) == approx((flow_ls, head_m), rel=0.005)
    main = station.force_main
    found_m = np.interp(
        [reach.start_m for reach in main.reaches], main.profile.chainage_m, main.profile.head_m
    )
    assert found_m - LEVELS_M["min"] == approx(np.array(heads_m) - LEVELS_M["min"], rel=0.005)


@pytest.mark.parametrize("seed", range(0, 12, 2))
def test_the_equivalent_c_carries_the_brazilian_formula_to_epanet(seed, tmp_path):
    given = random_case(seed)
    del given["force_main"]["hazen_williams"]
    given["force_main"]["extra_loss_fraction"] = 0.05
    station = design(**given)
    for reach, designed in zip(given["force_main"]["reach"], station.force_main.reaches, strict=True):
        reach["hazen_c"] = designed.epanet_hazen_c
    flow_ls, head_m, _heads_m = epanet(tmp_path, given, station.pumps.duty, LEVELS_M["min"])
    assert (station.pumps.flow_ls, station.pumps.total_head_m) == approx((flow_ls, head_m), rel=0.001)
