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


def test_bundled_libraries_come_after_those_of_qgis(monkeypatch):
    monkeypatch.setattr(sys, "path", ["theirs"])
    environment.add_paths()
    assert [PurePosixPath(path).name for path in sys.path] == ["core", "theirs", "libraries"]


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
