"""What the plugin brings, and what it needs from QGIS. This module must load on any Python 3.8."""

import sys
from importlib.util import find_spec
from pathlib import Path

from .bundle import Bundle

FOLDER = Path(__file__).parent
_BUNDLE = Bundle(FOLDER)
_PYTHON = (3, 11)
# Any one name of each group will do.
_NEEDED = "numpy scipy pandas geopandas shapely pyproj pyogrio|fiona networkx matplotlib jinja2 lxml"


def load() -> None:
    _BUNDLE.install()


def unload() -> None:
    _BUNDLE.remove()
    # QGIS forgets a plugin's modules, but not the packages that hold them.
    for folder in FOLDER.glob("*/__init__.py"):
        sys.modules.pop(f"{__package__}.{folder.parent.name}", None)


def complaint() -> str:
    """Say what to install, in both languages since the core cannot load. Empty when nothing lacks."""
    if sys.version_info < _PYTHON:
        found = f"Python {sys.version_info[0]}.{sys.version_info[1]}"
        return (
            f"O SanGIS precisa do Python 3.11 ou mais recente, e este QGIS traz o {found}. "
            "Instale o QGIS 3.40 ou mais recente. "
            "No Windows, só servem os instaladores de abril de 2024 em diante (3.34.6).\n\n"
            f"SanGIS needs Python 3.11 or later, and this QGIS has {found}. Install QGIS 3.40 or later. "
            "On Windows, only installers from April 2024 on (3.34.6) will do."
        )
    groups = [group.split("|") for group in _NEEDED.split()]
    lacking = [group for group in groups if not any(map(find_spec, group))]
    if not lacking:
        return ""
    names = " ".join(group[-1 if sys.platform == "linux" else 0] for group in lacking)
    packages = " ".join(f"python3-{name}" for name in names.split())
    remedy = {
        "linux": f"sudo apt install {packages}",
        "win32": f"OSGeo4W Setup > Advanced Install > Libs: {packages}",
    }.get(sys.platform, f"python3 -m pip install {names}")
    return (
        f"Faltam bibliotecas ao SanGIS: {names}. Instale-as e reinicie o QGIS.\n\n"
        f"SanGIS lacks libraries: {names}. Install them and restart QGIS.\n\n{remedy}"
    )
