"""GeoPackages as projects: a result package runs again by itself, and so does one of layers."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sangis_core
from sangis_core.cli import main
from sangis_core.output.digest import input_digest
from sangis_core.survey import compat
from tests.samples import SAMPLES
from tests.towns import line_frame, make_town, point_frame, write_grid

FORMATS = Path(__file__).parent.parent / "formats"


def run(path):
    return sangis_core.design(sangis_core.load_project(path))


def assert_same(one, other):
    assert one.results == other.results
    assert input_digest(one._system) == input_digest(other._system)
    for name in ("stretches", "manholes", "force_main_points"):
        pd.testing.assert_frame_equal(*(pd.DataFrame(design.layer(name).to_wkt()) for design in (one, other)))


@pytest.mark.parametrize("name", ["sumare", "two_basins", "praia_do_futuro"])
def test_a_result_package_runs_again_with_its_inputs_gone(tmp_path, name):
    first = run(shutil.copytree(SAMPLES / name, tmp_path / "inputs"))
    shutil.rmtree(tmp_path / "inputs")
    first.write(tmp_path / "out", "gpkg")
    run(tmp_path / "out" / "design.gpkg").write(tmp_path / "out", "gpkg")
    assert_same(first, run(tmp_path / "out" / "design.gpkg"))


def test_a_package_keeps_every_kind_of_input(tmp_path):
    town = make_town(24)
    write_grid(
        tmp_path / "half.asc", lambda x, y: np.where(x < 150, town.ground(x, y), np.nan), town.extent_m
    )
    spots = np.random.default_rng(1).uniform(-80, 450, (300, 2))
    compat.write_frame(point_frame(spots, cota=town.ground(*spots.T)), tmp_path / "spots.shp", "", "Point")
    middle = town.xy[town.collectors[0]].mean(axis=0)
    level_m = town.ground(*middle)
    settings = {
        "input": {"terrain": ["half.asc", "spots.shp"]},
        "demand": {"population_initial": 90, "population_final": 99},
    }
    layers = {
        "collectors": town.frame(town.collectors, id=[f"São {i}" for i in range(24)]).to_crs(4674),
        "crossings": point_frame([middle], top_m=[level_m - 0.5], bottom_m=[level_m - 1.5]),
        "buildings": point_frame(town.xy + 5, people_final=np.arange(25) + 1),
    }
    first = sangis_core.design(sangis_core.make_project(settings, tmp_path, **layers))
    assert "crossing" in set(first.layer("stretches").governed_by)
    first.write(tmp_path / "out", "gpkg")
    assert_same(first, run(tmp_path / "out" / "design.gpkg"))


def test_a_package_of_layers_is_a_project(tmp_path, capsys):
    package = tmp_path / "levantamento.gpkg"
    compat.write_frame(line_frame([[(0, 0), (60, 0)]]), package, "Coletores", "LineString")
    compat.write_frame(line_frame([[(60, 0), (60, 200)]]), package, "force_mains", "LineString")
    compat.write_frame(point_frame([(0, 0), (60, 0)], ground_m=[100, 98]), package, "manholes", "Point")
    assert main(["design", str(package), "--population", "100", "200", "--outputs", "json"]) == 0
    results = json.loads((tmp_path / "results" / "results.json").read_bytes())
    assert (results["network"]["length_m"], results["stations"]["EEE-1"]["ground_m"]) == (60, 98)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ("update sangis_project set content = 'format = 2' where name = 'project.toml'", [], "newer SanGIS"),
        ("delete from sangis_project where name = '0.npy'", [], "damaged"),
        ("update sangis_project set content = 'x' where name = 'survey.json'", [], "damaged"),
        ("select 1", ["--terrain", "other.tif"], "runs on its own layers"),
    ],
)
def test_a_package_that_cannot_run_says_why(tmp_path, capsys, change, options, message):
    package = shutil.copy(FORMATS / "1" / "design.gpkg", tmp_path)
    with closing(sqlite3.connect(package)) as db, db:
        db.execute(change)
    assert main(["design", package, *options]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("file", ["project.toml", "design.gpkg"])
def test_format_1_still_opens_whole(tmp_path, file):
    folder = shutil.copytree(FORMATS / "1", tmp_path / "1")
    design, stored = run(folder / file), compat.read_frame(folder / "design.gpkg", "stretches")
    sheet = design.layer("stretches")
    assert list(sheet.id) == list(stored.id) and set(stored.columns) <= set(sheet.columns)
    for name in ("diameter_mm", "ground_up_m", "invert_up_m", "invert_down_m", "flow_final_ls"):
        assert list(sheet[name]) == pytest.approx(list(stored[name]), abs=1e-3)
    (station,) = compat.read_frame(folder / "design.gpkg", "stations").itertuples()
    assert design.results["stations"][station.name]["pumps"]["total_head_m"] == pytest.approx(
        station.total_head_m
    )


@pytest.mark.parametrize("file", ["project.toml", "revised/design.gpkg"])
def test_format_1_with_connections_and_a_revision_still_opens_whole(tmp_path, file):
    folder = shutil.copytree(FORMATS / "1-revised", tmp_path / "1")
    design = run(folder / file)
    # The last stretch was added at the head, so only the stored revision gives these names.
    assert list(design.layer("stretches").id) == ["1-4", "1-1", "1-2", "1-3"]
    for layer, names in (
        ("stretches", ("invert_up_m", "invert_down_m", "flow_final_ls")),
        ("connections", ("id", "served", "length_m", "sill_m", "extra_depth_m")),
    ):
        now, stored = design.layer(layer), compat.read_frame(folder / "revised" / "design.gpkg", layer)
        assert set(stored.columns) <= set(now.columns)
        for name in names:
            assert list(now[name]) == pytest.approx(list(stored[name]), abs=1e-3)
    assert design._system.survey.zones.fields["soil"].tolist() == ["rock"]
