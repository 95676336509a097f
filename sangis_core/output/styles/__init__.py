"""QGIS styles, written as QML with no need of QGIS, in the language in use."""

from sangis_core.output.styles.storage import store_styles

__all__ = ["store_styles"]
