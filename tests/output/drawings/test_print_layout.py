"""The QGIS plan sheet, exported by QGIS itself."""

import base64
import json
import os
import re
import subprocess
import sys
from importlib.util import find_spec

import pytest

from tests.output.drawings import cases
from tests.output.drawings.reading import needs_poppler, pages_of
from tests.samples import ROOT


@needs_poppler
@pytest.mark.skipif(not find_spec("qgis"), reason="needs QGIS's Python")
def test_a_reopened_layout_has_its_scale_and_paper_and_loses_no_label(tmp_path):
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": str(tmp_path)}
    subprocess.run(
        [sys.executable, "-m", "tests.output.drawings.in_qgis", tmp_path],
        cwd=ROOT,
        env=environment,
        check=True,
    )
    report = json.loads((tmp_path / "report.json").read_bytes())
    assert report["scales"] == pytest.approx([1000, 500])
    assert report["widths"] == [420, 1189]
    pages = pages_of(tmp_path / "plan.pdf")
    assert all("OUT OF DATE" in page for page in pages)
    pictures = "".join(base64.b64decode(path.removeprefix("base64:")).decode() for path in report["pictures"])
    tables, labels = re.sub(r"<[^>]*>|\s", "", pictures), "".join(pages).replace(" ", "")
    sheet, manholes = cases.town().sewers.stretches, cases.town().sewers.manholes
    for i, name in enumerate(sheet.id):
        row = f"{name}{sheet.node_up[i]}{sheet.node_down[i]}{sheet.length_m[i]:.2f}"
        assert row in tables or (
            f"L={sheet.length_m[i]:.2f}m" in labels and f"i={sheet.slope[i]:.5f}" in labels
        ), name
    for ground_m, invert_m in zip(manholes.ground_m, manholes.invert_m, strict=True):
        assert f"{ground_m:.3f}{invert_m:.3f}" in tables or f"IL{invert_m:.3f}" in labels
