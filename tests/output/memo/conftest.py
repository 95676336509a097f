import io

import pytest
from PIL import Image

from sangis_core.output.plots import style


@pytest.fixture
def no_pictures(monkeypatch):
    """Skip the painting of figures, which takes most of a memo's time."""
    blank = io.BytesIO()
    Image.new("1", (8, 8)).save(blank, "PNG")
    monkeypatch.setattr(style, "png_bytes", lambda figure: blank.getvalue())
