"""Settings as frozen dataclasses, and the files that hold them."""
