import pytest

from sangis_core.output.plots import style


@pytest.fixture
def no_pictures(monkeypatch):
    """Skip the painting of figures, which takes most of a memo's time."""
    monkeypatch.setattr(style, "png_bytes", lambda figure: b"")
