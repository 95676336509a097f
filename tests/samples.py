"""The sample projects, each designed once for all the tests that only read it."""

from functools import cache
from pathlib import Path

from sangis_core.i18n import using_language
from sangis_core.pipeline import design_system
from sangis_core.project.loading import read_project

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "sample_data"


@cache
def sample_system(name, language="en"):
    with using_language(language):
        return design_system(read_project(SAMPLES / name))
