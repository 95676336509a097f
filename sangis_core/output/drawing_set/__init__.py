"""The numbered set of sheets, laid out once for ``drawings.pdf``, the DXF and the QGIS layout.

Each kind of drawing makes panels; ``packing`` puts them on sheets, and ``compose`` orders and numbers those.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.output.drawing_set.compose import DrawingSet, drawing_set, plans_alone
    from sangis_core.output.drawing_set.frame import read_logo
    from sangis_core.output.drawing_set.model import Panel, Sheet
    from sangis_core.output.drawing_set.site_plan import SitePlan
else:
    __getattr__ = door(__name__)
