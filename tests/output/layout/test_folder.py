"""The command, and the project that it writes."""

import shutil
import tomllib

import pytest

import sangis_core
from sangis_core.cli import main
from tests.layout.towns import codes, grid, project_of
from tests.samples import SAMPLES


def test_the_sample_goes_from_streets_to_a_project_that_can_be_moved(tmp_path, capsys):
    shutil.copytree(SAMPLES / "streets", tmp_path / "a" / "survey")
    assert main(["layout", str(tmp_path / "a" / "survey"), "-o", str(tmp_path / "a" / "town")]) == 0
    assert "Rua 20" in capsys.readouterr().out
    (tmp_path / "a").rename(tmp_path / "b")
    design = sangis_core.design(sangis_core.load_project(tmp_path / "b" / "town"))
    assert list(design.results["stations"]) == ["EEE-1"]
    assert design.results["name"] == "Vila da Grota"
    assert not codes(design, "error")


def test_the_command_takes_layers_and_an_outlet(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES / "streets", tmp_path / "São João")
    monkeypatch.chdir(tmp_path / "São João")
    options = "--terrain terrain.tif --population 900 1200 --outlet 429970 9470000 -o out"
    assert main(["layout", "streets.shp", *options.split()]) == 0
    values = tomllib.loads((tmp_path / "São João" / "out" / "project.toml").read_text("utf-8"))
    assert values["input"]["terrain"] == "../terrain.tif"
    assert "layout" not in values
    findings = sangis_core.design(sangis_core.load_project("out")).findings
    assert [(each.x, each.y) for each in findings if each.code == "free_outfall"] == [(429970, 9470000)]


def test_only_an_untouched_layout_is_replaced(tmp_path):
    layout = sangis_core.lay_out(project_of(tmp_path, grid(2, 2)))
    path = layout.write(tmp_path / "out")
    assert layout.write(tmp_path / "out") == path
    edited = path.read_text("utf-8") + "\n[gravity]\nmax_depth_m = 4\n"
    path.write_text(edited, "utf-8")
    with pytest.raises(sangis_core.OutputError, match="edited"):
        layout.write(tmp_path / "out")
    assert path.read_text("utf-8") == edited


def test_the_project_that_was_read_is_not_overwritten(tmp_path, capsys):
    folder = shutil.copytree(SAMPLES / "streets", tmp_path / "survey")
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    assert main(["layout", str(folder), "-o", str(folder), "--language", "en"]) == 2
    assert "is an input" in capsys.readouterr().err
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before


def test_progress_rises_and_can_stop_the_work(tmp_path):
    seen = []

    def report(fraction, _step):
        seen.append(fraction)
        if fraction > 0.6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sangis_core.lay_out(project_of(tmp_path, grid(3, 3)), progress=report)
    assert seen == sorted(seen)
    assert len(seen) > 5
