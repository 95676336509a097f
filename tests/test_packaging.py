"""The built wheel holds all that the command needs."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.samples import ROOT, SAMPLES


def test_the_wheel_works_away_from_the_checkout(tmp_path):
    builder = pytest.importorskip("hatchling.builders.wheel").WheelBuilder(str(ROOT))
    with zipfile.ZipFile(next(builder.build(directory=str(tmp_path), versions=["standard"]))) as wheel:
        wheel.extractall(tmp_path / "site")
    (entry_points,) = (tmp_path / "site").glob("*.dist-info/entry_points.txt")
    assert "sangis = sangis_core.__main__:main" in entry_points.read_text()

    code = "import sys, sangis_core.__main__ as cli; print(cli.__file__); sys.exit(cli.main())"
    command = [sys.executable, "-c", code, "design", SAMPLES / "sumare", "-o", "out"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "PYTHONUTF8": "1"}
    run = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, check=True, encoding="utf-8"
    )
    assert run.stdout.startswith(str(tmp_path / "site")) and "Ponto mais profundo" in run.stdout
    assert json.loads((tmp_path / "out" / "results.json").read_bytes())["network"]["stretches"] == 34
