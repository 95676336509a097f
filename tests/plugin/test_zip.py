"""The zip against the plugin repository's rules. These need no QGIS."""

import configparser
import json
import subprocess
import sys
import zipfile
from pathlib import PurePosixPath

import pytest

from qgis_plugin import environment
from sangis_core import __version__
from tests.samples import SAMPLES
from tools.build_plugin import LIBRARIES, build


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    return zipfile.ZipFile(build(tmp_path_factory.mktemp("zip") / "sangis.zip", {"tracker": "given 100%"}))


def test_it_is_one_small_folder_with_no_binaries(archive):
    paths = [PurePosixPath(name) for name in archive.namelist()]
    assert {path.parts[0] for path in paths} == {"sangis"}
    assert not {path.suffix for path in paths} & {".so", ".pyd", ".dll", ".exe", ".pyc", ".mo", ".whl", ".sh"}
    assert [path.name for path in paths if path.name.startswith(".")] == [".bandit"]
    assert sum(entry.compress_size for entry in archive.infolist()) < 25e6


def test_metadata_has_the_version_and_only_the_contacts_given(archive):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(archive.read("sangis/metadata.txt").decode())
    general = parser["general"]
    assert (general["version"], general["qgisMaximumVersion"]) == (__version__, "4.99")
    assert general["tracker"] == "given 100%"
    assert not {"email", "homepage", "repository"} & set(general)
    assert {f"sangis/{general['icon']}", "sangis/LICENSE"} <= set(archive.namelist())


def test_every_library_comes_with_its_licence(archive):
    folders = {name.split("/")[3] for name in archive.namelist() if "/libraries/licences/" in name}
    assert {folder.rpartition("-")[0] for folder in folders} == set(LIBRARIES)


def test_bandit_finds_nothing_in_our_code(archive, tmp_path):
    pytest.importorskip("bandit")
    archive.extractall(tmp_path)
    command = [sys.executable, "-m", "bandit", "-q", "-f", "json", "-r", str(tmp_path)]
    report = json.loads(subprocess.run(command, capture_output=True, text=True).stdout)
    assert [(found["filename"], found["line_number"], found["test_id"]) for found in report["results"]] == []
    assert any(name.endswith("sangis_core/pipeline.py") for name in report["metrics"])


_BESIDE_ANOTHER_PLUGIN = """
import sys
sys.path[:0] = sys.argv[1:3]
import docx
from sangis import environment
environment.load()
import sangis_core
assert sangis_core.__file__.startswith(sys.argv[1])
sangis_core.design(sangis_core.load_project(sys.argv[3])).write("out", ["gpkg", "memo", "dxf", "sheets"])
import ezdxf.addons
assert (ezdxf.addons.WHOSE, sys.modules["docx"].WHOSE) == ("theirs", "theirs")
assert not {"xlsxwriter", "polib", "tomli_w"} & set(sys.modules)
environment.unload()
assert not [name for name in sys.modules if name.startswith("sangis_")]
"""


def test_our_libraries_and_another_plugins_never_meet(archive, tmp_path):
    """Its docx is loaded before ours and its ezdxf after, and neither could write our files."""
    archive.extractall(tmp_path / "plugins")
    (tmp_path / "theirs" / "ezdxf").mkdir(parents=True)
    for name in ("docx.py", "ezdxf/__init__.py", "ezdxf/addons.py"):
        (tmp_path / "theirs" / name).write_text("WHOSE = 'theirs'")
    folders = [tmp_path / "plugins", tmp_path / "theirs", SAMPLES / "padre_tiago"]
    command = [sys.executable, "-c", _BESIDE_ANOTHER_PLUGIN, *folders]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert {"memo.docx", "design.dxf", "design.xlsx"} <= {path.name for path in (tmp_path / "out").iterdir()}


def test_an_old_python_is_told_which_qgis_to_install(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 9, 18))
    assert "this QGIS has Python 3.9. Install QGIS 3.40" in environment.complaint()
    assert "3.34.6" in environment.complaint()


@pytest.mark.parametrize(
    ("platform", "remedy"),
    [
        ("linux", "apt install python3-geopandas python3-fiona"),
        ("win32", "OSGeo4W Setup > Advanced Install > Libs: python3-geopandas python3-pyogrio"),
    ],
)
def test_a_missing_library_is_named_with_its_remedy(monkeypatch, platform, remedy):
    assert environment.complaint() == ""
    monkeypatch.setattr(environment, "find_spec", lambda name: name not in ("geopandas", "fiona", "pyogrio"))
    monkeypatch.setattr(sys, "platform", platform)
    assert environment.complaint().endswith(remedy)
