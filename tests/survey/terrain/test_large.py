"""A large terrain gives the levels that all of its points would."""

import numpy as np
import pytest
from scipy.interpolate import LinearNDInterpolator
from shapely.geometry import Point

from sangis_core.survey import compat, layer_reader, limits
from sangis_core.survey.terrain import bulk, surface
from tests.survey.village import Built, plane, refusal, save
from tests.towns import ORIGIN, UTM


def cloud(count=30_000):
    xy = np.random.default_rng(3).uniform(-400, 600, (count, 2)).round(3)
    xy = xy[np.hypot(xy[:, 0] - 120, xy[:, 1]) > 15]
    return np.column_stack(
        [xy + ORIGIN, (plane(*xy.T) + np.sin(xy[:, 0] / 9) * np.cos(xy[:, 1] / 7)).round(3)]
    )


@pytest.fixture(autouse=True)
def small_is_large(monkeypatch):
    monkeypatch.setattr(surface, "_ALL_KEPT", 8000)
    monkeypatch.setattr(bulk, "_LARGE_BYTES", 1000)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{x:.3f} {y:.3f} {z:.3f}"),
        ("\ufeffx,y,z\n", "{x:.3f},{y:.3f},{z:.3f}"),
        ("Levantamento\n\nPonto;Norte;Este;Cota;Descrição\n", "P{i};{y:.3f};{x:.3f};{z:.3f};chão"),
    ],
)
def test_only_the_points_near_the_pipes_are_kept(tmp_path, monkeypatch, header, row):
    xyz = cloud()
    text = "".join(row.format(i=i, x=x, y=y, z=z) + "\n" for i, (x, y, z) in enumerate(xyz.tolist()))
    (tmp_path / "t.txt").write_text(header + (text.replace(".", ",") if ";" in row else text) + "\n", "utf-8")
    monkeypatch.setattr(limits, "IRREGULAR_LINES", limits.Most(0, ""))  # the slow reader must not be needed
    built = Built(tmp_path, {"terrain": "t.txt", "crs": UTM})
    assert len(built.survey.terrain.xyz) < len(xyz) / 5
    network, whole = built.network, LinearNDInterpolator(xyz[:, :2] - ORIGIN, xyz[:, 2])
    along = network.point_on(
        network.ground.stretch, network.ground.at_m / network.length_m[network.ground.stretch]
    )
    assert network.ground.level_m == pytest.approx(whole(along - ORIGIN), abs=1e-6)


@pytest.mark.parametrize(("name", "in_field"), [("t.shp", True), ("t.gpkg", True), ("t.gpkg", False)])
def test_a_large_layer_of_points(tmp_path, monkeypatch, name, in_field):
    xyz = cloud(1500)
    xyz[700, 2] = 9.5
    points = [Point(*row) for row in xyz[:, : 2 if in_field else 3].tolist()]
    frame = compat.make_frame(
        {"cota" if in_field else "classe": xyz[:, 2] if in_field else xyz[:, 0]}, points, UTM
    )
    files = {"terrain": save(frame, tmp_path / name, kind="Point" if in_field else "Unknown")}
    usual = Built(tmp_path, files)
    monkeypatch.setattr(bulk, "_LARGE_LAYER", 1000)
    monkeypatch.setattr(layer_reader, "open_layer", None)
    built = Built(tmp_path, files)
    assert (built.table.tolist(), built.findings) == (usual.table.tolist(), usual.findings)
    assert any("feature 701" in finding.message for finding in built.findings)


def test_an_odd_cell_is_still_explained_and_too_many_lines_are_refused_unread(tmp_path, monkeypatch):
    lines = ["x,y,z", *(f"{x:.3f},{y:.3f},{z:.3f}" for x, y, z in cloud(2000).tolist())]
    lines[1500] = lines[1500].rpartition(",")[0] + ",9B.2"
    (tmp_path / "t.csv").write_text("\n".join(lines))
    assert "1501: z: '9B.2' is not a number" in str(refusal(tmp_path, {"terrain": "t.csv", "crs": UTM}))
    monkeypatch.setattr(limits, "TERRAIN_POINTS", limits.Most(1000, "terrain points"))
    assert "terrain points, over the limit of 1,000" in str(
        refusal(tmp_path, {"terrain": "t.csv", "crs": UTM})
    )
