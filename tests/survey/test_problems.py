"""All the faults of a run come together, each with its place."""

import numpy as np
import pytest
from pyproj import CRS

from sangis_core.cli import main
from sangis_core.survey import compat
from tests.survey.village import LINES, refusal, save, spot_heights
from tests.towns import ORIGIN, UTM, line_frame


def test_faults_of_files_fields_and_drawing_come_in_one_error(tmp_path):
    lines = [*LINES, [(80, 0), (120, -60)], [(500, 0), (560, 0)]]
    error = refusal(tmp_path, {"houses": "gone.shp"}, collectors=line_frame(lines, dn=["x", *[""] * 6]))
    expected = [
        "'x' is not a number",
        "file not found",
        "no ground level",
        "no ground level",
        "the flow splits",
    ]
    assert all(text in problem.message for text, problem in zip(expected, error.problems, strict=True))
    assert (error.problems[-1].x, error.problems[-1].y) == tuple(np.add(ORIGIN, (80, 0)))
    assert CRS(error.crs_wkt).to_epsg() == 31984


def test_a_force_main_s_fault_comes_with_those_of_the_fields():
    error = refusal(
        collectors=line_frame(LINES, lados=[3, 2, 2, 2, 2]), force_mains=line_frame([[(0, 90), (0, 150)]])
    )
    assert ["outside the range" in p.message for p in error.problems] == [True, False]
    assert "does not start at the outlet" in error.problems[1].message


def test_the_command_writes_them_as_a_layer_that_a_good_run_removes(tmp_path, capsys):
    save(spot_heights(), tmp_path / "t.shp", kind="Point")
    options = [
        "--terrain",
        str(tmp_path / "t.shp"),
        "--population",
        "9",
        "9",
        "--outputs",
        "json",
        "--crs",
        UTM,
    ]
    save(line_frame([*LINES, [(80, 0), (120, -60)]], crs=None), tmp_path / "a.shp")
    assert main(["design", str(tmp_path / "a.shp"), *options]) == 2
    assert "problems.gpkg" in capsys.readouterr().err
    layer = compat.read_frame(tmp_path / "results" / "problems.gpkg", "problems")
    assert (layer.crs.to_epsg(), len(layer)) == (31984, 1)
    assert layer.geometry.iloc[0].coords[0] == pytest.approx(tuple(np.add(ORIGIN, (80, 0))))
    save(line_frame(LINES, crs=None), tmp_path / "a.shp")
    assert main(["design", str(tmp_path / "a.shp"), *options]) == 0
    assert not (tmp_path / "results" / "problems.gpkg").exists()
