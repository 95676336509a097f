"""SanGIS in QGIS: Processing algorithms, a dock, a live profile and a print layout. No engineering."""

from typing import Any

from . import environment


def classFactory(iface: Any) -> Any:
    """Return the plugin, or a stand-in that says what this QGIS lacks."""
    environment.add_paths()
    if complaint := environment.complaint():
        from .unavailable import Unavailable

        return Unavailable(iface, complaint)
    from .plugin import Plugin

    return Plugin(iface)
