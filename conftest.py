import pytest

from sangis_core.i18n import using_language


@pytest.fixture(autouse=True)
def english():
    """Tests and doctests read English unless they ask for Portuguese."""
    with using_language("en"):
        yield
