"""The command under the paths that offices have, and with paths that lead nowhere."""

import json
import os
import shutil
from pathlib import Path

import pytest

from sangis_core.cli import main
from sangis_core.files import long_path
from tests.output.folders import run_python
from tests.towns import make_town

windows_only = pytest.mark.skipif(os.name != "nt", reason="needs Windows' paths")


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return make_town(8).write(tmp_path_factory.mktemp("town"))


def designs_twice(folder, *flags):
    """The second run updates the package, and reads its names."""
    results = folder / (flags[1] if flags else "results")
    command = ["design", str(folder), "--outputs", "gpkg,json,sheets,swmm", "-o", str(results)]
    assert main(command) == main([*command, "--previous", str(results / "design.gpkg")]) == 0
    found = json.loads(long_path(results / "results.json").read_bytes())
    assert (found["network"]["stretches"], found["changes"]["elements"]) == (8, [])
    assert main(["design", str(results / "design.gpkg"), "--outputs", "json", "-o", str(results)]) == 0


@pytest.mark.parametrize("name", ["Urgente!", "rev; 2", "São João (cópia) #1 100%", "d'Ávila & [filhos]"])
def test_odd_folder_names(town, tmp_path, name):
    designs_twice(shutil.copytree(town, tmp_path / name), "-o", f"final {name}")
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_path_past_260_characters(town, tmp_path):
    folder = tmp_path.joinpath(*["Projeto executivo de esgotamento sanitário"] * 7)
    shutil.copytree(town, long_path(folder))
    designs_twice(folder)


@windows_only
def test_a_project_on_a_share(town, tmp_path):
    """Wine takes shares from a folder of its prefix; Windows has one for each drive."""
    if prefix := os.environ.get("WINEPREFIX"):
        share, folder = (
            Path(f"Z:{prefix}/dosdevices/unc/office/projects"),
            Path(r"\\office\projects") / "town",
        )
        shutil.copytree(town, share / "town", dirs_exist_ok=True)
        shutil.rmtree(share / "town" / "results", ignore_errors=True)
    else:
        local = shutil.copytree(town, tmp_path / "town")
        folder = Path(rf"\\localhost\{local.drive[0]}$", *local.parts[1:])
    designs_twice(folder)


@pytest.mark.parametrize("path", ["x" * 400, "a<b>|c?", "{file}/below"])
@pytest.mark.parametrize(
    "command",
    [
        ["design", "{path}"],
        ["design", "{path}.shp"],
        ["design", "{town}", "--terrain", "{path}.tif"],
        ["design", "{town}", "--baseline", "{path}"],
        ["design", "{town}", "--outputs", "json", "-o", "{file}/{path}"],
        ["layout", "{path}.shp", "--terrain", "{path}", "--population", "1", "2", "-o", "{file}/{path}"],
        ["init", "{file}/{path}"],
    ],
)
def test_a_bad_path_is_bad_input(town, capsys, command, path):
    names = {"town": town, "file": town / "project.toml"}
    assert main([word.format(path=path.format(**names), **names) for word in command]) == 2
    assert capsys.readouterr().err.strip()


@pytest.mark.parametrize("module", ["argparse", "sangis_core.commands.design", "numpy", "pyproj"])
def test_ctrl_c_while_the_code_loads_shows_no_traceback(town, tmp_path, module):
    code = f"""
import runpy, sys
class Stop:
    def find_spec(self, name, *rest):
        if name == {module!r}:
            sys.meta_path.remove(self)
            raise KeyboardInterrupt
sys.meta_path.insert(0, Stop())
runpy.run_module("sangis_core", run_name="__main__")"""
    done = run_python(code, "design", town, "-o", tmp_path)
    assert (done.returncode, "Traceback" in done.stderr) == (130, False)
