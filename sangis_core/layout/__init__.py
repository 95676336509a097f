"""From street centre lines and a terrain to collectors, lift stations and force mains.

``run`` gives the order of the work. Nothing here writes a file.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.layout.inputs import LAYERS
    from sangis_core.layout.run import Figures, Outcome, run_layout
    from sangis_core.layout.stations import StationFigures
else:
    __getattr__ = door(__name__)
