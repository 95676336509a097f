"""Seeded mains of every shape, and the same devices adopted again."""

from dataclasses import replace

import numpy as np

from sangis_core.project.schema import build
from sangis_core.project.settings.surge import SurgeSettings
from tests.surge.stations import station

SHAPES = ("rising", "flat", "brow", "ridge", "rolling", "dip")


def random_station(seed, longest_m=4000, **settings):
    random = np.random.default_rng(seed)
    length, flow = np.exp(random.uniform(np.log([150, 2]), np.log([longest_m, 400]))).round(1).tolist()
    lift, share = random.uniform(4, min(60, 0.08 * length)), np.linspace(0, 1, 9)
    level = {
        "rising": share ** random.uniform(0.7, 2),
        "flat": 0.2 * share,
        "brow": np.minimum(share * 4, 0.9 + 0.1 * share),
        "ridge": np.interp(share, [0, random.uniform(0.2, 0.8), 1], [0, 1, random.uniform(0.3, 0.95)]),
        "rolling": share + np.append(0, random.normal(0, 0.18, 8)),
        "dip": share - 0.8 * np.sin(np.pi * share),
    }[SHAPES[seed % len(SHAPES)]]
    profile = list(
        zip((length * share).round(1).tolist(), (100 + lift * level).round(2).tolist(), strict=True)
    )
    material = [None, None, "ductile iron", "HDPE"][random.integers(4)]
    return station(profile, flow, [{"material": material}], **settings)


def with_surge(designed, **surge):
    return replace(designed, settings=replace(designed.settings, surge=build(SurgeSettings, surge)))


def devices(transient):
    surge = {"air_valve": [{"chainage_m": valve.chainage_m} for valve in transient.air_valves]}
    if transient.vessel:
        names = "volume_m3", "height_m", "water_depth_m"
        surge["vessel"] = {name: getattr(transient.vessel, name) for name in names}
    return surge | {"auto_protection": False}
