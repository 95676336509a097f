"""What the plugin brings, and what it needs from QGIS. This module must load on any Python 3.8."""

import sys
from importlib.util import find_spec
from pathlib import Path

FOLDER = Path(__file__).parent
_CORE, _LIBRARIES = str(FOLDER / "core"), str(FOLDER / "libraries")
_PYTHON = (3, 11)
# Any one name of each group will do.
_NEEDED = "numpy scipy pandas geopandas shapely pyproj pyogrio|fiona networkx matplotlib jinja2 lxml"


def add_paths() -> None:
    """Put our core before any other copy of it, and the libraries after those that QGIS has."""
    if _CORE not in sys.path:
        sys.path.insert(0, _CORE)
    if _LIBRARIES not in sys.path:
        sys.path.append(_LIBRARIES)


def remove_paths() -> None:
    """Forget the core too, so that an upgrade runs the new one with no restart."""
    sys.path[:] = [path for path in sys.path if path not in (_CORE, _LIBRARIES)]
    for name in [name for name in sys.modules if name.partition(".")[0] == "sangis_core"]:
        del sys.modules[name]
    # QGIS forgets a plugin's modules, but not the packages that hold them.
    for folder in FOLDER.glob("*/__init__.py"):
        sys.modules.pop(f"{__package__}.{folder.parent.name}", None)


def complaint() -> str:
    """Say what to install, in both languages since the core cannot load. Empty when nothing lacks."""
    if sys.version_info < _PYTHON:
        return (
            "O SanGIS precisa do Python 3.11 ou mais recente. Instale uma versão atual do QGIS.\n\n"
            "SanGIS needs Python 3.11 or later. Install a current version of QGIS."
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
