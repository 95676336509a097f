import os
from pathlib import Path

import pytest

from sangis_core.disk import same_file


@pytest.fixture(params=["inodes", "no inodes"])
def drive(request, tmp_path, monkeypatch):
    stat = Path.stat

    def as_on_webdav(path, **options):
        mode, _inode, *rest = stat(path, **options)
        return os.stat_result((mode, 0, *rest))

    if request.param == "no inodes":
        monkeypatch.setattr(Path, "stat", as_on_webdav)
    for name in ("a", "b"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "survey.gpkg").write_text("alike")
    return tmp_path


def test_only_one_file_is_the_same_file(drive):
    assert same_file(drive / "a/survey.gpkg", drive / "b/../a/survey.gpkg")
    assert not same_file(drive / "a/survey.gpkg", drive / "b/survey.gpkg")
    assert not same_file(drive / "missing", drive / "missing")
