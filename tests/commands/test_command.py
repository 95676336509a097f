"""The sangis command and the public API."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib

import networkx
import pytest

import sangis_core
from sangis_core.cli import main
from sangis_core.survey import compat
from tests.samples import ROOT, SAMPLES
from tests.towns import line_frame, make_town, write_grid

QUICK = ("--outputs", "json")


def run(capsys, *arguments):
    status = main([str(argument) for argument in arguments])
    printed = capsys.readouterr()
    return status, printed.out + printed.err


def results(folder):
    return json.loads((folder / "results.json").read_text("utf-8"))


@pytest.fixture
def town(tmp_path):
    return make_town(24).write(tmp_path / "São José")


def test_both_forms_give_the_same_design(capsys, town, tmp_path):
    assert run(capsys, "design", town, *QUICK)[0] == 0
    layers = town / "collectors.shp", "--terrain", town / "terrain.asc"
    status, text = run(capsys, "design", *layers, "--population", 480, 720, "-o", tmp_path / "out", *QUICK)
    assert (status, results(tmp_path / "out")) == (0, results(town / "results"))
    assert "DN 150 PVC" in text and "Deepest point" in text


def test_portuguese_is_the_default():
    command = [sys.executable, "-m", "sangis_core", "design", "missing.toml"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, env=os.environ | {"PYTHONUTF8": "1"})
    assert done.returncode == 2 and "não encontrado" in done.stderr.decode()


def test_help_loads_no_heavy_library():
    code = "import sys, contextlib; from sangis_core.cli import main\n"
    code += "with contextlib.suppress(SystemExit): main(['--help'])\nsys.exit('numpy' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True)
    assert done.returncode == 0 and b"design" in done.stdout


def test_strict_fails_on_an_error_finding_and_still_writes(capsys, town):
    lines = line_frame([[(0, 0), (50, 0)]], invert_up=[60.0])
    compat.write_frame(lines, town / "collectors.shp", "collectors", "LineString")
    assert [run(capsys, "design", town, *QUICK, *flags)[0] for flags in ((), ["--strict"])] == [0, 1]
    assert "cover_low" in {finding["code"] for finding in results(town / "results")["findings"]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[gravity]\nmin_cover = 1", "gravity.min_cover: unknown setting. Did you mean 'min_cover_m'?"),
        ("[gravty]", "Did you mean 'gravity'?"),
        ("k1 = 1.2", "Did you mean 'demand.k1'?"),
        ('[demand]\nk1 = "1,2"', "demand.k1: expected a number"),
        ('[gravity]\nstandard = "NBR9649"', "Did you mean 'NBR 9649'?"),
        ("[gravity]\nmax_fill = 75", "gravity.max_fill: must be at most"),
        ("[demand]\nk1 = nan", "demand.k1: nan is not a usable number"),
        ('[[station]]\nname = "A"\npumps.duty = 1.5', "station[1].pumps.duty: expected a whole number"),
        ("format = 2\nnovelty = 1", "comes from a newer SanGIS"),
        ("[demand", "not valid TOML"),
        ("", "nothing to design"),
    ],
)
def test_a_bad_project_file_is_explained(capsys, tmp_path, text, expected):
    (tmp_path / "project.toml").write_text(text)
    status, printed = run(capsys, "design", tmp_path)
    assert status == 2 and expected in printed


def test_a_misspelt_output_is_explained(capsys, town):
    assert run(capsys, "design", town, "--outputs", "gpkg,memos") == (
        2,
        "'memos' is not an option. Did you mean 'memo'?\n",
    )


def test_init_gives_a_project_that_designs_once_drawn(capsys, tmp_path):
    assert run(capsys, "init", tmp_path, "--crs", "EPSG:31984")[0] == 0
    assert "empty" in run(capsys, "design", tmp_path)[1]
    compat.write_frame(line_frame([[(0, 0), (150, 0)]]), tmp_path / "survey.gpkg", "collectors", "LineString")
    terrain = write_grid(tmp_path / "terrain.asc", lambda x, y: 100 - x / 50, 200)
    assert run(capsys, "design", tmp_path, "--terrain", terrain, "--population", 10, 20, *QUICK)[0] == 0
    assert results(tmp_path / "results")["network"]["stretches"] == 2
    assert "already exists" in run(capsys, "init", tmp_path)[1]


def test_the_defaults_that_init_shows_are_the_real_ones(capsys, tmp_path):
    run(capsys, "init", tmp_path)
    text = (tmp_path / "project.toml").read_text("utf-8").partition("# [[station]]")[0]
    shown = re.sub(r'^# (?=\w+ = (?!\?|""|\[\]))(?!language)', "", text, flags=re.MULTILINE)
    assert "\nk1 = 1.2" in shown
    assert (
        sangis_core.make_project(tomllib.loads(shown)).settings == sangis_core.load_project(tmp_path).settings
    )


def test_the_api_gives_layers_a_graph_and_progress(tmp_path):
    steps = []
    project = sangis_core.load_project(SAMPLES / "sumare")
    design = sangis_core.design(project, progress=lambda fraction, step: steps.append(fraction))
    assert steps == sorted(steps) and len(steps) > 3
    assert networkx.is_tree(design.graph) and design.graph.number_of_edges() == 34
    assert design.layer("stretches").length.sum() == pytest.approx(1810.55, abs=0.01)
    assert design.layer("force_mains").length.sum() == pytest.approx(565, abs=0.01)
    design.write(tmp_path, ["json"])
    assert results(tmp_path) == design.results


def test_the_public_names():
    assert all(hasattr(sangis_core, name) for name in sangis_core.__all__)
    assert {"load_project", "make_project", "design", "check", "Design", "Finding"} <= set(
        sangis_core.__all__
    )


@pytest.mark.parametrize(
    "name", sorted(path.name for path in SAMPLES.iterdir() if path.name not in ("streets", "README.md"))
)
def test_a_sample_gives_all_its_outputs_and_its_files_stay_as_they_were(capsys, tmp_path, name):
    folder = shutil.copytree(SAMPLES / name, tmp_path / name, ignore=shutil.ignore_patterns("results"))
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert run(capsys, "design", folder, "--language", "pt-BR")[0] == 0
    written = {path.name for path in (folder / "results").iterdir()}
    assert {
        "design.gpkg",
        "results.json",
        "profiles",
        "drawings.pdf",
        "memo.docx",
        "memo.html",
        "design.xlsx",
        "design.dxf",
    } <= written
    assert {path: path.read_bytes() for path in before} == before
