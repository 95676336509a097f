"""Levels far off their neighbours go, and rough ground stays."""

import numpy as np
import pytest

from sangis_core.survey.model import Log
from sangis_core.survey.terrain.surface import Heights, triangulate
from tests.survey.cad.sheets import GRID, Sheet, on_the_plane, said
from tests.survey.village import Built, plane
from tests.towns import point_frame


def with_strays(*strays):
    places = [*GRID, *(stray[:2] for stray in strays)]
    return Built(
        terrain=point_frame(places, cota=[*(plane(*p) for p in GRID), *(stray[2] for stray in strays)])
    )


@pytest.mark.parametrize("level", [9.84, 984.0, 89.4, 108.4])
def test_a_slip_in_one_level(level):
    built = with_strays((82, 3, level))
    assert on_the_plane(built)
    assert built.codes == ["terrain_outlier"]
    assert f"A level of {level:.2f} m" in said(built, "terrain_outlier")
    assert f"feature {len(GRID) + 1}" in said(built, "terrain_outlier")


def test_strays_that_hide_each_other():
    assert on_the_plane(with_strays((82, 3, 8), (83, 4, 8), (81, 5, 900), (150, 2, 1.5), (*GRID[26], 3)))
    assert on_the_plane(with_strays(*((80 + i % 4, 3 + i // 4, 0.4) for i in range(16))))


def test_a_ditch_is_kept_with_a_warning():
    built = with_strays((120, 0, plane(120, 0) - 3.5))
    assert built.network.ground.level_m.min() == pytest.approx(plane(120, 0) - 3.5)
    assert "was kept" in said(built, "terrain_outlier")


@pytest.mark.parametrize("wrong", [9.8, 980, 78])
def test_a_contour_with_a_wrong_elevation(tmp_path, wrong):
    built = Sheet(tmp_path).contours(z=lambda level: wrong if level == 98 else level).built()
    assert on_the_plane(built)
    assert said(built, "terrain_outlier").count("CAD layer CURVAS") == 1


GROUNDS = {
    "a steep peak": lambda x, y: 900 - 0.8 * np.hypot(x - 500, y - 500),
    "a scarp": lambda x, y: np.where(x > 700, 70.0, 8.0) + x / 200,
    "hills": lambda x, y: 300 + 40 * np.sin(x / 70) * np.cos(y / 90),
    "a hill on a plain": lambda x, y: 10 + y / 500 + np.maximum(80 - 0.6 * np.hypot(x - 300, y - 300), 0),
    "two districts": lambda x, y: np.where(x > 800, 450.0, 300.0) + y / 50,
}


@pytest.mark.parametrize("name", GROUNDS)
@pytest.mark.parametrize("count", [300, 3000])
def test_rough_ground_is_left_alone(name, count):
    xy = np.random.default_rng(count).uniform(0, 1000, (count, 2))
    xyz, log = np.column_stack([xy, GROUNDS[name](*xy.T)]), Log()
    xyz[:, 0] += 3000 * (xy[:, 0] > 800) * (name == "two districts")
    terrain = triangulate([Heights("a", xyz, np.arange(count), np.arange(count))], (), log)
    assert (len(terrain.xyz), log.findings) == (count, [])
