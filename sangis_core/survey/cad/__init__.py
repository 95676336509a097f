"""CAD drawings, in which only layer names and shapes tell a pipe or the ground from the rest.

``dxf`` reads a file into a ``Drawing``, and ``layers`` picks from it. ``frames`` makes an input of that.
For a terrain, ``levels`` finds all that has a level and ``ground`` decides which of it is ground.
"""

from typing import TYPE_CHECKING

from sangis_core.doors import door

if TYPE_CHECKING:
    from sangis_core.survey.cad.drawing import LAYER_FIELD, Drawing, Kind
    from sangis_core.survey.cad.files import CadLayer, list_cad_layers, open_drawing
    from sangis_core.survey.cad.frames import frame_of
    from sangis_core.survey.cad.ground import ground_of
    from sangis_core.survey.cad.layers import Selection, some
    from sangis_core.survey.cad.names import describes_other
else:
    __getattr__ = door(__name__)
