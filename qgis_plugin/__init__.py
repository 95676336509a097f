"""SanGIS in QGIS: Processing algorithms, a dock, a live profile and a print layout. No engineering."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import environment

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

    from .plugin import Plugin
    from .unavailable import Unavailable


def classFactory(iface: QgisInterface) -> Plugin | Unavailable:
    """Return the plugin, or a stand-in that says what this QGIS lacks."""
    environment.load()
    if complaint := environment.complaint():
        from .unavailable import Unavailable

        return Unavailable(iface, complaint)
    from .plugin import Plugin

    return Plugin(iface)
