import os
from importlib.util import find_spec

import pytest

from tools import qgis_desktop

# These run inside the QGIS desktop, started by test_desktop.py.
collect_ignore = ["inside"]


def require(condition, reason):
    if not condition:
        (pytest.fail if os.environ.get("SANGIS_REQUIRE_QGIS") == "1" else pytest.skip)(reason)


@pytest.fixture
def needs_qgis():
    require(
        find_spec("qgis") and qgis_desktop.is_available(), "needs QGIS's Python, its desktop and xvfb-run"
    )
