"""Install the built zip in a new profile of the real QGIS, and use it there."""

import json
import shutil
import subprocess
import sys
import zipfile
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.plugin.conftest import require
from tests.samples import SAMPLES
from tools import qgis_desktop
from tools.build_plugin import build

INSIDE = Path(__file__).parent / "inside"
PYPROJ = Path(sys.prefix) / "pyproj-3.7.2"

pytestmark = pytest.mark.usefixtures("needs_qgis")


def lend_pytest(folder):
    """Give QGIS pytest and nothing else of this environment, so that the zip must bring its libraries."""
    folder.mkdir()
    for name in ("pytest", "_pytest", "py", "pluggy", "iniconfig", "packaging", "pygments"):
        origin = Path(find_spec(name).origin)
        origin = origin.parent if origin.name == "__init__.py" else origin
        (folder / origin.name).symlink_to(origin)
    return folder


def test_the_tests_inside_the_desktop(tmp_path):
    done = qgis_desktop.run_in_desktop(
        INSIDE / "run_tests.py", tmp_path, python_path=[lend_pytest(tmp_path / "pytest")]
    )
    print(done.stdout)
    assert done.returncode == 0
    assert " passed" in done.stdout


def test_twenty_background_runs_survive_pyproj_3_7(tmp_path):
    require(PYPROJ.is_dir(), f"needs {PYPROJ}, which `make test-qgis` installs")
    done = qgis_desktop.run_in_desktop(
        INSIDE / "twenty_runs.py", tmp_path, locale="en_US", python_path=[PYPROJ]
    )
    print(done.stdout)
    assert "pyproj 3.7.2: 20 runs from the dock, 20 from Processing" in done.stdout


def test_qgis_process_designs_with_no_display(tmp_path):
    for version in (3, 4):
        profile = tmp_path / f".local/share/QGIS/QGIS{version}/profiles/default"
        zipfile.ZipFile(build(tmp_path / "sangis.zip", {})).extractall(profile / "python" / "plugins")
        (profile / "QGIS").mkdir()
        (profile / "QGIS" / f"QGIS{version}.ini").write_text("[PythonPlugins]\nsangis=true\n")
    # Debian 12's wrapper passes an option that the program rejects.
    program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
    town = SAMPLES / "two_basins"
    given = [f"COLLECTORS={town / 'collectors.shp'}", f"TERRAIN={town / 'terrain.tif'}", "OUTPUT=out"]
    given += ["POPULATION_INITIAL=6000", "POPULATION_FINAL=9000", "OUTPUTS=0,1"]
    done = subprocess.run(
        [program, "run", "sangis:design", "--", *given],
        cwd=tmp_path,
        env=qgis_desktop.environment(tmp_path) | {"QT_QPA_PLATFORM": "offscreen"},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert json.loads((tmp_path / "out" / "results.json").read_bytes())["network"]["basins"] == 2
