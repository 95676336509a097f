"""Run this folder's tests in the desktop. SANGIS_QGIS_TESTS holds further options, such as -k NAME."""

import os
import shlex
import sys
from pathlib import Path

import pytest

folder = str(Path(__file__).parent)
sys.path.append(folder)
sys.dont_write_bytecode = True
os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
apart = ["-c", os.devnull, f"--rootdir={folder}", f"--confcutdir={folder}", "--import-mode=importlib"]
quiet = ["-q", "--tb=short", "--capture=sys", "-p", "no:cacheprovider", "-p", "no:faulthandler"]
strict = ["-o", r"filterwarnings=error::DeprecationWarning:sangis\..*"]
if pytest.main([folder, *apart, *quiet, *strict, *shlex.split(os.environ.get("SANGIS_QGIS_TESTS", ""))]):
    raise RuntimeError("tests failed inside QGIS")
