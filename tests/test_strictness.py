import shutil
import subprocess
import sys

import pytest

from tests.samples import ROOT


@pytest.mark.parametrize(("required", "outcome"), [("", "1 skipped"), ("true", "1 failed")])
def test_in_ci_a_library_that_does_not_import_fails_the_run(tmp_path, monkeypatch, required, outcome):
    shutil.copy(ROOT / "conftest.py", tmp_path)
    (tmp_path / "test_it.py").write_text(
        "import pytest\ndef test_it(): pytest.importorskip('no_such_library')"
    )
    monkeypatch.setenv("SANGIS_REQUIRE_TEST_LIBRARIES", required)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    done = subprocess.run([sys.executable, "-m", "pytest"], cwd=tmp_path, capture_output=True, text=True)
    assert outcome in done.stdout
