import pytest

from tests.output.folders import OUTPUTS, small_design


@pytest.fixture
def earlier(tmp_path):
    """A folder with the results of one stretch of 50 m."""
    small_design(50).write(tmp_path / "out", OUTPUTS)
    return tmp_path / "out"
