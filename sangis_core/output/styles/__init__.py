"""QGIS styles, written as QML with no need of QGIS, in the language in use."""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.output.styles.inputs import input_style
    from sangis_core.output.styles.results import result_styles
    from sangis_core.output.styles.storage import store_styles
else:
    __getattr__ = door(__name__)
