"""Levels far off their neighbours go, and rough ground stays."""

import numpy as np
import pytest

from sangis_core.survey.model import Log
from sangis_core.survey.terrain.surface import Heights, triangulate
from tests.survey.cad.sheets import GRID, Sheet, on_the_plane, said
from tests.survey.village import Built, plane
from tests.towns import ORIGIN, UTM, point_frame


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


def test_points_described_as_off_the_ground(tmp_path):
    rows = [(*place, plane(*place), "TN") for place in GRID]
    rows += [(80, 0, 98.4, "TAMPA PV"), (80, 0, 96.9, "FUNDO PV"), (160, 0.2, 95.5, "G.I. tubo")]
    rows += [(40, 0, 99.2, "Fundo de vale")]
    lines = [f"{ORIGIN[1] + y};{ORIGIN[0] + x};{z:.6f};{text}" for x, y, z, text in rows]
    (tmp_path / "t.csv").write_text("\n".join(["N;E;Cota;Descrição", *lines]), "utf-8")
    sheet = Sheet(tmp_path)
    for x, y, z, text in rows:
        sheet.block("PONTOS", (x, y), z, DESC=text)
    for built in (Built(tmp_path, {"terrain": "t.csv", "crs": UTM}), sheet.built()):
        assert on_the_plane(built, 1e-4) and len(built.survey.terrain.xyz) == len(GRID) + 2
        assert "described as FUNDO PV (1), G.I. tubo (1) are not" in said(built, "terrain_outlier")


def test_a_second_level_beside_the_one_that_is_read():
    levels = np.array([plane(*place) for place in GRID])
    built = Built(terrain=point_frame(GRID, cota=levels, q7=levels + 3.1, n=np.arange(len(GRID))))
    assert built.codes == ["field_unread"]
    assert "from cota, but the field q7 holds others, +3.10 m off" in said(built, "field_unread")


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
